/* Every call that Python makes. cffi reads this file, so it has no preprocessor lines.

   An engine serves one thread at a time and shares no state with any other. A call that returns
   int32_t gives a negative number when it fails: see the failures in memory.h. */

typedef struct gsg_engine gsg_engine;

/* Rows of the tables; gsgrt.engine.tables says what the columns mean. */
typedef struct { int32_t role, blind, typed_early, first_feature, features, max_words, word, cycle, on_cycle, cycle_mode, loose;
                 int32_t family, first_end, ends, filler; } gsg_symbol;
typedef struct { int32_t parent, left, right, division, rule, modes; } gsg_step;
typedef struct { int32_t first_case, cases, identity; } gsg_feature;
typedef struct { int32_t head, first_limit, limits, most_others, distinct; } gsg_schema;
typedef struct { int32_t label, group, least, most, distinct; } gsg_limit;
typedef struct { int32_t braces, brackets, schemas, whole, object; } gsg_shapes;

/* Shared by a grammar's engines: its generated C once there is any, and until then how many
   instructions they have run from its tables. */
typedef struct { const void *generated; int64_t interpreted; } gsg_cases;

typedef struct {
    int32_t symbol_count, family_count, step_count, context_count, start;
    const gsg_symbol *symbols;
    const gsg_step *steps;
    const gsg_feature *features;
    const int32_t *feature_cases, *contexts, *ends;
    const gsg_schema *schemas;
    const gsg_limit *limits;
    const gsg_shapes *shapes; /* one row */
    const double *step_base, *stop;
    const double *concentration_prior; /* shape and rate for each family */
    /* The cases as code, and where each one's down and up begin in it. */
    const uint32_t *code;
    const int32_t *entries;
    gsg_cases *cases;
} gsg_grammar;

/* A span of words that a preterminal reads as an atom, or as a whole part, without learning. */
typedef struct { int32_t symbol, from, to; uint32_t atom; double log_probability; } gsg_copy;
/* A span that may be read as another phrase, which training has shown, at a cost. */
typedef struct { int32_t from, to; uint32_t phrase; double log_weight; } gsg_alias;
/* A span that must be a phrase of this symbol. */
typedef struct { int32_t symbol, from, to; } gsg_bracket;
/* What the span scores see of a word: five hashes, each 0 for none, and how often training has it. */
typedef struct { uint32_t text, stem, ending, shape, listed; float count; } gsg_word;
typedef struct {
    int32_t length, copy_count;
    const uint32_t *words;
    const gsg_copy *copies;
    /* By word: whether it may take a meaning that it never had. If NULL, any phrase may take any. */
    const int32_t *guessable;
    const gsg_bracket *brackets;
    int32_t bracket_count;
    /* Where the lexicon finds symbols. A preterminal with anchors for its symbol must touch one.
       An anchor with no preterminal, -1, only helps to place the members of a wide bag. */
    const gsg_copy *anchors;
    int32_t anchor_count;
    /* A phrase of the lexicon may be this long, whatever its preterminal's own limit. */
    int32_t longest_phrase;
    const int32_t *guarded; /* by word, unless it is NULL: whether no filler may take it */
    const gsg_alias *aliases;
    int32_t alias_count;
    /* A category whose form has marks must span one of them exactly. Their symbols are not read. */
    const gsg_copy *marks;
    int32_t mark_count;
    const gsg_word *looks; /* by word, for an engine that has span scores */
    /* Unless it is NULL, more scores: a row for each word as a left edge, as a right edge and as a
       word inside, and one for the sentence. gsg_learn_spans leaves their gradients in their place. */
    float *more_scores;
} gsg_sentence;

/* The labels of the span scores, which count from 1. See csrc/spans/labels.c. */
typedef struct { int32_t family; uint32_t value; int32_t label, shared; } gsg_value;
typedef struct { int32_t count, value_count; const int32_t *of_step, *of_family; const gsg_value *values; } gsg_labels;
/* A node that the span scores should favour. Its value counts from 1 among those of the labels. */
typedef struct { int32_t label, value, from, to; } gsg_given_node;
typedef struct { const gsg_sentence *sentence; const gsg_given_node *nodes; int32_t node_count; } gsg_lesson;
/* gsgrt.training.span_scores says what these mean. */
typedef struct { double rate, damping, decay, margin, dropout, hiding, hard_pull; uint64_t seed; } gsg_schedule;

/* A knowledge base, as gsgrt.knowledge.index.building lays it out. `unknown` is the atom that stands for any. */
typedef struct {
    const uint64_t *symbols, *typed;
    const int32_t *beliefs[2], *signatures; /* the beliefs by their number of arguments */
    const uint8_t *below;
    int32_t symbol_count, belief_count[2], signature_count, type_count;
    uint32_t unknown;
    double type_weight, belief_weight;
} gsg_facts;

/* A preterminal guesses at a rare word if it has at most `most_guesses` symbols. */
typedef struct { int32_t by_types, by_sorts, most_guesses; } gsg_pruning;
/* Logs. With span scores, the first two are of both models together, and `spans` is theirs alone. */
typedef struct { uint32_t form; double best, total, prior, spans; } gsg_parse;
/* The k best, and up to `most` while they are within `margin` of the best. None scores below `floor`.
   With a `beam`, no stream gives more items than that, unless an exact search ends in `exact_steps`. */
typedef struct { int32_t k, most; double margin, floor; int32_t beam, exact_steps; } gsg_request;
/* Two symbols with their forms; or, from a preterminal, a phrase in `left_form`. */
typedef struct { int32_t step, left, right; uint32_t left_form, right_form; double log_probability; } gsg_way;
/* A node of a derivation. They come in preorder. A phrase's `support` is how often training had it
   for the value of the preterminal's first feature. */
typedef struct { int32_t symbol, step, start, end, depth; uint32_t form, dish; int32_t restaurant; double log_probability, support; } gsg_trace;
/* `exact` says that the search found the k best and did not meet its limit,
   but for forms that score at most `dropped`. A beam may drop those, and placing a wide bag's members any. */
typedef struct { int32_t exact, status; int64_t steps; double worst_rise, dropped; } gsg_report;
typedef struct { int32_t parent; uint32_t value; } gsg_restaurant_row;
typedef struct { int32_t restaurant; uint32_t dish; double customers; } gsg_count_row;

/* The tables must outlive the engine. Long calls ask `interrupted` now and then whether to give up,
   unless it is NULL. Both of these give NULL when memory runs out. */
gsg_engine *gsg_open(const gsg_grammar *grammar, int32_t (*interrupted)(void));
/* A copy that shares forests can only run chains, and the original must outlive it unchanged. */
gsg_engine *gsg_copy_engine(const gsg_engine *original, int32_t shares_forests);
void gsg_close(gsg_engine *e);
void gsg_set_effort(gsg_engine *e, int64_t steps);
/* Searches end within so many seconds from now, as if out of steps. Gives whether any has ended so
   since the last call. */
int32_t gsg_set_time(gsg_engine *e, double seconds);
/* Only a grammar's own library has the first. Any thread may call the second at any time. */
const void *gsg_generated_cases(void);
void gsg_use_generated(gsg_cases *cases, const void *generated);

/* Terms. */
int32_t gsg_new_atom(gsg_engine *e, int32_t kind, uint64_t hash, uint32_t sort);
/* Each hash is eight bytes, the lowest first. */
int32_t gsg_new_strings(gsg_engine *e, const char *hashes, int32_t count, uint32_t *terms);
int32_t gsg_new_term(gsg_engine *e, int32_t kind, uint32_t value, uint32_t may, const uint32_t *kids, int32_t count);
/* Fills in kind, value, may and the number of kids, and gives the kids. */
const uint32_t *gsg_read_term(gsg_engine *e, uint32_t term, uint32_t *fields);
int32_t gsg_add_constant(gsg_engine *e, uint32_t term);
int32_t gsg_mark(gsg_engine *e);
void gsg_rewind(gsg_engine *e, int32_t mark);

/* Sets. The first two give a list of couples, the third a list of sets. */
int32_t gsg_run_down(gsg_engine *e, int32_t division, uint32_t form);
int32_t gsg_run_up(gsg_engine *e, int32_t division, uint32_t left, uint32_t right);
int32_t gsg_run_meet(gsg_engine *e, uint32_t a, uint32_t b);
int32_t gsg_run_feature(gsg_engine *e, int32_t feature, uint32_t set);

/* Knowledge. A type mask is `width` 64-bit words; a signature is its parameters, then its result. */
void gsg_set_sizes(gsg_engine *e, int32_t words, int32_t symbols, int32_t width);
int32_t gsg_add_signature(gsg_engine *e, uint32_t symbol, int32_t parameters, const uint64_t *masks);
/* How many of the forms would be well typed with one more signature. */
int32_t gsg_try_signature(gsg_engine *e, uint32_t symbol, int32_t parameters, const uint64_t *masks,
                          const uint32_t *forms, int32_t count);
int32_t gsg_add_equality(gsg_engine *e, uint32_t symbol);
int32_t gsg_run_types(gsg_engine *e, uint32_t set);
/* A learned sort: at position 0 that of a symbol, and otherwise that of its slot. See constraints.c. */
int32_t gsg_add_sort(gsg_engine *e, uint32_t symbol, int32_t arity, int32_t position, int32_t sort, int32_t kinds, int32_t open);
/* Whether a whole form obeys the schemas and the learned sorts. */
int32_t gsg_run_constraints(gsg_engine *e, uint32_t set);
/* Gives the engine a prior of weights in place of the learned one. The arrays must outlive it. */
void gsg_set_facts(gsg_engine *e, const gsg_facts *facts);
/* How many beliefs a set of facts holds. `first` gets the numbers of the first one's three symbols. */
int32_t gsg_count_beliefs(gsg_engine *e, uint32_t set, int32_t *first);
int32_t gsg_add_filler(gsg_engine *e, uint32_t atom, int32_t is_head);
/* The arity of a bag is -1. */
int32_t gsg_add_arity(gsg_engine *e, uint32_t head, int32_t arity);

/* Training. Copies of an engine build the forests, and it adopts each by the number that it got
   there. That is 0 if the pair has no derivation. */
int32_t gsg_build_example(gsg_engine *e, const gsg_sentence *sentence, uint32_t form);
int32_t gsg_adopt_example(gsg_engine *e, const gsg_engine *builder, int32_t number);
void gsg_drop_examples(gsg_engine *e);
int32_t gsg_add_observation(gsg_engine *e, int32_t restaurant, uint32_t dish);
int32_t gsg_add_prior_observation(gsg_engine *e, uint32_t form, int32_t is_whole);
/* Chains will start from these probabilities, by slot; where there are none, from the present counts. */
int32_t gsg_keep_estimate(gsg_engine *e, const double *given);
void gsg_start_chain(gsg_engine *e, uint64_t seed);
/* Resamples the derivations of these examples in turn; gives the number of proposals accepted. */
int32_t gsg_resample(gsg_engine *e, const int32_t *examples, int32_t count);
int32_t gsg_reseat_observations(gsg_engine *e);
int32_t gsg_resample_concentrations(gsg_engine *e);
void gsg_keep_sample(gsg_engine *e);
int32_t gsg_read_derivation(gsg_engine *e, int32_t example, const int32_t **slots);
/* Over the kept samples: each slot's customers, then each level's concentration. Gives how many. */
int32_t gsg_read_sums(gsg_engine *e, double *sums);
/* Gives the size. A state fits only the same build, with the same forests. */
size_t gsg_save_chain(gsg_engine *e, char *state);
/* Gives 0, and changes nothing, if the state is not as long as its own counts say. */
int32_t gsg_restore_chain(gsg_engine *e, char *state, size_t size);

/* Counts. */
int32_t gsg_restaurant_below(gsg_engine *e, int32_t parent, uint32_t value, int32_t create);
gsg_restaurant_row gsg_read_restaurant(gsg_engine *e, int32_t restaurant);
int32_t gsg_slot_count(gsg_engine *e);
/* Leaves the customers at 0. */
void gsg_read_slots(gsg_engine *e, gsg_count_row *rows);
double gsg_read_probability(gsg_engine *e, int32_t restaurant, uint32_t served_dish);
void gsg_set_concentration(gsg_engine *e, int32_t family, int32_t depth, double concentration);
int32_t gsg_add_counts(gsg_engine *e, const gsg_count_row *rows, int32_t count);

/* Span scores. They come after gsg_prepare. The search adds them `weight` times to its log
   probabilities, and divides the sums that it gives by `temperature`. Weights are in 128ths. */
int32_t gsg_set_labels(gsg_engine *e, const gsg_labels *labels);
int32_t gsg_set_weights(gsg_engine *e, const uint32_t *keys, const int32_t *labels, const int16_t *weights, int32_t count);
void gsg_weigh_spans(gsg_engine *e, double weight, double temperature);
int32_t gsg_learn_spans(gsg_engine *e, const gsg_lesson *lessons, int32_t count, const gsg_schedule *schedule);
/* Gives how many weights are at least `least` in size. The arrays may be NULL. */
int32_t gsg_read_weights(gsg_engine *e, int32_t least, uint32_t *keys, int32_t *labels, int16_t *weights);

/* Parsing. gsg_prepare comes once, after the counts. gsg_find_parses gives the number found. */
int32_t gsg_prepare(gsg_engine *e, gsg_pruning pruning);
int32_t gsg_find_parses(gsg_engine *e, const gsg_sentence *sentence, const gsg_request *request, gsg_parse *parses,
                        gsg_report *report);
/* The steps of the searches since the last call: for each step of the grammar, and then for
   reading phrases, for filling holes and for scoring whole forms. */
void gsg_take_work(gsg_engine *e, int64_t *paid);
/* Gives 0 if the pair has no derivation. */
int32_t gsg_score_pair(gsg_engine *e, const gsg_sentence *sentence, uint32_t form, gsg_parse *parse);
/* Gives the number of nodes in the best derivation. */
int32_t gsg_trace_pair(gsg_engine *e, const gsg_sentence *sentence, uint32_t form, const gsg_trace **trace);
/* Right after gsg_find_parses: a form's best derivation, and then some that are drawn at random. */
int32_t gsg_trace_parse(gsg_engine *e, uint32_t form, int32_t draws, const gsg_trace **trace);
int32_t gsg_weigh_form(gsg_engine *e, uint32_t form, double *log_prior);
/* Sets `span` to the widest on which its symbol derives the form. Gives 0 if there is none. */
int32_t gsg_widest_span(gsg_engine *e, const gsg_sentence *sentence, uint32_t form, gsg_bracket *span);
/* Whether the symbol derives a set on a span of the words last read, which must still be there.
   For the set 0, the backbone answers. After a failure, the words must be read again. */
int32_t gsg_read_words(gsg_engine *e, const gsg_sentence *sentence);
int32_t gsg_derive_span(gsg_engine *e, uint32_t set, gsg_bracket span);

/* Generation. Gives the number of ways in which the symbol can say the form. */
int32_t gsg_list_ways(gsg_engine *e, int32_t symbol, uint32_t form, int32_t attested, const gsg_way **ways);
