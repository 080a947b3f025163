/* The present sentence, and what a preterminal can read each of its spans as. */
#ifndef GSG_PHRASES_H
#define GSG_PHRASES_H

#include "model/model.h"

/* Spans are numbered by their ends, then by their starts. */
static inline size_t gsg_cell(int32_t from, int32_t to) { return (size_t)to * (size_t)(to - 1) / 2 + (size_t)from; }
static inline size_t gsg_place(const gsg_model *m, int32_t symbol, int32_t from, int32_t to) {
    return gsg_cell(from, to) * (size_t)m->grammar.symbol_count + (size_t)symbol;
}

/* Makes it the present sentence. */
void gsg_intern_phrases(gsg_model *m, const gsg_sentence *sentence);
bool gsg_is_listed(const gsg_model *m, int32_t symbol, int32_t from, int32_t to);
static inline bool gsg_is_barred(const gsg_model *m, int32_t symbol, int32_t from, int32_t to) {
    const int32_t *guarded = m->grammar.symbols[symbol].filler ? m->sentence.guarded : NULL;
    while (guarded && from < to && !guarded[from]) from++;
    return guarded && from < to;
}
/* Whether an open preterminal can have the span's own words for its phrase. */
static inline bool gsg_may_span(const gsg_model *m, int32_t symbol, int32_t from, int32_t to) {
    bool fits = to - from <= m->grammar.symbols[symbol].max_words ||
                (to - from <= m->sentence.longest_phrase && gsg_is_listed(m, symbol, from, to));
    return fits && !gsg_is_barred(m, symbol, from, to);
}
#define GSG_EACH_ALIAS(name, m, from, to) \
    for (const gsg_alias *all_ = (m)->sentence.aliases, *name = NULL; !name && (m)->sentence.alias_count; name = all_) \
        for (int32_t at_ = (m)->first_alias.at[gsg_cell(from, to)]; at_ >= 0 && (name = all_ + at_); at_ = (m)->next_alias.at[at_])

bool gsg_is_attested(const gsg_model *m, int32_t symbol, int32_t restaurant, bool open, gsg_term phrase);
bool gsg_may_guess(const gsg_model *m, int32_t symbol, int32_t from, int32_t to);
/* The probability of a span's phrase at an open preterminal, for forms that reach the restaurant.
   It may be that of an alias. Unless it is NULL, `phrase` gets the one that was read. */
double gsg_phrase_probability(const gsg_model *m, int32_t symbol, int32_t restaurant, bool open, int32_t from, int32_t to, gsg_term *phrase);

#endif
