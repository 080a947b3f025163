/* The calls that parse a sentence, derive it from a form, or say a form. */
#include "calls/engine.h"

static void read_for(gsg_engine *e, const gsg_sentence *sentence, bool parts) {
    gsg_intern_phrases(&e->model, sentence);
    if (e->spans.weight) {
        gsg_score_spans(&e->spans);
        gsg_bound_groups(&e->spans);
    }
    gsg_fill_backbone(&e->backbone, GSG_ALL_WEIGHTS, parts);
    double total = e->spans.weight && sentence->length ? gsg_sum_spans(&e->backbone) : 0;
    e->spans.log_total = isfinite(total) ? total : 0;
    gsg_clear_forest(&e->forest, false);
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

static int32_t search_once(gsg_engine *e, const gsg_sentence *sentence, const gsg_request *request, int32_t beam) {
    GSG_GUARD(e);
    e->search.agenda = (gsg_agenda){.last = INFINITY};
    e->search.found.count = 0;
    e->search.effort = e->effort;
    e->search.withheld = 0;
    e->forest.placement.was_used = false;
    e->chart.beam = beam;
    gsg_set_alarm(&e->model.store);
    read_sentence(e, sentence);
    gsg_request own = as_searched(&e->spans, *request);
    gsg_run_search(&e->search, &own);
    return 0;
}

static int32_t salvage(gsg_engine *e, const gsg_request *request) {
    GSG_GUARD(e);
    gsg_set_alarm(&e->model.store);
    gsg_request own = as_searched(&e->spans, *request);
    gsg_salvage_search(&e->search, &own);
    return 0;
}

static bool is_fatal(int32_t status) { return status == GSG_OUT_OF_MEMORY || status == GSG_INTERRUPTED; }

int32_t gsg_find_parses(gsg_engine *e, const gsg_sentence *sentence, const gsg_request *request, gsg_parse *parses,
                        gsg_report *report) {
    enum { WIDE_BEAM = 30, NARROW_BEAM = 4 };
    int64_t effort = e->effort;
    if (request->beam && request->exact_steps < effort) e->effort = request->exact_steps;
    int32_t status = e->effort ? search_once(e, sentence, request, 0) : GSG_TOO_HARD;
    bool beamed = request->beam && status == GSG_TOO_HARD && (!e->effort || e->search.found.count < (size_t)request->k);
    bool had_all_steps = beamed || e->effort == effort;
    e->effort = effort;
    if (beamed) status = search_once(e, sentence, request, request->beam);
    /* Rivals can be ranked above the k best, so more steps must not be able to change them. Their
       own ration can end the search: it is the same under any limit that leaves room for it. */
    bool met_limit = status == GSG_TOO_HARD && had_all_steps && !e->search.withheld;
    *report = (gsg_report){status == 0 || (e->search.found.count >= (size_t)request->k && !met_limit), status,
                           e->effort - e->model.store.fuel - e->search.withheld, e->chart.worst_rise,
                           e->forest.placement.was_used ? INFINITY : as_reported(&e->spans, (gsg_parse){.best = e->chart.dropped}).best};
    /* Past the limit, an answer that may not be the best is still worth more than none. */
    for (int32_t beam = WIDE_BEAM; beam >= NARROW_BEAM && status < 0 && !is_fatal(status) && !e->search.found.count; beam /= 7)
        if (!request->beam || beam < request->beam) status = search_once(e, sentence, request, beam);
    if (status < 0 && !is_fatal(status)) status = salvage(e, request);
    if (is_fatal(status)) return status;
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
    int32_t root = gsg_derive(&e->forest, form);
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
