#include "term.h"

#include <string.h>

static void rechain(gsg_store *s, size_t size) {
    GSG_RESIZE(&s->memory, s->chains, size);
    memset(s->chains.at, 0, size * sizeof *s->chains.at);
    for (gsg_term t = 1; t < s->nodes.count; t++) {
        gsg_term *chain = &s->chains.at[s->nodes.at[t].hash & (size - 1)];
        s->nodes.at[t].next = *chain;
        *chain = t;
    }
}

void gsg_store_init(gsg_store *s) {
    GSG_PUSH(&s->memory, s->nodes, {0});
    GSG_RESERVE(&s->memory, s->kids, 1);
    GSG_RESERVE(&s->memory, s->stack, 1);
    rechain(s, 4096);
    s->unit = gsg_make(s, GSG_LIST, 0);
}

void gsg_store_rewind(gsg_store *s, size_t mark) {
    while (s->nodes.count > mark) {
        const gsg_node *node = &s->nodes.at[--s->nodes.count];
        s->chains.at[node->hash & (s->chains.count - 1)] = node->next;
        s->kids.count = node->kids;
    }
}

/* The kids' hashes are in `node.hash`, so equal hashes leave only the kids to compare. */
static gsg_term intern(gsg_store *s, gsg_node node, size_t base) {
    const gsg_term *kids = s->stack.at + base;
    size_t bytes = node.count * sizeof *kids;
    s->stack.count = base;
    for (gsg_term t = s->chains.at[node.hash & (s->chains.count - 1)]; t; t = s->nodes.at[t].next) {
        const gsg_node *old = &s->nodes.at[t];
        if (old->hash == node.hash && old->kind == node.kind && old->count == node.count &&
            !memcmp(s->kids.at + old->kids, kids, bytes))
            return t;
    }
    if (s->nodes.count >= s->chains.count) rechain(s, 4 * s->chains.count);
    GSG_RESERVE(&s->memory, s->kids, s->kids.count + node.count);
    GSG_RESERVE(&s->memory, s->nodes, s->nodes.count + 1);
    node.kids = (uint32_t)s->kids.count;
    memcpy(s->kids.at + node.kids, kids, bytes);
    s->kids.count += node.count;
    gsg_term *chain = &s->chains.at[node.hash & (s->chains.count - 1)];
    node.next = *chain;
    s->nodes.at[s->nodes.count] = node;
    return *chain = (gsg_term)s->nodes.count++;
}

gsg_term gsg_atom(gsg_store *s, int kind, uint64_t hash, gsg_term sort) {
    return intern(s, (gsg_node){.hash = hash, .value = sort, .kind = (uint8_t)kind, .ground = true}, s->stack.count);
}

gsg_term gsg_leaf(gsg_store *s, int kind, uint32_t value) {
    gsg_node node = {.hash = gsg_mix(gsg_key((uint32_t)kind, value)), .value = value,
                     .kind = (uint8_t)kind, .ground = true};
    if (kind == GSG_VARIABLE) {
        if (value > GSG_MAX_REACH) gsg_fail(&s->memory, GSG_TOO_DEEP);
        node.must = node.may = 1u << value;
    }
    return intern(s, node, s->stack.count);
}

gsg_term gsg_rest(gsg_store *s, uint32_t may) {
    gsg_node node = {.hash = gsg_mix(gsg_key(GSG_REST, may)), .may = may, .kind = GSG_REST};
    return intern(s, node, s->stack.count);
}

/* Canonical order: members that reach an outer variable, then the shallow ones, rests last.
   The prior reads a bag in this order. */
static bool precedes(const gsg_node *a, const gsg_node *b) {
    if ((a->kind == GSG_REST) != (b->kind == GSG_REST)) return b->kind == GSG_REST;
    if (a->must != b->must) return a->must > b->must;
    if (a->height != b->height) return a->height < b->height;
    return a->hash < b->hash;
}

static void sort_stack(gsg_store *s, size_t base) {
    gsg_term *at = s->stack.at;
    for (size_t i = base + 1; i < s->stack.count; i++) {
        gsg_term moving = at[i];
        size_t j = i;
        for (; j > base && precedes(gsg_at(s, moving), gsg_at(s, at[j - 1])); j--) at[j] = at[j - 1];
        at[j] = moving;
    }
}

static void drop_repeated_rests(gsg_store *s, size_t base) {
    size_t kept = base + 1;
    for (size_t i = base + 1; i < s->stack.count; i++)
        if (gsg_kind(s, s->stack.at[i]) != GSG_REST || s->stack.at[i] != s->stack.at[kept - 1])
            s->stack.at[kept++] = s->stack.at[i];
    s->stack.count = kept;
}

gsg_term gsg_make(gsg_store *s, int kind, size_t base) {
    if (kind == GSG_BAG) {
        sort_stack(s, base + 1);
        drop_repeated_rests(s, base);
        if (s->stack.count - base - 1 > GSG_MAX_MEMBERS) gsg_fail(&s->memory, GSG_TOO_WIDE);
    }
    gsg_node node = {.hash = (uint64_t)kind, .count = (uint32_t)(s->stack.count - base),
                     .kind = (uint8_t)kind, .ground = true};
    for (size_t i = base; i < s->stack.count; i++) {
        const gsg_node *kid = gsg_at(s, s->stack.at[i]);
        node.hash = gsg_mix(node.hash * 31 + kid->hash);
        node.must |= kid->must;
        node.may |= kid->may;
        node.ground &= kid->ground;
        if (kid->height >= node.height) node.height = (uint16_t)(kid->height + 1);
    }
    if (node.height > GSG_MAX_HEIGHT) gsg_fail(&s->memory, GSG_TOO_DEEP);
    if (kind == GSG_LAMBDA) node.must >>= 1, node.may >>= 1;
    return intern(s, node, base);
}

gsg_term gsg_hole(gsg_store *s, uint32_t sorts, uint32_t may, size_t base) {
    sort_stack(s, base);
    size_t kept = base;
    for (size_t i = base; i < s->stack.count; i++) {
        gsg_term atom = s->stack.at[i];
        if (sorts >> (gsg_kind(s, atom) - GSG_NAME) & 1 && (kept == base || s->stack.at[kept - 1] != atom))
            s->stack.at[kept++] = atom;
    }
    s->stack.count = kept;
    if (sorts & GSG_ONLY) sorts = GSG_ONLY | GSG_NAMES | GSG_NUMBERS | GSG_STRINGS;
    if (!sorts || (sorts & GSG_ONLY && kept - base <= 1)) {
        s->stack.count = base;
        return kept > base ? s->stack.at[base] : 0;
    }
    if (!(sorts & GSG_COMPOUNDS)) may = 0;
    gsg_node node = {.hash = gsg_mix(gsg_key(sorts << 8 | GSG_HOLE, may)), .value = sorts, .may = may,
                     .count = (uint32_t)(kept - base), .kind = GSG_HOLE};
    for (size_t i = base; i < kept; i++) node.hash = gsg_mix(node.hash * 31 + gsg_at(s, s->stack.at[i])->hash);
    return intern(s, node, base);
}

gsg_term gsg_any(gsg_store *s, uint32_t may) { return gsg_hole(s, GSG_ANY, may, s->stack.count); }

gsg_term gsg_couple(gsg_store *s, gsg_term left, gsg_term right) {
    size_t base = s->stack.count;
    gsg_stack(s, left);
    gsg_stack(s, right);
    return gsg_make(s, GSG_LIST, base);
}

gsg_term gsg_replace(gsg_store *s, gsg_term t, uint32_t index, gsg_term kid) {
    size_t base = s->stack.count;
    for (uint32_t i = 0; i < gsg_count(s, t); i++) gsg_stack(s, i == index ? kid : gsg_kid(s, t, i));
    return gsg_make(s, gsg_kind(s, t), base);
}
