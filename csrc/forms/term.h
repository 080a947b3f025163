/* Hash-consed terms. A form is a term without holes; a set is a term that may have some. */
#ifndef GSG_TERM_H
#define GSG_TERM_H

#include "base/clock.h"
#include "base/memory.h"

/* Equal terms have equal numbers. Zero is no term, and stands for the empty set. */
typedef uint32_t gsg_term;

/* The same numbers as gsgrt.forms.terms.Kind. */
enum {
    GSG_NAME = 1, GSG_NUMBER, GSG_STRING,
    GSG_VARIABLE, /* value: de Bruijn index */
    GSG_LAMBDA,   /* kids: body */
    GSG_APPLY,    /* kids: head, arguments */
    GSG_BAG,      /* kids: head, members in canonical order */
    GSG_LIST,     /* a plain tuple, never part of a form */
    GSG_INDEX,    /* a plain integer, never part of a form */
    GSG_HOLE,     /* value: sorts; may: variables allowed; kids: atoms ruled out, or in */
    GSG_REST      /* any number of further arguments or members; may: variables allowed */
};

/* The sorts of a hole. With GSG_ONLY its kids are the only atoms it holds. */
enum { GSG_NAMES = 1, GSG_NUMBERS = 2, GSG_STRINGS = 4, GSG_COMPOUNDS = 8, GSG_ANY = 15, GSG_ONLY = 16 };

enum { GSG_MAX_MEMBERS = 62, GSG_MAX_REACH = 31, GSG_MAX_HEIGHT = 1000 };

typedef struct {
    uint64_t hash;      /* the same in every process; its high half ignores which variables there are */
    double settled;     /* its part of gsg_settled_prior, or 0 if it is not yet known */
    uint32_t kids, count, value;
    uint32_t must, may; /* free variables: those written, and those a hole may add too */
    uint32_t outline;   /* a hash that ignores that too, and which atoms the arguments are */
    gsg_term feature_value;
    uint16_t feature;   /* one more than the feature whose value it remembers, or 0 */
    uint16_t height, size;
    uint8_t kind, ground : 1, typing : 2, obeying : 2;
} gsg_node;

typedef struct { gsg_term left, right; } gsg_pair;
typedef struct { uint32_t hash; gsg_term term; } gsg_term_entry;
typedef GSG_ARRAY(gsg_term) gsg_terms;
/* A word at which a member of a wide bag is said, and the next such word of an equal member. */
typedef struct { int32_t word, next, stamp; } gsg_home;

typedef struct {
    gsg_memory memory;
    GSG_ARRAY(gsg_node) nodes;
    GSG_ARRAY(gsg_term_entry) table; /* open addressing, at most half full */
    gsg_terms kids;
    gsg_terms stack;             /* kids of terms under construction */
    gsg_terms constants;         /* the atoms and guards that generated code names */
    GSG_ARRAY(gsg_pair) results; /* what the last generated function gave */
    GSG_ARRAY(gsg_home) homes;   /* none, unless a wide bag is being derived */
    gsg_map home_index;
    int32_t first_word;          /* of the span whose form is being divided */
    gsg_term unit;               /* the empty list */
    bool narrowed;               /* a match has held for only part of a set */
    int64_t fuel;                /* steps left before the call gives up */
    int64_t patience;            /* work left before `interrupted` is asked again */
    int32_t (*interrupted)(void);
    gsg_clock clock;
    uintptr_t stack_floor;       /* which the present call must stay above */
} gsg_store;

static inline const gsg_node *gsg_at(const gsg_store *s, gsg_term t) { return &s->nodes.at[t]; }
static inline int gsg_kind(const gsg_store *s, gsg_term t) { return s->nodes.at[t].kind; }
static inline uint32_t gsg_count(const gsg_store *s, gsg_term t) { return s->nodes.at[t].count; }
static inline bool gsg_is_ground(const gsg_store *s, gsg_term t) { return s->nodes.at[t].ground; }
static inline bool gsg_is_atom(const gsg_store *s, gsg_term t) { return gsg_kind(s, t) <= GSG_STRING; }
static inline gsg_term gsg_kid(const gsg_store *s, gsg_term t, uint32_t i) {
    return s->kids.at[s->nodes.at[t].kids + i];
}
/* Its variables may have been renamed. Gives -1 if it has none. */
static inline int32_t gsg_first_home(const gsg_store *s, gsg_term t) { return gsg_map_get(&s->home_index, gsg_at(s, t)->hash >> 32); }
static inline void gsg_stack(gsg_store *s, gsg_term t) { GSG_PUSH(&s->memory, s->stack, t); }
/* Recursion that the input can drive calls this, so that it fails before the stack does. */
static inline void gsg_check_stack(const gsg_store *s) {
    if ((uintptr_t)__builtin_frame_address(0) < s->stack_floor) gsg_fail((gsg_memory *)&s->memory, GSG_TOO_DEEP);
}
void gsg_poll(gsg_store *s);
/* Gives the present call half of the time that is left, so that a quicker search can follow it. */
void gsg_set_alarm(gsg_store *s);
static inline void gsg_tick(gsg_store *s, int64_t work) {
    if ((s->patience -= work) < 0) gsg_poll(s);
}
static inline void gsg_burn(gsg_store *s) {
    gsg_tick(s, 1);
    if (--s->fuel < 0) gsg_fail(&s->memory, GSG_TOO_HARD);
}

void gsg_store_init(gsg_store *s);
/* Forgets every term numbered `mark` or higher. */
void gsg_store_rewind(gsg_store *s, size_t mark);

/* `sort` is the atom that names its sort, or 0. It is kept as the value. */
gsg_term gsg_atom(gsg_store *s, int kind, uint64_t hash, gsg_term sort);
gsg_term gsg_make_leaf(gsg_store *s, int kind, uint32_t value);
/* The first terms of a store are each variable, with the index of the same value after it. */
static inline gsg_term gsg_leaf(gsg_store *s, int kind, uint32_t value) {
    return value <= GSG_MAX_REACH ? 1 + 2 * value + (kind == GSG_INDEX) : gsg_make_leaf(s, kind, value);
}
gsg_term gsg_rest(gsg_store *s, uint32_t may);
/* These take their kids off the stack, from `base` up. */
gsg_term gsg_make(gsg_store *s, int kind, size_t base);
gsg_term gsg_hole(gsg_store *s, uint32_t sorts, uint32_t may, size_t base);
gsg_term gsg_any(gsg_store *s, uint32_t may);
gsg_term gsg_couple(gsg_store *s, gsg_term left, gsg_term right);
/* A copy of `t` with one kid changed. */
gsg_term gsg_replace(gsg_store *s, gsg_term t, uint32_t index, gsg_term kid);

#endif
