/* Each row of inputs is rounded to 16 bits on a scale of its own, and the products are summed as
   integers. So a row's result depends neither on the other rows nor on the processor. */
#include "encoder/dense.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "encoder/lanes.h"

enum { TILE_ROWS = 6 }; /* whose sums fit in the registers */

typedef int32_t tile_sums[TILE_ROWS][GSG_PANEL];
typedef void tile_product(const int8_t *panel, const int16_t *x, int32_t inputs, int32_t rows, tile_sums sums);

static void plain_product(const int8_t *panel, const int16_t *x, int32_t inputs, int32_t rows, tile_sums sums) {
    for (int32_t row = 0; row < rows; row++, x += inputs) {
        int32_t own[GSG_PANEL] = {0};
        for (int32_t i = 0; i < inputs; i += 2) {
            const int8_t *pairs = panel + (size_t)i * GSG_PANEL;
            for (int32_t k = 0; k < GSG_PANEL; k++) own[k] += pairs[2 * k] * x[i] + pairs[2 * k + 1] * x[i + 1];
        }
        memcpy(sums[row], own, sizeof own);
    }
}

#if defined(__x86_64__)
#include <cpuid.h>
#include <immintrin.h>

static bool has_avx2(void) {
    unsigned a, b, c, d;
    if (!__get_cpuid(1, &a, &b, &c, &d) || !(c & bit_OSXSAVE)) return false;
    __asm__ volatile("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    bool system_saves_registers = (a & 6) == 6;
    return system_saves_registers && __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & bit_AVX2);
}

/* `rows` is a constant wherever this is inlined. */
__attribute__((target("avx2"), always_inline)) static inline void avx2_rows(const int8_t *panel, const int16_t *x, int32_t inputs,
                                                                            int32_t rows, tile_sums sums) {
    __m256i low[TILE_ROWS] = {0}, high[TILE_ROWS] = {0};
    for (int32_t i = 0; i < inputs; i += 2, panel += 2 * GSG_PANEL) {
        __builtin_prefetch((const void *)((uintptr_t)panel + 4096)); /* the weights are too many for the nearer caches */
        __m256i first = _mm256_cvtepi8_epi16(_mm_loadu_si128((const __m128i *)panel));
        __m256i second = _mm256_cvtepi8_epi16(_mm_loadu_si128((const __m128i *)panel + 1));
#pragma GCC unroll 6
        for (int32_t row = 0; row < rows; row++) {
            int32_t pair;
            memcpy(&pair, x + (size_t)row * (size_t)inputs + i, sizeof pair);
            __m256i both = _mm256_set1_epi32(pair);
            low[row] = _mm256_add_epi32(low[row], _mm256_madd_epi16(first, both));
            high[row] = _mm256_add_epi32(high[row], _mm256_madd_epi16(second, both));
        }
    }
#pragma GCC unroll 6
    for (int32_t row = 0; row < rows; row++) {
        _mm256_storeu_si256((__m256i *)sums[row], low[row]);
        _mm256_storeu_si256((__m256i *)sums[row] + 1, high[row]);
    }
}

__attribute__((target("avx2"))) static void avx2_product(const int8_t *panel, const int16_t *x, int32_t inputs, int32_t rows,
                                                         tile_sums sums) {
    switch (rows) {
    case 1: avx2_rows(panel, x, inputs, 1, sums); break;
    case 2: avx2_rows(panel, x, inputs, 2, sums); break;
    case 3: avx2_rows(panel, x, inputs, 3, sums); break;
    case 4: avx2_rows(panel, x, inputs, 4, sums); break;
    case 5: avx2_rows(panel, x, inputs, 5, sums); break;
    default: avx2_rows(panel, x, inputs, TILE_ROWS, sums);
    }
}

int32_t gsg_has_wide_products(void) { return has_avx2(); }
static tile_product *const wide_product = avx2_product;
#else
int32_t gsg_has_wide_products(void) { return false; }
static tile_product *const wide_product = plain_product;
#endif

/* Gives what one unit stands for. No sum of products with weights can overflow. */
static float round_row(const float *row, int16_t *rounded, int32_t count) {
    static const float ROUNDER = 12582912; /* floats of this size have no fraction */
    gsg_floats sizes = {0};
    for (int32_t i = 0; i < count; i += GSG_LANES) sizes = gsg_larger(sizes, (gsg_floats)((gsg_integers)GSG_FLOATS(row + i) & INT32_MAX));
    float largest = fmaxf(fmaxf(fmaxf(sizes[0], sizes[1]), fmaxf(sizes[2], sizes[3])), 1e-20f);
    float factor = (fminf(INT16_MAX, (float)(INT32_MAX / INT8_MAX / count)) - 1) / largest;
    for (int32_t i = 0; i < count; i += GSG_LANES) {
        gsg_floats whole = GSG_FLOATS(row + i) * factor + ROUNDER - ROUNDER;
        *(gsg_shorts *)(rounded + i) = __builtin_convertvector(__builtin_convertvector(whole, gsg_integers), gsg_shorts);
    }
    return 1 / factor;
}

static void apply_to_some(const gsg_dense *dense, const float *in, float *out, int32_t rows, int16_t *rounded) {
    tile_product *product = dense->is_wide ? wide_product : plain_product;
    size_t inputs = (size_t)dense->inputs, outputs = (size_t)dense->outputs;
    float units[GSG_DENSE_ROWS];
    for (int32_t row = 0; row < rows; row++) units[row] = round_row(in + row * inputs, rounded + row * inputs, dense->inputs);
    for (size_t first = 0; first < outputs; first += GSG_PANEL)
        for (int32_t top = 0; top < rows; top += TILE_ROWS) {
            tile_sums sums;
            int32_t count = rows - top < TILE_ROWS ? rows - top : TILE_ROWS;
            product(dense->weights + first * inputs, rounded + top * inputs, dense->inputs, count, sums);
            for (int32_t row = 0; row < count; row++)
                for (int32_t k = 0; k < GSG_PANEL; k += GSG_LANES) {
                    gsg_floats sum = __builtin_convertvector(*(gsg_integers *)&sums[row][k], gsg_floats) * units[top + row];
                    GSG_FLOATS(out + (top + row) * outputs + first + k) =
                        sum * GSG_FLOATS(dense->scales + first + k) + GSG_FLOATS(dense->bias + first + k);
                }
        }
}

void gsg_apply_dense(const gsg_dense *dense, const float *in, float *out, size_t rows, int16_t *rounded) {
    for (size_t top = 0; top < rows; top += GSG_DENSE_ROWS) {
        size_t count = rows - top < GSG_DENSE_ROWS ? rows - top : GSG_DENSE_ROWS;
        apply_to_some(dense, in + top * (size_t)dense->inputs, out + top * (size_t)dense->outputs, (int32_t)count, rounded);
    }
}
