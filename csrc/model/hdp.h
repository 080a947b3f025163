/* Hierarchical Dirichlet processes as Chinese restaurant franchises.

   A family is one HDP: a tree of restaurants, with one level for each feature. A slot is one
   dish in one restaurant. Restaurant f is the root of family f. */
#ifndef GSG_HDP_H
#define GSG_HDP_H

#include "forms/term.h"

typedef struct {
    int32_t parent, level;
    gsg_term value; /* of the feature that leads here from the parent */
    double customers;
    int32_t tables;
    int32_t children, last_child, sibling; /* the last two are 0 for none, since 0 is a root */
    int32_t last_slot;                     /* one more than its latest slot, or 0 */
} gsg_restaurant;

typedef struct {
    int32_t restaurant, parent, first_child, sibling, first_table;
    int32_t neighbour; /* one more than the restaurant's slot before this one, or 0 */
    uint32_t dish;
    double customers;
    double base; /* the dish's probability under the base distribution */
    double probability, peak; /* once the counts are final: here, and the highest here or below */
    double kept; /* customers, summed over the kept samples */
} gsg_slot;

/* Tables of one size are alike, so a slot has a short list of how many it has of each. */
typedef struct { int32_t size, count, next; } gsg_tables;
typedef struct { double concentration, shape, rate, kept; } gsg_level;
typedef struct { int32_t slot, size, change; } gsg_move; /* at a table of this size, or 0 for a new one */

typedef struct {
    gsg_memory *memory;
    GSG_ARRAY(gsg_restaurant) restaurants;
    GSG_ARRAY(gsg_slot) slots;
    GSG_ARRAY(gsg_tables) tables;
    GSG_ARRAY(gsg_level) levels;
    GSG_ARRAY(gsg_move) journal; /* seatings since it was last emptied */
    gsg_map restaurant_index, slot_index;
    uint32_t dish_end; /* above every dish, and so below most phrases of a new sentence */
    uint64_t random;
} gsg_hdp;

/* The restaurant below `parent` for a feature value. If it is new: -1, unless `create`. */
int32_t gsg_hdp_below(gsg_hdp *h, int32_t parent, gsg_term value, bool create);
/* Finds or makes a slot, and its ancestors. */
int32_t gsg_hdp_slot(gsg_hdp *h, int32_t restaurant, uint32_t dish, double base);
static inline int32_t gsg_hdp_find(const gsg_hdp *h, int32_t restaurant, uint32_t dish) {
    return dish >= h->dish_end ? -1 : gsg_map_get(&h->slot_index, gsg_key((uint32_t)restaurant, dish));
}

/* The predictive rule: (customers of the dish + concentration * parent) / (customers + concentration). */
static inline double gsg_hdp_predict(const gsg_hdp *h, int32_t restaurant, double customers, double parent) {
    const gsg_restaurant *r = &h->restaurants.at[restaurant];
    double concentration = h->levels.at[r->level].concentration;
    return (customers + concentration * parent) / (r->customers + concentration);
}
double gsg_hdp_slot_probability(const gsg_hdp *h, int32_t slot);
/* With `or_below`, the highest probability in this restaurant's subtree. */
double gsg_hdp_probability(const gsg_hdp *h, int32_t restaurant, uint32_t dish, double base, bool or_below);
/* The highest probability at the end of a path from the restaurant, in which 0 is any value. */
double gsg_hdp_bound(const gsg_hdp *h, int32_t restaurant, const gsg_term *path, int32_t depth, uint32_t dish, double base);
/* Once the counts are final, and before any call with `or_below`, or of gsg_hdp_bound. */
void gsg_hdp_find_peaks(gsg_hdp *h);

void gsg_hdp_seat(gsg_hdp *h, int32_t slot);
void gsg_hdp_unseat(gsg_hdp *h, int32_t slot);
/* Takes back everything in the journal. */
void gsg_hdp_undo(gsg_hdp *h);
void gsg_hdp_empty(gsg_hdp *h, uint64_t seed);
void gsg_hdp_resample_concentrations(gsg_hdp *h);

#endif
