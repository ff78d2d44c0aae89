-- Builds lists of hole objects, picks some into a second list, changes those and totals them all.

local jobs = 200

local floor, sqrt, pi = math.floor, math.sqrt, math.pi
local holes_per_job = 20000

---@class Hole
---@field x number
---@field y number
---@field diameter number
---@field depth number
local Hole = {}
Hole.__index = Hole

---@type fun(x: number, y: number, diameter: number, depth: number): Hole
function Hole.new(x, y, diameter, depth)
  return setmetatable({ x = x, y = y, diameter = diameter, depth = depth }, Hole)
end

---@param extra number
function Hole:deepen(extra) self.depth = self.depth + extra end

function Hole:volume() return pi * self.diameter * self.diameter / 4 * self.depth end

---@param other Hole
function Hole:distance_to(other)
  local dx, dy = other.x - self.x, other.y - self.y
  return sqrt(dx * dx + dy * dy)
end

---@param job integer
---@return Hole[]
local function layout(job)
  local holes = {}
  for i = 0, holes_per_job - 1 do
    holes[i + 1] = Hole.new(i % 200 * 2.5, floor(i / 200) * 2.5, 1.5 + (i + job) % 7 * 0.25, 4.5 + i % 5)
  end
  return holes
end

---@param holes Hole[]
---@param diameter number
---@return Hole[]
local function wider(holes, diameter)
  local chosen = {}
  for _, hole in ipairs(holes) do
    if hole.diameter > diameter then chosen[#chosen + 1] = hole end
  end
  return chosen
end

local travel, volume = 0, 0
for job = 0, jobs - 1 do
  local all = layout(job)
  local wide = wider(all, 2.2)
  for i = 1, #wide do
    wide[i]:deepen(0.5)
    if i > 1 then travel = travel + wide[i]:distance_to(wide[i - 1]) end
  end
  for i = 1, #all do
    volume = volume + all[i]:volume()
  end
end
print(string.format("%.2f %.2f", travel, volume))
