// Measures a rose-engine pattern, with everything at top level.

const steps = 7000000;

const step = 2 * Math.PI / steps;
let lastX = 40;
let lastY = 0;
let length = 0;
let reach = 0;

for (let i = 1; i <= steps; i++) {
  const angle = i * step;
  const radius = 40 + 6 * Math.sin(9 * angle);
  const x = radius * Math.cos(angle);
  const y = radius * Math.sin(angle);
  const dx = x - lastX;
  const dy = y - lastY;
  length += Math.sqrt(dx * dx + dy * dy);
  if (x > reach) reach = x;
  lastX = x;
  lastY = y;
}

console.log(`${length.toFixed(4)} ${reach.toFixed(4)}`);
