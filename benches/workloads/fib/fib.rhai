// Calls and little else: Fibonacci numbers by plain recursion.

const N = 38;

fn fib(k) {
    if k < 2 { return k; }
    fib(k - 1) + fib(k - 2)
}

print(fib(N));
