/* Exact k-best parsing: A* over sets of forms.

   The chart gives sets for the whole sentence, best bound first. Each is charged the whole
   prior and scored top-down; if it has holes, they are filled one at a time. A form leaves the
   agenda only with its exact score, so the first k to leave are the k best. On no agenda does
   a priority rise (Theorem 1 of Saparov, Saraswat and Mitchell 2017). */
#include "search/agenda.h"

enum {
    FETCH,   /* the chart's item after `left` */
    EXAMINE, /* a set, with the bound of the derivation that found it */
    DIVIDE,  /* a set, with its bound over all derivations */
    ANSWER   /* a form, with its exact score */
};

static void push(gsg_engine *e, gsg_entry entry) { gsg_agenda_push(e, &e->search.agenda, entry); }

static void push_set(gsg_engine *e, gsg_term set, double inside, double ceiling) {
    if (gsg_map_get(&e->search.examined, set) < 0 && gsg_well_typed(e, set) && gsg_may_be_whole(e, set))
        push(e, (gsg_entry){.task = EXAMINE, .set = set, .priority = fmin(ceiling, inside + gsg_log_prior(e, set))});
}

static void fetch(gsg_engine *e, gsg_entry entry, double floor) {
    int32_t before = entry.left;
    entry.priority = gsg_next_whole(e, &entry.left, fmax(floor, gsg_agenda_top(e, &e->search.agenda)));
    push(e, entry);
    if (entry.left != before) push_set(e, e->chart.items.at[entry.left].set, e->chart.items.at[entry.left].inside, INFINITY);
}

bool gsg_score_form(gsg_engine *e, gsg_term set, gsg_parse *parse) {
    int32_t root = gsg_derive(e, set);
    double prior = root < 0 ? -INFINITY : gsg_log_prior(e, set);
    if (prior == -INFINITY) return false;
    *parse = (gsg_parse){set, e->forest.vertices.at[root].best + prior, e->forest.vertices.at[root].total + prior, prior,
                         e->spans.weight && gsg_is_ground(&e->store, set) ? gsg_spans_share(e, root) : 0};
    return true;
}

static void examine(gsg_engine *e, const gsg_entry *entry) {
    gsg_parse parse;
    if (gsg_map_get(&e->search.examined, entry->set) >= 0) return;
    gsg_map_put(&e->store.memory, &e->search.examined, entry->set, 0);
    if (!gsg_score_form(e, entry->set, &parse)) return;
    /* No form that is still to come beats the top of the agenda, so that caps a set's bound. */
    bool ground = gsg_is_ground(&e->store, entry->set);
    push(e, (gsg_entry){.task = ground ? ANSWER : DIVIDE, .set = entry->set, .inside = parse.best - parse.prior,
                        .priority = ground ? parse.best : fmin(entry->priority, parse.best)});
}

static void divide(gsg_engine *e, const gsg_entry *entry) {
    gsg_fill_one_hole(e, entry->set);
    for (size_t i = 0; i < e->sets.count; i++) push_set(e, e->sets.at[i], entry->inside, entry->priority);
    e->sets.count = 0;
}

static void answer(gsg_engine *e, const gsg_entry *entry) {
    gsg_parse parse;
    if (gsg_score_form(e, entry->set, &parse)) GSG_PUSH(&e->store.memory, e->search.found, parse);
}

/* The least score that is still of interest. */
static double floor_of(const gsg_search *a, const gsg_request *request) {
    if (a->found.count < (size_t)request->k) return request->floor;
    return a->found.count < (size_t)request->most ? fmax(request->floor, a->found.at[0].best - request->margin) : INFINITY;
}

/* Rivals only weigh the best, so they get a share of the steps that it took to find. */
static void ration_rivals(gsg_engine *e) {
    enum { LEAST_STEPS = 3000, SHARE = 4 };
    int64_t ration = LEAST_STEPS + (e->effort - e->store.fuel) / SHARE;
    e->search.withheld = e->store.fuel > ration ? e->store.fuel - ration : 0;
    e->store.fuel -= e->search.withheld;
    e->work.fuel -= e->search.withheld;
}

void gsg_run_search(gsg_engine *e, const gsg_request *request) {
    gsg_search *a = &e->search;
    e->work.fuel = e->store.fuel;
    gsg_clear_chart(e);
    gsg_map_clear(&a->examined);
    push(e, (gsg_entry){.task = FETCH, .left = -1, .priority = gsg_inside(e, e->grammar.start, 0, e->backbone.sentence.length)});
    while (a->agenda.count && gsg_agenda_top(e, &a->agenda) >= floor_of(a, request)) {
        gsg_entry entry = gsg_agenda_pop(e, &a->agenda);
        gsg_charge_to(e, e->grammar.step_count + (entry.task == DIVIDE ? GSG_FOR_HOLES : GSG_FOR_FORMS));
        switch (entry.task) {
        case FETCH: fetch(e, entry, floor_of(a, request)); break;
        case EXAMINE: examine(e, &entry); break;
        case DIVIDE: divide(e, &entry); break;
        default:
            answer(e, &entry);
            if (a->found.count == (size_t)request->k) ration_rivals(e);
        }
    }
}

void gsg_salvage_search(gsg_engine *e, const gsg_request *request) {
    while (e->search.agenda.count && gsg_agenda_top(e, &e->search.agenda) >= floor_of(&e->search, request)) {
        gsg_entry entry = gsg_agenda_pop(e, &e->search.agenda);
        if (entry.task == EXAMINE && gsg_is_ground(&e->store, entry.set)) examine(e, &entry);
        if (entry.task == ANSWER) answer(e, &entry);
    }
}
