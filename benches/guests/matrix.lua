-- Two square matrices of integers, each an array of rows, are multiplied.

local size = 400

---@param seed integer
---@return integer[][]
local function matrix(seed)
  local rows = {}
  for i = 1, size do
    local row = {}
    for j = 1, size do
      row[j] = ((i - 1) * seed + j - 1) % 10
    end
    rows[i] = row
  end
  return rows
end

local a, b, product = matrix(3), matrix(7), matrix(0)
local total = 0
for i = 1, size do
  for j = 1, size do
    local sum = 0
    for k = 1, size do
      sum = sum + a[i][k] * b[k][j]
    end
    product[i][j] = sum
  end
  total = total + product[i][i]
end
print(string.format("%d", total))
