/* Inside and outside sums of the span scores over the backbone: a conditional random field.

   The backbone has no forms, so each node's value is summed over on its own. Sums are plain
   numbers, and each span has a scale of its own, in logs, that keeps them near 1. */
#include "spans/backbone.h"

static const double CYCLE_FACTOR = 0.3;
static const double NEGLIGIBLE = 1e-6, UNLIKELY_SPAN = 1e-4; /* as expected counts */

static double *sums_at(const gsg_backbone *b, const gsg_doubles *all, int32_t from, int32_t to) {
    return all->at + gsg_place(b->model, 0, from, to);
}

static inline float capped(float score) { return score < 80 ? score : 80; }

static double sum_of_values(const gsg_spans *p, const float *scores, const int32_t *values, int32_t count) {
    double sum = 0;
    for (int32_t i = 0; i < count; i++) sum += values[i] ? expf(capped(gsg_value_score(p, scores, values[i]))) : 1;
    return sum;
}

/* `factors` remembers each group's for the present span, or has 0. */
static inline double factor_of(gsg_backbone *b, int32_t step, const float *scores) {
    gsg_spans *p = b->spans;
    gsg_labelling own = p->of_step.at[step];
    double *group = &p->factors.at[own.group];
    if (!*group) *group = sum_of_values(p, scores, p->members.at + p->groups.at[own.group].first, p->groups.at[own.group].count);
    return own.label ? *group * exp(scores[own.label]) : *group;
}

static double unary_factor(gsg_backbone *b, int32_t step, const float *scores) {
    return gsg_is_on_cycle(b->model, &b->model->grammar.steps[step]) ? CYCLE_FACTOR : factor_of(b, step, scores);
}

static bool is_leaf_there(const gsg_backbone *b, int32_t symbol) {
    int32_t role = b->model->grammar.symbols[symbol].role;
    return role != GSG_INTERIOR && role != GSG_PREFIX;
}

static double leaf_sum(gsg_backbone *b, int32_t symbol, int32_t from, int32_t to, double scale) {
    if (symbol >= b->model->grammar.family_count) return exp(-scale);
    const float *scores = gsg_span_scores(b->spans, from, to);
    const int32_t *values;
    int32_t count = gsg_leaf_values(b->spans, symbol, from, to, &values);
    return exp(scores[b->spans->of_leaf.at[symbol].label] - scale) * sum_of_values(b->spans, scores, values, count);
}

#define EACH_JOIN(name, b, from, to) GSG_EACH_IN_CELL(name, (b)->joins, (b)->joins_from, from, to)

static double scale_of_halves(const gsg_spans *p, int32_t from, int32_t middle, int32_t to) {
    return p->scales.at[gsg_cell(from, middle)] + p->scales.at[gsg_cell(middle, to)];
}

/* Lists in `middles` where the children of any of the span's steps can meet. There are often few. */
static void list_middles(gsg_backbone *b, int32_t from, int32_t to) {
    gsg_ints *middles = &b->spans->middles;
    middles->count = 0;
    for (int32_t word = from / 64; word <= to / 64; word++) {
        uint64_t bits = 0;
        EACH_JOIN(number, b, from, to) bits |= gsg_middles(b, &b->model->grammar.steps[number], from, to, word);
        for (; bits; bits &= bits - 1) middles->at[middles->count++] = 64 * word + __builtin_ctzll(bits);
    }
}

/* Forgets the factors, and sets `shares`: by middle, the scale of the halves against the span's. */
static void enter_span(gsg_spans *p, int32_t from, int32_t to, double scale) {
    memset(p->factors.at, 0, p->factors.count * sizeof *p->factors.at);
    for (const int32_t *middle = p->middles.at; middle < p->middles.at + p->middles.count; middle++)
        p->shares.at[*middle] = exp(scale_of_halves(p, from, *middle, to) - scale);
}

static void sum_span(gsg_backbone *b, int32_t from, int32_t to) {
    gsg_spans *p = b->spans;
    const gsg_step *steps = b->model->grammar.steps;
    const float *scores = gsg_span_scores(b->spans, from, to);
    double *sums = sums_at(b, &p->inside, from, to), scale = -INFINITY, most = 0;
    list_middles(b, from, to);
    for (size_t i = 0; i < p->middles.count; i++) {
        double own = scale_of_halves(p, from, p->middles.at[i], to);
        scale = own > scale ? own : scale;
    }
    if (scale == -INFINITY) scale = 0;
    enter_span(p, from, to, scale);
    GSG_EACH_ALIVE(symbol, b, from, to)
        if (is_leaf_there(b, symbol)) sums[symbol] = leaf_sum(b, symbol, from, to, scale);
    EACH_JOIN(number, b, from, to) {
        const gsg_step *step = &steps[number];
        double sum = 0;
        GSG_EACH_MIDDLE(middle, b, step, from, to, UINT64_MAX)
            sum += p->shares.at[middle] * sums_at(b, &p->inside, from, middle)[step->left] * sums_at(b, &p->inside, middle, to)[step->right];
        if (sum > 0) sums[step->parent] += sum * factor_of(b, number, scores);
    }
    for (size_t i = 0; i < p->unary_order.count; i++) {
        int32_t step = p->unary_order.at[i];
        if (sums[steps[step].left] > 0 && gsg_has_room(b, steps[step].parent, from, to))
            sums[steps[step].parent] += sums[steps[step].left] * unary_factor(b, step, scores);
    }
    GSG_EACH_ALIVE(symbol, b, from, to) most = sums[symbol] > most ? sums[symbol] : most;
    if (most > 0) GSG_EACH_ALIVE(symbol, b, from, to) sums[symbol] /= most;
    p->scales.at[gsg_cell(from, to)] = scale + log(most);
}

double gsg_sum_spans(gsg_backbone *b) {
    gsg_model *m = b->model;
    gsg_spans *p = b->spans;
    int32_t length = m->sentence.length;
    GSG_ZEROS(&m->store.memory, p->inside, b->inside.count);
    GSG_ZEROS(&m->store.memory, p->scales, gsg_cell(0, length + 1));
    GSG_ZEROS(&m->store.memory, p->factors, p->groups.count);
    GSG_ZEROS(&m->store.memory, p->shares, (size_t)length);
    GSG_RESIZE(&m->store.memory, p->middles, (size_t)length);
    for (int32_t width = 1; width <= length; width++)
        for (int32_t from = 0; from + width <= length; from++) {
            gsg_tick(&m->store, width);
            sum_span(b, from, from + width);
        }
    return log(sums_at(b, &p->inside, 0, length)[m->grammar.start]) + p->scales.at[gsg_cell(0, length)];
}

/* Shares an expected count among the values. */
static void expect_values(const gsg_spans *p, const float *scores, float *counts, const int32_t *values, int32_t size, double count) {
    if (count < NEGLIGIBLE || (size == 1 && !values[0])) return;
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
static void sum_outside(gsg_backbone *b, int32_t from, int32_t to) {
    gsg_model *m = b->model;
    gsg_spans *p = b->spans;
    const gsg_step *steps = m->grammar.steps;
    const float *scores = gsg_span_scores(b->spans, from, to);
    double *sums = sums_at(b, &p->inside, from, to), *outer = sums_at(b, &p->outside, from, to), scale = p->scales.at[gsg_cell(from, to)], total = 0;
    GSG_EACH_ALIVE(symbol, b, from, to) total += outer[symbol] * sums[symbol];
    if (!(total > UNLIKELY_SPAN)) return;
    float *counts = gsg_counts_of(p, gsg_cell(from, to));
    list_middles(b, from, to);
    enter_span(p, from, to, scale);
    for (size_t i = p->unary_order.count; i--;) {
        int32_t step = p->unary_order.at[i];
        if (!(outer[steps[step].parent] * sums[steps[step].parent] > NEGLIGIBLE) || !sums[steps[step].left]) continue;
        double passed = outer[steps[step].parent] * unary_factor(b, step, scores);
        outer[steps[step].left] += passed;
        expect_step(p, counts, step, passed * sums[steps[step].left]);
    }
    EACH_JOIN(number, b, from, to) {
        const gsg_step *step = &steps[number];
        if (!(outer[step->parent] * sums[step->parent] > NEGLIGIBLE)) continue;
        double passed = outer[step->parent] * factor_of(b, number, scores), count = 0;
        GSG_EACH_MIDDLE(middle, b, step, from, to, UINT64_MAX) {
            size_t left = gsg_place(m, step->left, from, middle), right = gsg_place(m, step->right, middle, to);
            double share = passed * p->shares.at[middle], to_left = share * p->inside.at[right];
            p->outside.at[left] += to_left;
            p->outside.at[right] += share * p->inside.at[left];
            count += to_left * p->inside.at[left];
        }
        expect_step(p, counts, number, count);
    }
    for (size_t i = 1; i < p->groups.count; i++)
        expect_values(p, scores, counts, p->members.at + p->groups.at[i].first, p->groups.at[i].count, counts[(size_t)p->labels + i]);
    GSG_EACH_ALIVE(symbol, b, from, to) {
        if (symbol >= m->grammar.family_count || !is_leaf_there(b, symbol)) continue;
        if (!(outer[symbol] * sums[symbol] > NEGLIGIBLE)) continue;
        const int32_t *values;
        int32_t size = gsg_leaf_values(b->spans, symbol, from, to, &values);
        counts[p->of_leaf.at[symbol].label] += (float)(outer[symbol] * sums[symbol]);
        expect_values(p, scores, counts, values, size, outer[symbol] * sums[symbol]);
    }
    counts[0] = 0; /* which is no label */
}

void gsg_expect_labels(gsg_backbone *b) {
    gsg_model *m = b->model;
    gsg_spans *p = b->spans;
    int32_t length = m->sentence.length, start = m->grammar.start;
    GSG_ZEROS(&m->store.memory, p->outside, p->inside.count);
    GSG_RESIZE(&m->store.memory, p->counts, p->scores.count);
    GSG_ZEROS(&m->store.memory, p->is_counted, gsg_layout_of(length).end);
    sums_at(b, &p->outside, 0, length)[start] = 1 / sums_at(b, &p->inside, 0, length)[start];
    for (int32_t width = length; width > 0; width--)
        for (int32_t from = 0; from + width <= length; from++) sum_outside(b, from, from + width);
}
