/* All the state of one engine. Only the calls of api.h see the whole of it. */
#ifndef GSG_ENGINE_H
#define GSG_ENGINE_H

#include "base/stack.h"
#include "search/search.h"
#include "training/sampler.h"

/* Each part points to those below it that it works with. engine.c sets those pointers. */
struct gsg_engine {
    gsg_model model;
    gsg_spans spans;
    gsg_backbone backbone;
    gsg_forest forest;
    gsg_sampler sampler;
    gsg_chart chart;
    gsg_search search;
    int64_t effort; /* the steps that one call may take */
};

/* Opens a call of api.h: a failure anywhere below comes back here, as the call's result. */
#define GSG_GUARD(e) \
    (e)->model.store.stack.count = 0; \
    (e)->model.store.stack_floor = gsg_stack_floor((uintptr_t)__builtin_frame_address(0)); \
    (e)->model.store.fuel = (e)->effort; \
    (e)->model.store.clock.alarm = 0; \
    if (setjmp((e)->model.store.memory.escape)) return (e)->model.store.memory.failure

#endif
