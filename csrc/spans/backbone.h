/* The grammar with its forms left out, which bounds every score from above. The span scores are
   normalised and learned over it. */
#ifndef GSG_BACKBONE_H
#define GSG_BACKBONE_H

#include "spans/spans.h"

typedef struct {
    gsg_model *model;
    gsg_spans *spans;
    bool is_for_parts;           /* so that any symbol is wanted on any span */
    bool is_pruned;
    gsg_doubles inside, outside; /* by cell, then symbol. Only pruning has the second. */
    gsg_ints alive, alive_from;  /* the symbols of each cell that have an inside score */
    gsg_ints joins, joins_from;  /* the binary steps that each cell has children for */
    /* Sets of positions, `width` words each. By position, then symbol: where the symbol's spans
       from there end, and where those up to there start. */
    GSG_ARRAY(uint64_t) ends, starts;
    int32_t width;
    gsg_ints openers, opener_counts; /* by position: the symbols that start there */
    gsg_ints waiting;            /* symbols whose unary steps are still to be tried */
    gsg_ints usable;             /* by step: its children are found on some span */
} gsg_backbone;

static inline double gsg_inside(const gsg_backbone *b, int32_t symbol, int32_t from, int32_t to) {
    return b->inside.at[gsg_place(b->model, symbol, from, to)];
}

/* A symbol's set at a position, among `ends` or `starts`. */
static inline uint64_t *gsg_positions(const gsg_backbone *b, uint64_t *sets, int32_t symbol, int32_t position) {
    return sets + ((size_t)position * (size_t)b->model->grammar.symbol_count + (size_t)symbol) * (size_t)b->width;
}

/* A word of the set of positions at which a binary step's children can meet. */
static inline uint64_t gsg_middles(const gsg_backbone *b, const gsg_step *step, int32_t from, int32_t to, int32_t word) {
    return gsg_positions(b, b->ends.at, step->left, from)[word] & gsg_positions(b, b->starts.at, step->right, to)[word];
}
/* In ascending order, and only those in `allowed`, which is read for each `word_` of the set.
   `break` does not leave it. */
#define GSG_EACH_MIDDLE(name, b, step, from, to, allowed) \
    for (int32_t word_ = (from) / 64, name; word_ <= (to) / 64; word_++) \
        for (uint64_t bits_ = gsg_middles(b, step, from, to, word_) & (allowed); \
             bits_ && (name = 64 * word_ + __builtin_ctzll(bits_), true); bits_ &= bits_ - 1)
#define GSG_EACH_IN_CELL(name, list, ranges, from, to) \
    for (int32_t next_ = (ranges).at[2 * gsg_cell(from, to)], end_ = (ranges).at[2 * gsg_cell(from, to) + 1], name; \
         next_ < end_ && (name = (list).at[next_], true); next_++)
#define GSG_EACH_ALIVE(name, b, from, to) GSG_EACH_IN_CELL(name, (b)->alive, (b)->alive_from, from, to)

/* Gives the array so many scores of minus infinity: by doubling, since memcpy is much faster than a loop. */
static inline void gsg_fill_with_nothing(gsg_memory *memory, gsg_doubles *scores, size_t size) {
    GSG_RESIZE(memory, *scores, size);
    scores->at[0] = -INFINITY;
    for (size_t done = 1; done < size; done *= 2) memcpy(scores->at + done, scores->at, (done < size - done ? done : size - done) * sizeof *scores->at);
}

/* Whether some derivation of a whole sentence could have the symbol on the span. */
static inline bool gsg_has_room(const gsg_backbone *b, int32_t symbol, int32_t from, int32_t to) {
    int32_t needed = (from ? GSG_AFTER_WORDS : 0) | (to < b->model->sentence.length ? GSG_BEFORE_WORDS : 0);
    return !(needed & ~b->model->freedom.at[symbol]) || b->is_for_parts;
}

/* backbone.c. With less than all weights, it only says what can be where: by the grammar alone, or
   by the phrases that the model has learned too. */
enum { GSG_NO_WEIGHTS, GSG_LEAF_WEIGHTS, GSG_ALL_WEIGHTS };
void gsg_fill_backbone(gsg_backbone *b, int weights, bool is_for_parts);

/* pruning.c. Takes each symbol off the spans on which it is more than `depth` from the best derivation. */
void gsg_prune_backbone(gsg_backbone *b, double depth);

/* sums.c. The first gives the log of the sum over the backbone. The second then fills `counts`. */
double gsg_sum_spans(gsg_backbone *b);
void gsg_expect_labels(gsg_backbone *b);

/* learning.c */
void gsg_learn_sentence(gsg_backbone *b, const gsg_given_node *nodes, int32_t count);

#endif
