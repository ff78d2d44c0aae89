-- Splits a machine log into records and totals the cutting time for each tool and operation.

local passes = 80

local operations = { "face", "drill", "pocket", "contour", "tap" }
---@type string[]
local lines = {}
for i = 0, 2999 do
  lines[i + 1] =
    string.format("tool=T%d;operation=%s;seconds=%d.%d", i * 7 % 41, operations[i % 5 + 1], i * 13 % 500, i % 10)
end
local machine_log = table.concat(lines, "\n")

---@param line string
---@return table<string, string>
local function parse_record(line)
  local record = {}
  for name, value in line:gmatch("([^=;]+)=([^;]*)") do
    record[name] = value
  end
  return record
end

---@param text string
---@param totals table<string, number>
local function add_up(text, totals)
  for row in text:gmatch("[^\n]+") do
    local record = parse_record(row)
    local key = record.tool .. "/" .. record.operation
    totals[key] = (totals[key] or 0) + tonumber(record.seconds)
  end
end

---@type table<string, number>
local totals = {}
for _ = 1, passes do
  add_up(machine_log, totals)
end

local size = 0
for _ in pairs(totals) do
  size = size + 1
end
print(string.format("%d %.1f %.1f", size, totals["T7/drill"], totals["T40/tap"]))
