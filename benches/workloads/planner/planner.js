// Plans one toolpath with look-ahead at many accelerations and adds up the cycle times.

const plans = 5000;

const moves = 4000;
const topSpeed = 80;
let seed = 7;

/** @returns {number} */
function random() {
  seed = seed * 16807 % 2147483647;
  return seed / 2147483647;
}

/** @type {number[]} */
const lengths = [];
/** @type {number[]} */
const cornerLimits = [];
const speeds = [0];
for (let i = 0; i < moves; i++) {
  lengths.push(0.05 + 2 * random());
  cornerLimits.push(5 + 120 * random());
  speeds.push(0);
}

/**
 * @param {number} acceleration
 * @returns {number}
 */
function plan(acceleration) {
  for (let i = moves - 1; i > 0; i--) {
    const exit = speeds[i + 1];
    const braking = Math.sqrt(exit * exit + 2 * acceleration * lengths[i]);
    speeds[i] = Math.min(braking, cornerLimits[i], topSpeed);
  }
  let seconds = 0;
  for (let i = 0; i < moves; i++) {
    const entry = speeds[i];
    const reachable = Math.sqrt(entry * entry + 2 * acceleration * lengths[i]);
    if (reachable < speeds[i + 1]) speeds[i + 1] = reachable;
    seconds += 2 * lengths[i] / (entry + speeds[i + 1]);
  }
  return seconds;
}

let total = 0;
for (let n = 0; n < plans; n++) total += plan(200 + n * 0.25);
console.log(total.toFixed(4));
