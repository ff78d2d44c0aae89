// Looks up a probed surface by bilinear interpolation along a path that wraps around the bed.

const samples = 18000000;

const columns = 64;
const rows = 48;
const spacing = 5;

/** @type {number[]} */
const heights = [];
for (let i = 0; i < columns * rows; i++) {
  const column = i % columns, row = Math.floor(i / columns);
  heights.push(0.002 * column + 0.003 * row + (column * 7 + row * 13) % 17 * 0.01);
}

/**
 * @param {number} x
 * @param {number} y
 * @returns {number}
 */
function heightAt(x, y) {
  const u = x / spacing, v = y / spacing;
  const column = Math.floor(u), row = Math.floor(v);
  const across = u - column, along = v - row;
  const corner = row * columns + column;
  const near = heights[corner] * (1 - across) + heights[corner + 1] * across;
  const far = heights[corner + columns] * (1 - across) + heights[corner + columns + 1] * across;
  return near * (1 - along) + far * along;
}

let total = 0;
let highest = 0;
for (let i = 0; i < samples; i++) {
  const z = heightAt(i * 7 % 31500 * 0.01, i * 3 % 23497 * 0.01);
  total += z;
  if (z > highest) highest = z;
}
console.log(`${total.toFixed(3)} ${highest.toFixed(6)}`);
