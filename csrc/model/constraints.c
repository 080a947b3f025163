/* What a head may hold: by the grammar's schemas, and by the sorts that training has learned.

   A schema counts the members of a term by their labels: a member's head, or the atom that it is.
   In JSON it is for the objects under a key. A slot is a head with a position. It has a sort, the
   kinds of term that it may hold, and the kinds for which it is open to other sorts. */
#include "model/model.h"

/* Where a symbol's bag can end up, besides under a schema: gsgrt.engine.tables has the same. */
enum { AS_IT_IS = -1 };

static bool has_head(const gsg_store *s, gsg_term t) {
    return (gsg_kind(s, t) == GSG_APPLY || gsg_kind(s, t) == GSG_BAG) && gsg_is_atom(s, gsg_kid(s, t, 0));
}

/* 0 if a hole leaves it open, and the unit if there is none. */
static gsg_term label_in_schema(const gsg_store *s, gsg_term t) {
    if (gsg_is_atom(s, t) || has_head(s, t)) return gsg_is_atom(s, t) ? t : gsg_kid(s, t, 0);
    return gsg_kind(s, t) == GSG_VARIABLE || gsg_kind(s, t) == GSG_LAMBDA ? s->unit : 0;
}

static const gsg_limit *limit_on(const gsg_model *m, const gsg_schema *schema, gsg_term label) {
    const gsg_limit *limits = m->grammar.limits + schema->first_limit;
    for (int32_t i = 0; i < schema->limits; i++)
        if (m->store.constants.at[limits[i].label] == label) return &limits[i];
    return NULL;
}

/* Unless `is_complete`, more members may come. */
static bool admits(const gsg_model *m, int32_t number, gsg_term t, bool is_complete) {
    const gsg_store *s = &m->store;
    const gsg_schema *schema = &m->grammar.schemas[number];
    int32_t counts[schema->limits + 1];
    for (int32_t i = 0; i < schema->limits; i++) counts[i] = 0;
    for (uint32_t i = 1; i < gsg_count(s, t); i++) {
        gsg_term member = gsg_kid(s, t, i), label = label_in_schema(s, member);
        is_complete &= label != 0;
        if (!label) continue;
        const gsg_limit *limit = limit_on(m, schema, label);
        int32_t alike = 1;
        for (uint32_t k = 1; k < i; k++) {
            if (gsg_kid(s, t, k) == member && gsg_is_ground(s, member) && (limit ? limit->distinct : schema->distinct)) return false;
            alike += label_in_schema(s, gsg_kid(s, t, k)) == label;
        }
        if (limit ? ++counts[limit->group] > limit->most : alike > schema->most_others) return false;
    }
    for (const gsg_limit *limit = m->grammar.limits + schema->first_limit; is_complete && limit < m->grammar.limits + schema->first_limit + schema->limits; limit++)
        if (counts[limit->group] < limit->least) return false;
    return true;
}

static bool is_plain_bag(const gsg_model *m, gsg_term t) {
    return gsg_kind(&m->store, t) == GSG_BAG && gsg_kid(&m->store, t, 0) == m->store.constants.at[m->grammar.shapes->braces];
}

static bool objects_obey(const gsg_model *m, int32_t schema, gsg_term t) {
    gsg_check_stack(&m->store);
    for (uint32_t i = 1; i < gsg_count(&m->store, t); i++) {
        gsg_term kid = gsg_kid(&m->store, t, i);
        if (is_plain_bag(m, kid) ? !admits(m, schema, kid, true) : gsg_is_collection(m, kid) && !objects_obey(m, schema, kid)) return false;
    }
    return true;
}

static bool obeys_schema(const gsg_model *m, gsg_term t) {
    const gsg_shapes *shapes = m->grammar.shapes;
    bool is_json = shapes->object >= 0;
    if (is_json && is_plain_bag(m, t)) return admits(m, shapes->object, t, true);
    for (int32_t i = 0; i < shapes->schemas; i++)
        if (m->grammar.schemas[i].head >= 0 && m->store.constants.at[m->grammar.schemas[i].head] == gsg_kid(&m->store, t, 0))
            return is_json ? objects_obey(m, i, t) : admits(m, i, t, true);
    return true;
}

/* -1 for a bag, and -2 for an atom or if a rest leaves it open. */
static int32_t arity_of(const gsg_store *s, gsg_term t) {
    if (gsg_kind(s, t) == GSG_BAG) return -1;
    return gsg_kind(s, t) != GSG_APPLY || gsg_kind(s, gsg_kid(s, t, gsg_count(s, t) - 1)) == GSG_REST ? -2 : (int32_t)gsg_count(s, t) - 1;
}

static bool slot_holds(const gsg_model *m, int32_t row, gsg_term kid) {
    const gsg_store *s = &m->store;
    if (row < 0 || gsg_kind(s, kid) >= GSG_HOLE || gsg_kind(s, kid) == GSG_VARIABLE) return true;
    const gsg_sort *slot = &m->sorts.at[row];
    int32_t kind = gsg_is_atom(s, kid) ? 1 << (gsg_kind(s, kid) - GSG_NAME) : GSG_COMPOUNDS;
    if (!(slot->kinds & kind)) return false;
    if (slot->open & kind || (has_head(s, kid) && arity_of(s, kid) == -2)) return true;
    row = gsg_map_get(&m->sort_index, gsg_slot_key(has_head(s, kid) ? gsg_kid(s, kid, 0) : kid, arity_of(s, kid), 0));
    return row < 0 || m->sorts.at[row].sort == slot->sort;
}

/* The members of a plain bag belong to what holds it. */
static bool slot_holds_members(const gsg_model *m, gsg_term head, int32_t arity, int32_t position, gsg_term t) {
    int32_t row = is_plain_bag(m, t) ? gsg_map_get(&m->sort_index, gsg_slot_key(head, arity, position)) : -1;
    for (uint32_t i = 1; row >= 0 && i < gsg_count(&m->store, t); i++)
        if (!slot_holds(m, row, gsg_kid(&m->store, t, i))) return false;
    return true;
}

static bool holds_as_whole(const gsg_model *m, gsg_term t) {
    return slot_holds_members(m, m->store.constants.at[m->grammar.shapes->braces], -1, 1, t);
}

static bool slots_hold(const gsg_model *m, gsg_term t) {
    enum { WITHIN = 1 << 15 };
    const gsg_store *s = &m->store;
    int32_t arity = arity_of(s, t);
    for (uint32_t i = 1; !is_plain_bag(m, t) && i < gsg_count(s, t); i++) {
        gsg_term head = gsg_kid(s, t, 0), kid = gsg_kid(s, t, i);
        int32_t position = arity < 0 ? 1 : (int32_t)i;
        if (!slot_holds(m, gsg_map_get(&m->sort_index, gsg_slot_key(head, arity, position)), kid) ||
            !slot_holds_members(m, head, arity, position + WITHIN, kid)) return false;
    }
    return true;
}

static bool obeys(gsg_model *m, gsg_term t) {
    gsg_check_stack(&m->store);
    enum { UNCHECKED, OBEYS, BREAKS };
    const gsg_store *s = &m->store;
    if (!gsg_count(s, t) || gsg_kind(s, t) == GSG_HOLE) return true;
    if (gsg_at(s, t)->obeying == UNCHECKED) {
        bool sound = has_head(s, t) ? obeys_schema(m, t) && slots_hold(m, t) : gsg_kind(s, t) != GSG_LAMBDA || holds_as_whole(m, gsg_kid(s, t, 0));
        for (uint32_t i = 0; sound && i < gsg_count(s, t); i++) sound = obeys(m, gsg_kid(s, t, i));
        m->store.nodes.at[t].obeying = sound ? OBEYS : BREAKS;
    }
    return gsg_at(s, t)->obeying == OBEYS;
}

bool gsg_may_be_whole(gsg_model *m, gsg_term set) {
    int32_t whole = m->grammar.shapes->whole;
    return obeys(m, set) && holds_as_whole(m, set) && (whole < 0 || !is_plain_bag(m, set) || admits(m, whole, set, true));
}

/* The members of the set must reach the whole form unchanged. Its own bag may yet be taken apart,
   but the compiler has listed where that can end up, unless it can go anywhere. */
bool gsg_may_be_part(gsg_model *m, int32_t symbol, gsg_term set) {
    const gsg_store *s = &m->store;
    const gsg_symbol *row = &m->grammar.symbols[symbol];
    /* A rule's prefix only holds its children's sets, each of which was judged by its own symbol. */
    if (symbol >= m->grammar.family_count) return true;
    while (gsg_kind(s, set) == GSG_LAMBDA) set = gsg_kid(s, set, 0);
    if (!gsg_is_collection(m, set)) return obeys(m, set);
    for (uint32_t i = 1; i < gsg_count(s, set); i++)
        if (!obeys(m, gsg_kid(s, set, i))) return false;
    for (const int32_t *end = m->grammar.ends + row->first_end; end < m->grammar.ends + row->first_end + row->ends; end++)
        if (*end == AS_IT_IS ? obeys(m, set) : admits(m, *end, set, false)) return true;
    return !row->ends;
}
