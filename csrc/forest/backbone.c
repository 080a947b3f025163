/* Viterbi inside scores of the context-free backbone, with each rule at its best over all forms
   (Saparov, Saraswat and Mitchell 2017, equation 6). They are the search's first bounds. */
#include "engine.h"

void gsg_intern_phrases(gsg_engine *e, const gsg_sentence *sentence) {
    gsg_store *s = &e->store;
    gsg_backbone *b = &e->backbone;
    int32_t longest = sentence->longest_phrase;
    for (int32_t symbol = 0; symbol < e->grammar.family_count; symbol++)
        if (e->grammar.symbols[symbol].role == GSG_OPEN && e->grammar.symbols[symbol].max_words > longest)
            longest = e->grammar.symbols[symbol].max_words;
    b->sentence = *sentence;
    b->is_for_parts = false;
    GSG_RESIZE(&s->memory, b->first_alias, sentence->alias_count ? gsg_cell(0, sentence->length + 1) : 0);
    GSG_RESIZE(&s->memory, b->next_alias, (size_t)sentence->alias_count);
    for (size_t i = 0; i < b->first_alias.count; i++) b->first_alias.at[i] = -1;
    for (int32_t i = 0; i < sentence->alias_count; i++) {
        int32_t *first = &b->first_alias.at[gsg_cell(sentence->aliases[i].from, sentence->aliases[i].to)];
        b->next_alias.at[i] = *first;
        *first = i;
    }
    GSG_RESIZE(&s->memory, b->phrases, gsg_cell(0, sentence->length + 1));
    for (int32_t from = 0; from < sentence->length; from++)
        for (int32_t to = from + 1; to <= sentence->length && to - from <= longest; to++) {
            size_t base = s->stack.count;
            for (int32_t i = from; i < to; i++) gsg_stack(s, sentence->words[i]);
            b->phrases.at[gsg_cell(from, to)] = gsg_make(s, GSG_LIST, base);
        }
}

/* Training has not yet counted the lexicon, but has its anchors. */
bool gsg_is_listed(const gsg_engine *e, int32_t symbol, int32_t from, int32_t to) {
    const gsg_sentence *sentence = &e->backbone.sentence;
    for (int32_t i = 0; i < sentence->anchor_count; i++)
        if (sentence->anchors[i].symbol == symbol && sentence->anchors[i].from == from && sentence->anchors[i].to == to) return true;
    return gsg_hdp_find(&e->hdp, symbol, e->backbone.phrases.at[gsg_cell(from, to)]) >= 0;
}

/* Raises a symbol's score in the cell that is being filled. True if it rose. */
static inline bool lift(gsg_engine *e, double *cell, int32_t symbol, double score) {
    if (score <= cell[symbol]) return false;
    if (cell[symbol] == -INFINITY) e->backbone.alive.at[e->backbone.alive.count++] = symbol;
    cell[symbol] = score;
    return true;
}

static void fill_words(gsg_engine *e, double *cell, int32_t from, int32_t to, gsg_term word, double score) {
    const gsg_grammar *g = &e->grammar;
    for (int32_t symbol = g->family_count; symbol < g->symbol_count; symbol++)
        if (g->symbols[symbol].role == GSG_WORD && e->store.constants.at[g->symbols[symbol].word] == word && gsg_has_room(e, symbol, from, to))
            lift(e, cell, symbol, score);
}

/* The copies are in the cell already. */
static void fill_leaves(gsg_engine *e, double *cell, int32_t from, int32_t to, bool weighted) {
    const gsg_grammar *g = &e->grammar;
    for (int32_t symbol = 0; symbol < g->family_count; symbol++) {
        if (g->symbols[symbol].role == GSG_INTERIOR) continue;
        double copied = cell[symbol];
        cell[symbol] = -INFINITY;
        if (!gsg_has_room(e, symbol, from, to)) continue;
        lift(e, cell, symbol, copied);
        if (g->symbols[symbol].role != GSG_OPEN) continue;
        double probability = weighted ? gsg_phrase_probability(e, symbol, symbol, true, from, to, NULL) : gsg_may_span(e, symbol, from, to);
        if (probability > 0) lift(e, cell, symbol, log(probability) + gsg_leaf_bound(e, symbol, from, to));
    }
    if (to - from == 1) fill_words(e, cell, from, to, e->backbone.sentence.words[from], 0);
    GSG_EACH_ALIAS(alias, e, from, to)
        if (gsg_count(&e->store, alias->phrase) == 1) fill_words(e, cell, from, to, gsg_kid(&e->store, alias->phrase, 0), alias->log_weight);
}

static void fill_binary(gsg_engine *e, double *cell, int32_t from, int32_t to, bool weighted) {
    gsg_backbone *b = &e->backbone;
    const int32_t *openers = &b->openers.at[(size_t)from * (size_t)e->grammar.symbol_count];
    for (int32_t i = 0; i < b->opener_counts.at[from]; i++)
        GSG_EACH_STEP(number, e->binary_by_left, openers[i]) {
            const gsg_step *step = &e->grammar.steps[number];
            uint64_t any = 0;
            for (int32_t word = from / 64; word <= to / 64; word++) any |= gsg_middles(e, step, from, to, word);
            if (!any || !gsg_has_room(e, step->parent, from, to)) continue;
            b->usable.at[number] = true;
            b->joins.at[b->joins.count++] = number;
            double best = weighted ? -INFINITY : 0;
            if (weighted) GSG_EACH_MIDDLE(middle, e, step, from, to, UINT64_MAX) {
                double both = gsg_inside(e, step->left, from, middle) + gsg_inside(e, step->right, middle, to);
                best = both > best ? both : best;
            }
            lift(e, cell, step->parent, weighted ? best + gsg_step_bound(e, number, from, to) : 0);
        }
}

/* `first` is where the cell's symbols begin in `alive`. */
static void fill_unary(gsg_engine *e, double *cell, size_t first, int32_t from, int32_t to, bool weighted) {
    gsg_backbone *b = &e->backbone;
    GSG_RESIZE(&e->store.memory, b->waiting, b->alive.count - first);
    memcpy(b->waiting.at, b->alive.at + first, b->waiting.count * sizeof *b->waiting.at);
    for (size_t next = 0; next < b->waiting.count; next++)
        GSG_EACH_STEP(number, e->unary_by_left, b->waiting.at[next]) {
            const gsg_step *step = &e->grammar.steps[number];
            if (!gsg_has_room(e, step->parent, from, to)) continue;
            b->usable.at[number] = true;
            if (lift(e, cell, step->parent, weighted ? cell[step->left] + gsg_step_bound(e, number, from, to) : 0))
                GSG_PUSH(&e->store.memory, b->waiting, step->parent);
        }
}

static void note_span(gsg_engine *e, int32_t symbol, int32_t from, int32_t to) {
    gsg_backbone *b = &e->backbone;
    size_t symbols = (size_t)e->grammar.symbol_count, width = (size_t)b->width;
    uint64_t *ends = &b->ends.at[((size_t)from * symbols + (size_t)symbol) * width], before = 0;
    for (size_t word = 0; word < width; word++) before |= ends[word];
    if (!before) b->openers.at[(size_t)from * symbols + (size_t)b->opener_counts.at[from]++] = symbol;
    ends[to / 64] |= (uint64_t)1 << to % 64;
    b->starts.at[((size_t)to * symbols + (size_t)symbol) * width + (size_t)from / 64] |= (uint64_t)1 << from % 64;
}

static void fill_inside(gsg_engine *e, int32_t from, int32_t to, int weights) {
    gsg_backbone *b = &e->backbone;
    double *cell = &b->inside.at[gsg_place(e, 0, from, to)];
    size_t first = b->alive.count, range = 2 * gsg_cell(from, to);
    gsg_tick(&e->store, to - from);
    GSG_RESERVE(&e->store.memory, b->alive, first + (size_t)e->grammar.symbol_count);
    GSG_RESERVE(&e->store.memory, b->joins, b->joins.count + (size_t)e->grammar.step_count + 1);
    b->alive_from.at[range] = (int32_t)first;
    b->joins_from.at[range] = (int32_t)b->joins.count;
    fill_leaves(e, cell, from, to, weights != GSG_NO_WEIGHTS);
    fill_binary(e, cell, from, to, weights == GSG_ALL_WEIGHTS);
    fill_unary(e, cell, first, from, to, weights == GSG_ALL_WEIGHTS);
    for (size_t i = first; i < b->alive.count; i++) note_span(e, b->alive.at[i], from, to);
    b->alive_from.at[range + 1] = (int32_t)b->alive.count;
    b->joins_from.at[range + 1] = (int32_t)b->joins.count;
}

void gsg_fill_backbone(gsg_engine *e, int weights) {
    gsg_backbone *b = &e->backbone;
    gsg_memory *memory = &e->store.memory;
    int32_t length = b->sentence.length;
    size_t size = gsg_place(e, 0, 0, length + 1), places = ((size_t)length + 1) * (size_t)e->grammar.symbol_count;
    b->width = length / 64 + 1;
    b->alive.count = b->joins.count = 0;
    GSG_RESIZE(memory, b->inside, size);
    GSG_RESIZE(memory, b->alive_from, 2 * gsg_cell(0, length + 1));
    GSG_RESIZE(memory, b->joins_from, b->alive_from.count);
    GSG_RESIZE(memory, b->openers, places);
    GSG_ZEROS(memory, b->opener_counts, (size_t)length + 1);
    GSG_ZEROS(memory, b->ends, places * (size_t)b->width);
    GSG_ZEROS(memory, b->starts, b->ends.count);
    GSG_ZEROS(memory, b->usable, (size_t)e->grammar.step_count);
    /* By doubling, since memcpy is much faster than a plain loop. */
    b->inside.at[0] = -INFINITY;
    for (size_t done = 1; done < size; done *= 2) memcpy(b->inside.at + done, b->inside.at, (done < size - done ? done : size - done) * sizeof *b->inside.at);
    for (const gsg_copy *copy = b->sentence.copies; copy < b->sentence.copies + b->sentence.copy_count; copy++) {
        double *score = &b->inside.at[gsg_place(e, copy->symbol, copy->from, copy->to)];
        *score = fmax(*score, copy->log_probability + gsg_node_score(e, copy->symbol, GSG_COPIED, 0, copy->from, copy->to));
    }
    for (int32_t width = 1; width <= length; width++)
        for (int32_t from = 0; from + width <= length; from++) fill_inside(e, from, from + width, weights);
}
