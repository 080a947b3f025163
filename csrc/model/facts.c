/* The prior of weights (Saparov and Mitchell 2016). A fact is a relation of one or two atoms. It
   costs nothing if it is believed, one weight if it is only well typed, and both if it is neither.

   Beliefs are sorted in three orders, so the beliefs in any set of facts lie in one range. */
#include "model/model.h"

enum { ANY_SYMBOL = -1, COLUMNS = 3 };

static bool is_open(const gsg_model *m, gsg_term t) { return t == m->facts.unknown || !gsg_is_atom(&m->store, t); }

static bool is_fact(const gsg_store *s, gsg_term t) {
    if (gsg_kind(s, t) != GSG_APPLY || gsg_count(s, t) < 2 || gsg_count(s, t) > COLUMNS) return false;
    for (uint32_t i = 1; i < gsg_count(s, t); i++) {
        const gsg_node *kid = gsg_at(s, gsg_kid(s, t, i));
        if (kid->kind > GSG_STRING && (kid->kind != GSG_HOLE || kid->value & GSG_COMPOUNDS)) return false;
    }
    return true;
}

static int32_t first_at_least(const uint64_t *hashes, int32_t count, uint64_t hash) {
    int32_t low = 0;
    for (int32_t high = count, middle; low < high;)
        if (hashes[middle = low + (high - low) / 2] < hash) low = middle + 1;
        else high = middle;
    return low;
}

/* The first row that does not come before the key, or with `past`, that comes after it. */
static int32_t find_row(const int32_t *rows, int32_t count, const int32_t *key, int length, bool past) {
    int32_t low = 0;
    for (int32_t high = count; low < high;) {
        int32_t middle = low + (high - low) / 2;
        const int32_t *row = rows + COLUMNS * (size_t)middle;
        int same = 0;
        while (same < length && row[same] == key[same]) same++;
        if (same == length ? past : row[same] < key[same]) low = middle + 1;
        else high = middle;
    }
    return low;
}

static int32_t count_beliefs(const gsg_model *m, gsg_term fact, int32_t *first) {
    const gsg_facts *f = &m->facts;
    uint32_t length = gsg_count(&m->store, fact);
    int32_t key[2 * COLUMNS], count = f->belief_count[length - 2];
    int known = 0, turn = 0;
    for (uint32_t i = 0; i < COLUMNS; i++) {
        gsg_term atom = gsg_kid(&m->store, fact, i % length);
        key[i] = key[i + COLUMNS] = ANY_SYMBOL;
        if (is_open(m, atom)) continue;
        uint64_t hash = gsg_at(&m->store, atom)->hash;
        key[i] = key[i + COLUMNS] = first_at_least(f->symbols, f->symbol_count, hash);
        if (key[i] == f->symbol_count || f->symbols[key[i]] != hash) return 0;
        known++;
    }
    if (!count) return 0;
    while (known % COLUMNS && (key[turn] == ANY_SYMBOL || key[turn + COLUMNS - 1] != ANY_SYMBOL)) turn++;
    const int32_t *rows = f->beliefs[length - 2] + (size_t)turn * (size_t)count * COLUMNS;
    int32_t low = find_row(rows, count, key + turn, known, false), high = find_row(rows, count, key + turn, known, true);
    for (int i = 0; low < high && i < COLUMNS; i++) first[(turn + i) % COLUMNS] = rows[COLUMNS * (size_t)low + (size_t)i];
    return high > low ? high - low : 0;
}

int32_t gsg_beliefs_in(const gsg_model *m, gsg_term set, int32_t *first) {
    return is_fact(&m->store, set) ? count_beliefs(m, set, first) : 0;
}

/* Whether one of the symbol's signatures fits; it does if there are none. For an argument, which has
   no `fact`, its type must lie below `wide`. */
static bool has_signature(const gsg_model *m, gsg_term symbol, gsg_term fact, int32_t wide) {
    const gsg_facts *f = &m->facts;
    if (is_open(m, symbol)) return true;
    uint64_t hash = gsg_at(&m->store, symbol)->hash;
    int32_t arity = fact ? (int32_t)gsg_count(&m->store, fact) - 1 : 0;
    bool any = false;
    for (int32_t i = first_at_least(f->typed, f->signature_count, hash); i < f->signature_count && f->typed[i] == hash; i++) {
        const int32_t *row = f->signatures + COLUMNS * (size_t)i;
        if (row[0] != arity) continue;
        bool fits = any = true;
        if (!fact) fits = f->below[(size_t)wide * (size_t)(f->type_count / 8 + 1) + (size_t)row[1] / 8] >> row[1] % 8 & 1;
        for (int32_t k = 1; fits && k <= arity; k++) fits = has_signature(m, gsg_kid(&m->store, fact, (uint32_t)k), 0, row[k]);
        if (fits) return true;
    }
    return !any;
}

static bool is_typed(const gsg_model *m, gsg_term fact) { return has_signature(m, gsg_kid(&m->store, fact, 0), fact, 0); }

bool gsg_facts_are_typed(const gsg_model *m, gsg_term set) {
    gsg_check_stack(&m->store);
    if (is_fact(&m->store, set)) return is_typed(m, set);
    for (uint32_t i = 0; i < gsg_count(&m->store, set); i++)
        if (!gsg_facts_are_typed(m, gsg_kid(&m->store, set, i))) return false;
    return true;
}

double gsg_weigh_facts(const gsg_model *m, gsg_term set) {
    gsg_check_stack(&m->store);
    const gsg_facts *f = &m->facts;
    if (is_fact(&m->store, set)) {
        int32_t first[COLUMNS];
        if (f->belief_weight && count_beliefs(m, set, first)) return 0;
        double cost = f->belief_count[0] || f->belief_count[1] ? f->belief_weight : 0;
        return -cost - (is_typed(m, set) ? 0 : f->type_weight);
    }
    double sum = 0;
    for (uint32_t i = 0; i < gsg_count(&m->store, set); i++) sum += gsg_weigh_facts(m, gsg_kid(&m->store, set, i));
    return sum;
}
