/* Exact k-best parsing: A* over sets of forms.

   The chart gives sets for the whole sentence, best bound first. Each is charged the whole
   prior and scored top-down; if it has holes, they are filled one at a time. A form leaves the
   agenda only with its exact score, so the first k to leave are the k best. On no agenda does
   a priority rise (Theorem 1 of Saparov, Saraswat and Mitchell 2017). */
#include "search/search.h"

#include "forms/set.h"
#include "search/agenda.h"

enum {
    FETCH,   /* the chart's item after `left` */
    EXAMINE, /* a set from the chart's item `left`, with the bound of the derivation that found it */
    DIVIDE,  /* a set, with its bound over all derivations */
    ANSWER   /* a form, with its exact score, which is row `left` of those scored */
};

static void push(gsg_search *search, gsg_entry entry) { gsg_agenda_push(search->chart, &search->agenda, entry); }

static void push_set(gsg_search *search, int32_t item, gsg_term set, double inside, double ceiling) {
    gsg_model *m = search->model;
    if (search->within && !gsg_count(&m->store, gsg_meet(&m->store, set, search->within))) return;
    if (gsg_map_get(&search->examined, set) < 0 && gsg_well_typed(m, set) && gsg_may_be_whole(m, set))
        push(search, (gsg_entry){.task = EXAMINE, .left = item, .set = set, .priority = fmin(ceiling, inside + gsg_log_prior(m, set))});
}

static void fetch(gsg_search *search, gsg_entry entry, double floor) {
    int32_t before = entry.left;
    double rival = gsg_agenda_top(search->chart, &search->agenda);
    entry.priority = gsg_next_whole(search->chart, &entry.left, fmax(floor, rival), search->agenda.last);
    push(search, entry);
    if (entry.left != before) push_set(search, entry.left, search->chart->items.at[entry.left].set, search->chart->items.at[entry.left].inside, INFINITY);
}

static void list_sources(gsg_search *search, int32_t index) {
    if (index < 0) return;
    gsg_check_stack(&search->model->store);
    gsg_item item = search->chart->items.at[index];
    const gsg_stream *stream = &search->chart->streams.at[item.stream];
    if (stream->symbol < search->model->grammar.family_count)
        GSG_PUSH(&search->model->store.memory, search->forest->placement.sources, {item.set, stream->from, stream->to, 0});
    list_sources(search, item.children.left);
    list_sources(search, item.children.right);
}

int32_t gsg_derive_found(gsg_search *search, gsg_term set) {
    search->forest->placement.sources.count = 0;
    if (gsg_has_wide_bag(&search->model->store, set)) list_sources(search, gsg_map_get(&search->examined, set));
    return gsg_derive(search->forest, set);
}

bool gsg_score_form(gsg_search *search, gsg_term set, gsg_parse *parse) {
    int32_t root = gsg_derive_found(search, set);
    double prior = root < 0 ? -INFINITY : gsg_log_prior(search->model, set);
    if (prior == -INFINITY) return false;
    gsg_vertex vertex = search->forest->vertices.at[root];
    bool has_spans = search->forest->spans->weight && gsg_is_ground(&search->model->store, set);
    *parse = (gsg_parse){set, vertex.best + prior, vertex.total + prior, prior, has_spans ? gsg_spans_share(search->forest, root) : 0};
    return true;
}

static void examine(gsg_search *search, const gsg_entry *entry) {
    gsg_parse parse;
    if (gsg_map_get(&search->examined, entry->set) >= 0) return;
    gsg_map_put(&search->model->store.memory, &search->examined, entry->set, entry->left);
    if (!gsg_score_form(search, entry->set, &parse)) return;
    /* No form that is still to come beats the top of the agenda, so that caps a set's bound. */
    if (!gsg_is_ground(&search->model->store, entry->set)) {
        push(search, (gsg_entry){.task = DIVIDE, .left = entry->left, .set = entry->set, .inside = parse.best - parse.prior,
                                 .priority = fmin(entry->priority, parse.best)});
        return;
    }
    GSG_PUSH(&search->model->store.memory, search->scored, parse);
    push(search, (gsg_entry){.task = ANSWER, .left = (int32_t)search->scored.count - 1, .priority = parse.best});
}

static void divide(gsg_search *search, const gsg_entry *entry) {
    gsg_model *m = search->model;
    gsg_fill_one_hole(search->chart, entry->set);
    for (size_t i = 0; i < m->sets.count; i++) push_set(search, entry->left, m->sets.at[i], entry->inside, entry->priority);
    m->sets.count = 0;
}

static void answer(gsg_search *search, const gsg_entry *entry) {
    GSG_PUSH(&search->model->store.memory, search->found, search->scored.at[entry->left]);
}

/* The least score that is still of interest. */
static double floor_of(const gsg_search *search, const gsg_request *request) {
    if (search->found.count < (size_t)request->k) return request->floor;
    return search->found.count < (size_t)request->most ? fmax(request->floor, search->found.at[0].best - request->margin) : INFINITY;
}

/* Rivals only weigh the best, so they get a share of the steps that it took to find. */
static void ration_rivals(gsg_search *search) {
    gsg_model *m = search->model;
    enum { LEAST_STEPS = 3000, SHARE = 4 };
    int64_t left = m->store.fuel + search->withheld, ration = LEAST_STEPS + (search->effort - left) / SHARE;
    search->is_rationed = left > ration;
    search->withheld = search->is_rationed ? left - ration : 0;
    search->chart->work.fuel += left - search->withheld - m->store.fuel;
    m->store.fuel = left - search->withheld;
}

void gsg_run_search(gsg_search *search, const gsg_request *request) {
    gsg_model *m = search->model;
    search->chart->work.fuel = m->store.fuel;
    search->within = request->within;
    gsg_clear_chart(search->chart);
    gsg_map_clear(&search->examined);
    search->scored.count = 0;
    double bound = gsg_inside(search->chart->backbone, m->grammar.start, 0, m->sentence.length);
    push(search, (gsg_entry){.task = FETCH, .left = -1, .priority = bound});
    while (search->agenda.count && gsg_agenda_top(search->chart, &search->agenda) >= floor_of(search, request)) {
        gsg_entry entry = gsg_agenda_pop(search->chart, &search->agenda);
        gsg_charge_to(search->chart, m->grammar.step_count + (entry.task == DIVIDE ? GSG_FOR_HOLES : GSG_FOR_FORMS));
        switch (entry.task) {
        case FETCH: fetch(search, entry, floor_of(search, request)); break;
        case EXAMINE: examine(search, &entry); break;
        case DIVIDE: divide(search, &entry); break;
        default:
            answer(search, &entry);
            if (search->found.count == (size_t)request->k) ration_rivals(search);
        }
    }
}

void gsg_salvage_search(gsg_search *search, const gsg_request *request) {
    while (search->agenda.count && gsg_agenda_top(search->chart, &search->agenda) >= floor_of(search, request)) {
        gsg_entry entry = gsg_agenda_pop(search->chart, &search->agenda);
        if (entry.task == EXAMINE && gsg_is_ground(&search->model->store, entry.set)) examine(search, &entry);
        if (entry.task == ANSWER) answer(search, &entry);
    }
}
