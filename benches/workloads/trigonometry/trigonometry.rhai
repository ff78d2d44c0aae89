// Measures a rose-engine pattern, with everything at top level.

const STEPS = 7000000;

let step = 2.0 * PI() / STEPS;
let last_x = 40.0;
let last_y = 0.0;
let length = 0.0;
let reach = 0.0;

for i in 1..=STEPS {
    let angle = i * step;
    let radius = 40.0 + 6.0 * sin(9.0 * angle);
    let x = radius * cos(angle);
    let y = radius * sin(angle);
    let dx = x - last_x;
    let dy = y - last_y;
    length += sqrt(dx * dx + dy * dy);
    if x > reach { reach = x; }
    last_x = x;
    last_y = y;
}

print(`${length.to_fixed(4)} ${reach.to_fixed(4)}`);
