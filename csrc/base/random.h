/* A seeded generator that gives the same stream on every platform. */
#ifndef GSG_RANDOM_H
#define GSG_RANDOM_H

#include <math.h>

#include "base/memory.h"

/* Uniform on the open interval (0, 1). */
static inline double gsg_uniform(uint64_t *state) {
    *state += 0x9e3779b97f4a7c15u;
    return ((double)(gsg_mix(gsg_mix(*state)) >> 12) + 0.5) / 4503599627370496.0;
}

/* Gamma with rate 1, by Marsaglia and Tsang's rejection method. */
static inline double gsg_gamma(uint64_t *state, double shape) {
    double boost = shape < 1 ? pow(gsg_uniform(state), 1 / shape) : 1;
    double d = (shape < 1 ? shape + 1 : shape) - 1.0 / 3;
    for (;;) {
        double radius = sqrt(-2 * log(gsg_uniform(state)));
        double x = radius * cos(6.283185307179586 * gsg_uniform(state));
        double root = 1 + x / sqrt(9 * d), v = root * root * root;
        if (v > 0 && log(gsg_uniform(state)) < x * x / 2 + d - d * v + d * log(v)) return boost * d * v;
    }
}

#endif
