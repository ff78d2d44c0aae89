// Flattens cubic Bezier curves by halving them until each piece is nearly straight.

const curves = 12000;

const tolerance = 0.0005;
let segments = 0;
let length = 0;

/** @type {(x0: number, y0: number, x1: number, y1: number, x2: number, y2: number, x3: number, y3: number) => void} */
function flatten(x0, y0, x1, y1, x2, y2, x3, y3) {
  const bend = Math.abs(x0 + x2 - 2 * x1) + Math.abs(y0 + y2 - 2 * y1)
    + Math.abs(x1 + x3 - 2 * x2) + Math.abs(y1 + y3 - 2 * y2);
  if (bend < tolerance) {
    const dx = x3 - x0, dy = y3 - y0;
    segments++;
    length += Math.sqrt(dx * dx + dy * dy);
    return;
  }
  const ax = (x0 + x1) / 2, ay = (y0 + y1) / 2;
  const bx = (x1 + x2) / 2, by = (y1 + y2) / 2;
  const cx = (x2 + x3) / 2, cy = (y2 + y3) / 2;
  const leftX = (ax + bx) / 2, leftY = (ay + by) / 2;
  const rightX = (bx + cx) / 2, rightY = (by + cy) / 2;
  const midX = (leftX + rightX) / 2, midY = (leftY + rightY) / 2;
  flatten(x0, y0, ax, ay, leftX, leftY, midX, midY);
  flatten(midX, midY, rightX, rightY, cx, cy, x3, y3);
}

for (let i = 0; i < curves; i++) {
  flatten(0, 0, 10.5 + i % 37, 60.25 + i % 11, 70.5 - i % 23, -40.75 + i % 53, 100, i * 0.001);
}
console.log(`${segments} ${length.toFixed(3)}`);
