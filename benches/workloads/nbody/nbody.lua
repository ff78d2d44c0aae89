-- Steps six bodies that attract one another.

local steps = 1200000

local sqrt = math.sqrt
local dt = 0.001
local softening = 0.01

---@class Body
---@field x number
---@field y number
---@field z number
---@field vx number
---@field vy number
---@field vz number
---@field mass number
local Body = {}
Body.__index = Body

---@type fun(x: number, y: number, z: number, vx: number, vy: number, vz: number, mass: number): Body
function Body.new(x, y, z, vx, vy, vz, mass)
  return setmetatable({ x = x, y = y, z = z, vx = vx, vy = vy, vz = vz, mass = mass }, Body)
end

---@param dx number
---@param dy number
---@param dz number
---@param scale number
function Body:push(dx, dy, dz, scale)
  self.vx = self.vx + dx * scale
  self.vy = self.vy + dy * scale
  self.vz = self.vz + dz * scale
end

function Body:drift()
  self.x = self.x + self.vx * dt
  self.y = self.y + self.vy * dt
  self.z = self.z + self.vz * dt
end

---@param bodies Body[]
local function advance(bodies)
  for i = 1, #bodies do
    local a = bodies[i]
    for j = i + 1, #bodies do
      local b = bodies[j]
      local dx, dy, dz = b.x - a.x, b.y - a.y, b.z - a.z
      local squared = dx * dx + dy * dy + dz * dz + softening
      local pull = dt / (squared * sqrt(squared))
      a:push(dx, dy, dz, b.mass * pull)
      b:push(dx, dy, dz, -a.mass * pull)
    end
  end
  for i = 1, #bodies do
    bodies[i]:drift()
  end
end

local system = { Body.new(0, 0, 0, 0, 0, 0, 50) }
for k = 1, 5 do
  local orbit = 1.5 * k * k
  system[#system + 1] = Body.new(orbit, 0, 0.1 * k, 0, sqrt(50 / orbit), 0.01 * k, 0.002 * k)
end

for _ = 1, steps do
  advance(system)
end

for _, body in ipairs(system) do
  print(string.format("%.5f %.5f %.5f", body.x, body.y, body.z))
end
