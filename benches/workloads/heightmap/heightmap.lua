-- Looks up a probed surface by bilinear interpolation along a path that wraps around the bed.

local samples = 18000000

local floor = math.floor
local columns, rows, spacing = 64, 48, 5

---@type number[]
local heights = {}
for i = 0, columns * rows - 1 do
  local column, row = i % columns, floor(i / columns)
  heights[i + 1] = 0.002 * column + 0.003 * row + (column * 7 + row * 13) % 17 * 0.01
end

---@param x number
---@param y number
---@return number
local function height_at(x, y)
  local u, v = x / spacing, y / spacing
  local column, row = floor(u), floor(v)
  local across, along = u - column, v - row
  local corner = row * columns + column + 1
  local near = heights[corner] * (1 - across) + heights[corner + 1] * across
  local far = heights[corner + columns] * (1 - across) + heights[corner + columns + 1] * across
  return near * (1 - along) + far * along
end

local total, highest = 0, 0
for i = 0, samples - 1 do
  local z = height_at(i * 7 % 31500 * 0.01, i * 3 % 23497 * 0.01)
  total = total + z
  if z > highest then highest = z end
end
print(string.format("%.3f %.6f", total, highest))
