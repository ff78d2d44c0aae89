// Calls and little else: Fibonacci numbers by plain recursion.

const n = 38;

/**
 * @param {number} k
 * @returns {number}
 */
function fib(k) {
  if (k < 2) return k;
  return fib(k - 1) + fib(k - 2);
}

console.log(String(fib(n)));
