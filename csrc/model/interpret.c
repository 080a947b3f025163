/* Runs a grammar's cases: its generated functions once there are any, and until then the
   instructions in its tables, which gsgdsl/codegen/tabulate.py describes. */
#include "model/model.h"

/* The same numbers as gsgrt.engine.instructions.Op. */
enum {
    OP_LITERAL, OP_END, OP_REQUIRE, OP_EMIT, OP_LET, OP_MASK, OP_EACH_KID, OP_EACH_SUBSET,
    OP_UNIT, OP_CONSTANT, OP_VARIABLE, OP_KID, OP_HALF, OP_COUPLE, OP_BUILD, OP_RENAME, OP_RESTRICT, OP_MEET,
    OP_MATCH_VARIABLE, OP_MATCH_LAMBDA, OP_MATCH_APPLY, OP_MATCH_BAG, OP_TAIL, OP_CUTS, OP_MEMBERS, OP_PICK, OP_SHARE,
    OP_EXHAUSTED, OP_BIT, OP_BOTH, OP_EITHER, OP_WITHOUT,
    OP_TESTED = 64
};

static gsg_term build_from(gsg_store *s, const uint64_t *cells, const uint32_t *operands, uint32_t count) {
    gsg_term kids[count];
    for (uint32_t i = 0; i < count; i++) kids[i] = (gsg_term)cells[operands[i]];
    return gsg_build(s, (int)kids[0], count - 1, kids + 1);
}

#define WIDE(n) cells[code[3 + (n)]]
#define TERM(n) ((gsg_term)WIDE(n))

/* A loop's body is all the code after it. Gives how many instructions it ran. */
static int64_t interpret(gsg_store *s, const uint32_t *code, uint64_t *cells) {
    for (int64_t ran = 1;; ran++, code += 3 + code[2]) {
        uint64_t value;
        switch (code[0] % OP_TESTED) {
        case OP_LITERAL: value = (uint64_t)code[3] << 32 | code[4]; break;
        case OP_EMIT: gsg_emit(s, TERM(0), TERM(1)); return ran;
        case OP_EACH_KID:
            for (uint32_t i = TERM(0), end = gsg_count(s, TERM(1)); (cells[code[1]] = i) < end; i++) ran += interpret(s, code + 5, cells);
            return ran;
        case OP_EACH_SUBSET:
            for (uint64_t all = WIDE(0), some = all, bag = WIDE(1); (cells[code[1]] = some) != GSG_NO_SUBSET;
                 some = gsg_next_subset(s, (gsg_term)bag, some, all))
                ran += interpret(s, code + 5, cells);
            return ran;
        case OP_UNIT: value = s->unit; break;
        case OP_CONSTANT: value = GSG_CONSTANT(TERM(0)); break;
        case OP_VARIABLE: value = gsg_leaf(s, GSG_VARIABLE, TERM(0)); break;
        case OP_KID: value = gsg_kid(s, TERM(0), TERM(1)); break;
        case OP_HALF: value = gsg_half(s, TERM(0), TERM(1)); break;
        case OP_COUPLE: value = gsg_couple(s, TERM(0), TERM(1)); break;
        case OP_BUILD: value = build_from(s, cells, code + 3, code[2]); break;
        case OP_RENAME: value = gsg_rename(s, TERM(0), WIDE(1)); break;
        case OP_RESTRICT: value = gsg_restrict(s, TERM(0), TERM(1)); break;
        case OP_MEET: value = gsg_meet(s, TERM(0), TERM(1)); break;
        case OP_MATCH_VARIABLE: value = gsg_match_variable(s, TERM(0), TERM(1)); break;
        case OP_MATCH_LAMBDA: value = gsg_match_lambda(s, TERM(0)); break;
        case OP_MATCH_APPLY: value = gsg_match_apply(s, TERM(0), TERM(1), WIDE(2)); break;
        case OP_MATCH_BAG: value = gsg_match_bag(s, TERM(0)); break;
        case OP_TAIL: value = gsg_tail(s, TERM(0), TERM(1)); break;
        case OP_CUTS: value = gsg_cuts(s, TERM(0), TERM(1)); break;
        case OP_MEMBERS: value = gsg_members(s, TERM(0), TERM(1)); break;
        case OP_PICK: value = gsg_pick(s, TERM(0), TERM(1), WIDE(2)); break;
        case OP_SHARE: value = gsg_share(s, TERM(0), WIDE(1)); break;
        case OP_EXHAUSTED: value = gsg_exhausted(s, TERM(0), WIDE(1)); break;
        case OP_BIT: value = (uint64_t)1 << TERM(0); break;
        case OP_BOTH: value = WIDE(0) & WIDE(1); break;
        case OP_EITHER: value = WIDE(0) | WIDE(1); break;
        case OP_WITHOUT: value = WIDE(0) & ~WIDE(1); break;
        default: return ran;
        }
        if (!value && code[0] >= OP_TESTED) return ran;
        cells[code[1]] = value;
    }
}

#undef WIDE
#undef TERM

static void run_entry(gsg_model *m, int32_t entry, gsg_term left, gsg_term right) {
    enum { BATCH = 1 << 16 }; /* so that threads seldom write to one place */
    const gsg_grammar *g = &m->grammar;
    if (!m->cells.count) {
        GSG_RESIZE(&m->store.memory, m->cells, g->code[0]);
        interpret(&m->store, g->code + 1, m->cells.at);
    }
    m->cells.at[0] = left;
    m->cells.at[1] = right;
    if ((m->interpreted += interpret(&m->store, g->code + g->entries[entry], m->cells.at)) < BATCH) return;
    __atomic_fetch_add(&g->cases->interpreted, m->interpreted, __ATOMIC_RELAXED);
    m->interpreted = 0;
}

static const gsg_case *generated(const gsg_model *m) { return __atomic_load_n(&m->grammar.cases->generated, __ATOMIC_ACQUIRE); }

void gsg_down(gsg_model *m, int32_t division, gsg_term form) {
    const gsg_case *cases = generated(m);
    if (cases) cases[division].down(&m->store, form);
    else run_entry(m, 2 * division, form, 0);
}

void gsg_up(gsg_model *m, int32_t division, gsg_term left, gsg_term right) {
    const gsg_case *cases = generated(m);
    if (cases) cases[division].up(&m->store, left, right);
    else run_entry(m, 2 * division + 1, left, right);
}

void gsg_use_generated(gsg_cases *cases, const void *generated) { __atomic_store_n(&cases->generated, generated, __ATOMIC_RELEASE); }
