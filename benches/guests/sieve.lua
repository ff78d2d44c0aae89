-- A new array of flags is built for each search, and written with a stride.

local searches = 100
local limit = 200000

---@param last integer
---@return integer
local function count_primes(last)
  ---@type boolean[]
  local is_prime = {}
  for i = 0, last do
    is_prime[i] = true
  end
  local count = 0
  for i = 2, last do
    if is_prime[i] then
      count = count + 1
      for multiple = i * 2, last, i do
        is_prime[multiple] = false
      end
    end
  end
  return count
end

local total = 0
for search = 0, searches - 1 do
  total = total + count_primes(limit + search)
end
print(string.format("%d", total))
