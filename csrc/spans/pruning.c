/* Coarse-to-fine pruning (Charniak and others 2006), for a search that is too long to be exact.

   A symbol stays on a span only if the backbone's best derivation through it is near the best of
   all. The rest of the sentence counts alike in both, so one depth suits any length. */
#include "spans/backbone.h"

/* True if the symbol's outside score rose, and keeps it on its span. */
static bool reach(gsg_backbone *b, size_t place, double outside, double floor) {
    if (outside + b->inside.at[place] < floor || outside <= b->outside.at[place]) return false;
    b->outside.at[place] = outside;
    return true;
}

static void pass_down(gsg_backbone *b, int32_t symbol, int32_t from, int32_t to, double floor) {
    gsg_model *m = b->model;
    GSG_EACH_STEP(number, m->by_parent, symbol) {
        const gsg_step *step = &m->grammar.steps[number];
        if (!b->usable.at[number]) continue;
        double above = b->outside.at[gsg_place(m, symbol, from, to)] + gsg_step_bound(b->spans, number, from, to);
        if (step->right < 0) {
            if (reach(b, gsg_place(m, step->left, from, to), above, floor)) GSG_PUSH(&m->store.memory, b->waiting, step->left);
            continue;
        }
        GSG_EACH_MIDDLE(middle, b, step, from, to, UINT64_MAX) {
            size_t left = gsg_place(m, step->left, from, middle), right = gsg_place(m, step->right, middle, to);
            reach(b, left, above + b->inside.at[right], floor);
            reach(b, right, above + b->inside.at[left], floor);
        }
    }
}

static void drop(gsg_backbone *b, int32_t symbol, int32_t from, int32_t to) {
    b->inside.at[gsg_place(b->model, symbol, from, to)] = -INFINITY;
    gsg_positions(b, b->ends.at, symbol, from)[to / 64] &= ~((uint64_t)1 << to % 64);
    gsg_positions(b, b->starts.at, symbol, to)[from / 64] &= ~((uint64_t)1 << from % 64);
}

/* All that can reach a span has been done by now, since the wider spans come first. */
static void prune_span(gsg_backbone *b, int32_t from, int32_t to, double floor) {
    const double *outside = &b->outside.at[gsg_place(b->model, 0, from, to)];
    b->waiting.count = 0;
    GSG_EACH_ALIVE(symbol, b, from, to)
        if (outside[symbol] > -INFINITY) GSG_PUSH(&b->model->store.memory, b->waiting, symbol);
    for (size_t next = 0; next < b->waiting.count; next++) pass_down(b, b->waiting.at[next], from, to, floor);
    GSG_EACH_ALIVE(symbol, b, from, to)
        if (outside[symbol] == -INFINITY) drop(b, symbol, from, to);
}

void gsg_prune_backbone(gsg_backbone *b, double depth) {
    gsg_model *m = b->model;
    int32_t length = m->sentence.length;
    size_t whole = gsg_place(m, m->grammar.start, 0, length);
    if (b->inside.at[whole] == -INFINITY) return;
    double floor = b->inside.at[whole] - depth;
    gsg_fill_with_nothing(&m->store.memory, &b->outside, b->inside.count);
    b->outside.at[whole] = 0;
    b->is_pruned = true;
    for (int32_t width = length; width > 0; width--)
        for (int32_t from = 0; from + width <= length; from++) prune_span(b, from, from + width, floor);
}
