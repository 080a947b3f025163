/* Every derivation of one sentence from one form. */
#ifndef GSG_FOREST_H
#define GSG_FOREST_H

#include "spans/backbone.h"

typedef struct { int32_t symbol, first_choice, choices, restaurant, failures; gsg_term form; bool open; } gsg_goal;
typedef struct { int32_t step, left, right, draw; } gsg_choice;
typedef struct { int32_t left, right, draw; } gsg_edge;
typedef struct { int32_t edge_end, goal, from, to; double best, total; } gsg_vertex;
/* A draw knows the step that made it, until the sampler gives it a slot. */
typedef struct { int32_t restaurant; union { int32_t step, slot; }; int32_t words; uint32_t dish; double log_weight; } gsg_draw;
/* Vertex 0 stands for no child, vertex 1 for a fixed word, and draw 0 for no draw. */
enum { GSG_NO_CHILD, GSG_FIXED_WORD, GSG_FIRST_VERTEX };

/* placement.c */
typedef struct { gsg_term member; int32_t from, to; double score; } gsg_claim;
typedef struct {
    GSG_ARRAY(gsg_copy) mentions, relevant; /* in the sentence, and those of one member's atoms */
    GSG_ARRAY(gsg_claim) claims;
    GSG_ARRAY(gsg_claim) sources; /* the nodes of a derivation that is known to give the form */
    gsg_terms parts, leaves;
    gsg_ints taken; /* by word */
    int32_t stamp;
    bool has_mentions; /* those of the present sentence */
    bool was_used;     /* in this search */
} gsg_placement;

typedef struct {
    gsg_model *model;
    gsg_spans *spans;
    gsg_backbone *backbone;
    bool learning; /* make restaurants as they are needed, and give each draw its base probability */
    GSG_ARRAY(gsg_goal) goals;
    GSG_ARRAY(gsg_choice) choices;
    GSG_ARRAY(gsg_edge) edges, pending;
    GSG_ARRAY(gsg_vertex) vertices;
    GSG_ARRAY(gsg_draw) draws;
    /* A goal may have two sets for each position, like a symbol's `ends` and `starts`, of the spans
       on which it has no derivation. Those that have none point to the first sets, which are empty. */
    GSG_ARRAY(uint64_t) failures;
    gsg_map goal_index, vertex_index;
    gsg_placement placement;
    GSG_ARRAY(gsg_trace) trace;
    GSG_ARRAY(gsg_way) ways;
} gsg_forest;

/* forest.c. The first is for a new sentence. */
void gsg_start_forest(gsg_forest *f, bool learning);
void gsg_clear_forest(gsg_forest *f);
/* Gives the vertex of the whole sentence, or -1. For a set, its scores are upper bounds. */
int32_t gsg_derive(gsg_forest *f, gsg_term form);
int32_t gsg_derive_part(gsg_forest *f, gsg_bracket part, gsg_term form);
/* Leaves in `results` the forms of the step's two sides. */
void gsg_split_form(gsg_forest *f, const gsg_step *step, gsg_term form);

/* placement.c. The second is false if no member gets a place. */
bool gsg_has_wide_bag(const gsg_store *s, gsg_term form);
bool gsg_place_members(gsg_forest *f, gsg_term form);
bool gsg_fits_span(gsg_forest *f, gsg_term form, int32_t from, int32_t to);

/* trace.c. Appends to `trace`. */
void gsg_trace_vertex(gsg_forest *f, int32_t vertex, int32_t depth, uint64_t *random);
/* What the span scores add to the best derivation. */
double gsg_spans_share(gsg_forest *f, int32_t vertex);

/* ways.c. Fills `ways`. */
void gsg_find_ways(gsg_forest *f, int32_t symbol, gsg_term form, bool attested);

#endif
