// Measures a rose-engine pattern.

#include <math.h>
#include <stdio.h>

static const int steps = 7000000;

int main(void) {
  double step = 2 * M_PI / steps;
  double last_x = 40, last_y = 0, length = 0, reach = 0;

  for (int i = 1; i <= steps; i++) {
    double angle = i * step;
    double radius = 40 + 6 * sin(9 * angle);
    double x = radius * cos(angle), y = radius * sin(angle);
    double dx = x - last_x, dy = y - last_y;
    length += sqrt(dx * dx + dy * dy);
    if (x > reach) reach = x;
    last_x = x;
    last_y = y;
  }

  printf("%.4f %.4f\n", length, reach);
}
