/* The prior over forms: one HDP draw for each part, from the top down.

   What is drawn is the part's label. An application's label is its head and its arguments:
   a variable by its rank among them, innermost first, and any other as the unit, to be drawn
   next. A bag's members are drawn in canonical order, and then the unit, which ends the bag.
   Numbers, strings and the names of one sort have one label each. A second draw, from the
   family of literals, gives such an atom itself, or which variables an application has. */
#include "model/model.h"

/* In these, 0 is a value that a hole leaves unknown, and the unit is no value. */
typedef struct { gsg_term of[GSG_CONTEXTS]; } context;
typedef struct {
    gsg_model *model;
    bool observing, skip_draw;
    uint32_t outer; /* the variables that are bound outside the walk, and may yet be renamed */
    double sum;
} walk;

/* For each variable in scope, `mentions` has its first mention and its latest. */
#define UNMENTIONED UINT32_MAX

static double label_base(const gsg_model *m, gsg_term label) {
    const gsg_store *s = &m->store;
    const gsg_node *node = gsg_at(s, label);
    double base = node->kind == GSG_LIST ? 1 : 1.0 / 8;
    for (uint32_t i = 0; node->kind == GSG_LIST && i < node->count; i++) base = ldexp(base, -1 - (int)gsg_at(s, gsg_kid(s, label, i))->value);
    if (label == s->unit) base /= 8;
    if (node->kind == GSG_NAME || node->kind == GSG_APPLY || node->kind == GSG_BAG) base /= m->symbol_count;
    if (node->kind == GSG_VARIABLE) base = ldexp(base, -1 - (int)node->value);
    for (uint32_t i = 0; node->kind == GSG_APPLY && i < node->count; i++) {
        const gsg_node *kid = gsg_at(s, gsg_kid(s, label, i));
        base = ldexp(base, !i ? -1 : kid->kind == GSG_VARIABLE ? -3 - (int)kid->value : -2);
    }
    return fmax(base, 1e-100);
}

double gsg_prior_base(const gsg_model *m, int32_t family, gsg_term dish) {
    return family == gsg_prior_family(m) || gsg_kind(&m->store, dish) == GSG_LIST ? label_base(m, dish) : 1.0 / m->symbol_count;
}

static void draw(walk *w, int32_t family, const gsg_term *path, int32_t depth, gsg_term dish) {
    gsg_hdp *h = &w->model->hdp;
    double base = gsg_prior_base(w->model, family, dish);
    if (w->observing) {
        int32_t restaurant = family;
        for (int32_t level = 0; level < depth && path[level]; level++) restaurant = gsg_hdp_below(h, restaurant, path[level], true);
        GSG_PUSH(h->memory, w->model->observations, gsg_hdp_slot(h, restaurant, dish, base));
    } else {
        w->sum += log(gsg_hdp_bound(h, family, path, depth, dish, base));
    }
}

/* Whether the head never had the atom's sort as this argument, though one of the two is familiar. */
static bool is_foreign_sort(const walk *w, gsg_term atom, gsg_term label, gsg_term parent) {
    gsg_model *m = w->model;
    enum { RARE_HEAD = 3, RARE_SORT = 10 };
    gsg_hdp *h = &m->hdp;
    const gsg_store *s = &m->store;
    if (!m->pruning.by_sorts || gsg_kind(s, atom) != GSG_NAME || !parent ||
        !m->grammar.context_count || m->grammar.contexts[0] != GSG_PARENT) return false;
    int32_t head = gsg_hdp_below(h, gsg_prior_family(m), parent, false), sort = gsg_hdp_below(h, gsg_literal_family(m), label, false);
    if (head >= 0 && gsg_hdp_find(h, head, label) >= 0) return false;
    return (head >= 0 && h->restaurants.at[head].customers > RARE_HEAD) || (sort >= 0 && h->restaurants.at[sort].customers > RARE_SORT);
}

static void draw_label(walk *w, const context *c, gsg_term label) {
    const gsg_grammar *g = &w->model->grammar;
    gsg_term path[GSG_CONTEXTS];
    for (int32_t i = 0; i < g->context_count; i++) path[i] = c->of[g->contexts[i]];
    if (label && !w->skip_draw) draw(w, gsg_prior_family(w->model), path, g->context_count, label);
    w->skip_draw = false;
}

static uint32_t variable_arguments(const gsg_store *s, gsg_term t) {
    uint32_t variables = 0;
    for (uint32_t i = 1; gsg_kind(s, t) == GSG_APPLY && i < gsg_count(s, t); i++)
        if (gsg_kind(s, gsg_kid(s, t, i)) == GSG_VARIABLE) variables |= gsg_at(s, gsg_kid(s, t, i))->must;
    return variables;
}

static bool several(uint32_t variables) { return variables & (variables - 1); }

static gsg_term label_of(walk *w, gsg_term t) {
    gsg_store *s = &w->model->store;
    gsg_node node = *gsg_at(s, t);
    uint32_t variables = variable_arguments(s, t);
    if (several(variables & w->outer) || (node.kind == GSG_VARIABLE && node.must & w->outer)) return 0;
    if (node.kind == GSG_NUMBER || node.kind == GSG_STRING) return gsg_leaf(s, GSG_INDEX, node.kind);
    if (node.kind == GSG_NAME && node.value) return GSG_BUILD(GSG_APPLY, node.value);
    if (node.kind >= GSG_HOLE) return 0;
    if (!node.count) return t;
    size_t base = s->stack.count;
    for (uint32_t i = 0; i < (node.kind == GSG_APPLY ? node.count : 1); i++) {
        gsg_term kid = gsg_kid(s, t, i);
        bool is_head = !i && node.kind != GSG_LAMBDA;
        int kind = gsg_kind(s, kid);
        if (kind == GSG_REST || (kind == GSG_HOLE && node.kind != GSG_LAMBDA && (is_head || gsg_at(s, kid)->may))) {
            s->stack.count = base;
            return 0;
        }
        if (kind == GSG_VARIABLE && node.kind == GSG_APPLY)
            gsg_stack(s, gsg_leaf(s, GSG_VARIABLE, (uint32_t)__builtin_popcount(variables & (gsg_at(s, kid)->must - 1))));
        else
            gsg_stack(s, is_head ? kid : s->unit);
    }
    return gsg_make(s, node.kind, base);
}

static gsg_term numbered(gsg_store *s, gsg_term t, uint32_t number) {
    return t ? gsg_couple(s, t, gsg_leaf(s, GSG_INDEX, number)) : 0;
}

/* Looks up the nearest variable that anything has mentioned so far. */
static void find_mentions(walk *w, context *c) {
    gsg_store *s = &w->model->store;
    const gsg_terms *mentions = &w->model->mentions;
    c->of[GSG_MENTION] = c->of[GSG_INTRODUCTION] = w->outer ? 0 : s->unit;
    for (size_t top = mentions->count; top; top -= 2) {
        if (mentions->at[top - 1] == UNMENTIONED) continue;
        uint32_t distance = (uint32_t)(mentions->count - top) / 2;
        c->of[GSG_INTRODUCTION] = numbered(s, mentions->at[top - 2], distance);
        c->of[GSG_MENTION] = numbered(s, mentions->at[top - 1], distance);
        return;
    }
}

static void mention(walk *w, uint32_t variables, gsg_term role) {
    gsg_terms *mentions = &w->model->mentions;
    for (size_t top = mentions->count; top && variables; top -= 2, variables >>= 1) {
        if (!(variables & 1)) continue;
        mentions->at[top - 1] = role;
        if (mentions->at[top - 2] == UNMENTIONED) mentions->at[top - 2] = role;
    }
}

/* Gives whether the application has a variable as an argument. */
static bool note_mentions(walk *w, gsg_term t, gsg_term label) {
    gsg_store *s = &w->model->store;
    bool any = false;
    for (uint32_t i = 1; i < gsg_count(s, t); i++) {
        gsg_node kid = *gsg_at(s, gsg_kid(s, t, i));
        if (kid.kind == GSG_VARIABLE || kid.kind >= GSG_HOLE) mention(w, kid.may, label ? numbered(s, gsg_kid(s, t, 0), i) : 0);
        any |= kid.kind == GSG_VARIABLE;
    }
    return any;
}

/* Whether only atoms are missing, so that the term's height and variables are final. */
bool gsg_has_final_shape(const gsg_store *s, gsg_term t) {
    gsg_check_stack(s);
    const gsg_node *node = gsg_at(s, t);
    if (node->ground || node->kind >= GSG_HOLE) return node->ground || (node->kind == GSG_HOLE && !(node->value & GSG_COMPOUNDS));
    for (uint32_t i = 0; i < node->count; i++)
        if (!gsg_has_final_shape(s, gsg_kid(s, t, i))) return false;
    return true;
}

/* The variables of the members that may change places with member i once the holes are filled
   and the variables renamed. The top bit says that there are such members. */
static uint32_t rivals(const walk *w, gsg_term bag, uint32_t i, bool final_shape) {
    const gsg_store *s = &w->model->store;
    const gsg_node *own = gsg_at(s, gsg_kid(s, bag, i));
    uint32_t variables = 0, count = 0;
    bool ground = true;
    for (uint32_t k = 1; k < gsg_count(s, bag); k++) {
        const gsg_node *other = gsg_at(s, gsg_kid(s, bag, k));
        if (final_shape && (other->must != own->must || other->height != own->height)) continue;
        variables |= other->may;
        bool ties = other != own && other->hash >> 32 == own->hash >> 32;
        ground &= other->ground && !(other->may & w->outer && (ties || !final_shape));
        count++;
    }
    return ground || count < 2 ? 0 : variables | 1u << 31;
}

static gsg_term visit(walk *w, gsg_term t, context c);

static void visit_arguments(walk *w, gsg_term t, gsg_term label, context c) {
    gsg_store *s = &w->model->store;
    if (!note_mentions(w, t, label)) c.of[GSG_MENTION] = c.of[GSG_INTRODUCTION] = label ? s->unit : 0;
    for (uint32_t i = 1; i < gsg_count(s, t); i++) {
        gsg_term kid = gsg_kid(s, t, i);
        if (gsg_kind(s, kid) == GSG_VARIABLE) continue;
        c.of[GSG_PARENT] = numbered(s, label, i);
        c.of[GSG_SIBLING] = visit(w, kid, c);
    }
}

static void visit_members(walk *w, gsg_term t, gsg_term label, context c) {
    gsg_store *s = &w->model->store;
    c.of[GSG_PARENT] = label;
    uint32_t outer = gsg_at(s, t)->may & w->outer;
    bool fixed = gsg_is_ground(s, t) && !outer, final_shape = gsg_has_final_shape(s, t) && !several(outer);
    for (uint32_t i = 1; i < gsg_count(s, t); i++) {
        uint32_t unsure = fixed ? 0 : rivals(w, t, i, final_shape);
        mention(w, unsure, 0);
        find_mentions(w, &c);
        if (unsure) c.of[GSG_SIBLING] = 0;
        c.of[GSG_SIBLING] = visit(w, gsg_kid(s, t, i), c);
        mention(w, unsure, 0);
        if (unsure) c.of[GSG_SIBLING] = 0;
    }
    find_mentions(w, &c);
    draw_label(w, &c, s->unit);
}

static void draw_variables(walk *w, gsg_term t, gsg_term grandparent) {
    gsg_store *s = &w->model->store;
    uint32_t variables = variable_arguments(s, t);
    if (!variables || variables & w->outer) return;
    size_t base = s->stack.count;
    for (uint32_t left = variables; left; left &= left - 1) gsg_stack(s, gsg_leaf(s, GSG_VARIABLE, (uint32_t)__builtin_ctz(left)));
    gsg_term which = gsg_make(s, GSG_LIST, base), how_many = gsg_leaf(s, GSG_VARIABLE, (uint32_t)__builtin_popcount(variables) - 1);
    draw(w, gsg_literal_family(w->model), (gsg_term[]){how_many, grandparent}, 2, which);
}

/* Gives the label. */
static gsg_term visit(walk *w, gsg_term t, context c) {
    gsg_model *m = w->model;
    gsg_check_stack(&m->store);
    gsg_store *s = &m->store;
    gsg_term label = label_of(w, t);
    int kind = gsg_kind(s, t);
    draw_label(w, &c, label);
    c.of[GSG_SIBLING] = s->unit;
    if (kind <= GSG_STRING && label != t) {
        if (is_foreign_sort(w, t, label, c.of[GSG_PARENT])) w->sum = -INFINITY;
        draw(w, gsg_literal_family(m), (gsg_term[]){label, c.of[GSG_PARENT]}, 2, t);
    } else if (kind == GSG_LAMBDA) {
        c.of[GSG_PARENT] = numbered(s, c.of[GSG_PARENT], 0);
        for (int i = 0; i < 2; i++) GSG_PUSH(&s->memory, m->mentions, UNMENTIONED);
        uint32_t outer = w->outer;
        w->outer <<= 1;
        visit(w, gsg_kid(s, t, 0), c);
        w->outer = outer;
        m->mentions.count -= 2;
    } else if (kind == GSG_APPLY || kind == GSG_BAG) {
        if (label) draw_variables(w, t, c.of[GSG_GRANDPARENT]);
        c.of[GSG_GRANDPARENT] = c.of[GSG_PARENT];
        (kind == GSG_APPLY ? visit_arguments : visit_members)(w, t, label, c);
    } else if (kind >= GSG_HOLE) {
        mention(w, gsg_at(s, t)->may, 0);
    }
    return label;
}

static double visit_whole(walk w, gsg_term t) {
    context c;
    for (int i = 0; i < GSG_CONTEXTS; i++) c.of[i] = w.model->store.unit;
    w.model->mentions.count = 0;
    visit(&w, t, c);
    return w.sum;
}

/* A prior with no context is flat: the rules alone say how probable a form is. */
double gsg_log_prior(gsg_model *m, gsg_term set) {
    if (!m->grammar.context_count) return 0;
    return m->facts.unknown ? gsg_weigh_facts(m, set) : visit_whole((walk){.model = m}, set);
}

static double settled_member(gsg_model *m, gsg_term member) {
    if (gsg_at(&m->store, member)->settled == 0) {
        walk w = {.model = m, .outer = UINT32_MAX};
        m->mentions.count = 0;
        visit(&w, member, (context){{0}});
        m->store.nodes.at[member].settled = fmin(w.sum, -1e-300);
    }
    return gsg_at(&m->store, member)->settled;
}

/* The outermost binders and bag or list of a set may be taken apart by later rules; its members are not. */
double gsg_settled_prior(gsg_model *m, gsg_term set) {
    const gsg_store *s = &m->store;
    if (!m->grammar.context_count) return 0;
    if (m->facts.unknown) return gsg_weigh_facts(m, set);
    while (gsg_kind(s, set) == GSG_LAMBDA) set = gsg_kid(s, set, 0);
    if (!gsg_is_collection(m, set)) return settled_member(m, set);
    double sum = 0;
    for (uint32_t i = 1; i < gsg_count(s, set); i++) sum += settled_member(m, gsg_kid(s, set, i));
    return sum;
}

/* A belief is a part of forms, so it says nothing about how a whole form begins. */
void gsg_observe_form(gsg_model *m, gsg_term form, bool is_whole) {
    visit_whole((walk){.model = m, .observing = true, .skip_draw = !is_whole}, form);
}
