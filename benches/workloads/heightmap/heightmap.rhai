// Looks up a probed surface by bilinear interpolation along a path that wraps around the bed.

const SAMPLES = 18000000;

const COLUMNS = 64;
const ROWS = 48;
const SPACING = 5.0;

// Called on the heights, because an argument would be copied.
fn height_at(x, y) {
    let columns = global::COLUMNS;
    let u = x / global::SPACING;
    let v = y / global::SPACING;
    let column = floor(u).to_int();
    let row = floor(v).to_int();
    let across = u - column;
    let along = v - row;
    let corner = row * columns + column;
    let near = this[corner] * (1.0 - across) + this[corner + 1] * across;
    let far = this[corner + columns] * (1.0 - across) + this[corner + columns + 1] * across;
    near * (1.0 - along) + far * along
}

let heights = [];
for i in 0..COLUMNS * ROWS {
    let column = i % COLUMNS;
    let row = i / COLUMNS;
    heights.push(0.002 * column + 0.003 * row + (column * 7 + row * 13) % 17 * 0.01);
}

let total = 0.0;
let highest = 0.0;
for i in 0..SAMPLES {
    let z = heights.height_at(i * 7 % 31500 * 0.01, i * 3 % 23497 * 0.01);
    total += z;
    if z > highest { highest = z; }
}
print(`${total.to_fixed(3)} ${highest.to_fixed(6)}`);
