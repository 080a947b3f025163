/* The phrases of the present sentence, and their probabilities at a preterminal. */
#include "model/phrases.h"

/* A rare word seldom has a meaning that it never had, so such a reading is weighed down. One that the
   preterminal knows in another meaning is weighed down further, or its counts there would favour the guess. */
static const double GUESS_WEIGHT = 0.05, KNOWN_WEIGHT = 0.01;

void gsg_intern_phrases(gsg_model *m, const gsg_sentence *sentence) {
    gsg_store *s = &m->store;
    int32_t longest = sentence->longest_phrase;
    for (int32_t symbol = 0; symbol < m->grammar.family_count; symbol++)
        if (m->grammar.symbols[symbol].role == GSG_OPEN && m->grammar.symbols[symbol].max_words > longest)
            longest = m->grammar.symbols[symbol].max_words;
    m->sentence = *sentence;
    GSG_RESIZE(&s->memory, m->first_alias, sentence->alias_count ? gsg_cell(0, sentence->length + 1) : 0);
    GSG_RESIZE(&s->memory, m->next_alias, (size_t)sentence->alias_count);
    for (size_t i = 0; i < m->first_alias.count; i++) m->first_alias.at[i] = -1;
    for (int32_t i = 0; i < sentence->alias_count; i++) {
        int32_t *first = &m->first_alias.at[gsg_cell(sentence->aliases[i].from, sentence->aliases[i].to)];
        m->next_alias.at[i] = *first;
        *first = i;
    }
    GSG_RESIZE(&s->memory, m->phrases, gsg_cell(0, sentence->length + 1));
    for (int32_t from = 0; from < sentence->length; from++)
        for (int32_t to = from + 1; to <= sentence->length && to - from <= longest; to++) {
            size_t base = s->stack.count;
            for (int32_t i = from; i < to; i++) gsg_stack(s, sentence->words[i]);
            m->phrases.at[gsg_cell(from, to)] = gsg_make(s, GSG_LIST, base);
        }
}

/* Training has not yet counted the lexicon, but has its anchors. */
bool gsg_is_listed(const gsg_model *m, int32_t symbol, int32_t from, int32_t to) {
    const gsg_sentence *sentence = &m->sentence;
    for (int32_t i = 0; i < sentence->anchor_count; i++)
        if (sentence->anchors[i].symbol == symbol && sentence->anchors[i].from == from && sentence->anchors[i].to == to) return true;
    return gsg_hdp_find(&m->hdp, symbol, m->phrases.at[gsg_cell(from, to)]) >= 0;
}

/* One word may be guessed at, where the preterminal has few enough symbols for a guess to be right. */
bool gsg_may_guess(const gsg_model *m, int32_t symbol, int32_t from, int32_t to) {
    const int32_t *guessable = m->sentence.guessable;
    return guessable && !m->grammar.symbols[symbol].loose && to - from == 1 && guessable[from] &&
           m->hdp.restaurants.at[symbol].children <= m->pruning.most_guesses;
}

/* Whether the phrase was seen on this path. A lexicon entry's path ends early, and allows any below. */
bool gsg_is_attested(const gsg_model *m, int32_t symbol, int32_t restaurant, bool open, gsg_term phrase) {
    const gsg_hdp *h = &m->hdp;
    int32_t reached = restaurant, slot;
    while ((slot = gsg_hdp_find(h, reached, phrase)) < 0 && reached != symbol) reached = h->restaurants.at[reached].parent;
    return slot >= 0 && (h->slots.at[slot].first_child < 0 || (open && reached == restaurant));
}

static double own_phrase_probability(const gsg_model *m, int32_t symbol, int32_t restaurant, bool open, int32_t from, int32_t to) {
    const gsg_hdp *h = &m->hdp;
    gsg_term phrase = m->phrases.at[gsg_cell(from, to)];
    double weight = 1;
    if (m->sentence.guessable && !m->grammar.symbols[symbol].loose && !gsg_is_attested(m, symbol, restaurant, open, phrase)) {
        if (!gsg_may_guess(m, symbol, from, to)) return 0;
        if (m->grammar.symbols[symbol].features) {
            weight = restaurant == symbol && !open ? 0 : GUESS_WEIGHT;
            if (m->pruning.by_meanings && gsg_hdp_find(h, symbol, phrase) >= 0) weight *= KNOWN_WEIGHT;
        }
    }
    return weight * gsg_hdp_probability(h, restaurant, phrase, gsg_base(m, symbol, phrase), open);
}

double gsg_phrase_probability(const gsg_model *m, int32_t symbol, int32_t restaurant, bool open, int32_t from, int32_t to, gsg_term *phrase) {
    double most = gsg_may_span(m, symbol, from, to) ? own_phrase_probability(m, symbol, restaurant, open, from, to) : 0;
    if (phrase && most > 0) *phrase = m->phrases.at[gsg_cell(from, to)];
    GSG_EACH_ALIAS(alias, m, from, to) {
        if (gsg_is_barred(m, symbol, from, to) || !gsg_is_attested(m, symbol, restaurant, open, alias->phrase)) continue;
        double own = exp(alias->log_weight) * gsg_hdp_probability(&m->hdp, restaurant, alias->phrase, gsg_base(m, symbol, alias->phrase), open);
        if (phrase && own > most) *phrase = alias->phrase;
        most = fmax(most, own);
    }
    return most;
}
