// Builds lists of hole objects, picks some into a second list, changes those and totals them all.

const JOBS = 200;

const HOLES_PER_JOB = 20000;

fn hole(x, y, diameter, depth) { #{ x: x, y: y, diameter: diameter, depth: depth } }
fn deepen(extra) { this.depth += extra; }
fn volume() { PI() * this.diameter * this.diameter / 4.0 * this.depth }

fn distance_to(other) {
    let dx = other.x - this.x;
    let dy = other.y - this.y;
    sqrt(dx * dx + dy * dy)
}

fn layout(job) {
    let holes = [];
    for i in 0..global::HOLES_PER_JOB {
        holes.push(hole(i % 200 * 2.5, i / 200 * 2.5, 1.5 + (i + job) % 7 * 0.25, 4.5 + i % 5));
    }
    holes
}

// Gives indexes, because a second array of holes would hold copies.
fn wider(diameter) {
    let chosen = [];
    for i in 0..this.len() {
        if this[i].diameter > diameter { chosen.push(i); }
    }
    chosen
}

let travel = 0.0;
let volume = 0.0;
for job in 0..JOBS {
    let all = layout(job);
    let wide = all.wider(2.2);
    for i in 0..wide.len() {
        all[wide[i]].deepen(0.5);
        if i > 0 { travel += all[wide[i]].distance_to(all[wide[i - 1]]); }
    }
    for hole in all { volume += hole.volume(); }
}
print(`${travel.to_fixed(2)} ${volume.to_fixed(2)}`);
