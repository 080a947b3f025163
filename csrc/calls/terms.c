/* The calls that make and read terms, and that run cases on sets. */
#include "calls/engine.h"

int32_t gsg_new_atom(gsg_engine *e, int32_t kind, uint64_t hash, uint32_t sort) {
    GSG_GUARD(e);
    return (int32_t)gsg_atom(&e->model.store, kind, hash, sort);
}

int32_t gsg_new_strings(gsg_engine *e, const char *hashes, int32_t count, uint32_t *terms) {
    GSG_GUARD(e);
    for (int32_t i = 0; i < count; i++) {
        uint64_t hash = 0;
        for (int byte = 8; byte--;) hash = hash << 8 | (uint8_t)hashes[8 * i + byte];
        terms[i] = gsg_atom(&e->model.store, GSG_STRING, hash, 0);
    }
    return 0;
}

int32_t gsg_new_term(gsg_engine *e, int32_t kind, uint32_t value, uint32_t may, const uint32_t *kids, int32_t count) {
    GSG_GUARD(e);
    gsg_store *s = &e->model.store;
    if (kind == GSG_VARIABLE || kind == GSG_INDEX) return (int32_t)gsg_leaf(s, kind, value);
    if (kind == GSG_REST) return (int32_t)gsg_rest(s, may);
    for (int32_t i = 0; i < count; i++) gsg_stack(s, kids[i]);
    return (int32_t)(kind == GSG_HOLE ? gsg_hole(s, value, may, 0) : gsg_make(s, kind, 0));
}

const uint32_t *gsg_read_term(gsg_engine *e, uint32_t term, uint32_t *fields) {
    const gsg_node *node = gsg_at(&e->model.store, term);
    fields[0] = node->kind;
    fields[1] = node->value;
    fields[2] = node->may;
    fields[3] = node->count;
    return e->model.store.kids.at + node->kids;
}

int32_t gsg_add_constant(gsg_engine *e, uint32_t term) {
    GSG_GUARD(e);
    GSG_PUSH(&e->model.store.memory, e->model.store.constants, term);
    return 0;
}

int32_t gsg_mark(gsg_engine *e) { return (int32_t)e->model.store.nodes.count; }
void gsg_rewind(gsg_engine *e, int32_t mark) { gsg_store_rewind(&e->model.store, (size_t)mark); }

static int32_t list_results(gsg_store *s) {
    for (size_t i = 0; i < s->results.count; i++) gsg_stack(s, gsg_couple(s, s->results.at[i].left, s->results.at[i].right));
    return (int32_t)gsg_make(s, GSG_LIST, 0);
}

int32_t gsg_run_down(gsg_engine *e, int32_t division, uint32_t form) {
    GSG_GUARD(e);
    e->model.store.results.count = 0;
    gsg_down(&e->model, division, form);
    return list_results(&e->model.store);
}

int32_t gsg_run_up(gsg_engine *e, int32_t division, uint32_t left, uint32_t right) {
    GSG_GUARD(e);
    e->model.store.results.count = 0;
    gsg_up(&e->model, division, left, right);
    return list_results(&e->model.store);
}

int32_t gsg_run_meet(gsg_engine *e, uint32_t a, uint32_t b) {
    GSG_GUARD(e);
    return (int32_t)gsg_meet(&e->model.store, a, b);
}

int32_t gsg_run_feature(gsg_engine *e, int32_t feature, uint32_t set) {
    GSG_GUARD(e);
    return (int32_t)gsg_feature_value(&e->model, feature, set);
}
