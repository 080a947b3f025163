/* Every call that Python makes. cffi reads this file, so it has no preprocessor lines.

   An engine serves one thread at a time and shares no state with any other. A call that returns
   int32_t gives a negative number when it fails: see the failures in base/memory.h. */

typedef struct gsg_engine gsg_engine;

/* A row of the table of symbols, as gsgrt.engine.tables.Symbol. */
typedef struct {
    int32_t role;          /* GSG_INTERIOR and the others in model/model.h */
    int32_t blind;         /* whether its words do not depend on its form */
    int32_t typed_early;   /* whether the whole form is ill-typed if its own is */
    int32_t first_feature; /* its first row among the features */
    int32_t features;      /* how many it has */
    int32_t max_words;     /* in a phrase of an open preterminal */
    int32_t word;          /* among the constants, for a fixed word */
    int32_t cycle;         /* the same for symbols that lead to each other by unary steps */
    int32_t on_cycle;      /* whether it leads to itself so */
    int32_t cycle_mode;    /* the most that every step of the cycle allows */
    int32_t loose;         /* whether any phrase may take any meaning, however familiar it is */
    int32_t family;        /* the HDP whose counts it uses */
    int32_t first_end;     /* its first row among the ends */
    int32_t ends;          /* how many it has; none if its bag can end up anywhere */
    int32_t filler;        /* whether its words can be left out with no change of form */
} gsg_symbol;

/* Joins two symbols, or takes one. A rule is a chain of steps. */
typedef struct {
    int32_t parent;   /* the symbol that it builds */
    int32_t left;     /* the first child's symbol */
    int32_t right;    /* the second child's, or -1 */
    int32_t division; /* the case that divides the parent's form, or -1 if there is nothing to match */
    int32_t rule;     /* among the parent's rules, or -1 if the parent is a prefix */
    int32_t modes;    /* two bits for each child that has a form, the last child's lowest */
} gsg_step;

/* One use of a feature, by a symbol. */
typedef struct {
    int32_t first_case; /* its first row among the feature cases */
    int32_t cases;      /* how many it has; the first that matches gives the value */
    int32_t identity;   /* from 1, and the same for all uses of one feature */
} gsg_feature;

/* What a head may hold. */
typedef struct {
    int32_t head;        /* among the constants, or -1 for one that gsg_shapes names */
    int32_t first_limit; /* its first row among the limits */
    int32_t limits;      /* how many it has */
    int32_t most_others; /* members with any one label that has no limit */
    int32_t distinct;    /* whether those must differ from each other */
} gsg_schema;

/* How many members with a label a schema allows. */
typedef struct {
    int32_t label;    /* among the constants */
    int32_t group;    /* the labels of one group are counted together */
    int32_t least;    /* members of the group */
    int32_t most;     /* members of the group */
    int32_t distinct; /* whether they must differ from each other */
} gsg_limit;

/* The heads and schemas that the notation gives a meaning. */
typedef struct {
    int32_t braces;   /* the head of a plain bag, among the constants */
    int32_t brackets; /* the head of a list, among the constants */
    int32_t schemas;  /* how many there are */
    int32_t whole;    /* the schema of a whole form that is a plain bag, or -1 */
    int32_t object;   /* the schema of every JSON object, or -1 */
} gsg_shapes;

/* Shared by a grammar's engines. */
typedef struct {
    const void *generated; /* the grammar's generated C, once there is any */
    int64_t interpreted;   /* until then, how many instructions they have run from its tables */
} gsg_cases;

/* A compiled grammar's tables. */
typedef struct {
    int32_t symbol_count;              /* rows of `symbols` */
    int32_t family_count;              /* the first so many symbols are categories, which have HDPs */
    int32_t step_count;                /* rows of `steps` */
    int32_t context_count;             /* rows of `contexts`; with none, the prior is flat */
    int32_t start;                     /* the symbol of a whole sentence */
    const gsg_symbol *symbols;         /* categories, then fixed words and prefixes of rules */
    const gsg_step *steps;             /* of all rules */
    const gsg_feature *features;       /* each symbol's are together */
    const int32_t *feature_cases;      /* a division for each case of a feature */
    const int32_t *contexts;           /* what the prior conditions on, in order */
    const int32_t *ends;               /* the schemas under which a symbol's bag can end up */
    const gsg_schema *schemas;         /* `shapes` has their number */
    const gsg_limit *limits;           /* each schema's are together */
    const gsg_shapes *shapes;          /* one row */
    const double *step_base;           /* by step: its rule's base probability */
    const double *stop;                /* by family: the probability that a phrase ends after a word */
    const double *concentration_prior; /* shape and rate for each family */
    const uint32_t *code;              /* the cases, as instructions */
    const int32_t *entries;            /* where each case's down and up begin in the code */
    gsg_cases *cases;                  /* how the cases are run */
} gsg_grammar;

/* A span of words that a preterminal reads as an atom, or as a whole part, without learning. */
typedef struct {
    int32_t symbol;         /* the preterminal */
    int32_t from;           /* the span's first word */
    int32_t to;             /* the word after its last */
    uint32_t atom;          /* what it is read as */
    double log_probability; /* of the words, given that */
} gsg_copy;

/* A span that may be read as another phrase, which training has shown. */
typedef struct {
    int32_t from;      /* the span's first word */
    int32_t to;        /* the word after its last */
    uint32_t phrase;   /* a list of words */
    double log_weight; /* the cost of reading it so */
} gsg_alias;

/* A span that must be a phrase of a symbol. */
typedef struct {
    int32_t symbol; /* which must cover just these words */
    int32_t from;   /* the span's first word */
    int32_t to;     /* the word after its last */
} gsg_bracket;

/* What the span scores see of a word. Each hash is 0 for none. */
typedef struct {
    uint32_t text;   /* a hash of the word */
    uint32_t stem;   /* of its first letters */
    uint32_t ending; /* of its last letters */
    uint32_t shape;  /* of its pattern of capitals and digits */
    uint32_t listed; /* of the class of the lexicon's phrase that it is in */
    float count;     /* how often training has it */
} gsg_word;

/* Words, and all that is known of them before a search. */
typedef struct {
    int32_t length;              /* in words */
    int32_t copy_count;          /* rows of `copies` */
    const uint32_t *words;       /* a string for each */
    const gsg_copy *copies;      /* all that preterminals may copy */
    const int32_t *guessable;    /* by word: whether it may take a meaning that it never had.
                                    If NULL, any phrase may take any */
    const gsg_bracket *brackets; /* which every derivation must have */
    int32_t bracket_count;       /* rows of `brackets` */
    const gsg_copy *anchors;     /* where the lexicon finds symbols. A preterminal with anchors
                                    for its symbol must touch one. One with no preterminal, -1,
                                    only helps to place the members of a wide bag */
    int32_t anchor_count;        /* rows of `anchors` */
    int32_t longest_phrase;      /* of the lexicon, which overrides a preterminal's own limit */
    const int32_t *guarded;      /* by word, unless it is NULL: whether no filler may take it */
    const gsg_alias *aliases;    /* other readings of spans */
    int32_t alias_count;         /* rows of `aliases` */
    const gsg_copy *marks;       /* a category whose form has marks must span one of them
                                    exactly. Their symbols are not read */
    int32_t mark_count;          /* rows of `marks` */
    const gsg_copy *strays;      /* phrases that are not of a preterminal's word class, each with
                                    what training is charged for it. Their atoms are not read */
    int32_t stray_count;         /* rows of `strays` */
    const gsg_word *looks;       /* by word, for an engine that has span scores */
    float *more_scores;          /* unless it is NULL, a row for each word as a left edge, as a
                                    right edge and as a word inside, and one for the sentence.
                                    gsg_learn_spans leaves their gradients in their place */
} gsg_sentence;

/* A value of a category's first feature, as the span scores know it. */
typedef struct {
    int32_t family; /* the category's */
    uint32_t value; /* an atom */
    int32_t label;  /* of the value in this category */
    int32_t shared; /* its label in all categories that are given the feature, or 0 */
} gsg_value;

/* The labels of the span scores, which count from 1. See spans/labels.c. */
typedef struct {
    int32_t count;            /* of labels */
    int32_t value_count;      /* rows of `values` */
    const int32_t *of_step;   /* by step: its rule's label, or 0 */
    const int32_t *of_family; /* by family: a preterminal's label, or 0 */
    const gsg_value *values;  /* those that have labels */
} gsg_labels;

/* A node that the span scores should favour. */
typedef struct {
    int32_t label; /* of its rule or preterminal */
    int32_t value; /* from 1 among the labels' values, or 0 */
    int32_t from;  /* the span's first word */
    int32_t to;    /* the word after its last */
} gsg_given_node;

/* One sentence for the span scores to learn from. */
typedef struct {
    const gsg_sentence *sentence; /* with its `looks` */
    const gsg_given_node *nodes;  /* of its right derivation */
    int32_t node_count;           /* rows of `nodes` */
} gsg_lesson;

/* How the span scores learn. */
typedef struct {
    double rate;      /* of AdaGrad */
    double damping;   /* what its sums of squares start from */
    double decay;     /* each step pulls the weights that it touches towards 0 */
    double margin;    /* by which each right node should win */
    double dropout;   /* the share of features that each pass leaves out */
    double hiding;    /* a word that is seen this often is hidden half of the time */
    double hard_pull; /* the gradient above which a feature gets a new weight */
    uint64_t seed;    /* for dropout and hiding */
} gsg_schedule;

/* A knowledge base, as gsgrt.knowledge.index.building lays it out. */
typedef struct {
    const uint64_t *symbols;   /* the sorted hashes of the beliefs' symbols */
    const uint64_t *typed;     /* by signature: its symbol's hash, sorted */
    const int32_t *beliefs[2]; /* with one argument and with two: rows of three symbols, in three orders */
    const int32_t *signatures; /* rows of an arity and two types */
    const uint8_t *below;      /* by type: a bit for each type that lies below it */
    int32_t symbol_count;      /* rows of `symbols` */
    int32_t belief_count[2];   /* rows in each order of `beliefs` */
    int32_t signature_count;   /* rows of `signatures` */
    int32_t type_count;        /* rows of `below` */
    uint32_t unknown;          /* the atom that stands for any */
    double type_weight;        /* what an ill-typed fact costs */
    double belief_weight;      /* what a fact costs that is not believed */
} gsg_facts;

/* What the search leaves out. */
typedef struct {
    int32_t by_types;     /* whether parts that are ill-typed are dropped early */
    int32_t by_sorts;     /* whether a name is refused where its sort has never been */
    int32_t most_guesses; /* a preterminal with more symbols than this does not guess at a rare word */
    int32_t by_meanings;  /* whether a guess costs more if the word is known in another meaning */
} gsg_pruning;

/* A form and its scores, in logs. With span scores, `best` and `total` are of both models together. */
typedef struct {
    uint32_t form; /* a term */
    double best;   /* of the form with its best derivation */
    double total;  /* of the form with all its derivations */
    double prior;  /* of the form alone */
    double spans;  /* the span scores' own, of the best derivation */
} gsg_parse;

/* What a search is asked for. */
typedef struct {
    int32_t k;           /* the best so many forms */
    int32_t most;        /* and up to so many, while they are within the margin */
    double margin;       /* below the best score */
    double floor;        /* no form scores below it */
    int32_t beam;        /* the most items that a stream gives, or 0 for an exact search */
    int64_t exact_steps; /* an exact search has so many; then comes the beam, or with none, pruning */
    uint32_t within;     /* a set that has every form that is wanted, or 0 */
} gsg_request;

/* One way for a symbol to say a form: by a step, or by a preterminal's phrase. */
typedef struct {
    int32_t step;           /* or -1 for a phrase */
    int32_t left;           /* the first child's symbol, or -1 */
    int32_t right;          /* the second child's, or -1 */
    uint32_t left_form;     /* the first child's form, or the phrase */
    uint32_t right_form;    /* the second child's form */
    double log_probability; /* of the rule or the phrase */
} gsg_way;

/* A node of a derivation. They come in preorder. */
typedef struct {
    int32_t symbol;         /* a category */
    int32_t step;           /* the last of its rule, or -1 for a phrase */
    int32_t start;          /* its first word */
    int32_t end;            /* the word after its last */
    int32_t depth;          /* 0 for the root */
    uint32_t form;          /* its part of the whole */
    uint32_t dish;          /* the rule's number, the phrase, or what was copied */
    int32_t restaurant;     /* where that was drawn, or -1 */
    double log_probability; /* of the draw, without span scores */
    double support;         /* how often training had the phrase for the first feature's value */
} gsg_trace;

/* How a search went. */
typedef struct {
    int32_t exact;     /* whether it found the k best within its limit, but for those dropped */
    int32_t status;    /* 0, or the failure that ended it */
    int64_t steps;     /* that all its attempts took */
    double worst_rise; /* of a priority on an agenda; only rounding should give any */
    double dropped;    /* the best score that a form lost to a beam, to pruning or to placing a wide bag can have */
} gsg_report;

/* A restaurant's place in its tree. */
typedef struct {
    int32_t parent; /* or -1 for a root */
    uint32_t value; /* of the feature that leads here from the parent */
} gsg_restaurant_row;

/* The count of one dish in one restaurant. */
typedef struct {
    int32_t restaurant; /* by its number */
    uint32_t dish;      /* a rule's number or a term */
    double customers;   /* a mean over samples, so not always whole */
} gsg_count_row;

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
   probabilities, and divides the sums that it gives by `temperature`. Weights are in 128ths.
   Past `longest` words, unless it is 0, the whole sentence's features fade. */
int32_t gsg_set_labels(gsg_engine *e, const gsg_labels *labels);
int32_t gsg_set_weights(gsg_engine *e, const uint32_t *keys, const int32_t *labels, const int16_t *weights, int32_t count);
void gsg_weigh_spans(gsg_engine *e, double weight, double temperature, int32_t longest);
int32_t gsg_learn_spans(gsg_engine *e, const gsg_lesson *lessons, int32_t count, const gsg_schedule *schedule);
/* Gives how many weights are at least `least` in size. The arrays may be NULL. */
int32_t gsg_read_weights(gsg_engine *e, int32_t least, uint32_t *keys, int32_t *labels, int16_t *weights);

/* Parsing. gsg_prepare comes once, after the counts. gsg_find_parses gives the number found. */
int32_t gsg_prepare(gsg_engine *e, gsg_pruning pruning);
int32_t gsg_find_parses(gsg_engine *e, const gsg_sentence *sentence, const gsg_request *request, gsg_parse *parses,
                        gsg_report *report);
/* Whether the backbone has the sentence, which it must for any parse. This needs no span scores.
   Unless it is NULL, `stretches` gets the same for each span, at from * (length + 1) + to. */
int32_t gsg_recognise(gsg_engine *e, const gsg_sentence *sentence, int32_t *stretches);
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

/* A dense layer of a pretrained encoder. Its sizes are multiples of 16. */
typedef struct {
    int32_t inputs;        /* in a row */
    int32_t outputs;       /* in a row */
    int32_t is_wide;       /* whether to use the instructions that gsg_has_wide_products tells of */
    const int8_t *weights; /* by panel of 16 outputs, by pair of inputs, by output, and by input */
    const float *scales;   /* by output: what one unit of its weights stands for */
    const float *bias;     /* by output */
} gsg_dense;

/* A layer of a pretrained encoder. */
typedef struct {
    int32_t width;            /* of a token's row, without its padding */
    int32_t heads;            /* of attention, which divide the width */
    float epsilon;            /* that normalising adds to the variance */
    gsg_dense attend;         /* gives queries, keys and values */
    gsg_dense mix;            /* joins what the heads have heard */
    gsg_dense widen;          /* the first half of the feed-forward network */
    gsg_dense narrow;         /* its second half */
    const float *first_norm;  /* a row of weights and a row of biases, after attention */
    const float *second_norm; /* the same, after the feed-forward network */
} gsg_layer;

/* The encoder, which needs no engine. A layer changes the rows of some texts' tokens in place. */
int32_t gsg_has_wide_products(void);
int32_t gsg_run_layer(const gsg_layer *layer, float *rows, const int32_t *lengths, int32_t texts);
