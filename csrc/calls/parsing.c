/* The calls that parse a sentence, derive it from a form, or say a form. */
#include "calls/engine.h"

static void read_for(gsg_engine *e, const gsg_sentence *sentence, bool parts) {
    gsg_map_clear(&e->search.examined);
    gsg_intern_phrases(&e->model, sentence);
    if (e->spans.weight) {
        gsg_score_spans(&e->spans);
        gsg_bound_groups(&e->spans);
    }
    gsg_fill_backbone(&e->backbone, GSG_ALL_WEIGHTS, parts);
    double total = e->spans.weight && sentence->length ? gsg_sum_spans(&e->backbone) : 0;
    e->spans.log_total = isfinite(total) ? total : 0;
    gsg_start_forest(&e->forest, false);
}

static void read_sentence(gsg_engine *e, const gsg_sentence *sentence) { read_for(e, sentence, false); }

/* Inside the search, the span scores are neither normalised nor tempered. */
static gsg_parse as_reported(const gsg_spans *p, gsg_parse parse) {
    parse.best = (parse.best - p->weight * p->log_total) / p->temperature;
    parse.total = (parse.total - p->weight * p->log_total) / p->temperature;
    if (p->weight) parse.spans = parse.spans / p->weight - p->log_total;
    return parse;
}

static gsg_request as_searched(const gsg_spans *p, gsg_request request) {
    request.margin *= p->temperature;
    request.floor = request.floor * p->temperature + p->weight * p->log_total;
    return request;
}

/* One search of a sentence. With no beam and no depth, it is exact. */
typedef struct {
    int32_t beam;
    double depth;  /* to which the backbone is pruned, or 0 */
    int64_t steps; /* for the k best. Their rivals may then use the rest of the effort. */
} attempt;

/* The attempts at one sentence. */
typedef struct {
    const gsg_sentence *sentence;
    const gsg_request *request;
    bool is_read;   /* its spans have been scored and summed, which takes cubic time */
    int32_t status; /* of the last */
    int64_t steps;  /* of all */
} attempts;

static int32_t search_once(gsg_engine *e, attempts *all, attempt how) {
    GSG_GUARD(e);
    e->search.agenda = (gsg_agenda){.last = INFINITY};
    e->search.found.count = 0;
    e->search.effort = e->effort;
    e->search.withheld = how.steps < e->effort ? e->effort - how.steps : 0;
    e->search.is_rationed = e->forest.placement.was_used = false;
    e->model.store.fuel -= e->search.withheld;
    e->chart.beam = how.beam;
    gsg_set_alarm(&e->model.store);
    bool was_read = all->is_read;
    all->is_read = false;
    if (!was_read) read_sentence(e, all->sentence);
    else if (e->backbone.is_pruned) gsg_fill_backbone(&e->backbone, GSG_ALL_WEIGHTS, false);
    if (how.depth) gsg_prune_backbone(&e->backbone, how.depth * e->spans.temperature);
    all->is_read = true;
    gsg_clear_forest(&e->forest);
    gsg_request own = as_searched(&e->spans, *all->request);
    gsg_run_search(&e->search, &own);
    return 0;
}

static void try_search(gsg_engine *e, attempts *all, attempt how) {
    all->status = search_once(e, all, how);
    all->steps += e->effort - e->model.store.fuel - e->search.withheld;
}

static int32_t salvage(gsg_engine *e, const gsg_request *request) {
    GSG_GUARD(e);
    gsg_set_alarm(&e->model.store);
    gsg_request own = as_searched(&e->spans, *request);
    gsg_salvage_search(&e->search, &own);
    return 0;
}

static bool is_fatal(int32_t status) { return status == GSG_OUT_OF_MEMORY || status == GSG_INTERRUPTED; }

static gsg_report report_of(const gsg_engine *e, const attempts *all) {
    /* Rivals can be ranked above the k best, so more steps must not be able to change them. Their
       own ration can end the search: it is the same under any limit that leaves room for it. */
    bool met_limit = all->status == GSG_TOO_HARD && !e->search.is_rationed;
    bool has_all = e->search.found.count >= (size_t)all->request->k && !met_limit;
    bool has_gaps = e->forest.placement.was_used || e->backbone.is_pruned;
    return (gsg_report){!all->status || has_all, all->status, all->steps, e->chart.worst_rise,
                        has_gaps ? INFINITY : as_reported(&e->spans, (gsg_parse){.best = e->chart.dropped}).best};
}

/* Past the limit, an answer that may not be the best is still worth more than none. */
static void fall_back(gsg_engine *e, attempts *all, double depth, int64_t steps) {
    enum { WIDE_BEAM = 30, NARROW_BEAM = 4, FALLBACKS = 3 };
    const attempt fallbacks[FALLBACKS] = {{WIDE_BEAM, depth, steps}, {WIDE_BEAM, 0, steps}, {NARROW_BEAM, 0, steps}};
    for (const attempt *next = fallbacks; next < fallbacks + FALLBACKS; next++) {
        if (e->search.found.count || is_fatal(all->status) || (!all->status && !e->backbone.is_pruned)) break;
        if (!all->request->beam || next->beam < all->request->beam) try_search(e, all, *next);
    }
    if (all->status < 0 && !is_fatal(all->status) && all->is_read) all->status = salvage(e, all->request);
}

int32_t gsg_find_parses(gsg_engine *e, const gsg_sentence *sentence, const gsg_request *request, gsg_parse *parses,
                        gsg_report *report) {
    /* The backbone lacks the prior, so it may put a form this much further down than the search would. */
    const double LOOSENESS = 5, depth = request->margin + LOOSENESS;
    bool prunes = !request->beam && request->exact_steps < e->effort;
    int64_t length = sentence->length, steps = prunes ? 2 * request->exact_steps + 16 * length * length : e->effort;
    attempts all = {sentence, request, false, GSG_TOO_HARD, 0};
    if (request->exact_steps) try_search(e, &all, (attempt){0, 0, request->exact_steps});
    if (all.status == GSG_TOO_HARD && (prunes || request->beam) && (!all.is_read || e->search.found.count < (size_t)request->k))
        try_search(e, &all, (attempt){request->beam, prunes ? depth : 0, steps});
    /* Pruning may have left only derivations that no form has. */
    if (!all.status && e->backbone.is_pruned && !e->search.found.count) try_search(e, &all, (attempt){0, 0, steps + length * length * length});
    *report = report_of(e, &all);
    if (all.status < 0) fall_back(e, &all, depth, steps);
    if (is_fatal(all.status)) return all.status;
    report->steps = all.steps;
    for (size_t i = 0; i < e->search.found.count; i++) parses[i] = as_reported(&e->spans, e->search.found.at[i]);
    return (int32_t)e->search.found.count;
}

void gsg_take_work(gsg_engine *e, int64_t *paid) {
    memcpy(paid, e->chart.work.paid.at, e->chart.work.paid.count * sizeof *paid);
    memset(e->chart.work.paid.at, 0, e->chart.work.paid.count * sizeof *paid);
}

int32_t gsg_score_pair(gsg_engine *e, const gsg_sentence *sentence, uint32_t form, gsg_parse *parse) {
    GSG_GUARD(e);
    read_sentence(e, sentence);
    if (!gsg_score_form(&e->search, form, parse)) return 0;
    *parse = as_reported(&e->spans, *parse);
    return 1;
}

int32_t gsg_trace_pair(gsg_engine *e, const gsg_sentence *sentence, uint32_t form, const gsg_trace **trace) {
    GSG_GUARD(e);
    read_sentence(e, sentence);
    e->forest.trace.count = 0;
    gsg_trace_vertex(&e->forest, gsg_derive(&e->forest, form), 0, NULL);
    *trace = e->forest.trace.at;
    return (int32_t)e->forest.trace.count;
}

int32_t gsg_trace_parse(gsg_engine *e, uint32_t form, int32_t draws, const gsg_trace **trace) {
    GSG_GUARD(e);
    uint64_t random = 0;
    int32_t root = gsg_derive_found(&e->search, form);
    e->forest.trace.count = 0;
    for (int32_t i = 0; i <= draws; i++) gsg_trace_vertex(&e->forest, root, 0, i ? &random : NULL);
    *trace = e->forest.trace.at;
    return (int32_t)e->forest.trace.count;
}

int32_t gsg_weigh_form(gsg_engine *e, uint32_t form, double *log_prior) {
    GSG_GUARD(e);
    *log_prior = gsg_log_prior(&e->model, form);
    return 0;
}

int32_t gsg_widest_span(gsg_engine *e, const gsg_sentence *sentence, uint32_t form, gsg_bracket *span) {
    GSG_GUARD(e);
    read_for(e, sentence, true);
    for (int32_t width = sentence->length; width > 0; width--)
        for (span->from = 0; (span->to = span->from + width) <= sentence->length; span->from++)
            if (gsg_derive_part(&e->forest, *span, form) >= 0) return 1;
    return 0;
}

int32_t gsg_read_words(gsg_engine *e, const gsg_sentence *sentence) {
    GSG_GUARD(e);
    read_for(e, sentence, true);
    return 0;
}

int32_t gsg_recognise(gsg_engine *e, const gsg_sentence *sentence, int32_t *stretches) {
    GSG_GUARD(e);
    int32_t start = e->model.grammar.start, length = sentence->length;
    gsg_intern_phrases(&e->model, sentence);
    gsg_fill_backbone(&e->backbone, GSG_LEAF_WEIGHTS, stretches != NULL);
    for (int32_t from = 0; stretches && from < length; from++)
        for (int32_t to = from + 1; to <= length; to++) stretches[from * (length + 1) + to] = gsg_inside(&e->backbone, start, from, to) > -INFINITY;
    return length && gsg_inside(&e->backbone, start, 0, length) > -INFINITY;
}

int32_t gsg_derive_span(gsg_engine *e, uint32_t set, gsg_bracket span) {
    GSG_GUARD(e);
    return set ? gsg_derive_part(&e->forest, span, set) >= 0 : gsg_inside(&e->backbone, span.symbol, span.from, span.to) > -INFINITY;
}

int32_t gsg_list_ways(gsg_engine *e, int32_t symbol, uint32_t form, int32_t attested, const gsg_way **ways) {
    GSG_GUARD(e);
    gsg_find_ways(&e->forest, symbol, form, attested);
    *ways = e->forest.ways.at;
    return (int32_t)e->forest.ways.count;
}
