/* Arithmetic on rows of floats, four at a time. Every processor adds them in the same order. */
#ifndef GSG_LANES_H
#define GSG_LANES_H

#include <stdint.h>

enum { GSG_LANES = 4 };

typedef float gsg_floats __attribute__((vector_size(16), aligned(4), may_alias));
typedef int32_t gsg_integers __attribute__((vector_size(16), aligned(4), may_alias));
typedef int16_t gsg_shorts __attribute__((vector_size(8), aligned(2), may_alias));

#define GSG_FLOATS(at) (*(gsg_floats *)(at))

static inline gsg_floats gsg_larger(gsg_floats a, gsg_floats b) {
    gsg_integers is_first = a > b;
    return (gsg_floats)(((gsg_integers)a & is_first) | ((gsg_integers)b & ~is_first));
}

static inline float gsg_lane_sum(gsg_floats lanes) { return (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]); }

static inline float gsg_dot(const float *a, const float *b, int32_t count) {
    gsg_floats sums = {0};
    int32_t i = 0;
    for (; i + GSG_LANES <= count; i += GSG_LANES) sums += GSG_FLOATS(a + i) * GSG_FLOATS(b + i);
    float sum = gsg_lane_sum(sums);
    for (; i < count; i++) sum += a[i] * b[i];
    return sum;
}

static inline void gsg_add_scaled(float *sum, const float *row, float factor, int32_t count) {
    int32_t i = 0;
    for (; i + GSG_LANES <= count; i += GSG_LANES) GSG_FLOATS(sum + i) += GSG_FLOATS(row + i) * factor;
    for (; i < count; i++) sum[i] += row[i] * factor;
}

#endif
