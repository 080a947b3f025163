/* The calls that give an engine its types, sorts and beliefs, and what holes are filled with. */
#include "calls/engine.h"

void gsg_set_sizes(gsg_engine *e, int32_t words, int32_t symbols, int32_t width) {
    e->model.word_count = words;
    e->model.symbol_count = symbols;
    e->model.types.width = width;
}

int32_t gsg_add_signature(gsg_engine *e, uint32_t symbol, int32_t parameters, const uint64_t *masks) {
    GSG_GUARD(e);
    gsg_declare_signature(&e->model, symbol, parameters, masks);
    return 0;
}

int32_t gsg_try_signature(gsg_engine *e, uint32_t symbol, int32_t parameters, const uint64_t *masks,
                          const uint32_t *forms, int32_t count) {
    GSG_GUARD(e);
    volatile int32_t mended = 0;
    gsg_declare_signature(&e->model, symbol, parameters, masks);
    for (int32_t i = 0; i < count; i++) mended += gsg_check_types(&e->model, forms[i]);
    gsg_retract_signature(&e->model, symbol, parameters);
    return mended;
}

int32_t gsg_add_equality(gsg_engine *e, uint32_t symbol) {
    GSG_GUARD(e);
    gsg_declare_equality(&e->model, symbol);
    return 0;
}

int32_t gsg_run_types(gsg_engine *e, uint32_t set) {
    GSG_GUARD(e);
    return e->model.facts.unknown ? gsg_facts_are_typed(&e->model, set) : gsg_check_types(&e->model, set);
}

int32_t gsg_add_sort(gsg_engine *e, uint32_t symbol, int32_t arity, int32_t position, int32_t sort, int32_t kinds, int32_t open) {
    GSG_GUARD(e);
    gsg_map_put(&e->model.store.memory, &e->model.sort_index, gsg_slot_key(symbol, arity, position), (int32_t)e->model.sorts.count);
    GSG_PUSH(&e->model.store.memory, e->model.sorts, {sort, kinds, open});
    return 0;
}

int32_t gsg_run_constraints(gsg_engine *e, uint32_t set) {
    GSG_GUARD(e);
    return gsg_may_be_whole(&e->model, set);
}

void gsg_set_facts(gsg_engine *e, const gsg_facts *facts) { e->model.facts = *facts; }

int32_t gsg_count_beliefs(gsg_engine *e, uint32_t set, int32_t *first) { return gsg_beliefs_in(&e->model, set, first); }

int32_t gsg_add_filler(gsg_engine *e, uint32_t atom, int32_t is_head) {
    GSG_GUARD(e);
    gsg_terms *known = is_head ? &e->chart.heads : &e->chart.atoms;
    GSG_PUSH(&e->model.store.memory, *known, atom);
    return 0;
}

int32_t gsg_add_arity(gsg_engine *e, uint32_t head, int32_t arity) {
    GSG_GUARD(e);
    gsg_map_put(&e->model.store.memory, &e->chart.arities, gsg_key(head, (uint32_t)arity), 0);
    if (arity > e->chart.max_arity) e->chart.max_arity = arity;
    return 0;
}
