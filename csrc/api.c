#include <stdlib.h>

#include "engine.h"

static int32_t initialise(gsg_engine *e) {
    GSG_GUARD(e);
    gsg_store_init(&e->store);
    gsg_grammar_init(e);
    for (int32_t i = 0; i < e->grammar.step_count + GSG_OTHER_PAYERS; i++) GSG_PUSH(&e->store.memory, e->work.paid, 0);
    return 0;
}

gsg_engine *gsg_open(const gsg_grammar *grammar, int32_t (*interrupted)(void)) {
    gsg_engine *e = calloc(1, sizeof *e);
    if (!e) return NULL;
    e->grammar = *grammar;
    e->store.interrupted = interrupted;
    e->effort = INT64_MAX;
    e->spans.temperature = 1;
    gsg_set_sizes(e, 1, 1, 1);
    if (initialise(e) == 0) return e;
    gsg_close(e);
    return NULL;
}

gsg_engine *gsg_copy_engine(const gsg_engine *original, int32_t shares_forests) {
    gsg_engine *e = malloc(sizeof *e);
    if (!e) return NULL;
    *e = *original;
    e->hdp.memory = &e->store.memory;
    if (gsg_own_arrays(&e->store.memory, &e->sampler, shares_forests ? (void *)&e->sampler.examples : &e->sampler)) return e;
    gsg_close(e);
    return NULL;
}

void gsg_close(gsg_engine *e) {
    gsg_release(&e->store.memory);
    free(e);
}

void gsg_set_effort(gsg_engine *e, int64_t steps) { e->effort = steps; }

int32_t gsg_set_time(gsg_engine *e, double seconds) {
    bool has_rung = e->store.clock.has_rung;
    e->store.clock = (gsg_clock){.end = isfinite(seconds) ? gsg_now() + seconds : 0};
    return has_rung;
}

int32_t gsg_new_atom(gsg_engine *e, int32_t kind, uint64_t hash, uint32_t sort) {
    GSG_GUARD(e);
    return (int32_t)gsg_atom(&e->store, kind, hash, sort);
}

int32_t gsg_new_strings(gsg_engine *e, const char *hashes, int32_t count, uint32_t *terms) {
    GSG_GUARD(e);
    for (int32_t i = 0; i < count; i++) {
        uint64_t hash = 0;
        for (int byte = 8; byte--;) hash = hash << 8 | (uint8_t)hashes[8 * i + byte];
        terms[i] = gsg_atom(&e->store, GSG_STRING, hash, 0);
    }
    return 0;
}

int32_t gsg_new_term(gsg_engine *e, int32_t kind, uint32_t value, uint32_t may, const uint32_t *kids, int32_t count) {
    GSG_GUARD(e);
    gsg_store *s = &e->store;
    if (kind == GSG_VARIABLE || kind == GSG_INDEX) return (int32_t)gsg_leaf(s, kind, value);
    if (kind == GSG_REST) return (int32_t)gsg_rest(s, may);
    for (int32_t i = 0; i < count; i++) gsg_stack(s, kids[i]);
    return (int32_t)(kind == GSG_HOLE ? gsg_hole(s, value, may, 0) : gsg_make(s, kind, 0));
}

const uint32_t *gsg_read_term(gsg_engine *e, uint32_t term, uint32_t *fields) {
    const gsg_node *node = gsg_at(&e->store, term);
    fields[0] = node->kind;
    fields[1] = node->value;
    fields[2] = node->may;
    fields[3] = node->count;
    return e->store.kids.at + node->kids;
}

int32_t gsg_add_constant(gsg_engine *e, uint32_t term) {
    GSG_GUARD(e);
    GSG_PUSH(&e->store.memory, e->store.constants, term);
    return 0;
}

int32_t gsg_mark(gsg_engine *e) { return (int32_t)e->store.nodes.count; }
void gsg_rewind(gsg_engine *e, int32_t mark) { gsg_store_rewind(&e->store, (size_t)mark); }

static int32_t list_results(gsg_store *s) {
    for (size_t i = 0; i < s->results.count; i++) gsg_stack(s, gsg_couple(s, s->results.at[i].left, s->results.at[i].right));
    return (int32_t)gsg_make(s, GSG_LIST, 0);
}

int32_t gsg_run_down(gsg_engine *e, int32_t division, uint32_t form) {
    GSG_GUARD(e);
    e->store.results.count = 0;
    gsg_down(e, division, form);
    return list_results(&e->store);
}

int32_t gsg_run_up(gsg_engine *e, int32_t division, uint32_t left, uint32_t right) {
    GSG_GUARD(e);
    e->store.results.count = 0;
    gsg_up(e, division, left, right);
    return list_results(&e->store);
}

int32_t gsg_run_meet(gsg_engine *e, uint32_t a, uint32_t b) {
    GSG_GUARD(e);
    return (int32_t)gsg_meet(&e->store, a, b);
}

int32_t gsg_run_feature(gsg_engine *e, int32_t feature, uint32_t set) {
    GSG_GUARD(e);
    return (int32_t)gsg_feature_value(e, feature, set);
}

void gsg_set_sizes(gsg_engine *e, int32_t words, int32_t symbols, int32_t width) {
    e->word_count = words;
    e->symbol_count = symbols;
    e->types.width = width;
}

int32_t gsg_add_signature(gsg_engine *e, uint32_t symbol, int32_t parameters, const uint64_t *masks) {
    GSG_GUARD(e);
    gsg_declare_signature(e, symbol, parameters, masks);
    return 0;
}

int32_t gsg_try_signature(gsg_engine *e, uint32_t symbol, int32_t parameters, const uint64_t *masks,
                          const uint32_t *forms, int32_t count) {
    GSG_GUARD(e);
    volatile int32_t mended = 0;
    gsg_declare_signature(e, symbol, parameters, masks);
    for (int32_t i = 0; i < count; i++) mended += gsg_check_types(e, forms[i]);
    gsg_retract_signature(e, symbol, parameters);
    return mended;
}

int32_t gsg_add_equality(gsg_engine *e, uint32_t symbol) {
    GSG_GUARD(e);
    gsg_declare_equality(e, symbol);
    return 0;
}

int32_t gsg_run_types(gsg_engine *e, uint32_t set) {
    GSG_GUARD(e);
    return e->facts.unknown ? gsg_facts_are_typed(e, set) : gsg_check_types(e, set);
}

int32_t gsg_add_sort(gsg_engine *e, uint32_t symbol, int32_t arity, int32_t position, int32_t sort, int32_t kinds, int32_t open) {
    GSG_GUARD(e);
    gsg_map_put(&e->store.memory, &e->sort_index, gsg_slot_key(symbol, arity, position), (int32_t)e->sorts.count);
    GSG_PUSH(&e->store.memory, e->sorts, {sort, kinds, open});
    return 0;
}

int32_t gsg_run_constraints(gsg_engine *e, uint32_t set) {
    GSG_GUARD(e);
    return gsg_may_be_whole(e, set);
}

int32_t gsg_add_filler(gsg_engine *e, uint32_t atom, int32_t is_head) {
    GSG_GUARD(e);
    gsg_terms *known = is_head ? &e->heads : &e->atoms;
    GSG_PUSH(&e->store.memory, *known, atom);
    return 0;
}

int32_t gsg_add_arity(gsg_engine *e, uint32_t head, int32_t arity) {
    GSG_GUARD(e);
    gsg_map_put(&e->store.memory, &e->arities, gsg_key(head, (uint32_t)arity), 0);
    if (arity > e->max_arity) e->max_arity = arity;
    return 0;
}

static int32_t slot_of(gsg_engine *e, int32_t restaurant, uint32_t dish) {
    int32_t family = restaurant;
    while (e->hdp.restaurants.at[family].parent >= 0) family = e->hdp.restaurants.at[family].parent;
    return gsg_hdp_slot(&e->hdp, restaurant, dish, (family < e->grammar.family_count ? gsg_base : gsg_prior_base)(e, family, dish));
}

int32_t gsg_add_observation(gsg_engine *e, int32_t restaurant, uint32_t dish) {
    GSG_GUARD(e);
    GSG_PUSH(&e->store.memory, e->sampler.observations, slot_of(e, restaurant, dish));
    return 0;
}

int32_t gsg_add_prior_observation(gsg_engine *e, uint32_t form, int32_t is_whole) {
    GSG_GUARD(e);
    gsg_observe_form(e, form, is_whole);
    return 0;
}

int32_t gsg_restaurant_below(gsg_engine *e, int32_t parent, uint32_t value, int32_t create) {
    GSG_GUARD(e);
    /* Restaurant 0 is a root and is below nothing, so it can stand for none. */
    int32_t below = gsg_hdp_below(&e->hdp, parent, value, create);
    return below < 0 ? 0 : below;
}

gsg_restaurant_row gsg_read_restaurant(gsg_engine *e, int32_t restaurant) {
    return (gsg_restaurant_row){e->hdp.restaurants.at[restaurant].parent, e->hdp.restaurants.at[restaurant].value};
}

int32_t gsg_slot_count(gsg_engine *e) { return (int32_t)e->hdp.slots.count; }

void gsg_read_slots(gsg_engine *e, gsg_count_row *rows) {
    for (size_t i = 0; i < e->hdp.slots.count; i++)
        rows[i] = (gsg_count_row){e->hdp.slots.at[i].restaurant, e->hdp.slots.at[i].dish, 0};
}

double gsg_read_probability(gsg_engine *e, int32_t restaurant, uint32_t served_dish) {
    return gsg_hdp_slot_probability(&e->hdp, gsg_hdp_find(&e->hdp, restaurant, served_dish));
}

void gsg_set_concentration(gsg_engine *e, int32_t family, int32_t depth, double concentration) {
    e->hdp.levels.at[e->hdp.restaurants.at[family].level + depth].concentration = concentration;
}

int32_t gsg_add_counts(gsg_engine *e, const gsg_count_row *rows, int32_t count) {
    GSG_GUARD(e);
    for (int32_t i = 0; i < count; i++) {
        int32_t slot = slot_of(e, rows[i].restaurant, rows[i].dish);
        e->hdp.slots.at[slot].customers += rows[i].customers;
        e->hdp.restaurants.at[rows[i].restaurant].customers += rows[i].customers;
    }
    return 0;
}

int32_t gsg_prepare(gsg_engine *e, gsg_pruning pruning) {
    GSG_GUARD(e);
    e->pruning = pruning;
    gsg_hdp_find_peaks(&e->hdp);
    gsg_bound_steps(e);
    return 0;
}

static const float WEIGHT_UNITS = 128;

int32_t gsg_set_labels(gsg_engine *e, const gsg_labels *labels) {
    e->effort = INT64_MAX;
    GSG_GUARD(e);
    gsg_label_nodes(e, labels);
    return 0;
}

int32_t gsg_set_weights(gsg_engine *e, const uint32_t *keys, const int32_t *labels, const int16_t *weights, int32_t count) {
    GSG_GUARD(e);
    for (int32_t i = 0; i < count; i++) gsg_add_weight(e, keys[i], labels[i], weights[i] / WEIGHT_UNITS);
    return 0;
}

void gsg_weigh_spans(gsg_engine *e, double weight, double temperature) {
    e->spans.weight = weight;
    e->spans.temperature = temperature;
    e->spans.schedule = NULL;
}

int32_t gsg_learn_spans(gsg_engine *e, const gsg_lesson *lessons, int32_t count, const gsg_schedule *schedule) {
    GSG_GUARD(e);
    e->spans.schedule = schedule;
    e->spans.random = schedule->seed;
    for (const gsg_lesson *lesson = lessons; lesson < lessons + count; lesson++) {
        size_t mark = e->store.nodes.count;
        gsg_intern_phrases(e, lesson->sentence);
        gsg_fill_backbone(e, GSG_LEAF_WEIGHTS);
        gsg_learn_sentence(e, lesson->nodes, lesson->node_count);
        gsg_store_rewind(&e->store, mark);
    }
    return 0;
}

int32_t gsg_read_weights(gsg_engine *e, int32_t least, uint32_t *keys, int32_t *labels, int16_t *weights) {
    const gsg_spans *p = &e->spans;
    int32_t count = 0;
    for (size_t row = 0; row < p->rows.count; row++)
        for (int32_t i = 0; i < p->rows.at[row].count; i++) {
            gsg_weight one = p->weights.at[p->rows.at[row].first + i];
            int16_t weight = (int16_t)lrintf(fminf(fmaxf(one.weight * WEIGHT_UNITS, -INT16_MAX), INT16_MAX));
            if (abs(weight) < least) continue;
            if (keys) keys[count] = p->keys.at[row], labels[count] = one.label, weights[count] = weight;
            count++;
        }
    return count;
}

static void read_for(gsg_engine *e, const gsg_sentence *sentence, bool parts) {
    gsg_intern_phrases(e, sentence);
    e->backbone.is_for_parts = parts;
    if (e->spans.weight) {
        gsg_score_spans(e);
        gsg_bound_groups(e);
    }
    gsg_fill_backbone(e, GSG_ALL_WEIGHTS);
    double total = e->spans.weight && sentence->length ? gsg_sum_spans(e) : 0;
    e->spans.log_total = isfinite(total) ? total : 0;
    gsg_clear_forest(e, false);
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

static int32_t search(gsg_engine *e, const gsg_sentence *sentence, const gsg_request *request, int32_t beam) {
    GSG_GUARD(e);
    e->search.agenda = (gsg_agenda){.last = INFINITY};
    e->search.found.count = 0;
    e->search.withheld = 0;
    e->placement.was_used = false;
    e->chart.beam = beam;
    gsg_set_alarm(&e->store);
    read_sentence(e, sentence);
    gsg_request own = as_searched(&e->spans, *request);
    gsg_run_search(e, &own);
    return 0;
}

static int32_t salvage(gsg_engine *e, const gsg_request *request) {
    GSG_GUARD(e);
    gsg_set_alarm(&e->store);
    gsg_request own = as_searched(&e->spans, *request);
    gsg_salvage_search(e, &own);
    return 0;
}

static bool is_fatal(int32_t status) { return status == GSG_OUT_OF_MEMORY || status == GSG_INTERRUPTED; }

int32_t gsg_find_parses(gsg_engine *e, const gsg_sentence *sentence, const gsg_request *request, gsg_parse *parses,
                        gsg_report *report) {
    enum { WIDE_BEAM = 30, NARROW_BEAM = 4 };
    int64_t effort = e->effort;
    if (request->beam && request->exact_steps < effort) e->effort = request->exact_steps;
    int32_t status = e->effort ? search(e, sentence, request, 0) : GSG_TOO_HARD;
    bool beamed = request->beam && status == GSG_TOO_HARD && (!e->effort || e->search.found.count < (size_t)request->k);
    bool had_all_steps = beamed || e->effort == effort;
    e->effort = effort;
    if (beamed) status = search(e, sentence, request, request->beam);
    /* Rivals can be ranked above the k best, so more steps must not be able to change them. Their
       own ration can end the search: it is the same under any limit that leaves room for it. */
    bool met_limit = status == GSG_TOO_HARD && had_all_steps && !e->search.withheld;
    *report = (gsg_report){status == 0 || (e->search.found.count >= (size_t)request->k && !met_limit), status,
                           e->effort - e->store.fuel - e->search.withheld, e->chart.worst_rise,
                           e->placement.was_used ? INFINITY : as_reported(&e->spans, (gsg_parse){.best = e->chart.dropped}).best};
    /* Past the limit, an answer that may not be the best is still worth more than none. */
    for (int32_t beam = WIDE_BEAM; beam >= NARROW_BEAM && status < 0 && !is_fatal(status) && !e->search.found.count; beam /= 7)
        if (!request->beam || beam < request->beam) status = search(e, sentence, request, beam);
    if (status < 0 && !is_fatal(status)) status = salvage(e, request);
    if (is_fatal(status)) return status;
    for (size_t i = 0; i < e->search.found.count; i++) parses[i] = as_reported(&e->spans, e->search.found.at[i]);
    return (int32_t)e->search.found.count;
}

void gsg_take_work(gsg_engine *e, int64_t *paid) {
    memcpy(paid, e->work.paid.at, e->work.paid.count * sizeof *paid);
    memset(e->work.paid.at, 0, e->work.paid.count * sizeof *paid);
}

int32_t gsg_score_pair(gsg_engine *e, const gsg_sentence *sentence, uint32_t form, gsg_parse *parse) {
    GSG_GUARD(e);
    read_sentence(e, sentence);
    if (!gsg_score_form(e, form, parse)) return 0;
    *parse = as_reported(&e->spans, *parse);
    return 1;
}

int32_t gsg_trace_pair(gsg_engine *e, const gsg_sentence *sentence, uint32_t form, const gsg_trace **trace) {
    GSG_GUARD(e);
    read_sentence(e, sentence);
    e->trace.count = 0;
    gsg_trace_vertex(e, gsg_derive(e, form), 0, NULL);
    *trace = e->trace.at;
    return (int32_t)e->trace.count;
}

int32_t gsg_trace_parse(gsg_engine *e, uint32_t form, int32_t draws, const gsg_trace **trace) {
    GSG_GUARD(e);
    uint64_t random = 0;
    int32_t root = gsg_derive(e, form);
    e->trace.count = 0;
    for (int32_t i = 0; i <= draws; i++) gsg_trace_vertex(e, root, 0, i ? &random : NULL);
    *trace = e->trace.at;
    return (int32_t)e->trace.count;
}

int32_t gsg_weigh_form(gsg_engine *e, uint32_t form, double *log_prior) {
    GSG_GUARD(e);
    *log_prior = gsg_log_prior(e, form);
    return 0;
}

int32_t gsg_widest_span(gsg_engine *e, const gsg_sentence *sentence, uint32_t form, gsg_bracket *span) {
    GSG_GUARD(e);
    read_for(e, sentence, true);
    for (int32_t width = sentence->length; width > 0; width--)
        for (span->from = 0; (span->to = span->from + width) <= sentence->length; span->from++)
            if (gsg_derive_part(e, *span, form) >= 0) return 1;
    return 0;
}

int32_t gsg_read_words(gsg_engine *e, const gsg_sentence *sentence) {
    GSG_GUARD(e);
    read_for(e, sentence, true);
    return 0;
}

int32_t gsg_derive_span(gsg_engine *e, uint32_t set, gsg_bracket span) {
    GSG_GUARD(e);
    return set ? gsg_derive_part(e, span, set) >= 0 : gsg_inside(e, span.symbol, span.from, span.to) > -INFINITY;
}

int32_t gsg_list_ways(gsg_engine *e, int32_t symbol, uint32_t form, int32_t attested, const gsg_way **ways) {
    GSG_GUARD(e);
    gsg_find_ways(e, symbol, form, attested);
    *ways = e->ways.at;
    return (int32_t)e->ways.count;
}
