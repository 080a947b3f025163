/* A grammar with its counts and its knowledge: all that gives a form, a rule or a phrase its probability. */
#ifndef GSG_MODEL_H
#define GSG_MODEL_H

#include <math.h>
#include <string.h>

#include "base/exported.h"
#include "forms/match.h"
#include "model/hdp.h"

/* The same numbers as gsgrt.engine.tables.Role and gsgrt.engine.tables.Context. */
enum { GSG_INTERIOR, GSG_OPEN, GSG_COPYING, GSG_WORD, GSG_PREFIX };
enum { GSG_PARENT, GSG_GRANDPARENT, GSG_SIBLING, GSG_MENTION, GSG_INTRODUCTION, GSG_CONTEXTS };

enum { GSG_AFTER_WORDS = 1, GSG_BEFORE_WORDS = 2 };

/* Steps grouped by one of their symbols: group g is steps[first[g]] to steps[first[g + 1]]. */
typedef struct { gsg_ints first, steps; } gsg_grouping;

/* constraints.c */
typedef struct { int32_t sort, kinds, open; } gsg_sort;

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

typedef struct {
    gsg_store store;
    gsg_grammar grammar;
    gsg_hdp hdp;
    gsg_pruning pruning;
    int32_t word_count, symbol_count; /* of the training data */

    /* grammar.c */
    gsg_grouping by_parent, binary_by_left, unary_by_left;
    gsg_ints unary_steps, preterminals;
    gsg_ints freedom;       /* by symbol: whether words can come before it, and after it */
    gsg_doubles step_bound; /* by step: the log of its rule's highest probability */
    gsg_terms sets;         /* a stack of sets that are being worked on */

    /* interpret.c */
    GSG_ARRAY(uint64_t) cells;
    int64_t interpreted; /* instructions that are yet to be reported */

    /* phrases.c */
    gsg_sentence sentence;
    gsg_terms phrases;                /* by cell */
    gsg_ints first_alias, next_alias; /* by cell, and by alias; -1 for none */

    /* prior.c and facts.c */
    gsg_terms mentions;    /* the first and the latest, by binder */
    gsg_ints observations; /* the slots of the draws that are given, and so never sampled */
    gsg_facts facts;       /* with no `unknown`, the prior is the learned one */

    /* constraints.c and types.c */
    GSG_ARRAY(gsg_sort) sorts;
    gsg_map sort_index;
    gsg_types types;
} gsg_model;

#define GSG_EACH_STEP(name, grouping, symbol) \
    for (int32_t at_ = (grouping).first.at[symbol], name; \
         at_ < (grouping).first.at[(symbol) + 1] && (name = (grouping).steps.at[at_], true); at_++)

/* The two families after the grammar's own. */
static inline int32_t gsg_prior_family(const gsg_model *m) { return m->grammar.family_count; }
static inline int32_t gsg_literal_family(const gsg_model *m) { return m->grammar.family_count + 1; }

static inline bool gsg_is_on_cycle(const gsg_model *m, const gsg_step *step) {
    return step->right < 0 && m->grammar.symbols[step->left].cycle == m->grammar.symbols[step->parent].cycle;
}

/* Whether it is a bag or a list. Rules take those apart, and pass their members on. */
static inline bool gsg_is_collection(const gsg_model *m, gsg_term t) {
    const gsg_store *s = &m->store;
    return gsg_kind(s, t) == GSG_BAG || (gsg_kind(s, t) == GSG_APPLY && gsg_kid(s, t, 0) == GSG_CONSTANT(m->grammar.shapes->brackets));
}

/* grammar.c */
void gsg_grammar_init(gsg_model *m);
void gsg_bound_steps(gsg_model *m);
/* Leaves in `sets` all that the step can build, and gives their number. */
size_t gsg_sets_of_step(gsg_model *m, int32_t step);
/* The value that all forms of the set share: an atom, the unit for none, or 0 if it is not known. */
gsg_term gsg_feature_value(gsg_model *m, int32_t feature, gsg_term set);
/* Where the features lead; -1 if a preterminal refuses the set. With `*open`, they may lead further. */
int32_t gsg_restaurant_of(gsg_model *m, int32_t symbol, gsg_term set, bool create, bool *open);
double gsg_base(const gsg_model *m, int32_t family, uint32_t dish);
/* Replaces the sets from `first` up by their parts on which the feature can have the value. */
void gsg_restrict_sets(gsg_model *m, size_t first, int32_t feature, gsg_term value);
/* Appends to `sets` those whose features lead to the restaurant. */
void gsg_sets_of_restaurant(gsg_model *m, int32_t symbol, int32_t restaurant);

/* interpret.c. Both add to `results`. */
void gsg_down(gsg_model *m, int32_t division, gsg_term form);
void gsg_up(gsg_model *m, int32_t division, gsg_term left, gsg_term right);

/* prior.c. For a set, the log prior is an upper bound. */
double gsg_log_prior(gsg_model *m, gsg_term set);
/* A bound on the prior of the members of a set, whatever whole form they end up in. */
double gsg_settled_prior(gsg_model *m, gsg_term set);
bool gsg_has_final_shape(const gsg_store *s, gsg_term t);
void gsg_observe_form(gsg_model *m, gsg_term form, bool is_whole);
/* The base probability of a dish of the prior's own two families. */
double gsg_prior_base(const gsg_model *m, int32_t family, gsg_term dish);

/* facts.c. For a set, the first is an upper bound. */
double gsg_weigh_facts(const gsg_model *m, gsg_term set);
bool gsg_facts_are_typed(const gsg_model *m, gsg_term set);
/* As gsg_count_beliefs in api.h. */
int32_t gsg_beliefs_in(const gsg_model *m, gsg_term set, int32_t *first);

/* types.c. The first two are false only if no form of the set is well typed; the second remembers. */
bool gsg_check_types(gsg_model *m, gsg_term set);
bool gsg_well_typed(gsg_model *m, gsg_term set);
void gsg_declare_signature(gsg_model *m, gsg_term symbol, int32_t parameters, const uint64_t *masks);
void gsg_retract_signature(gsg_model *m, gsg_term symbol, int32_t parameters);
void gsg_declare_equality(gsg_model *m, gsg_term symbol);

/* constraints.c. False only if no form of the set obeys: as a whole form, or as a symbol's. */
static inline uint64_t gsg_slot_key(gsg_term symbol, int32_t arity, int32_t position) {
    return gsg_key(symbol, (uint32_t)(arity + 2) << 16 | (uint32_t)position);
}
bool gsg_may_be_whole(gsg_model *m, gsg_term set);
bool gsg_may_be_part(gsg_model *m, int32_t symbol, gsg_term set);

#endif
