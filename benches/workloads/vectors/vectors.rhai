// Follows a spinning weight on a spring, making a new vector for every intermediate result.

const STEPS = 36000000;

fn vector(x, y, z) { #{ x: x, y: y, z: z } }
fn plus(other) { vector(this.x + other.x, this.y + other.y, this.z + other.z) }
fn minus(other) { vector(this.x - other.x, this.y - other.y, this.z - other.z) }
fn times(factor) { vector(this.x * factor, this.y * factor, this.z * factor) }
fn length() { sqrt(this.x * this.x + this.y * this.y + this.z * this.z) }

fn cross(other) {
    vector(
        this.y * other.z - this.z * other.y,
        this.z * other.x - this.x * other.z,
        this.x * other.y - this.y * other.x
    )
}

let dt = 0.0001;
let anchor = vector(1.5, 2.5, 3.5);
let spin = vector(0.1, 0.2, 0.7);
let position = vector(10.5, 0.5, -4.5);
let velocity = vector(0.5, 3.5, 1.5);
let travelled = 0.0;

for i in 0..STEPS {
    let force = anchor.minus(position).times(2.5).plus(velocity.cross(spin));
    velocity = velocity.plus(force.times(dt));
    let step = velocity.times(dt);
    position = position.plus(step);
    travelled += step.length();
}

print(`${travelled.to_fixed(4)} ${position.length().to_fixed(4)}`);
