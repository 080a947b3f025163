/* Wide bags. The ways to share n members among the words grow as 2 to the n, and summing over them
   is as hard as a permanent. So each member of a wide bag is first given a home: the word that best
   says one of its atoms, or the first of those on which the search built it. A goal may then only
   cover a span that has the homes of all its members, which leaves one way to divide the bag at each word. */
#include <stdlib.h>

#include "forest/forest.h"

enum { WIDEST_UNPLACED = 10 }; /* the same as in gsgrt.training.sampling.hints */
/* In log probability: for an atom that other members have too, and for each word between two atoms. */
static const double SHARING_COST = 3, GAP_COST = 0.3, MOST_GAP_COST = 4;
static const double SURE_CLAIM = 1e6; /* above any mention's */

static uint32_t first_part(const gsg_store *s, gsg_term t) {
    return gsg_kind(s, t) == GSG_HOLE ? gsg_count(s, t) : gsg_kind(s, t) == GSG_APPLY || gsg_kind(s, t) == GSG_BAG;
}

static bool is_wide(const gsg_store *s, gsg_term t) { return gsg_kind(s, t) == GSG_BAG && gsg_count(s, t) > WIDEST_UNPLACED + 1; }

bool gsg_has_wide_bag(const gsg_store *s, gsg_term t) {
    gsg_check_stack(s);
    if (gsg_at(s, t)->size <= WIDEST_UNPLACED) return false;
    for (uint32_t i = 0; i < gsg_count(s, t); i++)
        if (gsg_has_wide_bag(s, gsg_kid(s, t, i))) return true;
    return is_wide(s, t);
}

/* Heads are not parts. */
static void list_parts(gsg_forest *f, gsg_terms *parts, gsg_term t) {
    gsg_model *m = f->model;
    gsg_check_stack(&m->store);
    GSG_PUSH(&m->store.memory, *parts, t);
    for (uint32_t i = first_part(&m->store, t); i < gsg_count(&m->store, t); i++) list_parts(f, parts, gsg_kid(&m->store, t, i));
}

static void list_learned_mentions(gsg_forest *f, int32_t symbol) {
    gsg_model *m = f->model;
    const gsg_hdp *h = &m->hdp;
    int32_t length = m->sentence.length;
    for (int32_t from = 0; from < length; from++)
        for (int32_t to = from + 1; to <= length; to++) {
            gsg_term phrase;
            if (!gsg_phrase_probability(m, symbol, symbol, true, from, to, &phrase)) continue;
            int32_t slot = gsg_hdp_find(h, symbol, phrase);
            for (slot = slot < 0 ? -1 : h->slots.at[slot].first_child; slot >= 0; slot = h->slots.at[slot].sibling)
                GSG_PUSH(&m->store.memory, f->placement.mentions,
                         {symbol, from, to, h->restaurants.at[h->slots.at[slot].restaurant].value,
                          log(h->slots.at[slot].probability) + (to - from - 1) * log(m->word_count)});
        }
}

static void list_mentions(gsg_forest *f) {
    gsg_model *m = f->model;
    const gsg_sentence *sentence = &m->sentence;
    gsg_placement *p = &f->placement;
    p->mentions.count = 0;
    for (int32_t i = 0; i < sentence->anchor_count; i++) GSG_PUSH(&m->store.memory, p->mentions, sentence->anchors[i]);
    for (const gsg_copy *copy = sentence->copies; copy < sentence->copies + sentence->copy_count; copy++)
        GSG_PUSH(&m->store.memory, p->mentions, {copy->symbol, copy->from, copy->to, copy->atom, copy->to - copy->from});
    for (int32_t symbol = 0; !f->learning && symbol < m->grammar.family_count; symbol++)
        if (m->grammar.symbols[symbol].role == GSG_OPEN) list_learned_mentions(f, symbol);
    p->has_mentions = true;
}

static int32_t count_of(const gsg_terms *terms, gsg_term t) {
    int32_t count = 0;
    for (size_t i = 0; i < terms->count; i++) count += terms->at[i] == t;
    return count;
}

static double cost_of_gaps(const gsg_forest *f, int32_t word) {
    const gsg_placement *p = &f->placement;
    double sum = 0;
    for (size_t i = 0; i < p->leaves.count; i++) {
        double least = gsg_is_atom(&f->model->store, p->leaves.at[i]) ? MOST_GAP_COST : 0;
        for (const gsg_copy *mention = p->relevant.at; least && mention < p->relevant.at + p->relevant.count; mention++)
            if (mention->atom == p->leaves.at[i]) least = fmin(least, GAP_COST * fabs((double)(mention->from - word)));
        sum += least;
    }
    return sum;
}

static bool is_alike(const gsg_store *s, gsg_term a, gsg_term b) { return gsg_at(s, a)->hash >> 32 == gsg_at(s, b)->hash >> 32; }

/* The narrowest nodes of the known derivation that have the member. False if there are none. */
static bool add_sure_claims(gsg_forest *f, gsg_term member) {
    gsg_placement *p = &f->placement;
    gsg_store *s = &f->model->store;
    size_t before = p->claims.count;
    for (const gsg_claim *source = p->sources.at; source < p->sources.at + p->sources.count; source++) {
        gsg_term set = source->member;
        if (is_alike(s, set, member) || (gsg_kind(s, set) == GSG_BAG && gsg_count(s, set) == 2 && is_alike(s, gsg_kid(s, set, 1), member)))
            GSG_PUSH(&s->memory, p->claims, {member, source->from, source->to, SURE_CLAIM - (source->to - source->from)});
    }
    return p->claims.count > before;
}

/* A member is known by the atoms in it, or if it has only variables, by its heads. */
static void add_claims(gsg_forest *f, gsg_term member) {
    gsg_model *m = f->model;
    gsg_placement *p = &f->placement;
    const gsg_store *s = &m->store;
    bool has_atoms = false;
    if (!p->has_mentions) list_mentions(f);
    p->leaves.count = 0;
    list_parts(f, &p->leaves, member);
    for (size_t i = 0; i < p->leaves.count; i++) has_atoms |= gsg_is_atom(s, p->leaves.at[i]);
    for (size_t i = 0, count = p->leaves.count; !has_atoms && i < count; i++)
        if (gsg_kind(s, p->leaves.at[i]) == GSG_APPLY) GSG_PUSH(&m->store.memory, p->leaves, gsg_kid(s, p->leaves.at[i], 0));
    p->relevant.count = 0;
    for (size_t i = 0; i < p->mentions.count; i++)
        if (count_of(&p->leaves, p->mentions.at[i].atom)) GSG_PUSH(&m->store.memory, p->relevant, p->mentions.at[i]);
    for (size_t i = 0; i < p->relevant.count; i++) {
        gsg_copy mention = p->relevant.at[i];
        gsg_tick(&m->store, (int64_t)p->relevant.count / 16);
        double sharing = log(fmax(count_of(&p->parts, mention.atom), 1) / count_of(&p->parts, member));
        double score = mention.log_probability - SHARING_COST * fmax(sharing, 0) - cost_of_gaps(f, mention.from);
        GSG_PUSH(&m->store.memory, p->claims, {member, mention.from, mention.to, score});
    }
}

/* Each member's homes are kept in the order of the sentence. */
static void add_home(gsg_store *s, gsg_term member, int32_t word) {
    int32_t before = -1, after = gsg_first_home(s, member), own = (int32_t)s->homes.count;
    while (after >= 0 && s->homes.at[after].word < word) after = s->homes.at[before = after].next;
    GSG_PUSH(&s->memory, s->homes, {word, after, 0});
    if (before >= 0) s->homes.at[before].next = own;
    else gsg_map_put(&s->memory, &s->home_index, gsg_at(s, member)->hash >> 32, own);
}

static int compare_claims(const void *a, const void *b) {
    const gsg_claim *x = a, *y = b;
    if (x->score != y->score) return x->score > y->score ? -1 : 1;
    return x->from != y->from ? x->from - y->from : x->to != y->to ? x->to - y->to : (x->member > y->member) - (x->member < y->member);
}

static int32_t homeless(const gsg_forest *f, gsg_term member) {
    const gsg_store *s = &f->model->store;
    int32_t count = 0;
    for (size_t i = 0; i < f->placement.parts.count; i++) count += is_alike(s, f->placement.parts.at[i], member);
    for (int32_t home = gsg_first_home(s, member); home >= 0; home = s->homes.at[home].next) count--;
    return count;
}

/* The best claims go first, and a word is the home of one member of a bag. */
static void place_bag(gsg_forest *f, gsg_term bag) {
    gsg_placement *p = &f->placement;
    gsg_store *s = &f->model->store;
    p->claims.count = 0;
    for (uint32_t i = 1; i < gsg_count(s, bag); i++)
        if (gsg_first_home(s, gsg_kid(s, bag, i)) < 0 && !add_sure_claims(f, gsg_kid(s, bag, i))) add_claims(f, gsg_kid(s, bag, i));
    if (p->claims.count) qsort(p->claims.at, p->claims.count, sizeof *p->claims.at, compare_claims);
    GSG_RESIZE(&s->memory, p->taken, (size_t)f->model->sentence.length);
    for (size_t i = 0; i < p->taken.count; i++) p->taken.at[i] = false;
    for (size_t i = 0; i < p->claims.count; i++) {
        gsg_claim claim = p->claims.at[i];
        int32_t word = claim.from;
        while (word < claim.to && !p->taken.at[word]) word++;
        if (word < claim.to || !homeless(f, claim.member)) continue;
        for (word = claim.from; word < claim.to; word++) p->taken.at[word] = true;
        add_home(s, claim.member, claim.from);
    }
    /* A member is placed as often as the form has it, or not at all. */
    for (uint32_t i = 1; i < gsg_count(s, bag); i++)
        if (homeless(f, gsg_kid(s, bag, i))) gsg_map_put(&s->memory, &s->home_index, gsg_at(s, gsg_kid(s, bag, i))->hash >> 32, -1);
}

bool gsg_place_members(gsg_forest *f, gsg_term form) {
    gsg_model *m = f->model;
    gsg_placement *p = &f->placement;
    gsg_map_clear(&m->store.home_index);
    p->parts.count = 0;
    p->stamp = 0;
    list_parts(f, &p->parts, form);
    for (size_t i = 0; i < p->parts.count; i++)
        if (is_wide(&m->store, p->parts.at[i])) place_bag(f, p->parts.at[i]);
    p->was_used |= m->store.homes.count > 0;
    return m->store.homes.count > 0;
}

static bool takes_homes(gsg_forest *f, gsg_term t, int32_t from, int32_t to) {
    gsg_check_stack(&f->model->store);
    gsg_store *s = &f->model->store;
    int32_t home = gsg_first_home(s, t);
    if (home >= 0) {
        while (home >= 0 && (s->homes.at[home].word < from || s->homes.at[home].stamp == f->placement.stamp)) home = s->homes.at[home].next;
        if (home < 0 || s->homes.at[home].word >= to) return false;
        s->homes.at[home].stamp = f->placement.stamp;
    }
    for (uint32_t i = first_part(s, t); i < gsg_count(s, t); i++)
        if (!takes_homes(f, gsg_kid(s, t, i), from, to)) return false;
    return true;
}

bool gsg_fits_span(gsg_forest *f, gsg_term form, int32_t from, int32_t to) {
    f->placement.stamp++;
    return takes_homes(f, form, from, to);
}
