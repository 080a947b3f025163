/* Indexes over the grammar's tables, and the way from a form to its restaurant and back. */
#include "model/model.h"

enum { MOST_FEATURE_STEPS = 100000 };

enum { BY_PARENT, BINARY_BY_LEFT, UNARY_BY_LEFT };

/* The symbol under which a step is listed, or -1. */
static int32_t step_symbol(const gsg_step *step, int column) {
    return column == BY_PARENT ? step->parent : (step->right < 0) == (column == UNARY_BY_LEFT) ? step->left : -1;
}

static void group_steps(gsg_model *m, gsg_grouping *grouping, int column) {
    const gsg_grammar *g = &m->grammar;
    GSG_RESIZE(&m->store.memory, grouping->first, (size_t)g->symbol_count + 2);
    GSG_RESIZE(&m->store.memory, grouping->steps, (size_t)g->step_count);
    int32_t *first = grouping->first.at, symbol;
    for (int32_t i = 0; i < g->symbol_count + 2; i++) first[i] = 0;
    for (int32_t i = 0; i < g->step_count; i++)
        if ((symbol = step_symbol(&g->steps[i], column)) >= 0) first[symbol + 2]++;
    for (int32_t i = 0; i < g->symbol_count; i++) first[i + 2] += first[i + 1];
    for (int32_t i = 0; i < g->step_count; i++)
        if ((symbol = step_symbol(&g->steps[i], column)) >= 0) grouping->steps.at[first[symbol + 1]++] = i;
}

static void find_freedom(gsg_model *m) {
    const gsg_grammar *g = &m->grammar;
    GSG_RESIZE(&m->store.memory, m->freedom, (size_t)g->symbol_count);
    int32_t *freedom = memset(m->freedom.at, 0, m->freedom.count * sizeof *m->freedom.at);
    for (bool changed = true; changed;) {
        changed = false;
        for (const gsg_step *step = g->steps; step < g->steps + g->step_count; step++)
            for (int is_right = 0; is_right <= (step->right >= 0); is_right++) {
                int32_t *own = &freedom[is_right ? step->right : step->left];
                int32_t more = freedom[step->parent] | (is_right ? GSG_AFTER_WORDS : step->right < 0 ? 0 : GSG_BEFORE_WORDS);
                changed |= (more & ~*own) != 0;
                *own |= more;
            }
    }
}

void gsg_grammar_init(gsg_model *m) {
    const gsg_grammar *g = &m->grammar;
    gsg_memory *memory = &m->store.memory;
    group_steps(m, &m->by_parent, BY_PARENT);
    group_steps(m, &m->binary_by_left, BINARY_BY_LEFT);
    group_steps(m, &m->unary_by_left, UNARY_BY_LEFT);
    find_freedom(m);
    for (int32_t i = 0; i < g->step_count; i++)
        if (g->steps[i].right < 0) GSG_PUSH(memory, m->unary_steps, i);
    for (int32_t symbol = 0; symbol < g->family_count; symbol++)
        if (g->symbols[symbol].role != GSG_INTERIOR) GSG_PUSH(memory, m->preterminals, symbol);
    for (int32_t family = 0; family <= gsg_literal_family(m); family++) {
        int32_t depth = family < g->family_count ? g->symbols[family].features
                        : family == gsg_prior_family(m) ? g->context_count : 2;
        double shape = g->concentration_prior[2 * family], rate = g->concentration_prior[2 * family + 1];
        GSG_PUSH(memory, m->hdp.restaurants, {.parent = -1, .level = (int32_t)m->hdp.levels.count});
        for (int32_t i = 0; i <= depth; i++) GSG_PUSH(memory, m->hdp.levels, {shape / rate, shape, rate, 0});
    }
}

static gsg_term match_feature(gsg_model *m, const gsg_feature *row, gsg_term set) {
    gsg_store *s = &m->store;
    for (int32_t i = 0; i < row->cases; i++) {
        s->results.count = 0;
        s->narrowed = false;
        gsg_down(m, m->grammar.feature_cases[row->first_case + i], set);
        if (!s->results.count) continue;
        if (s->narrowed && !gsg_is_ground(s, set)) return 0;
        /* A bag can match in several ways. The least hash is a choice that ignores order. */
        gsg_term least = s->results.at[0].left;
        for (size_t k = 0; k < s->results.count; k++) {
            gsg_term value = s->results.at[k].left;
            if (!gsg_is_atom(s, value)) return 0;
            if (gsg_at(s, value)->hash < gsg_at(s, least)->hash) least = value;
        }
        return least;
    }
    return s->unit;
}

gsg_term gsg_feature_value(gsg_model *m, int32_t feature, gsg_term set) {
    gsg_store *s = &m->store;
    const gsg_feature *row = &m->grammar.features[feature];
    if (gsg_at(s, set)->feature == row->identity) return gsg_at(s, set)->feature_value;
    /* The steps are given back, so that a search's count does not depend on what came before it. */
    int64_t fuel = s->fuel;
    s->fuel = MOST_FEATURE_STEPS;
    gsg_term value = match_feature(m, row, set);
    s->fuel = fuel;
    s->nodes.at[set].feature = row->identity <= UINT16_MAX ? (uint16_t)row->identity : 0;
    return s->nodes.at[set].feature_value = value;
}

int32_t gsg_restaurant_of(gsg_model *m, int32_t symbol, gsg_term set, bool create, bool *open) {
    const gsg_symbol *row = &m->grammar.symbols[symbol];
    int32_t restaurant = row->family;
    bool stopped = *open = false;
    for (int32_t i = 0; i < row->features && !(stopped && row->role == GSG_INTERIOR); i++) {
        gsg_term value = gsg_feature_value(m, row->first_feature + i, set);
        if (value == m->store.unit && row->role != GSG_INTERIOR) return -1;
        if (stopped) continue;
        int32_t below = value ? gsg_hdp_below(&m->hdp, restaurant, value, create) : -1;
        *open = !value;
        stopped = below < 0;
        if (!stopped) restaurant = below;
    }
    return restaurant;
}

double gsg_base(const gsg_model *m, int32_t family, uint32_t dish) {
    if (m->grammar.symbols[family].role == GSG_OPEN) {
        /* Words are drawn uniformly, and after each the phrase stops with a fixed probability. */
        double stop = m->grammar.stop[family], base = stop / m->word_count;
        for (uint32_t i = 1; i < gsg_count(&m->store, dish); i++) base *= (1 - stop) / m->word_count;
        return base;
    }
    for (int32_t symbol = family; symbol < m->grammar.family_count; symbol++) {
        if (m->grammar.symbols[symbol].family != family) continue;
        GSG_EACH_STEP(step, m->by_parent, symbol)
            if (m->grammar.steps[step].rule == (int32_t)dish) return m->grammar.step_base[step];
    }
    return 0;
}

void gsg_restrict_sets(gsg_model *m, size_t first, int32_t feature, gsg_term value) {
    gsg_store *s = &m->store;
    gsg_terms *sets = &m->sets;
    const gsg_feature *row = &m->grammar.features[feature];
    size_t end = sets->count;
    s->results.count = 0;
    for (int32_t i = 0; i < row->cases; i++) gsg_up(m, m->grammar.feature_cases[row->first_case + i], value, s->unit);
    for (size_t i = first; i < end; i++)
        for (size_t k = 0; k < s->results.count; k++) {
            gsg_term both = gsg_meet(s, sets->at[i], s->results.at[k].left);
            for (uint32_t n = 0; n < gsg_count(s, both); n++) GSG_PUSH(&m->store.memory, m->sets, gsg_kid(s, both, n));
        }
    for (size_t i = end; i < sets->count; i++) sets->at[first + i - end] = sets->at[i];
    sets->count -= end - first;
}

void gsg_sets_of_restaurant(gsg_model *m, int32_t symbol, int32_t restaurant) {
    const gsg_symbol *row = &m->grammar.symbols[symbol];
    const gsg_restaurant *all = m->hdp.restaurants.at;
    size_t first = m->sets.count;
    gsg_term any = gsg_any(&m->store, 0);
    GSG_PUSH(&m->store.memory, m->sets, any);
    for (int32_t i = row->features; i--;) {
        bool known = i < all[restaurant].level - all[symbol].level;
        gsg_restrict_sets(m, first, row->first_feature + i, known ? all[restaurant].value : any);
        if (known) restaurant = all[restaurant].parent;
    }
}

size_t gsg_sets_of_step(gsg_model *m, int32_t step) {
    gsg_store *s = &m->store;
    int32_t division = m->grammar.steps[step].division;
    s->results.count = m->sets.count = 0;
    if (division < 0) gsg_emit(s, s->unit, s->unit);
    else gsg_up(m, division, gsg_any(s, 0), gsg_any(s, 0));
    for (size_t i = 0; i < s->results.count; i++) GSG_PUSH(&s->memory, m->sets, s->results.at[i].left);
    return m->sets.count;
}

/* The highest probability that a step's rule has for any form that the step can build. */
static double bound_step(gsg_model *m, int32_t index) {
    const gsg_step *step = &m->grammar.steps[index];
    if (step->rule < 0) return 1;
    double bound = 0;
    for (size_t i = 0, count = gsg_sets_of_step(m, index); i < count; i++) {
        bool open;
        int32_t restaurant = gsg_restaurant_of(m, step->parent, m->sets.at[i], false, &open);
        bound = fmax(bound, gsg_hdp_probability(&m->hdp, restaurant, (uint32_t)step->rule, m->grammar.step_base[index], open));
    }
    return bound;
}

void gsg_bound_steps(gsg_model *m) {
    GSG_RESIZE(&m->store.memory, m->step_bound, (size_t)m->grammar.step_count);
    for (int32_t i = 0; i < m->grammar.step_count; i++) m->step_bound.at[i] = log(bound_step(m, i));
}
