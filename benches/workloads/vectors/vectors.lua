-- Follows a spinning weight on a spring, making a new vector for every intermediate result.

local steps = 36000000

local sqrt = math.sqrt

---@class Vector
---@field x number
---@field y number
---@field z number
local Vector = {}
Vector.__index = Vector

-- Not `return setmetatable(...)`: with that many tail calls in one loop, LuaJIT gives up compiling it.
---@type fun(x: number, y: number, z: number): Vector
local function vector(x, y, z)
  local self = setmetatable({ x = x, y = y, z = z }, Vector)
  return self
end

---@param other Vector
function Vector:plus(other) return vector(self.x + other.x, self.y + other.y, self.z + other.z) end

---@param other Vector
function Vector:minus(other) return vector(self.x - other.x, self.y - other.y, self.z - other.z) end

---@param factor number
function Vector:times(factor) return vector(self.x * factor, self.y * factor, self.z * factor) end

function Vector:length() return sqrt(self.x * self.x + self.y * self.y + self.z * self.z) end

---@param other Vector
function Vector:cross(other)
  return vector(
    self.y * other.z - self.z * other.y,
    self.z * other.x - self.x * other.z,
    self.x * other.y - self.y * other.x
  )
end

local dt = 0.0001
local anchor = vector(1.5, 2.5, 3.5)
local spin = vector(0.1, 0.2, 0.7)
local position = vector(10.5, 0.5, -4.5)
local velocity = vector(0.5, 3.5, 1.5)
local travelled = 0

for _ = 1, steps do
  local force = anchor:minus(position):times(2.5):plus(velocity:cross(spin))
  velocity = velocity:plus(force:times(dt))
  local step = velocity:times(dt)
  position = position:plus(step)
  travelled = travelled + step:length()
end

print(string.format("%.4f %.4f", travelled, position:length()))
