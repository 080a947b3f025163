#include "forms/set.h"

enum { FORBIDDEN = 15 };

static gsg_term with_may(gsg_store *s, gsg_term t, uint32_t may) {
    if (gsg_kind(s, t) == GSG_REST) return gsg_rest(s, may);
    size_t base = s->stack.count;
    for (uint32_t i = 0; i < gsg_count(s, t); i++) gsg_stack(s, gsg_kid(s, t, i));
    return gsg_hole(s, gsg_at(s, t)->value, may, base);
}

static uint32_t digit(uint64_t map, uint32_t index) { return index < 16 ? map >> 4 * index & 15 : FORBIDDEN; }

static gsg_term rename_under(gsg_store *s, gsg_term t, uint64_t map, uint32_t depth) {
    gsg_check_stack(s);
    gsg_node node = *gsg_at(s, t);
    if (depth > GSG_MAX_REACH) return t;
    bool moves = false;
    uint32_t may = node.may & ((1u << depth) - 1);
    for (uint32_t left = node.may >> depth; left; left &= left - 1) {
        uint32_t from = (uint32_t)__builtin_ctz(left), to = digit(map, from);
        moves |= to != from || to == FORBIDDEN;
        if (to == FORBIDDEN) {
            if (node.must >> depth >> from & 1) return 0;
            s->narrowed = true;
        } else {
            if (to + depth > GSG_MAX_REACH) gsg_fail(&s->memory, GSG_TOO_DEEP);
            may |= 1u << (to + depth);
        }
    }
    if (!moves) return t;
    if (node.kind == GSG_VARIABLE) return gsg_leaf(s, GSG_VARIABLE, (uint32_t)__builtin_ctz(may));
    if (node.kind >= GSG_HOLE) return with_may(s, t, may);
    size_t base = s->stack.count;
    for (uint32_t i = 0; i < node.count; i++)
        gsg_stack(s, rename_under(s, gsg_kid(s, t, i), map, depth + (node.kind == GSG_LAMBDA)));
    return gsg_make(s, node.kind, base);
}

gsg_term gsg_rename(gsg_store *s, gsg_term t, uint64_t map) {
    return gsg_at(s, t)->may ? rename_under(s, t, map, 0) : t;
}

/* The part of `t` whose free variables are all in `may`, or 0. */
static gsg_term confine(gsg_store *s, gsg_term t, uint32_t may) {
    gsg_check_stack(s);
    gsg_node node = *gsg_at(s, t);
    if (node.must & ~may) return 0;
    if (!(node.may & ~may)) return t;
    if (node.kind >= GSG_HOLE) return with_may(s, t, node.may & may);
    size_t base = s->stack.count;
    for (uint32_t i = 0; i < node.count; i++)
        gsg_stack(s, confine(s, gsg_kid(s, t, i), node.kind == GSG_LAMBDA ? may << 1 | 1 : may));
    return gsg_make(s, node.kind, base);
}

bool gsg_holds_atom(const gsg_store *s, gsg_term set, gsg_term atom) {
    const gsg_node *hole = gsg_at(s, set);
    if (hole->kind != GSG_HOLE) return set == atom;
    if (!(hole->value >> (gsg_kind(s, atom) - GSG_NAME) & 1)) return false;
    bool listed = false;
    for (uint32_t i = 0; i < hole->count; i++) listed |= gsg_kid(s, set, i) == atom;
    return listed == !!(hole->value & GSG_ONLY);
}

static gsg_term meet_holes(gsg_store *s, gsg_term a, gsg_term b) {
    if (gsg_at(s, b)->value & GSG_ONLY) { gsg_term other = a; a = b; b = other; }
    gsg_node x = *gsg_at(s, a), y = *gsg_at(s, b);
    size_t base = s->stack.count;
    for (uint32_t i = 0; i < x.count; i++)
        if (!(x.value & GSG_ONLY) || gsg_holds_atom(s, b, gsg_kid(s, a, i))) gsg_stack(s, gsg_kid(s, a, i));
    if (x.value & GSG_ONLY) return gsg_hole(s, x.value, 0, base);
    for (uint32_t i = 0; i < y.count; i++) gsg_stack(s, gsg_kid(s, b, i));
    return gsg_hole(s, x.value & y.value, x.may & y.may, base);
}

static gsg_term meet_guard(gsg_store *s, gsg_term t, gsg_term guard) {
    if (gsg_is_atom(s, t)) return gsg_holds_atom(s, guard, t) ? t : 0;
    if (gsg_is_atom(s, guard)) return gsg_holds_atom(s, t, guard) ? guard : 0;
    if (gsg_kind(s, t) == GSG_HOLE) return meet_holes(s, t, guard);
    return gsg_at(s, guard)->value & GSG_COMPOUNDS ? confine(s, t, gsg_at(s, guard)->may) : 0;
}

gsg_term gsg_restrict(gsg_store *s, gsg_term t, gsg_term guard) {
    gsg_term part = meet_guard(s, t, guard);
    s->narrowed |= part && part != t;
    return part;
}

/* The kids chosen so far for one alternative, newest first. */
typedef struct chosen { gsg_term kid; const struct chosen *earlier; } chosen;

static void stack_chosen(gsg_store *s, const chosen *kids) {
    gsg_check_stack(s);
    if (!kids) return;
    stack_chosen(s, kids->earlier);
    gsg_stack(s, kids->kid);
}

static bool is_rest(const gsg_store *s, gsg_term t, uint32_t i) {
    return i < gsg_count(s, t) && gsg_kind(s, gsg_kid(s, t, i)) == GSG_REST;
}

/* Stacks one alternative: the chosen kids, and what both sides' rests allow beyond them. */
static void stack_alternative(gsg_store *s, gsg_term a, gsg_term b, const chosen *kids) {
    gsg_burn(s);
    size_t base = s->stack.count;
    stack_chosen(s, kids);
    for (uint32_t i = 0; i < gsg_count(s, a); i++)
        for (uint32_t j = 0; is_rest(s, a, i) && j < gsg_count(s, b); j++)
            if (is_rest(s, b, j))
                gsg_stack(s, gsg_rest(s, gsg_at(s, gsg_kid(s, a, i))->may & gsg_at(s, gsg_kid(s, b, j))->may));
    gsg_stack(s, gsg_make(s, gsg_kind(s, a), base));
}

/* Kid i of an ordered term; past its end, a hole if it is open and otherwise 0. */
static gsg_term kid_or_hole(gsg_store *s, gsg_term t, uint32_t i) {
    uint32_t count = gsg_count(s, t);
    if (i < count && !is_rest(s, t, i)) return gsg_kid(s, t, i);
    return is_rest(s, t, count - 1) ? gsg_any(s, gsg_at(s, gsg_kid(s, t, count - 1))->may) : 0;
}

static void meet_ordered(gsg_store *s, gsg_term a, gsg_term b, uint32_t i, const chosen *kids) {
    gsg_check_stack(s);
    if (i > GSG_MAX_HEIGHT) gsg_fail(&s->memory, GSG_TOO_WIDE);
    if ((i >= gsg_count(s, a) || is_rest(s, a, i)) && (i >= gsg_count(s, b) || is_rest(s, b, i))) {
        stack_alternative(s, a, b, kids);
        return;
    }
    gsg_term x = kid_or_hole(s, a, i), y = kid_or_hole(s, b, i);
    gsg_term both = x && y ? gsg_meet(s, x, y) : s->unit;
    for (uint32_t k = 0; k < gsg_count(s, both); k++)
        meet_ordered(s, a, b, i + 1, &(chosen){gsg_kid(s, both, k), kids});
}

/* Puts each member of b that found no partner, from the j-th on, into a rest of a. */
static void absorb(gsg_store *s, gsg_term a, gsg_term b, uint32_t j, uint64_t paired, const chosen *kids) {
    gsg_check_stack(s);
    while (paired >> j & 1) j++;
    if (j >= gsg_count(s, b) || is_rest(s, b, j)) {
        stack_alternative(s, a, b, kids);
        return;
    }
    for (uint32_t i = 1; i < gsg_count(s, a); i++) {
        gsg_term kid = is_rest(s, a, i) ? confine(s, gsg_kid(s, b, j), gsg_at(s, gsg_kid(s, a, i))->may) : 0;
        if (kid) absorb(s, a, b, j + 1, paired, &(chosen){kid, kids});
    }
}

/* Pairs each member of a, from the i-th on, with a member or a rest of b. Kid 0 is the head. */
static void meet_bags(gsg_store *s, gsg_term a, gsg_term b, uint32_t i, uint64_t paired, const chosen *kids) {
    gsg_check_stack(s);
    gsg_burn(s);
    if (i >= gsg_count(s, a) || is_rest(s, a, i)) {
        absorb(s, a, b, 1, paired, kids);
        return;
    }
    for (uint32_t j = i ? 1 : 0; j < (i ? gsg_count(s, b) : 1); j++) {
        if (paired >> j & 1) continue;
        bool rest = is_rest(s, b, j);
        gsg_term partner = rest ? gsg_any(s, gsg_at(s, gsg_kid(s, b, j))->may) : gsg_kid(s, b, j);
        gsg_term both = gsg_meet(s, gsg_kid(s, a, i), partner);
        for (uint32_t k = 0; k < gsg_count(s, both); k++)
            meet_bags(s, a, b, i + 1, paired | (uint64_t)!rest << j, &(chosen){gsg_kid(s, both, k), kids});
    }
}

gsg_term gsg_meet(gsg_store *s, gsg_term a, gsg_term b) {
    size_t base = s->stack.count;
    gsg_check_stack(s);
    s->narrowed |= !gsg_is_ground(s, a) || !gsg_is_ground(s, b);
    if (a == b) {
        gsg_stack(s, a);
    } else if (gsg_kind(s, a) == GSG_HOLE || gsg_kind(s, b) == GSG_HOLE) {
        gsg_term both = gsg_kind(s, b) == GSG_HOLE ? meet_guard(s, a, b) : meet_guard(s, b, a);
        if (both) gsg_stack(s, both);
    } else if (gsg_kind(s, a) == gsg_kind(s, b) && !(gsg_is_ground(s, a) && gsg_is_ground(s, b))) {
        if (gsg_kind(s, a) == GSG_BAG) meet_bags(s, a, b, 0, 0, NULL);
        else meet_ordered(s, a, b, 0, NULL);
    }
    size_t kept = base;
    for (size_t i = base; i < s->stack.count; i++) {
        size_t j = base;
        while (j < kept && s->stack.at[j] != s->stack.at[i]) j++;
        if (j == kept) s->stack.at[kept++] = s->stack.at[i];
    }
    s->stack.count = kept;
    return gsg_make(s, GSG_LIST, base);
}
