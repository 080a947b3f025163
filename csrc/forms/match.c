#include "forms/match.h"

/* A share of a bag is a bag whose head is the unit, so that shares meet without regard to order. */
static bool is_share(const gsg_store *s, gsg_term t) {
    return gsg_kind(s, t) == GSG_BAG && gsg_kid(s, t, 0) == s->unit;
}

static void end_at_first_rest(gsg_store *s, size_t base) {
    size_t rest = base;
    while (rest < s->stack.count && gsg_kind(s, s->stack.at[rest]) != GSG_REST) rest++;
    if (rest + 1 >= s->stack.count) return;
    uint32_t may = 0;
    while (s->stack.count > rest) may |= gsg_at(s, s->stack.at[--s->stack.count])->may;
    gsg_stack(s, gsg_rest(s, may));
}

gsg_term gsg_build(gsg_store *s, int kind, size_t count, const gsg_term *kids) {
    size_t base = s->stack.count;
    for (size_t i = 0; i < count; i++) {
        bool share = is_share(s, kids[i]);
        if (!i || (!share && gsg_kind(s, kids[i]) != GSG_LIST)) gsg_stack(s, kids[i]);
        else for (uint32_t k = share; k < gsg_count(s, kids[i]); k++) gsg_stack(s, gsg_kid(s, kids[i], k));
    }
    if (kind == GSG_APPLY) end_at_first_rest(s, base);
    return gsg_make(s, kind, base);
}

void gsg_emit(gsg_store *s, gsg_term left, gsg_term right) {
    for (size_t i = 0; i < s->results.count; i++)
        if (s->results.at[i].left == left && s->results.at[i].right == right) return;
    s->fuel -= (int64_t)s->results.count / 64;
    GSG_PUSH(&s->memory, s->results, {left, right});
}

static bool narrows_to_compound(gsg_store *s, gsg_term t) {
    bool open = gsg_kind(s, t) == GSG_HOLE && gsg_at(s, t)->value & GSG_COMPOUNDS;
    s->narrowed |= open;
    return open;
}

bool gsg_match_variable(gsg_store *s, gsg_term t, uint32_t index) {
    if (gsg_kind(s, t) == GSG_VARIABLE) return gsg_at(s, t)->value == index;
    return gsg_at(s, t)->may >> index & 1 && narrows_to_compound(s, t);
}

gsg_term gsg_match_lambda(gsg_store *s, gsg_term t) {
    if (gsg_kind(s, t) == GSG_LAMBDA) return gsg_kid(s, t, 0);
    return narrows_to_compound(s, t) ? gsg_any(s, gsg_at(s, t)->may << 1 | 1) : 0;
}

static gsg_term match_compound(gsg_store *s, gsg_term t, int kind) {
    if (gsg_kind(s, t) == kind) return t;
    if (!narrows_to_compound(s, t)) return 0;
    gsg_term head = gsg_hole(s, GSG_NAMES, 0, s->stack.count);
    return GSG_BUILD(kind, head, gsg_rest(s, gsg_at(s, t)->may));
}

gsg_term gsg_match_bag(gsg_store *s, gsg_term t) { return match_compound(s, t, GSG_BAG); }

gsg_term gsg_match_apply(gsg_store *s, gsg_term t, uint32_t arity, bool open) {
    if (!(t = match_compound(s, t, GSG_APPLY))) return 0;
    uint32_t written = gsg_count(s, t) - 1;
    gsg_term rest = gsg_kid(s, t, written);
    if (gsg_kind(s, rest) != GSG_REST) return written == arity || (open && written > arity) ? t : 0;
    written--;
    if (open && written >= arity) return t;
    if (written > arity) return 0;
    s->narrowed = true;
    size_t base = s->stack.count;
    for (uint32_t i = 0; i <= arity; i++)
        gsg_stack(s, i <= written ? gsg_kid(s, t, i) : gsg_any(s, gsg_at(s, rest)->may));
    if (open) gsg_stack(s, rest);
    return gsg_make(s, GSG_APPLY, base);
}

/* Makes a term of what is stacked from `base` up, and then kids `from` to `to` of `t`. */
static gsg_term with_kids(gsg_store *s, int kind, size_t base, gsg_term t, uint32_t from, uint32_t to) {
    while (from < to) gsg_stack(s, gsg_kid(s, t, from++));
    return gsg_make(s, kind, base);
}

gsg_term gsg_tail(gsg_store *s, gsg_term t, uint32_t arity) {
    return with_kids(s, GSG_LIST, s->stack.count, t, arity + 1, gsg_count(s, t));
}

gsg_term gsg_cuts(gsg_store *s, gsg_term t, uint32_t arity) {
    uint32_t count = gsg_count(s, t);
    bool open = gsg_kind(s, gsg_kid(s, t, count - 1)) == GSG_REST;
    size_t base = s->stack.count;
    for (uint32_t cut = arity + 1; cut <= count; cut++) {
        gsg_burn(s);
        gsg_term front = with_kids(s, GSG_LIST, s->stack.count, t, arity + 1, cut);
        gsg_stack(s, gsg_kid(s, t, 0));
        /* A cut within the rest leaves a rest on both sides. */
        gsg_term back = with_kids(s, GSG_APPLY, s->stack.count - 1, t, cut - (open && cut == count), count);
        gsg_stack(s, gsg_couple(s, front, back));
    }
    return gsg_make(s, GSG_LIST, base);
}

uint64_t gsg_members(const gsg_store *s, gsg_term bag, uint32_t allowed_variables) {
    uint64_t mask = 0;
    for (uint32_t i = 1; i < gsg_count(s, bag); i++) {
        const gsg_node *member = gsg_at(s, gsg_kid(s, bag, i));
        if (member->kind != GSG_REST && !(member->must & ~allowed_variables)) mask |= (uint64_t)1 << i;
    }
    return mask;
}

gsg_term gsg_pick(gsg_store *s, gsg_term bag, uint32_t i, uint64_t unused) {
    gsg_term member = gsg_kid(s, bag, i);
    gsg_burn(s);
    if (unused >> i & 1) return member;
    if (gsg_kind(s, member) != GSG_REST) return 0;
    s->narrowed = true;
    return gsg_any(s, gsg_at(s, member)->may);
}

gsg_term gsg_share(gsg_store *s, gsg_term bag, uint64_t mask) {
    size_t base = s->stack.count;
    gsg_stack(s, s->unit);
    for (uint32_t i = 1; i < gsg_count(s, bag); i++) {
        gsg_term member = gsg_kid(s, bag, i);
        if (mask >> i & 1 || gsg_kind(s, member) == GSG_REST) gsg_stack(s, member);
    }
    return gsg_make(s, GSG_BAG, base);
}

bool gsg_exhausted(gsg_store *s, gsg_term bag, uint64_t unused) {
    s->narrowed |= gsg_kind(s, gsg_kid(s, bag, gsg_count(s, bag) - 1)) == GSG_REST;
    return !unused;
}

/* Members that have homes are said in the order of those, so only a first or last stretch of them
   can go to one child. This gives the last stretches, longest first, and then the first ones. */
uint64_t gsg_next_placed_subset(const gsg_store *s, gsg_term bag, uint64_t subset, uint64_t all) {
    int32_t words[GSG_MAX_MEMBERS + 1], latest = 0, first_in = 0, last_in = 0;
    uint64_t placed = 0;
    for (int32_t i = 1, home = -1; i < (int32_t)gsg_count(s, bag); i++) {
        gsg_term member = gsg_kid(s, bag, (uint32_t)i);
        bool repeats = home >= 0 && member == gsg_kid(s, bag, (uint32_t)i - 1);
        home = repeats ? s->homes.at[home].next : gsg_first_home(s, member);
        while (home >= 0 && s->homes.at[home].word < s->first_word) home = s->homes.at[home].next;
        if (home < 0 || !(all >> i & 1)) continue;
        placed |= (uint64_t)1 << i;
        words[i] = s->homes.at[home].word;
        if (!latest || words[i] >= words[latest]) latest = i;
        if (subset >> i & 1 && (!first_in || words[i] < words[first_in])) first_in = i;
        if (subset >> i & 1 && (!last_in || words[i] >= words[last_in])) last_in = i;
    }
    uint64_t others = all & ~placed, stretch = subset & placed;
    if (subset & others) return stretch | (((subset & others) - 1) & others);
    if (last_in != latest) return others | (stretch & ~((uint64_t)1 << last_in));
    return others | ((first_in == latest ? placed : stretch) & ~((uint64_t)1 << first_in));
}
