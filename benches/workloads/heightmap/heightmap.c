// Looks up a probed surface by bilinear interpolation along a path that wraps around the bed.

#include <math.h>
#include <stdio.h>

static const int samples = 18000000;

enum { COLUMNS = 64, ROWS = 48 };
static const double spacing = 5;
static double heights[COLUMNS * ROWS];

static double height_at(double x, double y) {
  double u = x / spacing, v = y / spacing;
  int column = (int)floor(u), row = (int)floor(v);
  double across = u - column, along = v - row;
  int corner = row * COLUMNS + column;
  double near = heights[corner] * (1 - across) + heights[corner + 1] * across;
  double far = heights[corner + COLUMNS] * (1 - across) + heights[corner + COLUMNS + 1] * across;
  return near * (1 - along) + far * along;
}

int main(void) {
  for (int i = 0; i < COLUMNS * ROWS; i++) {
    int column = i % COLUMNS, row = i / COLUMNS;
    heights[i] = 0.002 * column + 0.003 * row + (column * 7 + row * 13) % 17 * 0.01;
  }
  double total = 0, highest = 0;
  for (int i = 0; i < samples; i++) {
    double z = height_at(i * 7 % 31500 * 0.01, i * 3 % 23497 * 0.01);
    total += z;
    if (z > highest) highest = z;
  }
  printf("%.3f %.6f\n", total, highest);
}
