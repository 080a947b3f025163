/* Inside and outside sums of the span scores over the backbone: a conditional random field.

   The backbone has no forms, so each node's value is summed over on its own. Sums are plain
   numbers, and each span has a scale of its own, in logs, that keeps them near 1. */
#include "engine.h"

static const double CYCLE_FACTOR = 0.3;

static double *sums_at(const gsg_engine *e, const gsg_doubles *all, int32_t from, int32_t to) { return all->at + gsg_place(e, 0, from, to); }

static double sum_of_values(const gsg_spans *p, const float *scores, const int32_t *values, int32_t count) {
    double sum = 0;
    for (int32_t i = 0; i < count; i++) sum += values[i] ? expf(fminf(gsg_value_score(p, scores, values[i]), 80)) : 1;
    return sum;
}

/* `factors` remembers each step's and then each group's for the present span, or has 0. */
static double factor_of(gsg_engine *e, int32_t step, const float *scores) {
    gsg_spans *p = &e->spans;
    gsg_labelling own = p->of_step.at[step];
    double *known = &p->factors.at[step], *group = &p->factors.at[e->grammar.step_count + own.group];
    if (*known) return *known;
    if (gsg_is_on_cycle(e, &e->grammar.steps[step])) return *known = CYCLE_FACTOR;
    if (!*group) *group = sum_of_values(p, scores, p->members.at + p->groups.at[own.group].first, p->groups.at[own.group].count);
    return *known = *group * (own.label ? exp(scores[own.label]) : 1);
}

static void forget_factors(gsg_spans *p) { memset(p->factors.at, 0, p->factors.count * sizeof *p->factors.at); }

static bool is_leaf_there(const gsg_engine *e, int32_t symbol) {
    int32_t role = e->grammar.symbols[symbol].role;
    return role != GSG_INTERIOR && role != GSG_PREFIX;
}

static double leaf_sum(gsg_engine *e, int32_t symbol, int32_t from, int32_t to, double scale) {
    if (symbol >= e->grammar.family_count) return exp(-scale);
    const float *scores = gsg_span_scores(e, from, to);
    const int32_t *values;
    int32_t count = gsg_leaf_values(e, symbol, from, to, &values);
    return exp(scores[e->spans.of_leaf.at[symbol].label] - scale) * sum_of_values(&e->spans, scores, values, count);
}

#define EACH_ALIVE(name, e, from, to) \
    for (int32_t next_ = (e)->backbone.alive_from.at[2 * gsg_cell(from, to)], name; \
         next_ < (e)->backbone.alive_from.at[2 * gsg_cell(from, to) + 1] && (name = (e)->backbone.alive.at[next_], true); next_++)

static double scale_of_halves(const gsg_spans *p, int32_t from, int32_t middle, int32_t to) {
    return p->scales.at[gsg_cell(from, middle)] + p->scales.at[gsg_cell(middle, to)];
}

static void sum_span(gsg_engine *e, int32_t from, int32_t to) {
    gsg_spans *p = &e->spans;
    const gsg_step *steps = e->grammar.steps;
    const float *scores = gsg_span_scores(e, from, to);
    double *sums = sums_at(e, &p->inside, from, to), scale = -INFINITY, most = 0;
    for (int32_t middle = from + 1; middle < to; middle++) scale = fmax(scale, scale_of_halves(p, from, middle, to));
    if (scale == -INFINITY) scale = 0;
    forget_factors(p);
    EACH_ALIVE(symbol, e, from, to)
        if (is_leaf_there(e, symbol)) sums[symbol] = leaf_sum(e, symbol, from, to, scale);
    for (int32_t middle = from + 1; middle < to; middle++) {
        const double *left = sums_at(e, &p->inside, from, middle), *right = sums_at(e, &p->inside, middle, to);
        double share = exp(scale_of_halves(p, from, middle, to) - scale);
        if (share > 0) EACH_ALIVE(symbol, e, from, middle)
            GSG_EACH_STEP(step, e->by_left, symbol)
                if (steps[step].right >= 0 && right[steps[step].right] > 0 && gsg_has_room(e, steps[step].parent, from, to))
                    sums[steps[step].parent] += share * left[symbol] * right[steps[step].right] * factor_of(e, step, scores);
    }
    for (size_t i = 0; i < p->unary_order.count; i++) {
        int32_t step = p->unary_order.at[i];
        if (sums[steps[step].left] > 0 && gsg_has_room(e, steps[step].parent, from, to))
            sums[steps[step].parent] += sums[steps[step].left] * factor_of(e, step, scores);
    }
    EACH_ALIVE(symbol, e, from, to) most = fmax(most, sums[symbol]);
    if (most > 0) EACH_ALIVE(symbol, e, from, to) sums[symbol] /= most;
    p->scales.at[gsg_cell(from, to)] = scale + log(most);
}

static void clear_sums(gsg_engine *e, gsg_doubles *sums, size_t count) {
    GSG_RESIZE(&e->store.memory, *sums, count);
    memset(sums->at, 0, count * sizeof *sums->at);
}

double gsg_sum_spans(gsg_engine *e) {
    gsg_spans *p = &e->spans;
    int32_t length = e->backbone.sentence.length;
    clear_sums(e, &p->inside, e->backbone.inside.count);
    clear_sums(e, &p->scales, gsg_cell(0, length + 1));
    clear_sums(e, &p->factors, (size_t)e->grammar.step_count + p->groups.count);
    for (int32_t width = 1; width <= length; width++)
        for (int32_t from = 0; from + width <= length; from++) {
            gsg_tick(&e->store, width);
            sum_span(e, from, from + width);
        }
    return log(sums_at(e, &p->inside, 0, length)[e->grammar.start]) + p->scales.at[gsg_cell(0, length)];
}

/* Shares an expected count among the values. */
static void expect_values(const gsg_spans *p, const float *scores, float *counts, const int32_t *values, int32_t size, double count) {
    if (count < 1e-6 || (size == 1 && !values[0])) return;
    double each = count / sum_of_values(p, scores, values, size);
    for (int32_t i = 0; i < size; i++) {
        float own = (float)(each * sum_of_values(p, scores, values + i, 1));
        counts[p->values.at[values[i]].label] += own;
        counts[p->values.at[values[i]].shared] += own;
    }
}

static void expect_step(const gsg_spans *p, float *counts, int32_t step, double count) {
    counts[p->of_step.at[step].label] += (float)count;
    counts[p->labels + p->of_step.at[step].group] += (float)count;
}

/* The steps of `sum_span`, backwards. */
static void sum_outside(gsg_engine *e, int32_t from, int32_t to) {
    gsg_spans *p = &e->spans;
    const gsg_step *steps = e->grammar.steps;
    const float *scores = gsg_span_scores(e, from, to);
    float *counts = p->counts.at + gsg_cell(from, to) * (size_t)p->stride;
    double *sums = sums_at(e, &p->inside, from, to), *outer = sums_at(e, &p->outside, from, to), scale = p->scales.at[gsg_cell(from, to)], total = 0;
    EACH_ALIVE(symbol, e, from, to) total += outer[symbol] * sums[symbol];
    if (!(total > 1e-7)) return;
    forget_factors(p);
    for (size_t i = p->unary_order.count; i--;) {
        int32_t step = p->unary_order.at[i];
        if (!outer[steps[step].parent] || !sums[steps[step].left]) continue;
        double passed = outer[steps[step].parent] * factor_of(e, step, scores);
        outer[steps[step].left] += passed;
        expect_step(p, counts, step, passed * sums[steps[step].left]);
    }
    for (int32_t middle = from + 1; middle < to; middle++) {
        const double *left = sums_at(e, &p->inside, from, middle), *right = sums_at(e, &p->inside, middle, to);
        double *left_outer = sums_at(e, &p->outside, from, middle), *right_outer = sums_at(e, &p->outside, middle, to);
        double share = exp(scale_of_halves(p, from, middle, to) - scale);
        if (share > 0) EACH_ALIVE(symbol, e, from, middle)
            GSG_EACH_STEP(step, e->by_left, symbol) {
                int32_t other = steps[step].right;
                if (other < 0 || !right[other] || !outer[steps[step].parent]) continue;
                double passed = share * outer[steps[step].parent] * factor_of(e, step, scores);
                left_outer[symbol] += passed * right[other];
                right_outer[other] += passed * left[symbol];
                expect_step(p, counts, step, passed * left[symbol] * right[other]);
            }
    }
    for (size_t i = 1; i < p->groups.count; i++)
        expect_values(p, scores, counts, p->members.at + p->groups.at[i].first, p->groups.at[i].count, counts[(size_t)p->labels + i]);
    EACH_ALIVE(symbol, e, from, to) {
        if (symbol >= e->grammar.family_count || !is_leaf_there(e, symbol)) continue;
        const int32_t *values;
        int32_t size = gsg_leaf_values(e, symbol, from, to, &values);
        counts[p->of_leaf.at[symbol].label] += (float)(outer[symbol] * sums[symbol]);
        expect_values(p, scores, counts, values, size, outer[symbol] * sums[symbol]);
    }
}

void gsg_expect_labels(gsg_engine *e) {
    gsg_spans *p = &e->spans;
    int32_t length = e->backbone.sentence.length, start = e->grammar.start;
    clear_sums(e, &p->outside, p->inside.count);
    GSG_RESIZE(&e->store.memory, p->counts, p->scores.count);
    memset(p->counts.at, 0, p->counts.count * sizeof *p->counts.at);
    sums_at(e, &p->outside, 0, length)[start] = 1 / sums_at(e, &p->inside, 0, length)[start];
    for (int32_t width = length; width > 0; width--)
        for (int32_t from = 0; from + width <= length; from++) sum_outside(e, from, from + width);
}
