// Steps six bodies that attract one another.

const steps = 1200000;

const dt = 0.001;
const softening = 0.01;

class Body {
  /**
   * @param {number} x @param {number} y @param {number} z
   * @param {number} vx @param {number} vy @param {number} vz
   * @param {number} mass
   */
  constructor(x, y, z, vx, vy, vz, mass) {
    this.x = x;
    this.y = y;
    this.z = z;
    this.vx = vx;
    this.vy = vy;
    this.vz = vz;
    this.mass = mass;
  }

  /** @param {number} dx @param {number} dy @param {number} dz @param {number} scale */
  push(dx, dy, dz, scale) {
    this.vx += dx * scale;
    this.vy += dy * scale;
    this.vz += dz * scale;
  }

  drift() {
    this.x += this.vx * dt;
    this.y += this.vy * dt;
    this.z += this.vz * dt;
  }
}

/** @param {Body[]} bodies */
function advance(bodies) {
  for (let i = 0; i < bodies.length; i++) {
    const a = bodies[i];
    for (let j = i + 1; j < bodies.length; j++) {
      const b = bodies[j];
      const dx = b.x - a.x, dy = b.y - a.y, dz = b.z - a.z;
      const squared = dx * dx + dy * dy + dz * dz + softening;
      const pull = dt / (squared * Math.sqrt(squared));
      a.push(dx, dy, dz, b.mass * pull);
      b.push(dx, dy, dz, -a.mass * pull);
    }
  }
  for (const body of bodies) body.drift();
}

const system = [new Body(0, 0, 0, 0, 0, 0, 50)];
for (let k = 1; k <= 5; k++) {
  const orbit = 1.5 * k * k;
  system.push(new Body(orbit, 0, 0.1 * k, 0, Math.sqrt(50 / orbit), 0.01 * k, 0.002 * k));
}

for (let i = 0; i < steps; i++) advance(system);

for (const body of system) console.log(`${body.x.toFixed(5)} ${body.y.toFixed(5)} ${body.z.toFixed(5)}`);
