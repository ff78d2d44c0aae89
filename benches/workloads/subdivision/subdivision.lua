-- Flattens cubic Bezier curves by halving them until each piece is nearly straight.

local curves = 12000

local abs, sqrt = math.abs, math.sqrt
local tolerance = 0.0005
local segments, length = 0, 0

---@type fun(x0: number, y0: number, x1: number, y1: number, x2: number, y2: number, x3: number, y3: number)
local function flatten(x0, y0, x1, y1, x2, y2, x3, y3)
  local bend = abs(x0 + x2 - 2 * x1) + abs(y0 + y2 - 2 * y1) + abs(x1 + x3 - 2 * x2) + abs(y1 + y3 - 2 * y2)
  if bend < tolerance then
    local dx, dy = x3 - x0, y3 - y0
    segments = segments + 1
    length = length + sqrt(dx * dx + dy * dy)
    return
  end
  local ax, ay = (x0 + x1) / 2, (y0 + y1) / 2
  local bx, by = (x1 + x2) / 2, (y1 + y2) / 2
  local cx, cy = (x2 + x3) / 2, (y2 + y3) / 2
  local left_x, left_y = (ax + bx) / 2, (ay + by) / 2
  local right_x, right_y = (bx + cx) / 2, (by + cy) / 2
  local mid_x, mid_y = (left_x + right_x) / 2, (left_y + right_y) / 2
  flatten(x0, y0, ax, ay, left_x, left_y, mid_x, mid_y)
  flatten(mid_x, mid_y, right_x, right_y, cx, cy, x3, y3)
end

for i = 0, curves - 1 do
  flatten(0, 0, 10.5 + i % 37, 60.25 + i % 11, 70.5 - i % 23, -40.75 + i % 53, 100, i * 0.001)
end
print(string.format("%d %.3f", segments, length))
