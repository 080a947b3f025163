/* Learns the weights of the span scores by AdaGrad, one sentence at a time.

   The objective is the log probability of the sentence's given nodes, against its whole backbone.
   A feature gets a weight for a label only once a sentence has pulled hard on the two. */
#include "engine.h"

static const float LEAST_PULL = 1e-3f;

void gsg_add_weight(gsg_engine *e, uint32_t key, int32_t label, float weight) {
    gsg_spans *p = &e->spans;
    gsg_memory *memory = &e->store.memory;
    int32_t index = gsg_map_get(&p->row_index, key);
    if (index < 0) {
        gsg_map_put(memory, &p->row_index, key, index = (int32_t)p->rows.count);
        GSG_PUSH(memory, p->rows, {(int32_t)p->weights.count, 0, 0});
        GSG_PUSH(memory, p->keys, key);
    }
    gsg_row *row = &p->rows.at[index];
    if (row->count == row->room) {
        bool is_last = (size_t)(row->first + row->room) == p->weights.count;
        size_t first = is_last ? (size_t)row->first : p->weights.count, room = (size_t)row->room + (is_last ? 1 : (size_t)row->room);
        GSG_RESIZE(memory, p->weights, first + room);
        memmove(p->weights.at + first, p->weights.at + row->first, (size_t)row->count * sizeof *p->weights.at);
        *row = (gsg_row){(int32_t)first, row->count, (int32_t)room};
    }
    p->weights.at[row->first + row->count++] = (gsg_weight){label, weight, 0};
}

static void pull(const gsg_schedule *schedule, gsg_weight *weight, float excess) {
    weight->squares += excess * excess;
    excess += (float)schedule->decay * fabsf(excess) * weight->weight;
    weight->weight -= (float)schedule->rate * excess / sqrtf((float)schedule->damping + weight->squares);
}

/* Lists in `candidates` the labels that a row of counts pulls hard on. False if it pulls on none at all. */
static bool find_pulls(gsg_engine *e, const float *counts) {
    gsg_spans *p = &e->spans;
    float hard = (float)p->schedule->hard_pull;
    int32_t some[4] = {0}, strong[4] = {0}; /* in fours, like gsg_add_scores */
    for (int32_t i = 0; i < p->labels; i += 4)
        for (int k = 0; k < 4; k++) some[k] |= fabsf(counts[i + k]) > LEAST_PULL, strong[k] |= fabsf(counts[i + k]) > hard;
    p->candidates.count = 0;
    for (int32_t label = strong[0] | strong[1] | strong[2] | strong[3] ? 1 : p->labels; label < p->labels; label++)
        if (fabsf(counts[label]) > hard) GSG_PUSH(&e->store.memory, p->candidates, label);
    return some[0] | some[1] | some[2] | some[3];
}

static void pull_feature(gsg_engine *e, gsg_use use, const float *counts) {
    gsg_spans *p = &e->spans;
    if (use.row < 0) use.row = gsg_map_get(&p->row_index, use.key);
    for (size_t k = 0; k < p->candidates.count; k++) {
        gsg_row row = use.row < 0 ? (gsg_row){0} : p->rows.at[use.row];
        int32_t at = 0;
        while (at < row.count && p->weights.at[row.first + at].label != p->candidates.at[k]) at++;
        if (at < row.count) continue;
        gsg_add_weight(e, use.key, p->candidates.at[k], 0);
        use.row = gsg_map_get(&p->row_index, use.key);
    }
    if (use.row < 0) return;
    gsg_weight *weights = p->weights.at + p->rows.at[use.row].first;
    for (int32_t i = 0, count = p->rows.at[use.row].count; i < count; i++)
        if (fabsf(counts[weights[i].label]) > LEAST_PULL) pull(p->schedule, &weights[i], use.value * counts[weights[i].label]);
}

/* From the spans' rows to the others, which is `gsg_score_spans` backwards. */
static void gather_counts(gsg_engine *e) {
    gsg_spans *p = &e->spans;
    int32_t length = e->backbone.sentence.length;
    gsg_layout rows = gsg_layout_of(length);
    for (size_t row = rows.left; row < rows.end; row++) gsg_counts_of(p, row);
    for (int32_t from = 0; from < length; from++) {
        float *sum = gsg_counts_of(p, rows.left + (size_t)from);
        bool has_any = false;
        for (int32_t to = length; to > from; to--) {
            if (p->is_counted.at[gsg_cell(from, to)]) {
                const float *own = gsg_counts_of(p, gsg_cell(from, to));
                gsg_add_scores(sum, own, p->labels);
                gsg_add_scores(gsg_counts_of(p, rows.right + (size_t)to - 1), own, p->labels);
                has_any = true;
            }
            if (has_any) gsg_add_scores(gsg_counts_of(p, rows.inside + (size_t)to - 1), sum, p->labels);
        }
        gsg_add_scores(gsg_counts_of(p, rows.whole), sum, p->labels);
    }
}

static void add_to_node(const gsg_spans *p, float *row, const gsg_given_node *node, float amount, bool to_all) {
    row[node->label] += amount;
    row[p->values.at[node->value].label] += amount;
    row[p->values.at[node->value].shared] += amount * to_all;
    row[0] = 0;
}

void gsg_learn_sentence(gsg_engine *e, const gsg_given_node *nodes, int32_t count) {
    gsg_spans *p = &e->spans;
    gsg_score_spans(e);
    for (const gsg_given_node *node = nodes; node < nodes + count; node++)
        add_to_node(p, p->scores.at + gsg_cell(node->from, node->to) * (size_t)p->stride, node, -(float)p->schedule->margin, false);
    bool is_sound = isfinite(gsg_sum_spans(e));
    if (is_sound) {
        gsg_expect_labels(e);
        for (const gsg_given_node *node = nodes; node < nodes + count; node++)
            add_to_node(p, gsg_counts_of(p, gsg_cell(node->from, node->to)), node, -1, true);
        gather_counts(e);
    }
    gsg_layout rows = gsg_layout_of(e->backbone.sentence.length);
    for (size_t row = rows.left; e->backbone.sentence.more_scores && row < rows.end; row++)
        for (int32_t i = 0; i < p->labels; i++) gsg_more_scores(e, row)[i] = is_sound ? p->counts.at[row * (size_t)p->stride + (size_t)i] : 0;
    if (!is_sound) return;
    bool pulls = false;
    for (size_t i = 0; i < p->uses.count; i++) {
        const float *counts = p->counts.at + (size_t)p->uses.at[i].target * (size_t)p->stride;
        if (!i || p->uses.at[i].target != p->uses.at[i - 1].target) pulls = p->is_counted.at[p->uses.at[i].target] && find_pulls(e, counts);
        if (pulls) pull_feature(e, p->uses.at[i], counts);
    }
}
