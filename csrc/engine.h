/* All the state of one engine, and what its parts ask of each other. */
#ifndef GSG_ENGINE_H
#define GSG_ENGINE_H

#include <math.h>
#include <string.h>

#include "base/stack.h"
#include "model/hdp.h"
#include "forms/match.h"

#pragma GCC visibility push(default)
#include "api.h"
#pragma GCC visibility pop
#include "spans/spans.h"

/* The same numbers as gsgrt.engine.tables.Role and gsgrt.engine.tables.Context. */
enum { GSG_INTERIOR, GSG_OPEN, GSG_COPYING, GSG_WORD, GSG_PREFIX };
enum { GSG_PARENT, GSG_GRANDPARENT, GSG_SIBLING, GSG_MENTION, GSG_INTRODUCTION, GSG_CONTEXTS };

enum { GSG_AFTER_WORDS = 1, GSG_BEFORE_WORDS = 2 };

/* Steps grouped by one of their symbols: group g is steps[first[g]] to steps[first[g + 1]]. */
typedef struct { gsg_ints first, steps; } gsg_grouping;

/* backbone.c: the grammar with its forms left out, which bounds every score from above. */
typedef struct {
    gsg_sentence sentence;
    bool is_for_parts;           /* so that any symbol is wanted on any span */
    gsg_terms phrases;           /* by cell */
    gsg_ints first_alias, next_alias; /* by cell, and by alias; -1 for none */
    gsg_doubles inside;          /* by cell, then symbol */
    gsg_ints alive, alive_from;  /* the symbols of each cell that have an inside score */
    gsg_ints joins, joins_from;  /* the binary steps that each cell has children for */
    /* Sets of positions, `width` words each. By position, then symbol: where the symbol's spans
       from there end, and where those up to there start. */
    GSG_ARRAY(uint64_t) ends, starts;
    int32_t width;
    gsg_ints openers, opener_counts; /* by position: the symbols that start there */
    gsg_ints waiting;            /* symbols whose unary steps are still to be tried */
    gsg_ints usable;             /* by step: its children are found on some span */
} gsg_backbone;

/* forest.c: every derivation of one sentence from one form. */
typedef struct { int32_t symbol, first_choice, choices, restaurant, failures; gsg_term form; bool open; } gsg_goal;
typedef struct { int32_t step, left, right, draw; } gsg_choice;
typedef struct { int32_t left, right, draw; } gsg_edge;
typedef struct { int32_t edge_end, goal, from, to; double best, total; } gsg_vertex;
/* A draw knows the step that made it, until the sampler gives it a slot. */
typedef struct { int32_t restaurant; union { int32_t step, slot; }; int32_t words; uint32_t dish; double log_weight; } gsg_draw;
/* Vertex 0 stands for no child, vertex 1 for a fixed word, and draw 0 for no draw. */
enum { GSG_NO_CHILD, GSG_FIXED_WORD, GSG_FIRST_VERTEX };

typedef struct {
    bool learning; /* make restaurants as they are needed, and give each draw its base probability */
    GSG_ARRAY(gsg_goal) goals;
    GSG_ARRAY(gsg_choice) choices;
    GSG_ARRAY(gsg_edge) edges, pending;
    GSG_ARRAY(gsg_vertex) vertices;
    GSG_ARRAY(gsg_draw) draws;
    /* A goal may have two sets for each position, like a symbol's `ends` and `starts`, of the spans
       on which it has no derivation. Those that have none point to the first sets, which are empty. */
    GSG_ARRAY(uint64_t) failures;
    gsg_map goal_index, vertex_index;
} gsg_forest;

/* placement.c */
typedef struct { gsg_term member; int32_t from, to; double score; } gsg_claim;
typedef struct {
    GSG_ARRAY(gsg_copy) mentions;
    GSG_ARRAY(gsg_claim) claims;
    gsg_terms parts, leaves;
    gsg_ints taken; /* by word */
    int32_t stamp;
    bool was_used;  /* in this search */
} gsg_placement;

/* constraints.c */
typedef struct { int32_t sort, kinds, open; } gsg_sort;

/* sampler.c: the forests of the training pairs, and the derivation that each has now. */
typedef struct {
    int32_t first_vertex, vertices, first_edge, first_draw, draws;
    int32_t first_seat, seats, seat_room;
    double word_scale;
} gsg_example;
typedef struct { double probability; int64_t visit; } gsg_known;

typedef struct {
    /* No chain changes what comes before `examples`, so copies of an engine share it. */
    GSG_ARRAY(gsg_edge) edges;
    GSG_ARRAY(gsg_draw) draws;
    gsg_ints edge_ends, observations;
    gsg_doubles estimate; /* by slot, or empty: the probabilities for each pair's first derivation */
    GSG_ARRAY(gsg_example) examples;
    gsg_ints seats, proposal, vertex_numbers, draw_numbers;
    gsg_doubles inside, weights;
    GSG_ARRAY(gsg_known) known; /* by slot */
    int64_t visit;
    bool observations_seated;
} gsg_sampler;

/* types.c */
typedef struct { int32_t next, masks; } gsg_signature;
typedef struct { int32_t signature, first_cell, cells; } gsg_constraint;
typedef struct {
    int32_t width;
    GSG_ARRAY(gsg_signature) signatures;
    GSG_ARRAY(uint64_t) masks, domains, support;
    GSG_ARRAY(gsg_constraint) constraints;
    gsg_ints cells, pending, scope;
    gsg_map index;
} gsg_types;

/* chart.c and search.c */
typedef struct {
    double priority, inside;
    int32_t stream, step, left, right;
    gsg_term set;
    uint16_t task, middle;
} gsg_entry;
typedef struct { int32_t first, count, room; double last; } gsg_agenda;
typedef struct { gsg_term set; int32_t next; double score, inside; } gsg_item;
/* What a stream may do with its sets: the same numbers as gsgrt.engine.tables.Mode. */
enum { GSG_UNCHARGED = 0, GSG_CHARGED = 1, GSG_FILLED = 3 };

typedef struct {
    gsg_agenda agenda;
    int32_t symbol, from, to;
    uint32_t modes;
    int32_t leader;      /* the stream whose agenda it uses */
    int32_t variant;     /* one more than the next stream of this symbol and span, or 0 */
    int32_t first, last, items;
    int32_t builds;      /* the joins that were not remembered */
} gsg_stream;

typedef struct {
    GSG_ARRAY(gsg_entry) entries;
    GSG_ARRAY(gsg_item) items;
    GSG_ARRAY(gsg_stream) streams;
    gsg_ints streams_at; /* by cell, then symbol: one more than a stream, or 0 */
    gsg_terms built;     /* lists of sets, each ending in 0 */
    gsg_map admitted, built_index;
    int32_t beam; /* the most items in a stream, or 0 for an exact search */
    double worst_rise;
    double dropped; /* a bound on the forms that the beam has cost */
} gsg_chart;

/* Where the steps of all searches went. Whatever is burned is owed by the present payer. */
typedef struct {
    GSG_ARRAY(int64_t) paid; /* by payer: each step of the grammar, then those below */
    int32_t payer;
    int64_t fuel;            /* when it became the payer */
} gsg_work;
/* Payers, counted from the number of steps: phrases, holes being filled, and whole forms being scored. */
enum { GSG_FOR_PHRASES, GSG_FOR_HOLES, GSG_FOR_FORMS, GSG_OTHER_PAYERS };

typedef struct {
    gsg_agenda agenda;
    GSG_ARRAY(gsg_parse) found;
    gsg_map examined;
    int64_t withheld; /* the steps that the search for rivals may not use */
} gsg_search;

struct gsg_engine {
    gsg_store store;
    gsg_grammar grammar;
    gsg_hdp hdp;
    gsg_grouping by_parent, binary_by_left, unary_by_left;
    gsg_ints unary_steps;
    gsg_ints freedom; /* by symbol: whether words can come before it, and after it */
    gsg_doubles step_bound;
    int32_t word_count, symbol_count, max_arity; /* of the training data */
    gsg_terms atoms, heads;                      /* what a hole is filled with */
    gsg_map arities;                             /* has each head with each arity seen */
    gsg_terms mentions;                          /* prior.c: the first and the latest, by binder */
    gsg_terms sets;                              /* a stack of sets on their way to an agenda */
    GSG_ARRAY(gsg_way) ways;
    GSG_ARRAY(gsg_trace) trace;
    GSG_ARRAY(uint64_t) cells;                   /* interpret.c */
    int64_t interpreted;                         /* instructions that are yet to be reported */
    int64_t effort;
    gsg_pruning pruning;
    gsg_facts facts; /* with no `unknown`, the prior is the learned one */
    gsg_backbone backbone;
    gsg_forest forest;
    gsg_placement placement;
    GSG_ARRAY(gsg_sort) sorts;
    gsg_map sort_index;
    gsg_sampler sampler;
    gsg_types types;
    gsg_chart chart;
    gsg_search search;
    gsg_work work;
    gsg_spans spans;
};

#define GSG_EACH_STEP(name, grouping, symbol) \
    for (int32_t at_ = (grouping).first.at[symbol], name; \
         at_ < (grouping).first.at[(symbol) + 1] && (name = (grouping).steps.at[at_], true); at_++)

/* Opens a call of api.h: a failure anywhere below comes back here, as the call's result. */
#define GSG_GUARD(e) \
    (e)->store.stack.count = 0; \
    (e)->store.stack_floor = gsg_stack_floor((uintptr_t)__builtin_frame_address(0)); \
    (e)->store.fuel = (e)->effort; \
    (e)->store.clock.alarm = 0; \
    if (setjmp((e)->store.memory.escape)) return (e)->store.memory.failure

/* The two families after the grammar's own. */
static inline int32_t gsg_prior_family(const gsg_engine *e) { return e->grammar.family_count; }
static inline int32_t gsg_literal_family(const gsg_engine *e) { return e->grammar.family_count + 1; }

static inline size_t gsg_cell(int32_t from, int32_t to) { return (size_t)to * (size_t)(to - 1) / 2 + (size_t)from; }
static inline size_t gsg_place(const gsg_engine *e, int32_t symbol, int32_t from, int32_t to) {
    return gsg_cell(from, to) * (size_t)e->grammar.symbol_count + (size_t)symbol;
}
static inline double gsg_inside(const gsg_engine *e, int32_t symbol, int32_t from, int32_t to) {
    return e->backbone.inside.at[gsg_place(e, symbol, from, to)];
}

/* A word of the set of positions at which a binary step's children can meet. */
static inline uint64_t gsg_middles(const gsg_engine *e, const gsg_step *step, int32_t from, int32_t to, int32_t word) {
    const gsg_backbone *b = &e->backbone;
    size_t symbols = (size_t)e->grammar.symbol_count, width = (size_t)b->width;
    return b->ends.at[((size_t)from * symbols + (size_t)step->left) * width + (size_t)word] &
           b->starts.at[((size_t)to * symbols + (size_t)step->right) * width + (size_t)word];
}
/* In ascending order, and only those in `allowed`. `break` does not leave it. */
#define GSG_EACH_MIDDLE(name, e, step, from, to, allowed) \
    for (int32_t word_ = (from) / 64, name; word_ <= (to) / 64; word_++) \
        for (uint64_t bits_ = gsg_middles(e, step, from, to, word_) & (allowed); \
             bits_ && (name = 64 * word_ + __builtin_ctzll(bits_), true); bits_ &= bits_ - 1)
#define GSG_EACH_IN_CELL(name, list, ranges, from, to) \
    for (int32_t next_ = (ranges).at[2 * gsg_cell(from, to)], end_ = (ranges).at[2 * gsg_cell(from, to) + 1], name; \
         next_ < end_ && (name = (list).at[next_], true); next_++)

/* Whether some derivation of a whole sentence could have the symbol on the span. */
static inline bool gsg_has_room(const gsg_engine *e, int32_t symbol, int32_t from, int32_t to) {
    int32_t needed = (from ? GSG_AFTER_WORDS : 0) | (to < e->backbone.sentence.length ? GSG_BEFORE_WORDS : 0);
    return !(needed & ~e->freedom.at[symbol]) || e->backbone.is_for_parts;
}

static inline bool gsg_is_on_cycle(const gsg_engine *e, const gsg_step *step) {
    return step->right < 0 && e->grammar.symbols[step->left].cycle == e->grammar.symbols[step->parent].cycle;
}

/* Whether it is a bag or a list. Rules take those apart, and pass their members on. */
static inline bool gsg_is_collection(const gsg_engine *e, gsg_term t) {
    const gsg_store *s = &e->store;
    return gsg_kind(s, t) == GSG_BAG || (gsg_kind(s, t) == GSG_APPLY && gsg_kid(s, t, 0) == GSG_CONSTANT(e->grammar.shapes->brackets));
}

/* grammar.c */
void gsg_grammar_init(gsg_engine *e);
void gsg_bound_steps(gsg_engine *e);
/* Leaves in `sets` all that the step can build, and gives their number. */
size_t gsg_sets_of_step(gsg_engine *e, int32_t step);
/* The value that all forms of the set share: an atom, the unit for none, or 0 if it is not known. */
gsg_term gsg_feature_value(gsg_engine *e, int32_t feature, gsg_term set);
/* Where the features lead; -1 if a preterminal refuses the set. With `*open`, they may lead further. */
int32_t gsg_restaurant_of(gsg_engine *e, int32_t symbol, gsg_term set, bool create, bool *open);
bool gsg_is_attested(const gsg_engine *e, int32_t symbol, int32_t restaurant, bool open, gsg_term phrase);
bool gsg_may_guess(const gsg_engine *e, int32_t symbol, int32_t from, int32_t to);
/* The probability of a span's phrase at an open preterminal, for forms that reach the restaurant.
   It may be that of an alias. Unless it is NULL, `phrase` gets the one that was read. */
double gsg_phrase_probability(const gsg_engine *e, int32_t symbol, int32_t restaurant, bool open, int32_t from, int32_t to, gsg_term *phrase);
double gsg_base(const gsg_engine *e, int32_t family, uint32_t dish);

/* interpret.c. Both add to `results`. */
void gsg_down(gsg_engine *e, int32_t division, gsg_term form);
void gsg_up(gsg_engine *e, int32_t division, gsg_term left, gsg_term right);

/* backbone.c. With less than all weights, it only says what can be where: by the grammar alone, or
   by the phrases that the model has learned too. */
enum { GSG_NO_WEIGHTS, GSG_LEAF_WEIGHTS, GSG_ALL_WEIGHTS };
void gsg_intern_phrases(gsg_engine *e, const gsg_sentence *sentence);
void gsg_fill_backbone(gsg_engine *e, int weights);
bool gsg_is_listed(const gsg_engine *e, int32_t symbol, int32_t from, int32_t to);
static inline bool gsg_is_barred(const gsg_engine *e, int32_t symbol, int32_t from, int32_t to) {
    const int32_t *guarded = e->grammar.symbols[symbol].filler ? e->backbone.sentence.guarded : NULL;
    while (guarded && from < to && !guarded[from]) from++;
    return guarded && from < to;
}
/* Whether an open preterminal can have the span's own words for its phrase. */
static inline bool gsg_may_span(const gsg_engine *e, int32_t symbol, int32_t from, int32_t to) {
    bool fits = to - from <= e->grammar.symbols[symbol].max_words ||
                (to - from <= e->backbone.sentence.longest_phrase && gsg_is_listed(e, symbol, from, to));
    return fits && !gsg_is_barred(e, symbol, from, to);
}
#define GSG_EACH_ALIAS(name, e, from, to) \
    for (const gsg_alias *all_ = (e)->backbone.sentence.aliases, *name = NULL; !name && (e)->backbone.sentence.alias_count; name = all_) \
        for (int32_t at_ = (e)->backbone.first_alias.at[gsg_cell(from, to)]; at_ >= 0 && (name = all_ + at_); at_ = (e)->backbone.next_alias.at[at_])

/* forest.c. Gives the vertex of the whole sentence, or -1. For a set, its scores are upper bounds. */
void gsg_clear_forest(gsg_engine *e, bool learning);
int32_t gsg_derive(gsg_engine *e, gsg_term form);
int32_t gsg_derive_part(gsg_engine *e, gsg_bracket part, gsg_term form);
/* Leaves in `results` the forms of the step's two sides. */
void gsg_split_form(gsg_engine *e, const gsg_step *step, gsg_term form);

/* placement.c. The second is false if no member gets a place. */
bool gsg_has_wide_bag(const gsg_store *s, gsg_term form);
bool gsg_place_members(gsg_engine *e, gsg_term form);
bool gsg_fits_span(gsg_engine *e, gsg_term form, int32_t from, int32_t to);

/* trace.c. Appends to `trace`. */
void gsg_trace_vertex(gsg_engine *e, int32_t vertex, int32_t depth, uint64_t *random);
/* What the span scores add to the best derivation. */
double gsg_spans_share(gsg_engine *e, int32_t vertex);

/* ways.c. Fills `ways`. */
void gsg_find_ways(gsg_engine *e, int32_t symbol, gsg_term form, bool attested);

/* sampler.c */
void gsg_keep_forest(gsg_engine *e, int32_t root);
void gsg_adopt_forest(gsg_engine *e, const gsg_engine *builder, int32_t example);
bool gsg_resample_example(gsg_engine *e, int32_t example);

/* prior.c. For a set, the log prior is an upper bound. */
double gsg_log_prior(gsg_engine *e, gsg_term set);
/* A bound on the prior of the members of a set, whatever whole form they end up in. */
double gsg_settled_prior(gsg_engine *e, gsg_term set);
bool gsg_has_final_shape(const gsg_store *s, gsg_term t);
void gsg_observe_form(gsg_engine *e, gsg_term form, bool is_whole);
/* The base probability of a dish of the prior's own two families. */
double gsg_prior_base(const gsg_engine *e, int32_t family, gsg_term dish);

/* facts.c. For a set, the first is an upper bound. */
double gsg_weigh_facts(const gsg_engine *e, gsg_term set);
bool gsg_facts_are_typed(const gsg_engine *e, gsg_term set);

/* types.c. The first two are false only if no form of the set is well typed; the second remembers. */
bool gsg_check_types(gsg_engine *e, gsg_term set);
bool gsg_well_typed(gsg_engine *e, gsg_term set);
void gsg_declare_signature(gsg_engine *e, gsg_term symbol, int32_t parameters, const uint64_t *masks);
void gsg_retract_signature(gsg_engine *e, gsg_term symbol, int32_t parameters);
void gsg_declare_equality(gsg_engine *e, gsg_term symbol);

/* constraints.c. False only if no form of the set obeys: as a whole form, or as a symbol's. */
static inline uint64_t gsg_slot_key(gsg_term symbol, int32_t arity, int32_t position) {
    return gsg_key(symbol, (uint32_t)(arity + 2) << 16 | (uint32_t)position);
}
bool gsg_may_be_whole(gsg_engine *e, gsg_term set);
bool gsg_may_be_part(gsg_engine *e, int32_t symbol, gsg_term set);

/* refine.c. Both append to `sets`. */
void gsg_fill_one_hole(gsg_engine *e, gsg_term set);
void gsg_sets_of_restaurant(gsg_engine *e, int32_t symbol, int32_t restaurant);

/* Replaces the sets from `first` up by their parts on which the feature can have the value. */
void gsg_restrict_sets(gsg_engine *e, size_t first, int32_t feature, gsg_term value);

/* features.c. Scores every label on every span of the backbone's sentence. */
void gsg_score_spans(gsg_engine *e);
static inline gsg_layout gsg_layout_of(int32_t length) {
    size_t cells = gsg_cell(0, length + 1), n = (size_t)length;
    return (gsg_layout){cells, cells + n, cells + 2 * n, cells + 3 * n, cells + 3 * n + 1};
}
static inline float *gsg_more_scores(const gsg_engine *e, size_t row) {
    return e->backbone.sentence.more_scores + (row - gsg_cell(0, e->backbone.sentence.length + 1)) * (size_t)e->spans.labels;
}
static inline const float *gsg_span_scores(const gsg_engine *e, int32_t from, int32_t to) {
    return e->spans.scores.at + gsg_cell(from, to) * (size_t)e->spans.stride;
}

/* labels.c. The scores have their weight in them. For a set, or no form at all, they are bounds. */
void gsg_label_nodes(gsg_engine *e, const gsg_labels *given);
void gsg_bound_groups(gsg_engine *e);
gsg_node_labels gsg_labels_of(gsg_engine *e, int32_t symbol, int32_t step, gsg_term set);
/* The values that a preterminal can have on a span. Gives their number. */
int32_t gsg_leaf_values(gsg_engine *e, int32_t symbol, int32_t from, int32_t to, const int32_t **values);
double gsg_leaf_bound(gsg_engine *e, int32_t symbol, int32_t from, int32_t to);
double gsg_sense_score(const gsg_engine *e, int32_t symbol, int32_t restaurant, int32_t from, int32_t to);
double gsg_node_score(gsg_engine *e, int32_t symbol, int32_t step, gsg_term set, int32_t from, int32_t to);
static inline double gsg_step_score(const gsg_engine *e, int32_t step, int32_t from, int32_t to) {
    const gsg_spans *p = &e->spans;
    if (!p->weight) return 0;
    const float *scores = gsg_span_scores(e, from, to);
    return p->weight * ((double)scores[p->of_step.at[step].label] + scores[p->labels + p->of_step.at[step].group]);
}
static inline double gsg_step_bound(const gsg_engine *e, int32_t step, int32_t from, int32_t to) {
    return e->step_bound.at[step] + gsg_step_score(e, step, from, to);
}

/* sums.c. The first gives the log of the sum over the backbone. The second then fills `counts`. */
double gsg_sum_spans(gsg_engine *e);
void gsg_expect_labels(gsg_engine *e);

/* learning.c */
void gsg_add_weight(gsg_engine *e, uint32_t key, int32_t label, float weight);
void gsg_learn_sentence(gsg_engine *e, const gsg_given_node *nodes, int32_t count);

/* chart.c */
void gsg_clear_chart(gsg_engine *e);
/* Moves `*item` on to the next item for the whole sentence, unless that is below the floor. Gives a
   bound on the score of that item and of all after it. */
double gsg_next_whole(gsg_engine *e, int32_t *item, double floor);

/* search.c */
void gsg_run_search(gsg_engine *e, const gsg_request *request);
/* After a search that ran out of steps: adds the forms that it had already scored. */
void gsg_salvage_search(gsg_engine *e, const gsg_request *request);
bool gsg_score_form(gsg_engine *e, gsg_term set, gsg_parse *parse);

#endif
