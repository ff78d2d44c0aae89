// Steps six bodies that attract one another.

const STEPS = 1200000;

const DT = 0.001;
const SOFTENING = 0.01;

fn body(x, y, z, vx, vy, vz, mass) {
    #{ x: x, y: y, z: z, vx: vx, vy: vy, vz: vz, mass: mass }
}

fn nudge(dx, dy, dz, scale) {
    this.vx += dx * scale;
    this.vy += dy * scale;
    this.vz += dz * scale;
}

fn drift() {
    this.x += this.vx * global::DT;
    this.y += this.vy * global::DT;
    this.z += this.vz * global::DT;
}

// Bodies are indexed in place, because a variable would hold a copy.
fn advance() {
    for i in 0..this.len() {
        for j in i + 1..this.len() {
            let dx = this[j].x - this[i].x;
            let dy = this[j].y - this[i].y;
            let dz = this[j].z - this[i].z;
            let squared = dx * dx + dy * dy + dz * dz + global::SOFTENING;
            let pull = global::DT / (squared * sqrt(squared));
            this[i].nudge(dx, dy, dz, this[j].mass * pull);
            this[j].nudge(dx, dy, dz, -this[i].mass * pull);
        }
    }
    for i in 0..this.len() { this[i].drift(); }
}

let system = [body(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 50.0)];
for k in 1..=5 {
    let orbit = 1.5 * k * k;
    system.push(body(orbit, 0.0, 0.1 * k, 0.0, sqrt(50.0 / orbit), 0.01 * k, 0.002 * k));
}

for i in 0..STEPS { system.advance(); }

for body in system { print(`${body.x.to_fixed(5)} ${body.y.to_fixed(5)} ${body.z.to_fixed(5)}`); }
