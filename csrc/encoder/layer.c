/* One layer of a BERT encoder (Devlin and others 2019). Rows are padded with zeros to whole panels. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "encoder/dense.h"
#include "encoder/lanes.h"

/* Adds `change` to the row, and normalises it. `norm` has the weights and then the biases. */
static void add_and_normalise(const gsg_layer *layer, float *row, const float *change, const float *norm) {
    int32_t width = layer->width, stride = layer->mix.outputs;
    gsg_floats sums = {0};
    for (int32_t i = 0; i < stride; i += GSG_LANES) sums += GSG_FLOATS(row + i) += GSG_FLOATS(change + i);
    float mean = gsg_lane_sum(sums) / (float)width;
    for (int32_t i = 0; i < stride; i += GSG_LANES) GSG_FLOATS(row + i) -= mean;
    float factor = 1 / sqrtf(gsg_dot(row, row, width) / (float)width + layer->epsilon);
    for (int32_t i = 0; i < stride; i += GSG_LANES)
        GSG_FLOATS(row + i) = GSG_FLOATS(row + i) * factor * GSG_FLOATS(norm + i) + GSG_FLOATS(norm + stride + i);
}

/* GELU by its tanh, and that by Lambert's continued fraction, which reaches 1 at LIMIT. */
static void apply_gelu(float *values, size_t count) {
    static const gsg_floats LIMIT = {4.9718f, 4.9718f, 4.9718f, 4.9718f};
    for (size_t i = 0; i < count; i += GSG_LANES) {
        gsg_floats x = GSG_FLOATS(values + i), y = x * (0.7978846f + 0.0356774f * x * x);
        y = -gsg_larger(-gsg_larger(y, -LIMIT), -LIMIT);
        gsg_floats square = y * y;
        gsg_floats above = y * (135135 + square * (17325 + square * (378 + square)));
        gsg_floats below = 135135 + square * (62370 + square * (3150 + square * 28));
        GSG_FLOATS(values + i) = 0.5f * x * (1 + above / below);
    }
}

/* For one text. Each row of `parts` has a token's queries, keys and values. `heard` starts at 0. */
static void attend_to_text(const gsg_layer *layer, const float *parts, int32_t length, float *heard, float *shares) {
    int32_t size = layer->width / layer->heads;
    size_t stride = (size_t)layer->attend.outputs;
    float scale = 1 / sqrtf((float)size);
    for (int32_t token = 0; token < length; token++, heard += layer->mix.inputs)
        for (int32_t first = 0; first < layer->width; first += size) {
            const float *query = parts + token * stride + first, *keys = parts + layer->width + first, *values = keys + layer->width;
            float highest = -INFINITY, total = 0;
            for (int32_t i = 0; i < length; i++)
                if ((shares[i] = scale * gsg_dot(query, keys + i * stride, size)) > highest) highest = shares[i];
            for (int32_t i = 0; i < length; i++) total += shares[i] = expf(shares[i] - highest);
            for (int32_t i = 0; i < length; i++) gsg_add_scaled(heard + first, values + i * stride, shares[i] / total, size);
        }
}

int32_t gsg_run_layer(const gsg_layer *layer, float *rows, const int32_t *lengths, int32_t texts) {
    size_t count = 0, stride = (size_t)layer->mix.outputs;
    size_t widest = (size_t)(layer->attend.outputs > layer->widen.outputs ? layer->attend.outputs : layer->widen.outputs);
    for (int32_t text = 0; text < texts; text++) count += (size_t)lengths[text];
    float *wide = malloc(count * (widest + stride + 1) * sizeof(float) + GSG_DENSE_ROWS * widest * sizeof(int16_t));
    if (!wide) return GSG_OUT_OF_MEMORY;
    float *narrow = wide + count * widest, *shares = narrow + count * stride;
    int16_t *rounded = (int16_t *)(shares + count);

    gsg_apply_dense(&layer->attend, rows, wide, count, rounded);
    memset(narrow, 0, count * stride * sizeof(float));
    for (size_t text = 0, first = 0; first < count; first += (size_t)lengths[text++])
        attend_to_text(layer, wide + first * (size_t)layer->attend.outputs, lengths[text], narrow + first * stride, shares);
    gsg_apply_dense(&layer->mix, narrow, wide, count, rounded);
    for (size_t i = 0; i < count; i++) add_and_normalise(layer, rows + i * stride, wide + i * stride, layer->first_norm);

    gsg_apply_dense(&layer->widen, rows, wide, count, rounded);
    apply_gelu(wide, count * (size_t)layer->widen.outputs);
    gsg_apply_dense(&layer->narrow, wide, narrow, count, rounded);
    for (size_t i = 0; i < count; i++) add_and_normalise(layer, rows + i * stride, narrow + i * stride, layer->second_norm);
    free(wide);
    return 0;
}
