-- Measures a rose-engine pattern, with everything at top level.

local steps = 7000000

local sin, cos, sqrt = math.sin, math.cos, math.sqrt
local step = 2 * math.pi / steps
local last_x, last_y = 40, 0
local length, reach = 0, 0

for i = 1, steps do
  local angle = i * step
  local radius = 40 + 6 * sin(9 * angle)
  local x, y = radius * cos(angle), radius * sin(angle)
  local dx, dy = x - last_x, y - last_y
  length = length + sqrt(dx * dx + dy * dy)
  if x > reach then reach = x end
  last_x, last_y = x, y
end

print(string.format("%.4f %.4f", length, reach))
