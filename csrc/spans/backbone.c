/* Viterbi inside scores of the context-free backbone, with each rule at its best over all forms
   (Saparov, Saraswat and Mitchell 2017, equation 6). They are the search's first bounds. */
#include "spans/backbone.h"

/* Raises a symbol's score in the cell that is being filled. True if it rose. */
static inline bool lift(gsg_backbone *b, double *cell, int32_t symbol, double score) {
    if (score <= cell[symbol]) return false;
    if (cell[symbol] == -INFINITY) b->alive.at[b->alive.count++] = symbol;
    cell[symbol] = score;
    return true;
}

static void fill_words(gsg_backbone *b, double *cell, int32_t from, int32_t to, gsg_term word, double score) {
    const gsg_grammar *g = &b->model->grammar;
    for (int32_t symbol = g->family_count; symbol < g->symbol_count; symbol++)
        if (g->symbols[symbol].role == GSG_WORD && b->model->store.constants.at[g->symbols[symbol].word] == word &&
            gsg_has_room(b, symbol, from, to))
            lift(b, cell, symbol, score);
}

/* The copies are in the cell already. */
static void fill_leaves(gsg_backbone *b, double *cell, int32_t from, int32_t to, int weights) {
    gsg_model *m = b->model;
    const gsg_grammar *g = &m->grammar;
    for (size_t i = 0; i < m->preterminals.count; i++) {
        int32_t symbol = m->preterminals.at[i];
        double copied = cell[symbol];
        cell[symbol] = -INFINITY;
        if (!gsg_has_room(b, symbol, from, to)) continue;
        lift(b, cell, symbol, copied);
        if (g->symbols[symbol].role != GSG_OPEN) continue;
        double probability = weights != GSG_NO_WEIGHTS ? gsg_phrase_probability(m, symbol, symbol, true, from, to, NULL) : gsg_may_span(m, symbol, from, to);
        if (probability > 0) lift(b, cell, symbol, weights == GSG_ALL_WEIGHTS ? log(probability) + gsg_leaf_bound(b->spans, symbol, from, to) : 0);
    }
    if (to - from == 1) fill_words(b, cell, from, to, m->sentence.words[from], 0);
    GSG_EACH_ALIAS(alias, m, from, to)
        if (gsg_count(&m->store, alias->phrase) == 1) fill_words(b, cell, from, to, gsg_kid(&m->store, alias->phrase, 0), alias->log_weight);
}

static double best_join(const gsg_backbone *b, const gsg_step *step, int32_t from, int32_t to) {
    double best = -INFINITY;
    GSG_EACH_MIDDLE(middle, b, step, from, to, UINT64_MAX) {
        double both = gsg_inside(b, step->left, from, middle) + gsg_inside(b, step->right, middle, to);
        best = both > best ? both : best;
    }
    return best;
}

/* Most steps fail the first test, so all that it needs is read once. */
static void fill_binary(gsg_backbone *b, double *cell, int32_t from, int32_t to, bool weighted) {
    const gsg_model *m = b->model;
    const gsg_step *steps = m->grammar.steps;
    const int32_t *openers = &b->openers.at[(size_t)from * (size_t)m->grammar.symbol_count];
    const int32_t *firsts = m->binary_by_left.first.at, *numbers = m->binary_by_left.steps.at, width = b->width;
    const uint64_t *ends = gsg_positions(b, b->ends.at, 0, from), *starts = gsg_positions(b, b->starts.at, 0, to);
    for (int32_t i = 0, count = b->opener_counts.at[from]; i < count; i++) {
        const uint64_t *left = ends + openers[i] * width;
        for (int32_t at = firsts[openers[i]], end = firsts[openers[i] + 1]; at < end; at++) {
            int32_t number = numbers[at];
            const uint64_t *right = starts + steps[number].right * width;
            uint64_t any = left[0] & right[0];
            for (int32_t word = 1; word < width; word++) any |= left[word] & right[word];
            if (!any || !gsg_has_room(b, steps[number].parent, from, to)) continue;
            b->usable.at[number] = true;
            b->joins.at[b->joins.count++] = number;
            lift(b, cell, steps[number].parent, weighted ? best_join(b, &steps[number], from, to) + gsg_step_bound(b->spans, number, from, to) : 0);
        }
    }
}

/* `first` is where the cell's symbols begin in `alive`. */
static void fill_unary(gsg_backbone *b, double *cell, size_t first, int32_t from, int32_t to, bool weighted) {
    gsg_model *m = b->model;
    GSG_RESIZE(&m->store.memory, b->waiting, b->alive.count - first);
    memcpy(b->waiting.at, b->alive.at + first, b->waiting.count * sizeof *b->waiting.at);
    for (size_t next = 0; next < b->waiting.count; next++)
        GSG_EACH_STEP(number, m->unary_by_left, b->waiting.at[next]) {
            const gsg_step *step = &m->grammar.steps[number];
            if (!gsg_has_room(b, step->parent, from, to)) continue;
            b->usable.at[number] = true;
            if (lift(b, cell, step->parent, weighted ? cell[step->left] + gsg_step_bound(b->spans, number, from, to) : 0))
                GSG_PUSH(&m->store.memory, b->waiting, step->parent);
        }
}

static void note_span(gsg_backbone *b, int32_t symbol, int32_t from, int32_t to) {
    size_t symbols = (size_t)b->model->grammar.symbol_count, width = (size_t)b->width;
    uint64_t *ends = &b->ends.at[((size_t)from * symbols + (size_t)symbol) * width], before = 0;
    for (size_t word = 0; word < width; word++) before |= ends[word];
    if (!before) b->openers.at[(size_t)from * symbols + (size_t)b->opener_counts.at[from]++] = symbol;
    ends[to / 64] |= (uint64_t)1 << to % 64;
    b->starts.at[((size_t)to * symbols + (size_t)symbol) * width + (size_t)from / 64] |= (uint64_t)1 << from % 64;
}

static void fill_inside(gsg_backbone *b, int32_t from, int32_t to, int weights) {
    gsg_model *m = b->model;
    double *cell = &b->inside.at[gsg_place(m, 0, from, to)];
    size_t first = b->alive.count, range = 2 * gsg_cell(from, to);
    gsg_tick(&m->store, to - from);
    GSG_RESERVE(&m->store.memory, b->alive, first + (size_t)m->grammar.symbol_count);
    GSG_RESERVE(&m->store.memory, b->joins, b->joins.count + (size_t)m->grammar.step_count + 1);
    b->alive_from.at[range] = (int32_t)first;
    b->joins_from.at[range] = (int32_t)b->joins.count;
    fill_leaves(b, cell, from, to, weights);
    fill_binary(b, cell, from, to, weights == GSG_ALL_WEIGHTS);
    fill_unary(b, cell, first, from, to, weights == GSG_ALL_WEIGHTS);
    for (size_t i = first; i < b->alive.count; i++) note_span(b, b->alive.at[i], from, to);
    b->alive_from.at[range + 1] = (int32_t)b->alive.count;
    b->joins_from.at[range + 1] = (int32_t)b->joins.count;
}

void gsg_fill_backbone(gsg_backbone *b, int weights, bool is_for_parts) {
    gsg_model *m = b->model;
    gsg_memory *memory = &m->store.memory;
    int32_t length = m->sentence.length;
    size_t size = gsg_place(m, 0, 0, length + 1), places = ((size_t)length + 1) * (size_t)m->grammar.symbol_count;
    b->is_for_parts = is_for_parts;
    b->is_pruned = false;
    b->width = length / 64 + 1;
    b->alive.count = b->joins.count = 0;
    gsg_fill_with_nothing(memory, &b->inside, size);
    GSG_RESIZE(memory, b->alive_from, 2 * gsg_cell(0, length + 1));
    GSG_RESIZE(memory, b->joins_from, b->alive_from.count);
    GSG_RESIZE(memory, b->openers, places);
    GSG_ZEROS(memory, b->opener_counts, (size_t)length + 1);
    GSG_ZEROS(memory, b->ends, places * (size_t)b->width);
    GSG_ZEROS(memory, b->starts, b->ends.count);
    GSG_ZEROS(memory, b->usable, (size_t)m->grammar.step_count);
    for (const gsg_copy *copy = m->sentence.copies; copy < m->sentence.copies + m->sentence.copy_count; copy++) {
        double *score = &b->inside.at[gsg_place(m, copy->symbol, copy->from, copy->to)];
        double own = weights == GSG_ALL_WEIGHTS ? gsg_node_score(b->spans, copy->symbol, GSG_COPIED, 0, copy->from, copy->to) : 0;
        *score = fmax(*score, copy->log_probability + own);
    }
    for (int32_t width = 1; width <= length; width++)
        for (int32_t from = 0; from + width <= length; from++) fill_inside(b, from, from + width, weights);
}
