/* The calls that open, copy, limit and close an engine. */
#include <stdlib.h>

#include "calls/engine.h"

static void link_parts(gsg_engine *e) {
    e->model.hdp.memory = &e->model.store.memory;
    e->spans.model = e->backbone.model = e->forest.model = e->sampler.model = e->chart.model = e->search.model = &e->model;
    e->backbone.spans = e->forest.spans = e->chart.spans = &e->spans;
    e->forest.backbone = e->chart.backbone = &e->backbone;
    e->search.forest = &e->forest;
    e->search.chart = &e->chart;
}

static int32_t initialise(gsg_engine *e) {
    GSG_GUARD(e);
    gsg_store_init(&e->model.store);
    gsg_grammar_init(&e->model);
    for (int32_t i = 0; i < e->model.grammar.step_count + GSG_OTHER_PAYERS; i++) GSG_PUSH(&e->model.store.memory, e->chart.work.paid, 0);
    return 0;
}

gsg_engine *gsg_open(const gsg_grammar *grammar, int32_t (*interrupted)(void)) {
    gsg_engine *e = calloc(1, sizeof *e);
    if (!e) return NULL;
    link_parts(e);
    e->model.grammar = *grammar;
    e->model.store.interrupted = interrupted;
    e->effort = INT64_MAX;
    e->spans.temperature = 1;
    gsg_set_sizes(e, 1, 1, 1);
    if (initialise(e) == 0) return e;
    gsg_close(e);
    return NULL;
}

gsg_engine *gsg_copy_engine(const gsg_engine *original, int32_t shares_forests) {
    gsg_engine *e = malloc(sizeof *e);
    if (!e) return NULL;
    *e = *original;
    link_parts(e);
    if (gsg_own_arrays(&e->model.store.memory, &e->sampler, shares_forests ? (void *)&e->sampler.examples : &e->sampler)) return e;
    gsg_close(e);
    return NULL;
}

void gsg_close(gsg_engine *e) {
    gsg_release(&e->model.store.memory);
    free(e);
}

void gsg_set_effort(gsg_engine *e, int64_t steps) { e->effort = steps; }

int32_t gsg_set_time(gsg_engine *e, double seconds) {
    bool has_rung = e->model.store.clock.has_rung;
    e->model.store.clock = (gsg_clock){.end = isfinite(seconds) ? gsg_now() + seconds : 0};
    return has_rung;
}
