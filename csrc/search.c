/* Exact k-best parsing: A* over sets of forms.

   An item is a set that a symbol can mean on a span, with an upper bound on the probability
   of the words given any form of the set. Items combine bottom-up through the inverses. A set
   for the whole sentence is charged the prior and scored top-down; if it has holes, they are
   filled one at a time. A form leaves the agenda only with its exact score, so the first k
   to leave are the k best. No task pushes a priority above its own (Theorem 1 of Saparov,
   Saraswat and Mitchell 2017). */
#include "agenda.h"

enum {
    READ,    /* subject: a preterminal, not yet looked up on the span */
    COMBINE, /* subject: a step; left, right: items, or BLIND */
    FINISH,  /* subject: a symbol, with a set */
    EXAMINE, /* a set for the whole sentence, with the bound of the derivation that found it */
    DIVIDE,  /* a set for the whole sentence, with its bound over all derivations */
    ANSWER   /* a form, with its exact score */
};

/* A symbol that ignores its form needs no items: the backbone has its exact score. */
enum { BLIND = -1, NO_ITEM = -1 };

static bool is_blind(const gsg_engine *e, int32_t symbol) { return symbol < 0 || e->grammar.symbols[symbol].blind; }

static void push_on_span(gsg_engine *e, int32_t symbol, gsg_entry entry) {
    entry.priority = entry.score + gsg_outside(e, symbol, entry.from, entry.to);
    gsg_agenda_push(e, entry);
}

static uint64_t item_key(const gsg_engine *e, int32_t symbol, const gsg_entry *span, gsg_term set) {
    return gsg_key((uint32_t)gsg_place(e, symbol, span->from, span->to), set);
}

static bool is_wanted(gsg_engine *e, int32_t symbol, const gsg_entry *span, gsg_term set) {
    return gsg_map_get(&e->search.finished, item_key(e, symbol, span, set)) < 0 &&
           !(e->search.prune_by_types && e->grammar.symbols[symbol].typed_early && !gsg_well_typed(e, set));
}

static void propose(gsg_engine *e, int32_t symbol, const gsg_entry *span, gsg_term set, double score) {
    push_on_span(e, symbol, (gsg_entry){.task = FINISH, .subject = symbol, .set = set, .score = score,
                                        .from = span->from, .to = span->to});
}

/* A form whose path leaves the phrase's slots at this restaurant gives it at most the probability here. */
static void read_restaurant(gsg_engine *e, const gsg_entry *entry, int32_t restaurant, gsg_term phrase) {
    gsg_terms *sets = &e->search.sets;
    double most = gsg_phrase_probability(e, entry->subject, restaurant, false, entry->from, entry->to);
    sets->count = 0;
    if (most > 0) gsg_sets_of_restaurant(e, entry->subject, restaurant);
    for (size_t i = 0; i < sets->count; i++) {
        bool open;
        int32_t reached = gsg_restaurant_of(e, entry->subject, sets->at[i], false, &open);
        if (reached >= 0 && is_wanted(e, entry->subject, entry, sets->at[i]))
            propose(e, entry->subject, entry, sets->at[i], log(fmin(most, gsg_phrase_probability(e, entry->subject, reached, open, entry->from, entry->to))));
    }
    int32_t slot = gsg_hdp_find(&e->hdp, restaurant, phrase);
    for (slot = slot < 0 ? -1 : e->hdp.slots.at[slot].first_child; slot >= 0; slot = e->hdp.slots.at[slot].sibling)
        read_restaurant(e, entry, e->hdp.slots.at[slot].restaurant, phrase);
}

static void push_step(gsg_engine *e, int32_t step, int32_t from, int32_t to, int32_t left, int32_t right, double score) {
    push_on_span(e, e->grammar.steps[step].parent,
                 (gsg_entry){.task = COMBINE, .subject = step, .left = left, .right = right,
                             .score = score + e->step_bound.at[step], .from = (uint16_t)from, .to = (uint16_t)to});
}

/* An item meets the items that were finished before it, best first, one at a time. */
static void push_next_pairing(gsg_engine *e, gsg_entry entry) {
    if (entry.left == BLIND || entry.right == BLIND) return;
    const gsg_item *items = e->search.items.at;
    int32_t *older = entry.left < entry.right ? &entry.left : &entry.right;
    int32_t newer = entry.left < entry.right ? entry.right : entry.left;
    *older = items[*older].next;
    if (*older != NO_ITEM && *older < newer)
        push_step(e, entry.subject, entry.from, entry.to, entry.left, entry.right, items[entry.left].score + items[entry.right].score);
}

static void combine(gsg_engine *e, const gsg_entry *entry) {
    gsg_store *s = &e->store;
    gsg_terms *sets = &e->search.sets;
    const gsg_step *step = &e->grammar.steps[entry->subject];
    gsg_term left = entry->left == BLIND ? s->unit : e->search.items.at[entry->left].set;
    gsg_term right = entry->right == BLIND ? s->unit : e->search.items.at[entry->right].set;
    push_next_pairing(e, *entry);
    s->results.count = sets->count = 0;
    if (step->division >= 0) gsg_cases[step->division].up(s, left, right);
    else gsg_emit(s, entry->left == BLIND ? right : entry->right == BLIND ? left : gsg_couple(s, left, right), s->unit);
    for (size_t i = 0; i < s->results.count; i++) GSG_PUSH(&s->memory, *sets, s->results.at[i].left);
    for (size_t i = 0; i < sets->count; i++) {
        if (!is_wanted(e, step->parent, entry, sets->at[i])) continue;
        double loss = 0;
        if (step->rule >= 0 && e->grammar.symbols[step->parent].features) {
            bool open;
            int32_t restaurant = gsg_restaurant_of(e, step->parent, sets->at[i], false, &open);
            double rule = gsg_hdp_probability(&e->hdp, restaurant, (uint32_t)step->rule, e->grammar.step_base[entry->subject], open);
            loss = fmin(0, log(rule) - e->step_bound.at[entry->subject]);
        }
        propose(e, step->parent, entry, sets->at[i], entry->score + loss);
    }
}

/* The best partner that a symbol has on a span, and its score. */
static bool find_partner(const gsg_engine *e, int32_t symbol, int32_t from, int32_t to, int32_t *item, double *score) {
    if (is_blind(e, symbol)) {
        *item = BLIND;
        return (*score = gsg_inside(e, symbol, from, to)) > -INFINITY;
    }
    if ((*item = e->search.lists.at[gsg_place(e, symbol, from, to)].first) == NO_ITEM) return false;
    *score = e->search.items.at[*item].score;
    return true;
}

static void push_whole(gsg_engine *e, gsg_term set, double score, double ceiling) {
    if (gsg_map_get(&e->search.examined, set) < 0 && gsg_well_typed(e, set))
        gsg_agenda_push(e, (gsg_entry){.task = EXAMINE, .set = set, .priority = fmin(ceiling, score + gsg_log_prior(e, set))});
}

static void finish(gsg_engine *e, const gsg_entry *entry) {
    gsg_search *a = &e->search;
    const gsg_step *steps = e->grammar.steps;
    int32_t symbol = entry->subject, from = entry->from, to = entry->to, length = e->backbone.sentence.length;
    int32_t item = (int32_t)a->items.count, partner;
    double score;
    if (gsg_map_get(&a->finished, item_key(e, symbol, entry, entry->set)) >= 0) return;
    gsg_map_put(&e->store.memory, &a->finished, item_key(e, symbol, entry, entry->set), item);
    GSG_PUSH(&e->store.memory, a->items, {entry->set, NO_ITEM, entry->score});
    gsg_item_list *list = &a->lists.at[gsg_place(e, symbol, from, to)];
    *(list->first == NO_ITEM ? &list->first : &a->items.at[list->last].next) = item;
    list->last = item;

    if (symbol == e->grammar.start && to - from == length) push_whole(e, entry->set, entry->score, INFINITY);
    GSG_EACH_STEP(step, e->by_left, symbol) {
        if (!e->backbone.usable.at[step]) continue;
        if (steps[step].right < 0) push_step(e, step, from, to, item, BLIND, entry->score);
        for (int32_t end = to + 1; steps[step].right >= 0 && end <= length; end++)
            if (find_partner(e, steps[step].right, to, end, &partner, &score))
                push_step(e, step, from, end, item, partner, entry->score + score);
    }
    GSG_EACH_STEP(step, e->by_right, symbol)
        for (int32_t start = 0; e->backbone.usable.at[step] && start < from; start++)
            if (find_partner(e, steps[step].left, start, from, &partner, &score))
                push_step(e, step, start, to, partner, item, score + entry->score);
}

bool gsg_score_form(gsg_engine *e, gsg_term set, gsg_parse *parse) {
    int32_t root = gsg_derive(e, set);
    if (root < 0) return false;
    double prior = gsg_log_prior(e, set);
    *parse = (gsg_parse){set, e->forest.vertices.at[root].best + prior, e->forest.vertices.at[root].total + prior, prior};
    return true;
}

static void examine(gsg_engine *e, const gsg_entry *entry) {
    gsg_parse parse;
    if (gsg_map_get(&e->search.examined, entry->set) >= 0) return;
    gsg_map_put(&e->store.memory, &e->search.examined, entry->set, 0);
    if (!gsg_score_form(e, entry->set, &parse)) return;
    /* No form that is still to come beats the top of the agenda, so that caps a set's bound. */
    bool ground = gsg_is_ground(&e->store, entry->set);
    gsg_agenda_push(e, (gsg_entry){.task = ground ? ANSWER : DIVIDE, .set = entry->set, .score = parse.best - parse.prior,
                                   .priority = ground ? parse.best : fmin(entry->priority, parse.best)});
}

static void divide(gsg_engine *e, const gsg_entry *entry) {
    gsg_terms *sets = &e->search.sets;
    sets->count = 0;
    gsg_fill_one_hole(e, entry->set);
    for (size_t i = 0; i < sets->count; i++) push_whole(e, sets->at[i], entry->score, entry->priority);
}

static void answer(gsg_engine *e, const gsg_entry *entry) {
    gsg_parse parse;
    if (gsg_score_form(e, entry->set, &parse)) GSG_PUSH(&e->store.memory, e->search.found, parse);
}

/* Seeds a span with its preterminals, and with the rules whose children all ignore the form. */
static void seed(gsg_engine *e, int32_t from, int32_t to) {
    for (int32_t symbol = 0; symbol < e->grammar.family_count; symbol++) {
        if (is_blind(e, symbol) || gsg_outside(e, symbol, from, to) == -INFINITY) continue;
        if (e->grammar.symbols[symbol].role == GSG_OPEN)
            push_on_span(e, symbol, (gsg_entry){.task = READ, .subject = symbol, .score = gsg_inside(e, symbol, from, to),
                                                .from = (uint16_t)from, .to = (uint16_t)to});
        GSG_EACH_STEP(number, e->by_parent, symbol) {
            const gsg_step *step = &e->grammar.steps[number];
            if (!is_blind(e, step->left) || !is_blind(e, step->right)) continue;
            double best = step->right < 0 ? gsg_inside(e, step->left, from, to) : -INFINITY;
            for (int32_t middle = from + 1; step->right >= 0 && middle < to; middle++)
                best = fmax(best, gsg_inside(e, step->left, from, middle) + gsg_inside(e, step->right, middle, to));
            push_step(e, number, from, to, BLIND, BLIND, best);
        }
    }
}

static void start(gsg_engine *e) {
    gsg_search *a = &e->search;
    const gsg_sentence *sentence = &e->backbone.sentence;
    a->items.count = 0;
    a->worst_rise = 0;
    gsg_map_clear(&a->finished);
    gsg_map_clear(&a->examined);
    GSG_RESIZE(&e->store.memory, a->lists, e->backbone.inside.count);
    for (size_t i = 0; i < a->lists.count; i++) a->lists.at[i].first = NO_ITEM;
    for (int32_t to = 1; to <= sentence->length; to++)
        for (int32_t from = 0; from < to; from++) seed(e, from, to);
    for (const gsg_copy *copy = sentence->copies; copy < sentence->copies + sentence->copy_count; copy++)
        propose(e, copy->symbol, &(gsg_entry){.from = (uint16_t)copy->from, .to = (uint16_t)copy->to}, copy->atom, copy->log_probability);
}

static bool wants_more(const gsg_search *a, const gsg_request *request) {
    if (!a->agenda.count || a->agenda.at[0].priority < request->floor) return false;
    if (a->found.count < (size_t)request->k) return true;
    return a->found.count < (size_t)request->most && a->agenda.at[0].priority >= a->found.at[0].best - request->margin;
}

void gsg_run_search(gsg_engine *e, const gsg_request *request) {
    gsg_search *a = &e->search;
    start(e);
    for (double last = INFINITY; wants_more(a, request);) {
        gsg_entry entry = gsg_agenda_pop(e);
        a->worst_rise = fmax(a->worst_rise, entry.priority - last);
        last = entry.priority;
        switch (entry.task) {
        case READ: read_restaurant(e, &entry, entry.subject, e->backbone.phrases.at[gsg_cell(entry.from, entry.to)]); break;
        case COMBINE: combine(e, &entry); break;
        case FINISH: finish(e, &entry); break;
        case EXAMINE: examine(e, &entry); break;
        case DIVIDE: divide(e, &entry); break;
        default: answer(e, &entry);
        }
    }
}

void gsg_salvage_search(gsg_engine *e, int32_t k) {
    while (e->search.agenda.count && e->search.found.count < (size_t)k) {
        gsg_entry entry = gsg_agenda_pop(e);
        if (entry.task == ANSWER) answer(e, &entry);
    }
}
