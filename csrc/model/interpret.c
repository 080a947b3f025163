/* Runs a grammar's cases: its generated functions, or else the postfix code in its tables. */
#include "engine.h"

/* The same numbers as gsgdsl.codegen.plan.Op. */
enum {
    OP_LITERAL, OP_WIDEN, OP_LOCAL, OP_REQUIRE, OP_EMIT, OP_LET, OP_MASK, OP_EACH_KID, OP_EACH_SUBSET,
    OP_UNIT, OP_CONSTANT, OP_VARIABLE, OP_KID, OP_HALF, OP_COUPLE, OP_BUILD, OP_RENAME, OP_RESTRICT, OP_MEET,
    OP_MATCH_VARIABLE, OP_MATCH_LAMBDA, OP_MATCH_APPLY, OP_MATCH_BAG, OP_TAIL, OP_CUTS, OP_MEMBERS, OP_PICK, OP_SHARE,
    OP_EXHAUSTED, OP_BIT, OP_BOTH, OP_EITHER, OP_WITHOUT
};

static gsg_term build_from(gsg_store *s, const uint64_t *v, uint32_t count) {
    gsg_term kids[count];
    for (uint32_t i = 0; i < count; i++) kids[i] = (gsg_term)v[i];
    return gsg_build(s, (int)v[0], count - 1, kids + 1);
}

static inline uint64_t call_function(gsg_store *s, uint32_t op, const uint64_t *v, uint32_t count) {
    gsg_term a = count ? (gsg_term)v[0] : 0, b = count > 1 ? (gsg_term)v[1] : 0;
    switch (op) {
    case OP_UNIT: return s->unit;
    case OP_CONSTANT: return GSG_CONSTANT(a);
    case OP_VARIABLE: return gsg_leaf(s, GSG_VARIABLE, a);
    case OP_KID: return gsg_kid(s, a, b);
    case OP_HALF: return gsg_half(s, a, b);
    case OP_COUPLE: return gsg_couple(s, a, b);
    case OP_BUILD: return build_from(s, v, count);
    case OP_RENAME: return gsg_rename(s, a, v[1]);
    case OP_RESTRICT: return gsg_restrict(s, a, b);
    case OP_MEET: return gsg_meet(s, a, b);
    case OP_MATCH_VARIABLE: return gsg_match_variable(s, a, b);
    case OP_MATCH_LAMBDA: return gsg_match_lambda(s, a);
    case OP_MATCH_APPLY: return gsg_match_apply(s, a, b, v[2]);
    case OP_MATCH_BAG: return gsg_match_bag(s, a);
    case OP_TAIL: return gsg_tail(s, a, b);
    case OP_CUTS: return gsg_cuts(s, a, b);
    case OP_MEMBERS: return gsg_members(s, a, b);
    case OP_PICK: return gsg_pick(s, a, b, v[2]);
    case OP_SHARE: return gsg_share(s, a, v[1]);
    case OP_EXHAUSTED: return gsg_exhausted(s, a, v[1]);
    case OP_BIT: return (uint64_t)1 << a;
    case OP_BOTH: return v[0] & v[1];
    case OP_EITHER: return v[0] | v[1];
    default: return v[0] & ~v[1];
    }
}

/* The stack is empty between statements. A loop's body is all the code after it. */
static void interpret(gsg_store *s, const uint32_t *code, uint64_t *locals, uint64_t *stack) {
    for (uint64_t *top = stack;; code += 2) {
        uint32_t n = code[1];
        switch (code[0]) {
        case OP_LITERAL: *top++ = n; break;
        case OP_WIDEN: top[-1] = top[-1] << 32 | n; break;
        case OP_LOCAL: *top++ = locals[n]; break;
        case OP_MASK: locals[n] = *--top; break;
        case OP_REQUIRE:
            if (!*--top) return;
            break;
        case OP_LET:
            if (!(locals[n] = *--top)) return;
            break;
        case OP_EMIT: gsg_emit(s, (gsg_term)stack[0], (gsg_term)stack[1]); return;
        case OP_EACH_KID:
            locals[n] = stack[0];
            for (uint32_t end = gsg_count(s, (gsg_term)stack[1]); locals[n] < end; locals[n]++) interpret(s, code + 2, locals, stack);
            return;
        case OP_EACH_SUBSET:
            for (uint64_t all = locals[n] = stack[0], bag = stack[1]; locals[n] != GSG_NO_SUBSET;
                 locals[n] = gsg_next_subset(s, (gsg_term)bag, locals[n], all))
                interpret(s, code + 2, locals, stack);
            return;
        default:
            top -= n;
            *top = call_function(s, code[0], top, n);
            top++;
        }
    }
}

static void run_entry(gsg_engine *e, int32_t entry, gsg_term left, gsg_term right) {
    const uint32_t *code = e->grammar.code + e->grammar.entries[entry];
    uint64_t cells[code[0] + code[1]];
    cells[0] = left;
    cells[1] = right;
    interpret(&e->store, code + 2, cells, cells + code[0]);
}

void gsg_down(gsg_engine *e, int32_t division, gsg_term form) {
    if (e->grammar.code) run_entry(e, 2 * division, form, 0);
    else gsg_cases[division].down(&e->store, form);
}

void gsg_up(gsg_engine *e, int32_t division, gsg_term left, gsg_term right) {
    if (e->grammar.code) run_entry(e, 2 * division + 1, left, right);
    else gsg_cases[division].up(&e->store, left, right);
}
