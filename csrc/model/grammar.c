/* Indexes over the grammar's tables, and the way from a form to its restaurant. */
#include "engine.h"

/* A rare word seldom has a meaning that it never had, so such a reading is weighed down. */
static const double GUESS_WEIGHT = 0.05;
enum { MOST_FEATURE_STEPS = 100000 };

enum { BY_PARENT, BINARY_BY_LEFT, UNARY_BY_LEFT };

/* The symbol under which a step is listed, or -1. */
static int32_t step_symbol(const gsg_step *step, int column) {
    return column == BY_PARENT ? step->parent : (step->right < 0) == (column == UNARY_BY_LEFT) ? step->left : -1;
}

static void group_steps(gsg_engine *e, gsg_grouping *grouping, int column) {
    const gsg_grammar *g = &e->grammar;
    GSG_RESIZE(&e->store.memory, grouping->first, (size_t)g->symbol_count + 2);
    GSG_RESIZE(&e->store.memory, grouping->steps, (size_t)g->step_count);
    int32_t *first = grouping->first.at, symbol;
    for (int32_t i = 0; i < g->symbol_count + 2; i++) first[i] = 0;
    for (int32_t i = 0; i < g->step_count; i++)
        if ((symbol = step_symbol(&g->steps[i], column)) >= 0) first[symbol + 2]++;
    for (int32_t i = 0; i < g->symbol_count; i++) first[i + 2] += first[i + 1];
    for (int32_t i = 0; i < g->step_count; i++)
        if ((symbol = step_symbol(&g->steps[i], column)) >= 0) grouping->steps.at[first[symbol + 1]++] = i;
}

static void find_freedom(gsg_engine *e) {
    const gsg_grammar *g = &e->grammar;
    GSG_RESIZE(&e->store.memory, e->freedom, (size_t)g->symbol_count);
    int32_t *freedom = memset(e->freedom.at, 0, e->freedom.count * sizeof *e->freedom.at);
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

void gsg_grammar_init(gsg_engine *e) {
    const gsg_grammar *g = &e->grammar;
    gsg_memory *memory = e->hdp.memory = &e->store.memory;
    group_steps(e, &e->by_parent, BY_PARENT);
    group_steps(e, &e->binary_by_left, BINARY_BY_LEFT);
    group_steps(e, &e->unary_by_left, UNARY_BY_LEFT);
    find_freedom(e);
    for (int32_t i = 0; i < g->step_count; i++)
        if (g->steps[i].right < 0) GSG_PUSH(memory, e->unary_steps, i);
    for (int32_t family = 0; family <= gsg_literal_family(e); family++) {
        int32_t depth = family < g->family_count ? g->symbols[family].features
                        : family == gsg_prior_family(e) ? g->context_count : 2;
        double shape = g->concentration_prior[2 * family], rate = g->concentration_prior[2 * family + 1];
        GSG_PUSH(memory, e->hdp.restaurants, {.parent = -1, .level = (int32_t)e->hdp.levels.count});
        for (int32_t i = 0; i <= depth; i++) GSG_PUSH(memory, e->hdp.levels, {shape / rate, shape, rate, 0});
    }
}

static gsg_term match_feature(gsg_engine *e, const gsg_feature *row, gsg_term set) {
    gsg_store *s = &e->store;
    for (int32_t i = 0; i < row->cases; i++) {
        s->results.count = 0;
        s->narrowed = false;
        gsg_down(e, e->grammar.feature_cases[row->first_case + i], set);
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

gsg_term gsg_feature_value(gsg_engine *e, int32_t feature, gsg_term set) {
    gsg_store *s = &e->store;
    const gsg_feature *row = &e->grammar.features[feature];
    if (gsg_at(s, set)->feature == row->identity) return gsg_at(s, set)->feature_value;
    /* The steps are given back, so that a search's count does not depend on what came before it. */
    int64_t fuel = s->fuel;
    s->fuel = MOST_FEATURE_STEPS;
    gsg_term value = match_feature(e, row, set);
    s->fuel = fuel;
    s->nodes.at[set].feature = row->identity <= UINT16_MAX ? (uint16_t)row->identity : 0;
    return s->nodes.at[set].feature_value = value;
}

int32_t gsg_restaurant_of(gsg_engine *e, int32_t symbol, gsg_term set, bool create, bool *open) {
    const gsg_symbol *row = &e->grammar.symbols[symbol];
    int32_t restaurant = row->family;
    bool stopped = *open = false;
    for (int32_t i = 0; i < row->features && !(stopped && row->role == GSG_INTERIOR); i++) {
        gsg_term value = gsg_feature_value(e, row->first_feature + i, set);
        if (value == e->store.unit && row->role != GSG_INTERIOR) return -1;
        if (stopped) continue;
        int32_t below = value ? gsg_hdp_below(&e->hdp, restaurant, value, create) : -1;
        *open = !value;
        stopped = below < 0;
        if (!stopped) restaurant = below;
    }
    return restaurant;
}

double gsg_base(const gsg_engine *e, int32_t family, uint32_t dish) {
    if (e->grammar.symbols[family].role == GSG_OPEN) {
        /* Words are drawn uniformly, and after each the phrase stops with a fixed probability. */
        double stop = e->grammar.stop[family], base = stop / e->word_count;
        for (uint32_t i = 1; i < gsg_count(&e->store, dish); i++) base *= (1 - stop) / e->word_count;
        return base;
    }
    for (int32_t symbol = family; symbol < e->grammar.family_count; symbol++) {
        if (e->grammar.symbols[symbol].family != family) continue;
        GSG_EACH_STEP(step, e->by_parent, symbol)
            if (e->grammar.steps[step].rule == (int32_t)dish) return e->grammar.step_base[step];
    }
    return 0;
}

/* One word may be guessed at, where the preterminal has few enough symbols for a guess to be right. */
bool gsg_may_guess(const gsg_engine *e, int32_t symbol, int32_t from, int32_t to) {
    const int32_t *guessable = e->backbone.sentence.guessable;
    return guessable && !e->grammar.symbols[symbol].loose && to - from == 1 && guessable[from] && e->hdp.restaurants.at[symbol].children <= e->pruning.most_guesses;
}

/* Whether the phrase was seen on this path. A lexicon entry's path ends early, and allows any below. */
bool gsg_is_attested(const gsg_engine *e, int32_t symbol, int32_t restaurant, bool open, gsg_term phrase) {
    const gsg_hdp *h = &e->hdp;
    int32_t reached = restaurant, slot;
    while ((slot = gsg_hdp_find(h, reached, phrase)) < 0 && reached != symbol) reached = h->restaurants.at[reached].parent;
    return slot >= 0 && (h->slots.at[slot].first_child < 0 || (open && reached == restaurant));
}

static double own_phrase_probability(const gsg_engine *e, int32_t symbol, int32_t restaurant, bool open, int32_t from, int32_t to) {
    const gsg_hdp *h = &e->hdp;
    gsg_term phrase = e->backbone.phrases.at[gsg_cell(from, to)];
    double weight = 1;
    if (e->backbone.sentence.guessable && !e->grammar.symbols[symbol].loose && !gsg_is_attested(e, symbol, restaurant, open, phrase)) {
        if (!gsg_may_guess(e, symbol, from, to)) return 0;
        if (e->grammar.symbols[symbol].features) weight = restaurant == symbol && !open ? 0 : GUESS_WEIGHT;
    }
    return weight * gsg_hdp_probability(h, restaurant, phrase, gsg_base(e, symbol, phrase), open);
}

double gsg_phrase_probability(const gsg_engine *e, int32_t symbol, int32_t restaurant, bool open, int32_t from, int32_t to, gsg_term *phrase) {
    double most = gsg_may_span(e, symbol, from, to) ? own_phrase_probability(e, symbol, restaurant, open, from, to) : 0;
    if (phrase && most > 0) *phrase = e->backbone.phrases.at[gsg_cell(from, to)];
    GSG_EACH_ALIAS(alias, e, from, to) {
        if (gsg_is_barred(e, symbol, from, to) || !gsg_is_attested(e, symbol, restaurant, open, alias->phrase)) continue;
        double own = exp(alias->log_weight) * gsg_hdp_probability(&e->hdp, restaurant, alias->phrase, gsg_base(e, symbol, alias->phrase), open);
        if (phrase && own > most) *phrase = alias->phrase;
        most = fmax(most, own);
    }
    return most;
}

size_t gsg_sets_of_step(gsg_engine *e, int32_t step) {
    gsg_store *s = &e->store;
    int32_t division = e->grammar.steps[step].division;
    s->results.count = e->sets.count = 0;
    if (division < 0) gsg_emit(s, s->unit, s->unit);
    else gsg_up(e, division, gsg_any(s, 0), gsg_any(s, 0));
    for (size_t i = 0; i < s->results.count; i++) GSG_PUSH(&s->memory, e->sets, s->results.at[i].left);
    return e->sets.count;
}

/* The highest probability that a step's rule has for any form that the step can build. */
static double bound_step(gsg_engine *e, int32_t index) {
    const gsg_step *step = &e->grammar.steps[index];
    if (step->rule < 0) return 1;
    double bound = 0;
    for (size_t i = 0, count = gsg_sets_of_step(e, index); i < count; i++) {
        bool open;
        int32_t restaurant = gsg_restaurant_of(e, step->parent, e->sets.at[i], false, &open);
        bound = fmax(bound, gsg_hdp_probability(&e->hdp, restaurant, (uint32_t)step->rule, e->grammar.step_base[index], open));
    }
    return bound;
}

void gsg_bound_steps(gsg_engine *e) {
    GSG_RESIZE(&e->store.memory, e->step_bound, (size_t)e->grammar.step_count);
    for (int32_t i = 0; i < e->grammar.step_count; i++) e->step_bound.at[i] = log(bound_step(e, i));
}
