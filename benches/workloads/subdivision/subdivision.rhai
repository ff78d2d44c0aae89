// Flattens cubic Bezier curves by halving them until each piece is nearly straight.

const CURVES = 12000;

const TOLERANCE = 0.0005;

fn flatten(x0, y0, x1, y1, x2, y2, x3, y3) {
    let bend = abs(x0 + x2 - 2.0 * x1) + abs(y0 + y2 - 2.0 * y1) + abs(x1 + x3 - 2.0 * x2) + abs(y1 + y3 - 2.0 * y2);
    if bend < global::TOLERANCE {
        let dx = x3 - x0;
        let dy = y3 - y0;
        this.segments += 1;
        this.length += sqrt(dx * dx + dy * dy);
        return;
    }
    let ax = (x0 + x1) / 2.0;
    let ay = (y0 + y1) / 2.0;
    let bx = (x1 + x2) / 2.0;
    let by = (y1 + y2) / 2.0;
    let cx = (x2 + x3) / 2.0;
    let cy = (y2 + y3) / 2.0;
    let left_x = (ax + bx) / 2.0;
    let left_y = (ay + by) / 2.0;
    let right_x = (bx + cx) / 2.0;
    let right_y = (by + cy) / 2.0;
    let mid_x = (left_x + right_x) / 2.0;
    let mid_y = (left_y + right_y) / 2.0;
    this.flatten(x0, y0, ax, ay, left_x, left_y, mid_x, mid_y);
    this.flatten(mid_x, mid_y, right_x, right_y, cx, cy, x3, y3);
}

let path = #{ segments: 0, length: 0.0 };
for i in 0..CURVES {
    path.flatten(0.0, 0.0, 10.5 + i % 37, 60.25 + i % 11, 70.5 - i % 23, -40.75 + i % 53, 100.0, i * 0.001);
}
print(`${path.segments} ${path.length.to_fixed(3)}`);
