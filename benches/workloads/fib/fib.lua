-- Calls and little else: Fibonacci numbers by plain recursion.

local n = 38

---@param k integer
---@return integer
local function fib(k)
  if k < 2 then return k end
  return fib(k - 1) + fib(k - 2)
end

print(fib(n))
