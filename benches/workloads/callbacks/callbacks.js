// Passes several functions through the same map and fold helpers.

const passes = 18000;

/**
 * @param {number[]} values
 * @param {(value: number) => number} convert
 * @returns {number[]}
 */
function transform(values, convert) {
  const results = [];
  for (let i = 0; i < values.length; i++) results.push(convert(values[i]));
  return results;
}

/**
 * @param {number[]} values
 * @param {(result: number, value: number) => number} combine
 * @param {number} start
 * @returns {number}
 */
function fold(values, combine, start) {
  let result = start;
  for (let i = 0; i < values.length; i++) result = combine(result, values[i]);
  return result;
}

/** @param {number} inches */
const inchToMm = (inches) => inches * 25.4;
/** @param {number} x */
const compensate = (x) => x + 0.0002 * x * x;
/** @param {number} x */
const limit = (x) => (x > 180.5 ? 180.5 : x);
/** @param {number} total @param {number} x */
const sum = (total, x) => total + x;
/** @param {number} best @param {number} x */
const larger = (best, x) => (x > best ? x : best);

/** @type {number[]} */
const readings = [];
for (let i = 0; i < 1000; i++) readings.push(0.005 + i * 37 % 1000 * 0.01);
const stages = [inchToMm, compensate, limit];

let total = 0;
for (let pass = 0; pass < passes; pass++) {
  readings[pass % 1000] = 0.005 + pass % 777 * 0.01;
  let values = readings;
  for (const stage of stages) values = transform(values, stage);
  total += fold(values, sum, 0) / fold(values, larger, 0);
}
console.log(total.toFixed(4));
