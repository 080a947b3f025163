/* Ways to divide a set into smaller ones. */
#include "search/chart.h"

static void add_set(gsg_chart *c, gsg_term set) { GSG_PUSH(&c->model->store.memory, c->model->sets, set); }

static void add_atoms(gsg_chart *c, gsg_term hole, const gsg_terms *known) {
    const gsg_store *s = &c->model->store;
    bool listed = gsg_at(s, hole)->value & GSG_ONLY;
    for (size_t i = 0; i < (listed ? gsg_count(s, hole) : known->count); i++) {
        gsg_term atom = listed ? gsg_kid(s, hole, (uint32_t)i) : known->at[i];
        if (gsg_holds_atom(s, hole, atom)) add_set(c, atom);
    }
}

static void fill_hole(gsg_chart *c, gsg_term hole, bool is_head) {
    gsg_store *s = &c->model->store;
    add_atoms(c, hole, is_head ? &c->heads : &c->atoms);
    if (!(gsg_at(s, hole)->value & GSG_COMPOUNDS)) return;
    for (uint32_t left = gsg_at(s, hole)->may; left; left &= left - 1)
        add_set(c, gsg_leaf(s, GSG_VARIABLE, (uint32_t)__builtin_ctz(left)));
    add_set(c, GSG_BUILD(GSG_LAMBDA, gsg_match_lambda(s, hole)));
    add_set(c, gsg_match_apply(s, hole, 0, true));
    add_set(c, gsg_match_bag(s, hole));
}

/* The last kid of `t` is a rest: it holds either nothing, or one kid and a rest again. */
static void fill_rest(gsg_chart *c, gsg_term t) {
    gsg_store *s = &c->model->store;
    uint32_t last = gsg_count(s, t) - 1;
    gsg_term rest = gsg_kid(s, t, last);
    int kind = gsg_kind(s, t), ways = last > (kind == GSG_BAG ? GSG_MAX_MEMBERS - 1 : (uint32_t)c->max_arity) ? 1 : 2;
    for (int longer = 0; longer < ways; longer++) {
        size_t base = s->stack.count;
        for (uint32_t i = 0; i < last; i++) gsg_stack(s, gsg_kid(s, t, i));
        if (longer) {
            gsg_stack(s, gsg_any(s, gsg_at(s, rest)->may));
            gsg_stack(s, rest);
        }
        add_set(c, gsg_make(s, kind, base));
    }
}

/* Whether training has the name at the head of a term of this kind and length. */
static bool has_been_head(const gsg_chart *c, gsg_term head, gsg_term t) {
    const gsg_store *s = &c->model->store;
    uint32_t last = gsg_count(s, t) - 1;
    if (gsg_kind(s, t) == GSG_APPLY && gsg_kind(s, gsg_kid(s, t, last)) == GSG_REST) return true;
    return gsg_map_get(&c->arities, gsg_key(head, gsg_kind(s, t) == GSG_BAG ? UINT32_MAX : last)) >= 0;
}

static bool fill_at(gsg_chart *c, gsg_term t, uint32_t depth, bool is_head);

/* One scope turns up in many sets. Its well-typed fillings are few, and are remembered. */
static bool fill_scope(gsg_chart *c, gsg_term t, uint32_t depth) {
    gsg_model *m = c->model;
    uint64_t key = gsg_key(~depth, t);
    size_t first = m->sets.count;
    int32_t known = gsg_map_get(&c->built_index, key);
    if (known < 0) {
        if (!fill_at(c, t, depth, false)) return false;
        known = (int32_t)c->built.count;
        for (size_t i = first; i < m->sets.count; i++)
            if (!m->pruning.by_types || gsg_well_typed(m, m->sets.at[i])) GSG_PUSH(&m->store.memory, c->built, m->sets.at[i]);
        GSG_PUSH(&m->store.memory, c->built, 0);
        gsg_map_put(&m->store.memory, &c->built_index, key, known);
        m->sets.count = first;
    }
    while (c->built.at[known]) add_set(c, c->built.at[known++]);
    return true;
}

/* Fills the first hole or rest that lies `depth` below `t`, if there is one. */
static bool fill_at(gsg_chart *c, gsg_term t, uint32_t depth, bool is_head) {
    gsg_check_stack(&c->model->store);
    gsg_store *s = &c->model->store;
    gsg_terms *sets = &c->model->sets;
    if (gsg_is_ground(s, t)) return false;
    if (!depth || gsg_kind(s, t) == GSG_HOLE) {
        if (gsg_kind(s, t) == GSG_HOLE) fill_hole(c, t, is_head);
        return gsg_kind(s, t) == GSG_HOLE;
    }
    for (uint32_t i = 0; i < gsg_count(s, t); i++) {
        size_t first = sets->count;
        gsg_term kid = gsg_kid(s, t, i);
        bool binds = gsg_kind(s, kid) == GSG_LAMBDA && !gsg_is_ground(s, kid);
        if (!(binds ? fill_scope(c, kid, depth - 1) : fill_at(c, kid, depth - 1, !i && gsg_kind(s, t) != GSG_LAMBDA))) continue;
        bool any_head = i || gsg_kind(s, t) == GSG_LAMBDA || gsg_at(s, gsg_kid(s, t, 0))->value & GSG_ONLY;
        size_t kept = first;
        for (size_t k = first; k < sets->count; k++)
            if (any_head || has_been_head(c, sets->at[k], t)) sets->at[kept++] = gsg_replace(s, t, i, sets->at[k]);
        sets->count = kept;
        return true;
    }
    if (depth != 1 || !gsg_count(s, t) || gsg_kind(s, gsg_kid(s, t, gsg_count(s, t) - 1)) != GSG_REST) return false;
    fill_rest(c, t);
    return true;
}

/* Shallow holes go first: that settles labels, so the prior's bound falls as the set deepens. */
void gsg_fill_one_hole(gsg_chart *c, gsg_term set) {
    for (uint32_t depth = 0; !fill_at(c, set, depth, false);) depth++;
}
