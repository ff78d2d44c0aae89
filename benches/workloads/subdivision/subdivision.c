// Flattens cubic Bezier curves by halving them until each piece is nearly straight.

#include <math.h>
#include <stdio.h>

static const int curves = 12000;

static const double tolerance = 0.0005;
static int segments;
static double length;

static void flatten(double x0, double y0, double x1, double y1, double x2, double y2, double x3, double y3) {
  double bend = fabs(x0 + x2 - 2 * x1) + fabs(y0 + y2 - 2 * y1) + fabs(x1 + x3 - 2 * x2) + fabs(y1 + y3 - 2 * y2);
  if (bend < tolerance) {
    double dx = x3 - x0, dy = y3 - y0;
    segments++;
    length += sqrt(dx * dx + dy * dy);
    return;
  }
  double ax = (x0 + x1) / 2, ay = (y0 + y1) / 2;
  double bx = (x1 + x2) / 2, by = (y1 + y2) / 2;
  double cx = (x2 + x3) / 2, cy = (y2 + y3) / 2;
  double left_x = (ax + bx) / 2, left_y = (ay + by) / 2;
  double right_x = (bx + cx) / 2, right_y = (by + cy) / 2;
  double mid_x = (left_x + right_x) / 2, mid_y = (left_y + right_y) / 2;
  flatten(x0, y0, ax, ay, left_x, left_y, mid_x, mid_y);
  flatten(mid_x, mid_y, right_x, right_y, cx, cy, x3, y3);
}

int main(void) {
  for (int i = 0; i < curves; i++) {
    flatten(0, 0, 10.5 + i % 37, 60.25 + i % 11, 70.5 - i % 23, -40.75 + i % 53, 100, i * 0.001);
  }
  printf("%d %.3f\n", segments, length);
}
