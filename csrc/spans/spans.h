/* Learned scores for the nodes of a derivation, by the words of their spans. */
#ifndef GSG_SPANS_H
#define GSG_SPANS_H

#include "model/phrases.h"

/* In place of a step, for a preterminal's node. */
enum { GSG_LEARNED = -1, GSG_COPIED = -2 };

typedef struct { int32_t first, count, room; } gsg_row;
/* For `count`, in a row of weights that has so many labels that it is kept whole, in `dense`. */
enum { GSG_DENSE = -1 };
typedef struct { int32_t label; float weight, squares; } gsg_weight;
typedef struct { uint32_t key; int32_t row, target; float value; } gsg_use;
typedef struct { int32_t label, group; } gsg_labelling;
typedef struct { int32_t label, value; } gsg_node_labels; /* the value is -1 if a hole leaves it open */
/* Where each kind of row begins among a sentence's scores. Those of the spans come first. */
typedef struct { size_t left, right, inside, whole, end; } gsg_layout;

typedef struct {
    gsg_model *model;
    double weight, temperature; /* with no weight, the search does without them */
    double log_total;           /* of the present sentence's backbone */
    int32_t longest;            /* words, past which the whole sentence's features fade, or 0 */
    int32_t labels, stride;     /* a row has a score for each label, then a bound for each group */
    GSG_ARRAY(gsg_labelling) of_step, of_leaf;
    GSG_ARRAY(gsg_value) values;
    GSG_ARRAY(gsg_row) groups, rows; /* of members, and of weights */
    gsg_ints members, candidates, pulled, middles, unary_order;
    GSG_ARRAY(gsg_weight) weights;
    GSG_ARRAY(float) dense;   /* a row's weights by label, then their squares: -1 if it has no such weight */
    GSG_ARRAY(uint32_t) keys; /* by row */
    gsg_map value_index, group_index, row_index;
    GSG_ARRAY(gsg_word) words;
    GSG_ARRAY(float) scores, counts;
    GSG_ARRAY(bool) is_counted; /* by row of counts: if not, it stands for zeros */
    gsg_doubles inside, outside, scales, factors, shares;
    const gsg_schedule *schedule; /* while it learns */
    GSG_ARRAY(gsg_use) uses;
    uint64_t random;
} gsg_spans;

static inline float gsg_value_score(const gsg_spans *p, const float *scores, int32_t value) {
    return scores[p->values.at[value].label] + scores[p->values.at[value].shared];
}

static inline float *gsg_counts_of(gsg_spans *p, size_t row) {
    float *counts = p->counts.at + row * (size_t)p->stride;
    if (!p->is_counted.at[row]) memset(counts, 0, (size_t)p->stride * sizeof *counts);
    p->is_counted.at[row] = true;
    return counts;
}

/* In fours, which compilers turn into vector code. Rows are padded for that. */
static inline void gsg_add_scores(float *restrict sum, const float *restrict row, int32_t count) {
    for (int32_t i = 0; i < count; i += 4)
        for (int k = 0; k < 4; k++) sum[i + k] += row[i + k];
}

/* features.c. Scores every label on every span of the backbone's sentence. */
void gsg_score_spans(gsg_spans *p);
static inline gsg_layout gsg_layout_of(int32_t length) {
    size_t cells = gsg_cell(0, length + 1), n = (size_t)length;
    return (gsg_layout){cells, cells + n, cells + 2 * n, cells + 3 * n, cells + 3 * n + 1};
}
static inline float *gsg_more_scores(const gsg_spans *p, size_t row) {
    return p->model->sentence.more_scores + (row - gsg_cell(0, p->model->sentence.length + 1)) * (size_t)p->labels;
}
static inline const float *gsg_span_scores(const gsg_spans *p, int32_t from, int32_t to) {
    return p->scores.at + gsg_cell(from, to) * (size_t)p->stride;
}
void gsg_add_weight(gsg_spans *p, uint32_t key, int32_t label, float weight);

/* labels.c. The scores have their weight in them. For a set, or no form at all, they are bounds. */
void gsg_label_nodes(gsg_spans *p, const gsg_labels *given);
void gsg_bound_groups(gsg_spans *p);
gsg_node_labels gsg_labels_of(gsg_spans *p, int32_t symbol, int32_t step, gsg_term set);
/* The values that a preterminal can have on a span. Gives their number. */
int32_t gsg_leaf_values(gsg_spans *p, int32_t symbol, int32_t from, int32_t to, const int32_t **values);
double gsg_leaf_bound(gsg_spans *p, int32_t symbol, int32_t from, int32_t to);
double gsg_sense_score(const gsg_spans *p, int32_t symbol, int32_t restaurant, int32_t from, int32_t to);
double gsg_node_score(gsg_spans *p, int32_t symbol, int32_t step, gsg_term set, int32_t from, int32_t to);
static inline double gsg_step_score(const gsg_spans *p, int32_t step, int32_t from, int32_t to) {
    if (!p->weight) return 0;
    const float *scores = gsg_span_scores(p, from, to);
    return p->weight * ((double)scores[p->of_step.at[step].label] + scores[p->labels + p->of_step.at[step].group]);
}
static inline double gsg_step_bound(const gsg_spans *p, int32_t step, int32_t from, int32_t to) {
    return p->model->step_bound.at[step] + gsg_step_score(p, step, from, to);
}

#endif
