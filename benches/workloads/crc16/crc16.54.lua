-- Computes the Modbus CRC-16 of many frames, a bit at a time, with Lua 5.4's bit operators.

local frames = 80000

---@param data integer[]
---@return integer
local function crc16(data)
  local crc = 0xFFFF
  for i = 1, #data do
    crc = crc ~ data[i]
    for _ = 1, 8 do
      if crc & 1 == 1 then
        crc = (crc >> 1) ~ 0xA001
      else
        crc = crc >> 1
      end
    end
  end
  return crc
end

---@type integer[]
local frame = {}
for i = 0, 127 do
  frame[i + 1] = (i * 73 + 19) & 0xFF
end

local total = 0
for n = 0, frames - 1 do
  local check = crc16(frame)
  frame[(n & 127) + 1] = (check ~ n) & 0xFF
  total = total + check
end
print(total)
