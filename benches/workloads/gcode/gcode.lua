-- Writes G-code programs as text, then samples their characters.

local programs = 500

local format = string.format
local moves = 2000

-- Lines are collected and joined, because appending to a Lua string copies it.
---@param part integer
---@return string
local function write_program(part)
  local lines = { "G21", "G90" }
  for i = 0, moves - 1 do
    local x = 5 + (i * 37 + part) % 1999 * 0.1003
    local y = 5 + (i * 91 + part) % 1499 * 0.0707
    local line = format("N%d G1 X%.4f Y%.4f", i + 1, x, y)
    if i % 10 == 0 then line = line .. " F" .. (600 + i % 7 * 50) end
    lines[#lines + 1] = line
  end
  lines[#lines + 1] = "M30\n"
  return table.concat(lines, "\n")
end

local characters, checksum = 0, 0
for part = 0, programs - 1 do
  local program = write_program(part)
  characters = characters + #program
  for i = part % 97 + 1, #program, 97 do
    checksum = checksum + program:byte(i)
  end
end
print(format("%d %d", characters, checksum))
