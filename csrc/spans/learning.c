/* Learns the weights of the span scores by AdaGrad, one sentence at a time.

   The objective is the log probability of the sentence's given nodes, against its whole backbone.
   A feature gets a weight for a label only once a sentence has pulled hard on the two. */
#include "spans/backbone.h"

static const float LEAST_PULL = 1e-3f;

static void pull(const gsg_schedule *schedule, float *weight, float *squares, float excess) {
    *squares += excess * excess;
    excess += (float)schedule->decay * fabsf(excess) * *weight;
    *weight -= (float)schedule->rate * excess / sqrtf((float)schedule->damping + *squares);
}

/* Lists in `pulled` the labels that a row of counts pulls on, and in `candidates` those that it
   pulls hard on. False if there are none. */
static bool find_pulls(gsg_spans *p, const float *counts) {
    GSG_RESERVE(&p->model->store.memory, p->pulled, (size_t)p->labels);
    int32_t *pulled = p->pulled.at, count = 0;
    for (int32_t label = 1, end = p->labels; label < end; label++) pulled[count] = label, count += fabsf(counts[label]) > LEAST_PULL;
    p->pulled.count = (size_t)count;
    p->candidates.count = 0;
    for (int32_t i = 0; i < count; i++)
        if (fabsf(counts[pulled[i]]) > (float)p->schedule->hard_pull) GSG_PUSH(&p->model->store.memory, p->candidates, pulled[i]);
    return count;
}

static bool has_weight(const gsg_spans *p, gsg_row row, int32_t label) {
    if (row.count == GSG_DENSE) return p->dense.at[row.first + p->labels + label] >= 0;
    for (int32_t i = row.first; i < row.first + row.count; i++)
        if (p->weights.at[i].label == label) return true;
    return false;
}

static void pull_feature(gsg_spans *p, gsg_use use, const float *counts) {
    if (use.row < 0) use.row = gsg_map_get(&p->row_index, use.key);
    for (size_t k = 0; k < p->candidates.count; k++) {
        if (use.row >= 0 && has_weight(p, p->rows.at[use.row], p->candidates.at[k])) continue;
        gsg_add_weight(p, use.key, p->candidates.at[k], 0);
        use.row = gsg_map_get(&p->row_index, use.key);
    }
    if (use.row < 0) return;
    gsg_row row = p->rows.at[use.row];
    for (size_t i = 0; row.count == GSG_DENSE && i < p->pulled.count; i++) {
        float *weight = p->dense.at + row.first + p->pulled.at[i];
        if (weight[p->labels] >= 0) pull(p->schedule, weight, weight + p->labels, use.value * counts[p->pulled.at[i]]);
    }
    for (int32_t i = row.first; i < row.first + row.count; i++) {
        gsg_weight *own = &p->weights.at[i];
        if (fabsf(counts[own->label]) > LEAST_PULL) pull(p->schedule, &own->weight, &own->squares, use.value * counts[own->label]);
    }
}

/* From the spans' rows to the others, which is `gsg_score_spans` backwards. */
static void gather_counts(gsg_backbone *b) {
    gsg_spans *p = b->spans;
    int32_t length = b->model->sentence.length;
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

void gsg_learn_sentence(gsg_backbone *b, const gsg_given_node *nodes, int32_t count) {
    gsg_spans *p = b->spans;
    gsg_score_spans(b->spans);
    for (const gsg_given_node *node = nodes; node < nodes + count; node++)
        add_to_node(p, p->scores.at + gsg_cell(node->from, node->to) * (size_t)p->stride, node, -(float)p->schedule->margin, false);
    bool is_sound = isfinite(gsg_sum_spans(b));
    if (is_sound) {
        gsg_expect_labels(b);
        for (const gsg_given_node *node = nodes; node < nodes + count; node++)
            add_to_node(p, gsg_counts_of(p, gsg_cell(node->from, node->to)), node, -1, true);
        gather_counts(b);
    }
    gsg_layout rows = gsg_layout_of(b->model->sentence.length);
    for (size_t row = rows.left; b->model->sentence.more_scores && row < rows.end; row++)
        for (int32_t i = 0; i < p->labels; i++) gsg_more_scores(b->spans, row)[i] = is_sound ? p->counts.at[row * (size_t)p->stride + (size_t)i] : 0;
    if (!is_sound) return;
    bool pulls = false;
    for (size_t i = 0; i < p->uses.count; i++) {
        const float *counts = p->counts.at + (size_t)p->uses.at[i].target * (size_t)p->stride;
        if (!i || p->uses.at[i].target != p->uses.at[i - 1].target) pulls = p->is_counted.at[p->uses.at[i].target] && find_pulls(p, counts);
        if (pulls) pull_feature(p, p->uses.at[i], counts);
    }
}
