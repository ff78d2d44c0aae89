// Steps six bodies that attract one another.

#include <math.h>
#include <stdio.h>

static const int steps = 1200000;

enum { BODIES = 6 };
static const double dt = 0.001;
static const double softening = 0.01;

typedef struct {
  double x, y, z, vx, vy, vz, mass;
} Body;

static void push(Body *body, double dx, double dy, double dz, double scale) {
  body->vx += dx * scale;
  body->vy += dy * scale;
  body->vz += dz * scale;
}

static void drift(Body *body) {
  body->x += body->vx * dt;
  body->y += body->vy * dt;
  body->z += body->vz * dt;
}

static void advance(Body *bodies, int count) {
  for (int i = 0; i < count; i++) {
    Body *a = &bodies[i];
    for (int j = i + 1; j < count; j++) {
      Body *b = &bodies[j];
      double dx = b->x - a->x, dy = b->y - a->y, dz = b->z - a->z;
      double squared = dx * dx + dy * dy + dz * dz + softening;
      double pull = dt / (squared * sqrt(squared));
      push(a, dx, dy, dz, b->mass * pull);
      push(b, dx, dy, dz, -a->mass * pull);
    }
  }
  for (int i = 0; i < count; i++) drift(&bodies[i]);
}

int main(void) {
  Body bodies[BODIES] = {{.mass = 50}};
  for (int k = 1; k < BODIES; k++) {
    double orbit = 1.5 * k * k;
    bodies[k] = (Body){orbit, 0, 0.1 * k, 0, sqrt(50 / orbit), 0.01 * k, 0.002 * k};
  }
  for (int i = 0; i < steps; i++) advance(bodies, BODIES);
  for (int k = 0; k < BODIES; k++) printf("%.5f %.5f %.5f\n", bodies[k].x, bodies[k].y, bodies[k].z);
}
