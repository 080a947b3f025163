/* Which labels a node of a derivation has, and so what the span scores add to it.

   A node has the label of its rule or preterminal, and those of the value of its category's first
   feature. Label 0 and value 0 always score nothing. A step on a cycle has no labels, since a cycle
   must not raise a score. A group is the values that a step's forms may have. */
#include "spans/spans.h"

static int32_t value_row(const gsg_spans *p, int32_t symbol, gsg_term value) {
    int32_t row = gsg_map_get(&p->value_index, gsg_key((uint32_t)p->model->grammar.symbols[symbol].family, value));
    return row < 0 ? 0 : row;
}

/* Ends the group of the members from `first` up. Equal groups are one. */
static int32_t close_group(gsg_spans *p, size_t first) {
    uint64_t key = 0;
    for (size_t i = first; i < p->members.count; i++) key = gsg_mix(key + (uint64_t)p->members.at[i] + 1);
    int32_t group = gsg_map_get(&p->group_index, key);
    if (group >= 0) {
        p->members.count = first;
        return group;
    }
    GSG_PUSH(&p->model->store.memory, p->groups, {(int32_t)first, (int32_t)(p->members.count - first), 0});
    gsg_map_put(&p->model->store.memory, &p->group_index, key, group = (int32_t)p->groups.count - 1);
    return group;
}

static bool may_have_value(gsg_spans *p, size_t count, int32_t feature, gsg_term value) {
    gsg_model *m = p->model;
    bool found = false;
    for (size_t i = 0; i < count && !found; i++) {
        gsg_term set = m->sets.at[i], known = gsg_feature_value(m, feature, set);
        found = known == value;
        if (known) continue;
        GSG_PUSH(&m->store.memory, m->sets, set);
        gsg_restrict_sets(m, count, feature, value);
        found = m->sets.count > count;
        m->sets.count = count;
    }
    return found;
}

/* With no step, that of all the symbol's values. */
static int32_t group_of(gsg_spans *p, int32_t symbol, int32_t step) {
    gsg_model *m = p->model;
    const gsg_symbol *row = &m->grammar.symbols[symbol];
    size_t first = p->members.count, count = step < 0 ? 0 : gsg_sets_of_step(m, step);
    bool has_others = step < 0;
    for (size_t i = 0; i < count; i++) has_others |= !value_row(p, symbol, gsg_feature_value(m, row->first_feature, m->sets.at[i]));
    if (has_others || !count) GSG_PUSH(&m->store.memory, p->members, 0);
    for (int32_t i = 1; i < (int32_t)p->values.count; i++)
        if (p->values.at[i].family == row->family && (step < 0 || may_have_value(p, count, row->first_feature, p->values.at[i].value)))
            GSG_PUSH(&m->store.memory, p->members, i);
    m->sets.count = 0;
    return close_group(p, first);
}

/* A step comes after all that give its child. Those on a cycle come twice, and no more. */
static void order_unary_steps(gsg_spans *p) {
    gsg_model *m = p->model;
    const gsg_grammar *g = &m->grammar;
    gsg_ints *depths = &p->candidates;
    int32_t deepest = 0;
    GSG_RESIZE(&m->store.memory, *depths, (size_t)g->symbol_count);
    memset(depths->at, 0, depths->count * sizeof *depths->at);
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < m->unary_steps.count; i++) {
            const gsg_step *step = &g->steps[m->unary_steps.at[i]];
            int32_t *depth = &depths->at[g->symbols[step->parent].cycle], below = depths->at[g->symbols[step->left].cycle];
            if (gsg_is_on_cycle(m, step) || *depth > below) continue;
            *depth = below + (changed = true);
            if (*depth > deepest) deepest = *depth;
        }
    }
    for (int32_t round = 0; round < 3 * (deepest + 1); round++)
        for (size_t i = 0; i < m->unary_steps.count; i++) {
            const gsg_step *step = &g->steps[m->unary_steps.at[i]];
            if (depths->at[g->symbols[step->parent].cycle] == round / 3 && gsg_is_on_cycle(m, step) == (round % 3 > 0))
                GSG_PUSH(&m->store.memory, p->unary_order, m->unary_steps.at[i]);
        }
}

void gsg_label_nodes(gsg_spans *p, const gsg_labels *given) {
    gsg_memory *memory = &p->model->store.memory;
    const gsg_grammar *g = &p->model->grammar;
    GSG_PUSH(memory, p->values, {.family = -1});
    for (int32_t i = 0; i < given->value_count; i++) {
        gsg_map_put(memory, &p->value_index, gsg_key((uint32_t)given->values[i].family, given->values[i].value), (int32_t)p->values.count);
        GSG_PUSH(memory, p->values, given->values[i]);
    }
    GSG_PUSH(memory, p->members, 0);
    close_group(p, 0);
    for (int32_t i = 0; i < g->step_count; i++) {
        const gsg_step *step = &g->steps[i];
        bool is_scored = step->rule >= 0 && !gsg_is_on_cycle(p->model, step);
        int32_t group = is_scored && g->symbols[step->parent].features ? group_of(p, step->parent, i) : 0;
        GSG_PUSH(memory, p->of_step, {is_scored ? given->of_step[i] : 0, group});
    }
    for (int32_t i = 0; i < g->family_count; i++) {
        int32_t group = g->symbols[i].role == GSG_OPEN && g->symbols[i].features ? group_of(p, i, -1) : 0;
        GSG_PUSH(memory, p->of_leaf, {given->of_family[i], group});
    }
    order_unary_steps(p);
    p->labels = (given->count + 4) & ~3;
    p->stride = p->labels + (int32_t)p->groups.count;
}

static void add_senses(gsg_spans *p, int32_t symbol, gsg_term phrase) {
    const gsg_hdp *h = &p->model->hdp;
    int32_t slot = gsg_hdp_find(h, symbol, phrase);
    for (slot = slot < 0 ? -1 : h->slots.at[slot].first_child; slot >= 0; slot = h->slots.at[slot].sibling) {
        int32_t row = value_row(p, symbol, h->restaurants.at[h->slots.at[slot].restaurant].value);
        if (row) GSG_PUSH(&p->model->store.memory, p->candidates, row);
    }
}

int32_t gsg_leaf_values(gsg_spans *p, int32_t symbol, int32_t from, int32_t to, const int32_t **values) {
    gsg_model *m = p->model;
    gsg_row all = p->groups.at[p->of_leaf.at[symbol].group];
    *values = p->members.at + all.first;
    if (all.count == 1 || !m->sentence.guessable || m->grammar.symbols[symbol].loose || gsg_may_guess(m, symbol, from, to)) return all.count;
    p->candidates.count = 0;
    GSG_PUSH(&m->store.memory, p->candidates, 0);
    if (gsg_may_span(m, symbol, from, to)) add_senses(p, symbol, m->phrases.at[gsg_cell(from, to)]);
    GSG_EACH_ALIAS(alias, m, from, to) add_senses(p, symbol, alias->phrase);
    *values = p->candidates.at;
    return (int32_t)p->candidates.count;
}

static float best_value(const gsg_spans *p, const float *scores, const int32_t *values, int32_t count) {
    float best = -INFINITY;
    for (int32_t i = 0; i < count; i++) {
        float own = gsg_value_score(p, scores, values[i]);
        if (own > best) best = own;
    }
    return best;
}

void gsg_bound_groups(gsg_spans *p) {
    for (size_t cell = 0; cell < gsg_cell(0, p->model->sentence.length + 1); cell++) {
        float *scores = p->scores.at + cell * (size_t)p->stride;
        for (size_t i = 1; i < p->groups.count; i++)
            scores[(size_t)p->labels + i] = best_value(p, scores, p->members.at + p->groups.at[i].first, p->groups.at[i].count);
    }
}

gsg_node_labels gsg_labels_of(gsg_spans *p, int32_t symbol, int32_t step, gsg_term set) {
    gsg_labelling own = step < 0 ? p->of_leaf.at[symbol] : p->of_step.at[step];
    if (!own.group || step == GSG_COPIED) return (gsg_node_labels){own.label, 0};
    gsg_term value = gsg_feature_value(p->model, p->model->grammar.symbols[symbol].first_feature, set);
    return (gsg_node_labels){own.label, value ? value_row(p, symbol, value) : -1};
}

double gsg_leaf_bound(gsg_spans *p, int32_t symbol, int32_t from, int32_t to) {
    if (!p->weight) return 0;
    const float *scores = gsg_span_scores(p, from, to);
    const int32_t *values;
    int32_t count = gsg_leaf_values(p, symbol, from, to, &values);
    return p->weight * ((double)scores[p->of_leaf.at[symbol].label] + best_value(p, scores, values, count));
}

double gsg_sense_score(const gsg_spans *p, int32_t symbol, int32_t restaurant, int32_t from, int32_t to) {
    if (!p->weight) return 0;
    const gsg_restaurant *first = &p->model->hdp.restaurants.at[restaurant];
    while (first->parent > symbol) first = &p->model->hdp.restaurants.at[first->parent];
    const float *scores = gsg_span_scores(p, from, to);
    return p->weight * ((double)scores[p->of_leaf.at[symbol].label] + gsg_value_score(p, scores, value_row(p, symbol, first->value)));
}

double gsg_node_score(gsg_spans *p, int32_t symbol, int32_t step, gsg_term set, int32_t from, int32_t to) {
    if (!p->weight) return 0;
    gsg_node_labels own = gsg_labels_of(p, symbol, step, set);
    if (own.value < 0) return step < 0 ? gsg_leaf_bound(p, symbol, from, to) : gsg_step_score(p, step, from, to);
    const float *scores = gsg_span_scores(p, from, to);
    return p->weight * ((double)scores[own.label] + gsg_value_score(p, scores, own.value));
}
