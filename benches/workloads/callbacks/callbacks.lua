-- Passes several functions through the same map and fold helpers.

local passes = 18000

---@param values number[]
---@param convert fun(value: number): number
---@return number[]
local function transform(values, convert)
  local results = {}
  for i = 1, #values do
    results[i] = convert(values[i])
  end
  return results
end

---@param values number[]
---@param combine fun(result: number, value: number): number
---@param start number
---@return number
local function fold(values, combine, start)
  local result = start
  for i = 1, #values do
    result = combine(result, values[i])
  end
  return result
end

---@param inches number
local function inch_to_mm(inches) return inches * 25.4 end
---@param x number
local function compensate(x) return x + 0.0002 * x * x end
---@param x number
local function limit(x) return x > 180.5 and 180.5 or x end
---@type fun(total: number, x: number): number
local function sum(total, x) return total + x end
---@type fun(best: number, x: number): number
local function larger(best, x) return x > best and x or best end

---@type number[]
local readings = {}
for i = 0, 999 do
  readings[i + 1] = 0.005 + i * 37 % 1000 * 0.01
end
local stages = { inch_to_mm, compensate, limit }

local total = 0
for pass = 0, passes - 1 do
  readings[pass % 1000 + 1] = 0.005 + pass % 777 * 0.01
  local values = readings
  for _, stage in ipairs(stages) do
    values = transform(values, stage)
  end
  total = total + fold(values, sum, 0) / fold(values, larger, 0)
end
print(string.format("%.4f", total))
