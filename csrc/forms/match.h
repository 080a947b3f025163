/* What generated code is made of. Each test also works on a set: it narrows a hole to the
   shape asked for, so one matcher serves forms and sets alike. */
#ifndef GSG_MATCH_H
#define GSG_MATCH_H

#include "forms/set.h"

/* One way for a form to divide among children. Both functions fill `results`. */
typedef struct {
    void (*down)(gsg_store *s, gsg_term form);
    void (*up)(gsg_store *s, gsg_term left, gsg_term right);
} gsg_case;

#define GSG_CONSTANT(number) (s->constants.at[number])
#define GSG_BUILD(kind, ...) \
    gsg_build(s, kind, sizeof((gsg_term[]){__VA_ARGS__}) / sizeof(gsg_term), (gsg_term[]){__VA_ARGS__})

/* A term from its kids. A kid that is a list gives its own kids in its place. Among arguments a set
   has a rest only at the end, so one takes in all that come after it. */
gsg_term gsg_build(gsg_store *s, int kind, size_t count, const gsg_term *kids);
void gsg_emit(gsg_store *s, gsg_term left, gsg_term right);

/* A prefix of a rule holds its children's sets as nested couples. A hole stands for any couple. */
static inline gsg_term gsg_half(const gsg_store *s, gsg_term couple, uint32_t side) {
    return gsg_kind(s, couple) == GSG_LIST ? gsg_kid(s, couple, side) : couple;
}

bool gsg_match_variable(gsg_store *s, gsg_term t, uint32_t index);
/* The body, or 0. */
gsg_term gsg_match_lambda(gsg_store *s, gsg_term t);
/* `t` with exactly `arity` arguments written out, or at least that many if `open`; or 0. */
gsg_term gsg_match_apply(gsg_store *s, gsg_term t, uint32_t arity, bool open);
gsg_term gsg_match_bag(gsg_store *s, gsg_term t);
/* The arguments after the first `arity`, as a list. */
gsg_term gsg_tail(gsg_store *s, gsg_term t, uint32_t arity);
/* The ways to cut those in two: couples of the front as a list, and the back with the same head. */
gsg_term gsg_cuts(gsg_store *s, gsg_term t, uint32_t arity);

/* Members are named by bit masks over the bag's kids. Rests are never in a mask. */
uint64_t gsg_members(const gsg_store *s, gsg_term bag, uint32_t allowed_variables);
/* Kid i if it is among `unused`, a hole if it is a rest, or 0. */
gsg_term gsg_pick(gsg_store *s, gsg_term bag, uint32_t i, uint64_t unused);
/* The members in `mask` and the bag's rests, as a bag without a head. */
gsg_term gsg_share(gsg_store *s, gsg_term bag, uint64_t mask);
/* Whether a pattern with no rest has used up the bag. */
bool gsg_exhausted(gsg_store *s, gsg_term bag, uint64_t unused);

/* Steps through the subsets of `all`, from `all` down; after the empty one it gives this. */
#define GSG_NO_SUBSET UINT64_MAX
uint64_t gsg_next_placed_subset(const gsg_store *s, gsg_term bag, uint64_t subset, uint64_t all);
static inline uint64_t gsg_next_subset(gsg_store *s, gsg_term bag, uint64_t subset, uint64_t all) {
    gsg_burn(s);
    return !subset ? GSG_NO_SUBSET : s->homes.count ? gsg_next_placed_subset(s, bag, subset, all) : (subset - 1) & all;
}

#endif
