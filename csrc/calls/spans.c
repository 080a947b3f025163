/* The calls that set, learn and read the span scores. */
#include <stdlib.h>

#include "calls/engine.h"

static const float WEIGHT_UNITS = 128;

int32_t gsg_set_labels(gsg_engine *e, const gsg_labels *labels) {
    e->effort = INT64_MAX;
    GSG_GUARD(e);
    gsg_label_nodes(&e->spans, labels);
    return 0;
}

int32_t gsg_set_weights(gsg_engine *e, const uint32_t *keys, const int32_t *labels, const int16_t *weights, int32_t count) {
    GSG_GUARD(e);
    for (int32_t i = 0; i < count; i++) gsg_add_weight(&e->spans, keys[i], labels[i], weights[i] / WEIGHT_UNITS);
    return 0;
}

void gsg_weigh_spans(gsg_engine *e, double weight, double temperature, int32_t longest) {
    e->spans.longest = longest;
    e->spans.weight = weight;
    e->spans.temperature = temperature;
    e->spans.schedule = NULL;
}

int32_t gsg_learn_spans(gsg_engine *e, const gsg_lesson *lessons, int32_t count, const gsg_schedule *schedule) {
    GSG_GUARD(e);
    e->spans.schedule = schedule;
    e->spans.random = schedule->seed;
    for (const gsg_lesson *lesson = lessons; lesson < lessons + count; lesson++) {
        size_t mark = e->model.store.nodes.count;
        gsg_intern_phrases(&e->model, lesson->sentence);
        gsg_fill_backbone(&e->backbone, GSG_LEAF_WEIGHTS, false);
        gsg_learn_sentence(&e->backbone, lesson->nodes, lesson->node_count);
        gsg_store_rewind(&e->model.store, mark);
    }
    return 0;
}

int32_t gsg_read_weights(gsg_engine *e, int32_t least, uint32_t *keys, int32_t *labels, int16_t *weights) {
    const gsg_spans *p = &e->spans;
    int32_t count = 0;
    for (size_t row = 0; row < p->rows.count; row++) {
        gsg_row own = p->rows.at[row];
        for (int32_t i = 0; i < (own.count == GSG_DENSE ? p->labels : own.count); i++) {
            gsg_weight one = own.count == GSG_DENSE ? (gsg_weight){i, p->dense.at[own.first + i], 0} : p->weights.at[own.first + i];
            int16_t weight = (int16_t)lrintf(fminf(fmaxf(one.weight * WEIGHT_UNITS, -INT16_MAX), INT16_MAX));
            if (abs(weight) < least || !weight) continue;
            if (keys) keys[count] = p->keys.at[row], labels[count] = one.label, weights[count] = weight;
            count++;
        }
    }
    return count;
}
