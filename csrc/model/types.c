/* Type-checking with subtypes and overloads, by arc consistency.

   Every part of a form has a cell: the types that it can still have. All uses of a variable
   share one. A constraint keeps only the types that one of its signatures supports. */
#include "model/model.h"

enum { EQUALITY = -2, EQUALITY_KEY = 1 << 30 };

void gsg_declare_signature(gsg_model *m, gsg_term symbol, int32_t parameters, const uint64_t *masks) {
    gsg_types *y = &m->types;
    gsg_memory *memory = &m->store.memory;
    uint64_t key = gsg_key(symbol, (uint32_t)parameters);
    GSG_PUSH(memory, y->signatures, {gsg_map_get(&y->index, key), (int32_t)y->masks.count});
    for (int32_t i = 0; i < (parameters + 1) * y->width; i++) GSG_PUSH(memory, y->masks, masks[i]);
    gsg_map_put(memory, &y->index, key, (int32_t)y->signatures.count - 1);
}

void gsg_retract_signature(gsg_model *m, gsg_term symbol, int32_t parameters) {
    gsg_types *y = &m->types;
    gsg_signature last = y->signatures.at[--y->signatures.count];
    y->masks.count = (size_t)last.masks;
    gsg_map_put(&m->store.memory, &y->index, gsg_key(symbol, (uint32_t)parameters), last.next);
}

void gsg_declare_equality(gsg_model *m, gsg_term symbol) {
    gsg_map_put(&m->store.memory, &m->types.index, gsg_key(symbol, EQUALITY_KEY), 0);
}

static int32_t new_cell(gsg_model *m) {
    for (int32_t i = 0; i < m->types.width; i++) GSG_PUSH(&m->store.memory, m->types.domains, UINT64_MAX);
    return (int32_t)m->types.domains.count / m->types.width - 1;
}

static bool is_scope(const gsg_store *s, gsg_term t) { return gsg_kind(s, t) == GSG_BAG || gsg_kind(s, t) == GSG_LAMBDA; }

/* Constrains the argument cells that are pending from `base` up, and the result. */
static void constrain(gsg_model *m, gsg_term t, size_t base, int32_t result) {
    const gsg_store *s = &m->store;
    gsg_types *y = &m->types;
    gsg_term head = gsg_is_atom(s, t) ? t : gsg_kid(s, t, 0);
    uint32_t arity = (uint32_t)(y->pending.count - base), scopes = 0;
    bool unsure = false;
    for (uint32_t i = 1; i <= arity; i++) {
        const gsg_node *kid = gsg_at(s, gsg_kid(s, t, i));
        if (kid->kind == GSG_REST) return;
        scopes += is_scope(s, gsg_kid(s, t, i));
        unsure |= kid->kind == GSG_HOLE && kid->value & GSG_COMPOUNDS;
    }
    int32_t signature = gsg_map_get(&y->index, gsg_key(head, arity));
    if (signature < 0 && arity == 2 && gsg_map_get(&y->index, gsg_key(head, EQUALITY_KEY)) >= 0) signature = EQUALITY;
    /* A signature may leave out the arguments that are scopes: largest(X, Goal) has the type of largest(X). */
    bool skips = signature == -1;
    if (skips && (!scopes || unsure || (signature = gsg_map_get(&y->index, gsg_key(head, arity - scopes))) < 0)) return;
    size_t first = y->cells.count;
    for (uint32_t i = 0; i < arity; i++)
        if (!skips || !is_scope(s, gsg_kid(s, t, i + 1))) GSG_PUSH(&m->store.memory, y->cells, y->pending.at[base + i]);
    if (signature != EQUALITY) GSG_PUSH(&m->store.memory, y->cells, result);
    GSG_PUSH(&m->store.memory, y->constraints, {signature, (int32_t)first, (int32_t)(y->cells.count - first)});
}

/* Gives the cell of `t`. */
static int32_t collect(gsg_model *m, gsg_term t) {
    gsg_check_stack(&m->store);
    gsg_types *y = &m->types;
    gsg_node node = *gsg_at(&m->store, t);
    if (node.kind == GSG_VARIABLE && node.value < y->scope.count) return y->scope.at[y->scope.count - 1 - node.value];
    int32_t cell = new_cell(m);
    size_t base = y->pending.count;
    if (node.kind == GSG_LAMBDA) {
        GSG_PUSH(&m->store.memory, y->scope, new_cell(m));
        collect(m, gsg_kid(&m->store, t, 0));
        y->scope.count--;
    }
    for (uint32_t i = 1; (node.kind == GSG_APPLY || node.kind == GSG_BAG) && i < node.count; i++)
        GSG_PUSH(&m->store.memory, y->pending, collect(m, gsg_kid(&m->store, t, i)));
    if (node.kind == GSG_APPLY || node.kind <= GSG_STRING) constrain(m, t, base, cell);
    y->pending.count = base;
    return cell;
}

static bool overlap(const uint64_t *a, const uint64_t *b, int32_t width) {
    uint64_t common = 0;
    for (int32_t i = 0; i < width; i++) common |= a[i] & b[i];
    return common;
}

/* Fills `support` with the types that the constraint allows for each of its cells. */
static void find_support(gsg_types *y, const gsg_constraint *c) {
    const int32_t *cells = &y->cells.at[c->first_cell], width = y->width;
    for (int32_t i = 0; i < c->cells * width; i++)
        y->support.at[i] = c->signature == EQUALITY ? y->domains.at[cells[1 - i / width] * width + i % width] : 0;
    for (int32_t signature = c->signature; signature >= 0; signature = y->signatures.at[signature].next) {
        const uint64_t *masks = &y->masks.at[y->signatures.at[signature].masks];
        int32_t fitting = 0;
        while (fitting < c->cells && overlap(masks + fitting * width, &y->domains.at[cells[fitting] * width], width)) fitting++;
        for (int32_t i = 0; fitting == c->cells && i < c->cells * width; i++) y->support.at[i] |= masks[i];
    }
}

static bool propagate(gsg_model *m) {
    gsg_types *y = &m->types;
    for (bool changed = true; changed;) {
        changed = false;
        for (const gsg_constraint *c = y->constraints.at; c < y->constraints.at + y->constraints.count; c++) {
            GSG_RESERVE(&m->store.memory, y->support, (size_t)(c->cells * y->width));
            find_support(y, c);
            for (int32_t i = 0; i < c->cells; i++) {
                uint64_t *domain = &y->domains.at[y->cells.at[c->first_cell + i] * y->width];
                const uint64_t *support = &y->support.at[i * y->width];
                if (!overlap(domain, support, y->width)) return false;
                for (int32_t k = 0; k < y->width; k++) {
                    changed |= !!(domain[k] & ~support[k]);
                    domain[k] &= support[k];
                }
            }
        }
    }
    return true;
}

bool gsg_check_types(gsg_model *m, gsg_term set) {
    gsg_types *y = &m->types;
    GSG_RESERVE(&m->store.memory, y->constraints, 1);
    y->domains.count = y->constraints.count = y->cells.count = y->pending.count = y->scope.count = 0;
    collect(m, set);
    return propagate(m);
}

bool gsg_well_typed(gsg_model *m, gsg_term set) {
    enum { UNCHECKED, WELL_TYPED, ILL_TYPED };
    if (!m->types.signatures.count) return true;
    if (gsg_at(&m->store, set)->typing == UNCHECKED)
        m->store.nodes.at[set].typing = gsg_check_types(m, set) ? WELL_TYPED : ILL_TYPED;
    return gsg_at(&m->store, set)->typing == WELL_TYPED;
}
