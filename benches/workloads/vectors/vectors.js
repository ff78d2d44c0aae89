// Follows a spinning weight on a spring, making a new vector for every intermediate result.

const steps = 36000000;

class Vector {
  /** @param {number} x @param {number} y @param {number} z */
  constructor(x, y, z) {
    this.x = x;
    this.y = y;
    this.z = z;
  }

  /** @param {Vector} other */
  plus(other) { return new Vector(this.x + other.x, this.y + other.y, this.z + other.z); }

  /** @param {Vector} other */
  minus(other) { return new Vector(this.x - other.x, this.y - other.y, this.z - other.z); }

  /** @param {number} factor */
  times(factor) { return new Vector(this.x * factor, this.y * factor, this.z * factor); }

  length() { return Math.sqrt(this.x * this.x + this.y * this.y + this.z * this.z); }

  /** @param {Vector} other */
  cross(other) {
    return new Vector(
      this.y * other.z - this.z * other.y,
      this.z * other.x - this.x * other.z,
      this.x * other.y - this.y * other.x,
    );
  }
}

const dt = 0.0001;
const anchor = new Vector(1.5, 2.5, 3.5);
const spin = new Vector(0.1, 0.2, 0.7);
let position = new Vector(10.5, 0.5, -4.5);
let velocity = new Vector(0.5, 3.5, 1.5);
let travelled = 0;

for (let i = 0; i < steps; i++) {
  const force = anchor.minus(position).times(2.5).plus(velocity.cross(spin));
  velocity = velocity.plus(force.times(dt));
  const step = velocity.times(dt);
  position = position.plus(step);
  travelled += step.length();
}

console.log(`${travelled.toFixed(4)} ${position.length().toFixed(4)}`);
