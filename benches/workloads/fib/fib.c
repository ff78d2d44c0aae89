// Calls and little else: Fibonacci numbers by plain recursion.

#include <stdio.h>

static const int n = 38;

// Doubles, as in the scripts: with integers the compiler reorders the sum and makes only a fraction of the calls.
static double fib(double k) {
  if (k < 2) return k;
  return fib(k - 1) + fib(k - 2);
}

int main(void) { printf("%.0f\n", fib(n)); }
