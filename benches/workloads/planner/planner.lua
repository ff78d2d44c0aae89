-- Plans one toolpath with look-ahead at many accelerations and adds up the cycle times.

local plans = 5000

local sqrt, min = math.sqrt, math.min
local moves = 4000
local top_speed = 80
local seed = 7

---@return number
local function random()
  seed = seed * 16807 % 2147483647
  return seed / 2147483647
end

---@type number[], number[], number[]
local lengths, corner_limits, speeds = {}, {}, { 0 }
for i = 1, moves do
  lengths[i] = 0.05 + 2 * random()
  corner_limits[i] = 5 + 120 * random()
  speeds[i + 1] = 0
end

---@param acceleration number
---@return number
local function plan(acceleration)
  for i = moves, 2, -1 do
    local exit = speeds[i + 1]
    local braking = sqrt(exit * exit + 2 * acceleration * lengths[i])
    speeds[i] = min(braking, corner_limits[i], top_speed)
  end
  local seconds = 0
  for i = 1, moves do
    local entry = speeds[i]
    local reachable = sqrt(entry * entry + 2 * acceleration * lengths[i])
    if reachable < speeds[i + 1] then speeds[i + 1] = reachable end
    seconds = seconds + 2 * lengths[i] / (entry + speeds[i + 1])
  end
  return seconds
end

local total = 0
for n = 0, plans - 1 do
  total = total + plan(200 + n * 0.25)
end
print(string.format("%.4f", total))
