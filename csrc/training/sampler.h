/* The forests of the training pairs, and the derivation that each has now. */
#ifndef GSG_SAMPLER_H
#define GSG_SAMPLER_H

#include "forest/forest.h"

typedef struct {
    int32_t first_vertex, vertices, first_edge, first_draw, draws;
    int32_t first_seat, seats, seat_room;
    double word_scale;
} gsg_example;
typedef struct { double probability; int64_t visit; } gsg_known;

typedef struct {
    gsg_model *model;
    /* No chain changes the arrays before `examples`, so copies of an engine share it. */
    GSG_ARRAY(gsg_edge) edges;
    GSG_ARRAY(gsg_draw) draws;
    gsg_ints edge_ends;
    gsg_doubles estimate; /* by slot, or empty: the probabilities for each pair's first derivation */
    GSG_ARRAY(gsg_example) examples;
    gsg_ints seats, proposal, vertex_numbers, draw_numbers;
    gsg_doubles inside, weights;
    GSG_ARRAY(gsg_known) known; /* by slot */
    int64_t visit;
    bool observations_seated;
} gsg_sampler;

void gsg_keep_forest(gsg_sampler *sampler, const gsg_forest *forest, int32_t root);
void gsg_adopt_forest(gsg_sampler *sampler, const gsg_sampler *builder, int32_t example);
bool gsg_resample_example(gsg_sampler *sampler, int32_t example);

#endif
