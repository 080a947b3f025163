/* The state of the span scores, which engine.h includes after api.h. */
#ifndef GSG_SPANS_H
#define GSG_SPANS_H

/* In place of a step, for a preterminal's node. */
enum { GSG_LEARNED = -1, GSG_COPIED = -2 };

typedef struct { int32_t first, count, room; } gsg_row;
typedef struct { int32_t label; float weight, squares; } gsg_weight;
typedef struct { uint32_t key; int32_t row, target; float value; } gsg_use;
typedef struct { int32_t label, group; } gsg_labelling;
typedef struct { int32_t label, value; } gsg_node_labels; /* the value is -1 if a hole leaves it open */
/* Where each kind of row begins among a sentence's scores. Those of the spans come first. */
typedef struct { size_t left, right, inside, whole, end; } gsg_layout;

typedef struct {
    double weight, temperature; /* with no weight, the search does without them */
    double log_total;           /* of the present sentence's backbone */
    int32_t labels, stride;     /* a row has a score for each label, then a bound for each group */
    GSG_ARRAY(gsg_labelling) of_step, of_leaf;
    GSG_ARRAY(gsg_value) values;
    GSG_ARRAY(gsg_row) groups, rows; /* of members, and of weights */
    gsg_ints members, candidates, unary_order;
    GSG_ARRAY(gsg_weight) weights;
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

#endif
