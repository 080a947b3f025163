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

static inline bool lift(double *score, double candidate) {
    if (candidate <= *score) return false;
    *score = candidate;
    return true;
}

static void fill_leaves(gsg_engine *e, double *cell, int32_t from, int32_t to, bool weighted) {
    const gsg_grammar *g = &e->grammar;
    for (int32_t symbol = 0; symbol < (to - from == 1 ? g->symbol_count : g->family_count); symbol++) {
        const gsg_symbol *row = &g->symbols[symbol];
        if (row->role == GSG_WORD && e->store.constants.at[row->word] == e->backbone.sentence.words[from])
            cell[symbol] = 0;
        if (row->role != GSG_OPEN) continue;
        double probability = weighted ? gsg_phrase_probability(e, symbol, symbol, true, from, to, NULL) : gsg_may_span(e, symbol, from, to);
        if (probability > 0) lift(&cell[symbol], log(probability) + gsg_leaf_bound(e, symbol, from, to));
    }
    GSG_EACH_ALIAS(alias, e, from, to)
        for (int32_t symbol = g->family_count; gsg_count(&e->store, alias->phrase) == 1 && symbol < g->symbol_count; symbol++)
            if (g->symbols[symbol].role == GSG_WORD && e->store.constants.at[g->symbols[symbol].word] == gsg_kid(&e->store, alias->phrase, 0))
                lift(&cell[symbol], alias->log_weight);
}

static inline double weight(const gsg_engine *e, int32_t step, int32_t from, int32_t to, bool weighted) {
    return weighted ? gsg_step_bound(e, step, from, to) : 0;
}

static void fill_inside(gsg_engine *e, int32_t from, int32_t to, bool weighted) {
    gsg_backbone *b = &e->backbone;
    const gsg_step *steps = e->grammar.steps;
    double *cell = &b->inside.at[gsg_place(e, 0, from, to)];
    gsg_tick(&e->store, to - from);
    fill_leaves(e, cell, from, to, weighted);
    for (int32_t middle = from + 1; middle < to; middle++) {
        const double *left = &b->inside.at[gsg_place(e, 0, from, middle)];
        const double *right = &b->inside.at[gsg_place(e, 0, middle, to)];
        const int32_t *range = &b->alive_from.at[2 * gsg_cell(from, middle)];
        for (int32_t i = range[0]; i < range[1]; i++) {
            int32_t symbol = b->alive.at[i];
            GSG_EACH_STEP(step, e->by_left, symbol)
                if (steps[step].right >= 0 && right[steps[step].right] > -INFINITY && gsg_has_room(e, steps[step].parent, from, to)) {
                    b->usable.at[step] = true;
                    lift(&cell[steps[step].parent], left[symbol] + right[steps[step].right] + weight(e, step, from, to, weighted));
                }
        }
    }
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < e->unary_steps.count; i++) {
            int32_t step = e->unary_steps.at[i];
            if (cell[steps[step].left] == -INFINITY || !gsg_has_room(e, steps[step].parent, from, to)) continue;
            b->usable.at[step] = true;
            changed |= lift(&cell[steps[step].parent], cell[steps[step].left] + weight(e, step, from, to, weighted));
        }
    }
    b->alive_from.at[2 * gsg_cell(from, to)] = (int32_t)b->alive.count;
    for (int32_t symbol = 0; symbol < e->grammar.symbol_count; symbol++) {
        if (!gsg_has_room(e, symbol, from, to)) cell[symbol] = -INFINITY;
        if (cell[symbol] > -INFINITY) GSG_PUSH(&e->store.memory, b->alive, symbol);
    }
    b->alive_from.at[2 * gsg_cell(from, to) + 1] = (int32_t)b->alive.count;
}

void gsg_fill_backbone(gsg_engine *e, bool weighted) {
    gsg_backbone *b = &e->backbone;
    gsg_memory *memory = &e->store.memory;
    int32_t length = b->sentence.length;
    size_t size = gsg_place(e, 0, 0, length + 1);
    GSG_RESIZE(memory, b->inside, size);
    GSG_RESIZE(memory, b->alive_from, 2 * gsg_cell(0, length + 1));
    GSG_RESIZE(memory, b->usable, (size_t)e->grammar.step_count);
    b->alive.count = 0;
    for (size_t i = 0; i < size; i++) b->inside.at[i] = -INFINITY;
    for (size_t i = 0; i < b->usable.count; i++) b->usable.at[i] = false;
    for (const gsg_copy *copy = b->sentence.copies; copy < b->sentence.copies + b->sentence.copy_count; copy++)
        lift(&b->inside.at[gsg_place(e, copy->symbol, copy->from, copy->to)],
             copy->log_probability + gsg_node_score(e, copy->symbol, GSG_COPIED, 0, copy->from, copy->to));
    for (int32_t width = 1; width <= length; width++)
        for (int32_t from = 0; from + width <= length; from++) fill_inside(e, from, from + width, weighted);
}
