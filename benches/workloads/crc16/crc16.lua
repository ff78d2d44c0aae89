-- Computes the Modbus CRC-16 of many frames, a bit at a time, with LuaJIT's bit library.

local frames = 80000

local bit = require("bit")
local band, bxor, rshift = bit.band, bit.bxor, bit.rshift

---@param data integer[]
---@return integer
local function crc16(data)
  local crc = 0xFFFF
  for i = 1, #data do
    crc = bxor(crc, data[i])
    for _ = 1, 8 do
      if band(crc, 1) == 1 then
        crc = bxor(rshift(crc, 1), 0xA001)
      else
        crc = rshift(crc, 1)
      end
    end
  end
  return crc
end

---@type integer[]
local frame = {}
for i = 0, 127 do
  frame[i + 1] = band(i * 73 + 19, 0xFF)
end

local total = 0
for n = 0, frames - 1 do
  local check = crc16(frame)
  frame[band(n, 127) + 1] = band(bxor(check, n), 0xFF)
  total = total + check
end
print(total)
