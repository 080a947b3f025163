/* The grammar with its forms left out, which bounds every score from above. The span scores are
   normalised and learned over it. */
#ifndef GSG_BACKBONE_H
#define GSG_BACKBONE_H

#include "spans/spans.h"

typedef struct {
    gsg_model *model;
    gsg_spans *spans;
    bool is_for_parts;           /* so that any symbol is wanted on any span */
    gsg_doubles inside;          /* by cell, then symbol */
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

/* A word of the set of positions at which a binary step's children can meet. */
static inline uint64_t gsg_middles(const gsg_backbone *b, const gsg_step *step, int32_t from, int32_t to, int32_t word) {
    size_t symbols = (size_t)b->model->grammar.symbol_count, width = (size_t)b->width;
    return b->ends.at[((size_t)from * symbols + (size_t)step->left) * width + (size_t)word] &
           b->starts.at[((size_t)to * symbols + (size_t)step->right) * width + (size_t)word];
}
/* In ascending order, and only those in `allowed`. `break` does not leave it. */
#define GSG_EACH_MIDDLE(name, b, step, from, to, allowed) \
    for (int32_t word_ = (from) / 64, name; word_ <= (to) / 64; word_++) \
        for (uint64_t bits_ = gsg_middles(b, step, from, to, word_) & (allowed); \
             bits_ && (name = 64 * word_ + __builtin_ctzll(bits_), true); bits_ &= bits_ - 1)
#define GSG_EACH_IN_CELL(name, list, ranges, from, to) \
    for (int32_t next_ = (ranges).at[2 * gsg_cell(from, to)], end_ = (ranges).at[2 * gsg_cell(from, to) + 1], name; \
         next_ < end_ && (name = (list).at[next_], true); next_++)

/* Whether some derivation of a whole sentence could have the symbol on the span. */
static inline bool gsg_has_room(const gsg_backbone *b, int32_t symbol, int32_t from, int32_t to) {
    int32_t needed = (from ? GSG_AFTER_WORDS : 0) | (to < b->model->sentence.length ? GSG_BEFORE_WORDS : 0);
    return !(needed & ~b->model->freedom.at[symbol]) || b->is_for_parts;
}

/* backbone.c. With less than all weights, it only says what can be where: by the grammar alone, or
   by the phrases that the model has learned too. */
enum { GSG_NO_WEIGHTS, GSG_LEAF_WEIGHTS, GSG_ALL_WEIGHTS };
void gsg_fill_backbone(gsg_backbone *b, int weights, bool is_for_parts);

/* sums.c. The first gives the log of the sum over the backbone. The second then fills `counts`. */
double gsg_sum_spans(gsg_backbone *b);
void gsg_expect_labels(gsg_backbone *b);

/* learning.c */
void gsg_learn_sentence(gsg_backbone *b, const gsg_given_node *nodes, int32_t count);

#endif
