#include "forms/term.h"

#include <string.h>

enum { FIRST_TABLE = 4096, PATIENCE = 50000 };

/* Where the term is in the table, or with 0, the first free place for the hash. */
static gsg_term_entry *entry_of(gsg_store *s, uint32_t hash, gsg_term t) {
    size_t mask = s->table.count - 1, i = hash & mask;
    while (s->table.at[i].term != t) i = (i + 1) & mask;
    return &s->table.at[i];
}

static void rebuild_table(gsg_store *s) {
    size_t size = FIRST_TABLE;
    while (size < 4 * s->nodes.count) size *= 2;
    GSG_RESIZE(&s->memory, s->table, size);
    memset(s->table.at, 0, size * sizeof *s->table.at);
    for (gsg_term t = 1; t < s->nodes.count; t++) {
        uint32_t hash = (uint32_t)s->nodes.at[t].hash;
        *entry_of(s, hash, 0) = (gsg_term_entry){hash, t};
    }
}

void gsg_store_init(gsg_store *s) {
    GSG_PUSH(&s->memory, s->nodes, {0});
    GSG_RESERVE(&s->memory, s->kids, 1);
    GSG_RESERVE(&s->memory, s->stack, 1);
    rebuild_table(s);
    for (uint32_t value = 0; value <= GSG_MAX_REACH; value++) {
        gsg_make_leaf(s, GSG_VARIABLE, value);
        gsg_make_leaf(s, GSG_INDEX, value);
    }
    s->unit = gsg_make(s, GSG_LIST, 0);
}

void gsg_set_alarm(gsg_store *s) {
    if (!s->clock.end) return;
    s->clock.alarm = (gsg_now() + s->clock.end) / 2;
    s->patience = 0;
}

void gsg_poll(gsg_store *s) {
    enum { LOOKS = 256 }; /* at the clock, for each call of `interrupted` */
    s->patience = s->clock.alarm ? PATIENCE / LOOKS : PATIENCE;
    if (s->clock.alarm && gsg_now() >= s->clock.alarm) {
        s->clock.has_rung = true;
        gsg_fail(&s->memory, GSG_TOO_HARD);
    }
    if (s->clock.alarm && ++s->clock.polls % LOOKS) return;
    if (s->interrupted && s->interrupted()) gsg_fail(&s->memory, GSG_INTERRUPTED);
}

/* Terms leave the table in the reverse of the order they came in, so no probe is broken. */
void gsg_store_rewind(gsg_store *s, size_t mark) {
    if (s->nodes.count <= mark) return;
    s->kids.count = s->nodes.at[mark].kids;
    if (s->nodes.count > 8 * mark && s->table.count > FIRST_TABLE) {
        s->nodes.count = mark;
        rebuild_table(s); /* smaller than it was, so it cannot fail */
    }
    for (gsg_term t; s->nodes.count > mark;) {
        t = (gsg_term)--s->nodes.count;
        entry_of(s, (uint32_t)s->nodes.at[t].hash, t)->term = 0;
    }
}

/* A term that is already there, with the kids that are on the stack from `base` up; or 0. */
static inline gsg_term look_up(const gsg_store *s, uint64_t hash, int kind, size_t base) {
    size_t mask = s->table.count - 1, count = s->stack.count - base;
    for (size_t i = (uint32_t)hash & mask; s->table.at[i].term; i = (i + 1) & mask) {
        if (s->table.at[i].hash != (uint32_t)hash) continue;
        const gsg_node *old = gsg_at(s, s->table.at[i].term);
        if (old->hash != hash || old->kind != kind || old->count != count) continue;
        size_t same = 0;
        while (same < count && s->kids.at[old->kids + same] == s->stack.at[base + same]) same++;
        if (same == count) return s->table.at[i].term;
    }
    return 0;
}

static gsg_term add_node(gsg_store *s, gsg_node *node, size_t base) {
    if (2 * s->nodes.count >= s->table.count) rebuild_table(s);
    GSG_RESERVE(&s->memory, s->kids, s->kids.count + node->count);
    GSG_RESERVE(&s->memory, s->nodes, s->nodes.count + 1);
    node->kids = (uint32_t)s->kids.count;
    for (uint32_t i = 0; i < node->count; i++) s->kids.at[s->kids.count++] = s->stack.at[base + i];
    s->nodes.at[s->nodes.count] = *node;
    *entry_of(s, (uint32_t)node->hash, 0) = (gsg_term_entry){(uint32_t)node->hash, (gsg_term)s->nodes.count};
    return (gsg_term)s->nodes.count++;
}

static gsg_term intern(gsg_store *s, gsg_node node, size_t base) {
    gsg_term t = look_up(s, node.hash, node.kind, base);
    if (!t) t = add_node(s, &node, base);
    s->stack.count = base;
    return t;
}

gsg_term gsg_atom(gsg_store *s, int kind, uint64_t hash, gsg_term sort) {
    return intern(s, (gsg_node){.hash = hash, .value = sort, .kind = (uint8_t)kind, .ground = true}, s->stack.count);
}

gsg_term gsg_make_leaf(gsg_store *s, int kind, uint32_t value) {
    gsg_node node = {.hash = gsg_mix(gsg_key((uint32_t)kind, value)), .value = value,
                     .kind = (uint8_t)kind, .ground = true};
    if (kind == GSG_VARIABLE) {
        if (value > GSG_MAX_REACH) gsg_fail(&s->memory, GSG_TOO_DEEP);
        node.must = node.may = 1u << value;
        node.hash = gsg_key(GSG_VARIABLE, (uint32_t)node.hash);
        node.outline = GSG_VARIABLE;
    }
    return intern(s, node, s->stack.count);
}

gsg_term gsg_rest(gsg_store *s, uint32_t may) {
    gsg_node node = {.hash = gsg_mix(gsg_key(GSG_REST, may)), .may = may, .kind = GSG_REST};
    return intern(s, node, s->stack.count);
}

/* Canonical order: members that reach an outer variable, then the shallow ones, rests last. The
   prior reads a bag in this order, and learns it well because atoms have only the last word. */
static bool precedes(const gsg_node *a, const gsg_node *b) {
    if ((a->kind == GSG_REST) != (b->kind == GSG_REST)) return b->kind == GSG_REST;
    if (a->must != b->must) return a->must > b->must;
    if (a->height != b->height) return a->height < b->height;
    if (a->outline != b->outline) return a->outline < b->outline;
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

static gsg_term add_compound(gsg_store *s, uint64_t hash, int kind, size_t base) {
    gsg_node node = {.hash = hash, .count = (uint32_t)(s->stack.count - base), .outline = (uint32_t)kind,
                     .kind = (uint8_t)kind, .ground = true};
    size_t size = 0;
    for (size_t i = base; i < s->stack.count; i++) {
        const gsg_node *kid = gsg_at(s, s->stack.at[i]);
        node.outline = (node.outline + (i == base && kind != GSG_LAMBDA ? (uint32_t)kid->hash : kid->outline)) * 0x9e3779b1u;
        size += kid->size + 1u;
        node.must |= kid->must;
        node.may |= kid->may;
        node.ground &= kid->ground;
        if (kid->height >= node.height) node.height = (uint16_t)(kid->height + 1);
    }
    node.size = size < UINT16_MAX ? (uint16_t)size : UINT16_MAX;
    if (node.height > GSG_MAX_HEIGHT) gsg_fail(&s->memory, GSG_TOO_DEEP);
    if (kind == GSG_LAMBDA) node.must >>= 1, node.may >>= 1;
    return add_node(s, &node, base);
}

gsg_term gsg_make(gsg_store *s, int kind, size_t base) {
    if (kind == GSG_BAG) {
        if (s->stack.count - base > 8 * GSG_MAX_MEMBERS) gsg_fail(&s->memory, GSG_TOO_WIDE);
        sort_stack(s, base + 1);
        drop_repeated_rests(s, base);
        if (s->stack.count - base - 1 > GSG_MAX_MEMBERS) gsg_fail(&s->memory, GSG_TOO_WIDE);
    }
    uint64_t high = (uint64_t)kind, low = high;
    for (size_t i = base; i < s->stack.count; i++) {
        uint64_t kid = gsg_at(s, s->stack.at[i])->hash;
        high = (high + (kid >> 32)) * 0x9e3779b97f4a7c15u;
        low = (low + kid) * 0xbf58476d1ce4e5b9u;
    }
    uint64_t hash = gsg_key((uint32_t)gsg_mix(high), (uint32_t)gsg_mix(low));
    gsg_term t = look_up(s, hash, kind, base);
    if (!t) t = add_compound(s, hash, kind, base);
    s->stack.count = base;
    return t;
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
