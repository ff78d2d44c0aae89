// Plans one toolpath with look-ahead at many accelerations and adds up the cycle times.

#include <math.h>
#include <stdio.h>

static const int plans = 5000;

enum { MOVES = 4000 };
static const double top_speed = 80;
static long long seed = 7;
static double lengths[MOVES], corner_limits[MOVES], speeds[MOVES + 1];

static double next_random(void) {
  seed = seed * 16807 % 2147483647;
  return seed / 2147483647.0;
}

static double smaller(double a, double b) { return a < b ? a : b; }

static double plan(double acceleration) {
  for (int i = MOVES - 1; i > 0; i--) {
    double exit = speeds[i + 1];
    double braking = sqrt(exit * exit + 2 * acceleration * lengths[i]);
    speeds[i] = smaller(smaller(braking, corner_limits[i]), top_speed);
  }
  double seconds = 0;
  for (int i = 0; i < MOVES; i++) {
    double entry = speeds[i];
    double reachable = sqrt(entry * entry + 2 * acceleration * lengths[i]);
    if (reachable < speeds[i + 1]) speeds[i + 1] = reachable;
    seconds += 2 * lengths[i] / (entry + speeds[i + 1]);
  }
  return seconds;
}

int main(void) {
  for (int i = 0; i < MOVES; i++) {
    lengths[i] = 0.05 + 2 * next_random();
    corner_limits[i] = 5 + 120 * next_random();
  }
  double total = 0;
  for (int n = 0; n < plans; n++) total += plan(200 + n * 0.25);
  printf("%.4f\n", total);
}
