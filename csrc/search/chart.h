/* For each symbol and span, a lazy stream of the sets that it can mean. */
#ifndef GSG_CHART_H
#define GSG_CHART_H

#include "spans/backbone.h"

typedef struct {
    double priority, inside;
    int32_t stream, step, left, right;
    gsg_term set;
    uint16_t task, middle;
} gsg_entry;
typedef struct { int32_t first, count, room; double last; } gsg_agenda;
typedef struct { int32_t left, right; } gsg_children; /* items, or -1 */
typedef struct { gsg_term set; int32_t next, stream; gsg_children children; double score, inside; } gsg_item;
/* What a stream may do with its sets: the same numbers as gsgrt.engine.tables.Mode. */
enum { GSG_UNCHARGED = 0, GSG_CHARGED = 1, GSG_FILLED = 3 };

typedef struct {
    gsg_agenda agenda;
    int32_t symbol, from, to;
    uint32_t modes;
    int32_t leader;      /* the stream whose agenda it uses */
    int32_t variant;     /* one more than the next stream of this symbol and span, or 0 */
    int32_t first, last, items;
    int32_t builds;      /* the joins that were not remembered */
} gsg_stream;

/* Where the steps of all searches went. Whatever is burned is owed by the present payer. */
typedef struct {
    GSG_ARRAY(int64_t) paid; /* by payer: each step of the grammar, then those below */
    int32_t payer;
    int64_t fuel;            /* when it became the payer */
} gsg_work;
/* Payers, counted from the number of steps: phrases, holes being filled, and whole forms being scored. */
enum { GSG_FOR_PHRASES, GSG_FOR_HOLES, GSG_FOR_FORMS, GSG_OTHER_PAYERS };

typedef struct {
    gsg_model *model;
    gsg_spans *spans;
    gsg_backbone *backbone;
    GSG_ARRAY(gsg_entry) entries;
    GSG_ARRAY(gsg_item) items;
    GSG_ARRAY(gsg_stream) streams;
    gsg_ints streams_at; /* by cell, then symbol: one more than a stream, or 0 */
    gsg_terms built;     /* lists of sets, each ending in 0 */
    gsg_map admitted, built_index;
    int32_t beam; /* the most items in a stream, or 0 for an exact search */
    double worst_rise;
    double dropped; /* a bound on the forms that the beam has cost */
    double ceiling; /* a bound on the forms that are still to come */
    gsg_work work;
    gsg_terms atoms, heads; /* what a hole is filled with */
    gsg_map arities;        /* has each head with each arity seen */
    int32_t max_arity;
} gsg_chart;

/* chart.c */
void gsg_clear_chart(gsg_chart *c);
/* Moves `*item` on to the next item for the whole sentence, unless that is below the floor. Gives a
   bound on the score of that item and of all after it. The caller has no form left above the ceiling. */
double gsg_next_whole(gsg_chart *c, int32_t *item, double floor, double ceiling);

/* refine.c. Appends to the model's `sets`. */
void gsg_fill_one_hole(gsg_chart *c, gsg_term set);

#endif
