// Builds lists of hole objects, picks some into a second list, changes those and totals them all.

const jobs = 200;

const holesPerJob = 20000;

class Hole {
  /** @param {number} x @param {number} y @param {number} diameter @param {number} depth */
  constructor(x, y, diameter, depth) {
    this.x = x;
    this.y = y;
    this.diameter = diameter;
    this.depth = depth;
  }

  /** @param {number} extra */
  deepen(extra) { this.depth += extra; }

  volume() { return Math.PI * this.diameter * this.diameter / 4 * this.depth; }

  /** @param {Hole} other */
  distanceTo(other) {
    const dx = other.x - this.x, dy = other.y - this.y;
    return Math.sqrt(dx * dx + dy * dy);
  }
}

/**
 * @param {number} job
 * @returns {Hole[]}
 */
function layout(job) {
  const holes = [];
  for (let i = 0; i < holesPerJob; i++) {
    holes.push(new Hole(i % 200 * 2.5, Math.floor(i / 200) * 2.5, 1.5 + (i + job) % 7 * 0.25, 4.5 + i % 5));
  }
  return holes;
}

/**
 * @param {Hole[]} holes
 * @param {number} diameter
 * @returns {Hole[]}
 */
function wider(holes, diameter) {
  return holes.filter((hole) => hole.diameter > diameter);
}

let travel = 0;
let volume = 0;
for (let job = 0; job < jobs; job++) {
  const all = layout(job);
  const wide = wider(all, 2.2);
  for (let i = 0; i < wide.length; i++) {
    wide[i].deepen(0.5);
    if (i > 0) travel += wide[i].distanceTo(wide[i - 1]);
  }
  for (let i = 0; i < all.length; i++) volume += all[i].volume();
}
console.log(`${travel.toFixed(2)} ${volume.toFixed(2)}`);
