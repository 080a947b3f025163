/* The derivations of a sentence from a form, found top-down and shared in a forest.

   A goal is a symbol with a form; its choices do not depend on the words. A vertex is a goal
   on a span. Vertices come after their children, so one sweep gives every inside score. */
#include "engine.h"

/* A set can be taken apart without end. After this many steps on one span, the backbone's bound serves. */
enum { LONGEST_CHAIN = 12 };
enum { MOST_FAILURE_SETS = 1 << 22 };

static size_t positions(const gsg_engine *e) { return (size_t)e->backbone.sentence.length + 1; }

void gsg_clear_forest(gsg_engine *e, bool learning) {
    gsg_forest *f = &e->forest;
    f->learning = learning;
    e->store.homes.count = 0;
    f->goals.count = f->choices.count = f->edges.count = f->pending.count = f->vertices.count = f->draws.count = 0;
    GSG_ZEROS(&e->store.memory, f->failures, 2 * positions(e));
    gsg_map_clear(&f->goal_index);
    gsg_map_clear(&f->vertex_index);
    for (int i = 0; i < GSG_FIRST_VERTEX; i++) GSG_PUSH(&e->store.memory, f->vertices, {0});
    GSG_PUSH(&e->store.memory, f->draws, {.restaurant = -1});
}

static int32_t goal_of(gsg_engine *e, int32_t symbol, gsg_term form) {
    gsg_forest *f = &e->forest;
    if (e->grammar.symbols[symbol].blind) form = e->store.unit;
    uint64_t key = gsg_key((uint32_t)symbol, form);
    int32_t goal = gsg_map_get(&f->goal_index, key);
    if (goal >= 0) return goal;
    GSG_PUSH(&e->store.memory, f->goals, {.symbol = symbol, .choices = -1, .form = form});
    gsg_map_put(&e->store.memory, &f->goal_index, key, goal = (int32_t)f->goals.count - 1);
    return goal;
}

static int32_t add_draw(gsg_engine *e, gsg_draw draw) {
    GSG_PUSH(&e->store.memory, e->forest.draws, draw);
    return (int32_t)e->forest.draws.count - 1;
}

void gsg_split_form(gsg_engine *e, const gsg_step *step, gsg_term form) {
    gsg_store *s = &e->store;
    s->results.count = 0;
    if (step->division >= 0) gsg_down(e, step->division, form);
    else if (step->right < 0 || e->grammar.symbols[step->left].blind || e->grammar.symbols[step->right].blind) gsg_emit(s, form, form);
    else gsg_emit(s, gsg_kid(s, form, 0), gsg_kid(s, form, 1));
}

static void expand(gsg_engine *e, int32_t index) {
    gsg_forest *f = &e->forest;
    gsg_goal goal = f->goals.at[index];
    if (goal.symbol < e->grammar.family_count)
        goal.restaurant = gsg_restaurant_of(e, goal.symbol, goal.form, f->learning, &goal.open);
    goal.first_choice = (int32_t)f->choices.count;
    GSG_EACH_STEP(number, e->by_parent, goal.symbol) {
        const gsg_step *step = &e->grammar.steps[number];
        if (!e->backbone.usable.at[number]) continue;
        gsg_split_form(e, step, goal.form);
        size_t own = f->choices.count;
        for (size_t i = 0; i < e->store.results.count; i++) {
            gsg_pair sides = e->store.results.at[i];
            gsg_choice choice = {number, goal_of(e, step->left, sides.left),
                                 step->right < 0 ? -1 : goal_of(e, step->right, sides.right), step->rule < 0 ? 0 : -1};
            /* Two cases of one rule that give the same children are one derivation. */
            bool repeated = false;
            for (size_t k = own; k > (size_t)goal.first_choice && e->grammar.steps[f->choices.at[k - 1].step].rule == step->rule; k--)
                repeated |= f->choices.at[k - 1].left == choice.left && f->choices.at[k - 1].right == choice.right;
            if (!repeated) GSG_PUSH(&e->store.memory, f->choices, choice);
        }
    }
    goal.choices = (int32_t)f->choices.count - goal.first_choice;
    f->goals.at[index] = goal;
}

static void add_edge(gsg_engine *e, int32_t left, int32_t right, int32_t draw) {
    gsg_burn(&e->store);
    GSG_PUSH(&e->store.memory, e->forest.pending, {left, right, draw});
}

static void add_rule_edge(gsg_engine *e, const gsg_goal *goal, int32_t choice, int32_t from, int32_t to, int32_t left, int32_t right) {
    gsg_choice *row = &e->forest.choices.at[choice];
    if (row->draw < 0) {
        uint32_t rule = (uint32_t)e->grammar.steps[row->step].rule;
        double weight = e->grammar.step_base[row->step];
        if (!e->forest.learning) weight = gsg_hdp_probability(&e->hdp, goal->restaurant, rule, weight, goal->open);
        row->draw = add_draw(e, (gsg_draw){goal->restaurant, {row->step}, 0, rule, log(weight)});
    }
    gsg_draw scored = e->forest.draws.at[row->draw];
    double score = row->draw ? gsg_node_score(e, goal->symbol, row->step, goal->form, from, to) : 0;
    scored.log_weight += score;
    add_edge(e, left, right, score ? add_draw(e, scored) : row->draw);
}

static bool touches_anchor(const gsg_engine *e, const gsg_goal *goal, int32_t from, int32_t to) {
    const gsg_sentence *sentence = &e->backbone.sentence;
    const gsg_restaurant *first = &e->hdp.restaurants.at[goal->restaurant];
    while (first->parent > goal->symbol) first = &e->hdp.restaurants.at[first->parent];
    bool anchored = false;
    for (int32_t i = 0; i < sentence->anchor_count; i++) {
        const gsg_copy *anchor = &sentence->anchors[i];
        if (anchor->symbol != goal->symbol || anchor->atom != first->value) continue;
        if (anchor->from < to && from < anchor->to) return true;
        anchored = true;
    }
    return !anchored;
}

static void add_phrase(gsg_engine *e, const gsg_goal *goal, int32_t from, int32_t to) {
    if (goal->restaurant < 0 || !touches_anchor(e, goal, from, to)) return;
    gsg_term phrase = 0;
    double weight = 0;
    if (!e->forest.learning) weight = gsg_phrase_probability(e, goal->symbol, goal->restaurant, goal->open, from, to, &phrase);
    else if (gsg_may_span(e, goal->symbol, from, to)) weight = gsg_base(e, goal->symbol, phrase = e->backbone.phrases.at[gsg_cell(from, to)]);
    if (weight <= 0) return;
    double score = log(weight) + gsg_node_score(e, goal->symbol, GSG_LEARNED, goal->form, from, to);
    add_edge(e, 0, 0, add_draw(e, (gsg_draw){goal->restaurant, {-1}, to - from, phrase, score}));
}

static bool holds(gsg_store *s, gsg_term set, gsg_term form) {
    return gsg_is_atom(s, form) ? gsg_holds_atom(s, set, form) : gsg_count(s, gsg_meet(s, set, form)) > 0;
}

static void add_leaves(gsg_engine *e, const gsg_goal *goal, int32_t from, int32_t to) {
    const gsg_sentence *sentence = &e->backbone.sentence;
    if (e->grammar.symbols[goal->symbol].role == GSG_OPEN) add_phrase(e, goal, from, to);
    for (const gsg_copy *copy = sentence->copies; copy < sentence->copies + sentence->copy_count; copy++)
        if (copy->symbol == goal->symbol && copy->from == from && copy->to == to && holds(&e->store, goal->form, copy->atom))
            add_edge(e, 0, 0, add_draw(e, (gsg_draw){-1, {-1}, to - from, copy->atom,
                                                 copy->log_probability + gsg_node_score(e, goal->symbol, GSG_COPIED, 0, from, to)}));
}

/* Makes a vertex of the edges that are pending from `base` up. */
static int32_t close_vertex(gsg_engine *e, size_t base, int32_t goal, int32_t from, int32_t to) {
    gsg_forest *f = &e->forest;
    if (f->pending.count == base) return -1;
    gsg_vertex vertex = {0, goal, from, to, -INFINITY, -INFINITY};
    for (size_t i = base; i < f->pending.count; i++) {
        gsg_edge edge = f->pending.at[i];
        GSG_PUSH(&e->store.memory, f->edges, edge);
        if (f->learning) continue;
        const gsg_vertex *left = &f->vertices.at[edge.left], *right = &f->vertices.at[edge.right];
        double weight = f->draws.at[edge.draw].log_weight, total = weight + left->total + right->total;
        vertex.best = fmax(vertex.best, weight + left->best + right->best);
        vertex.total = i == base ? total : fmax(total, vertex.total) + log1p(exp(-fabs(total - vertex.total)));
    }
    f->pending.count = base;
    vertex.edge_end = (int32_t)f->edges.count;
    GSG_PUSH(&e->store.memory, f->vertices, vertex);
    return (int32_t)f->vertices.count - 1;
}

/* Where a goal is wanted. `chain` counts the unary steps above it on this span, and bit i of
   `owed` says that the span's i-th bracket is still to be matched by it or a symbol below it. */
typedef struct { int32_t from, to, chain; uint32_t owed; } site;

static int32_t derive(gsg_engine *e, int32_t index, site at);

/* The brackets on the span that are not of this symbol. */
static uint32_t brackets_on(const gsg_sentence *sentence, site at, int32_t symbol) {
    uint32_t bits = 0, next = 1;
    for (int32_t i = 0; i < sentence->bracket_count; i++) {
        if (sentence->brackets[i].from != at.from || sentence->brackets[i].to != at.to) continue;
        if (sentence->brackets[i].symbol != symbol) bits |= next;
        next <<= 1;
    }
    return bits;
}

/* Whether a bracket within the span has words on both sides of `middle`; for a leaf, whether there is any. */
static bool breaks_bracket(const gsg_sentence *sentence, site at, int32_t middle, bool is_leaf) {
    for (int32_t i = 0; i < sentence->bracket_count; i++) {
        gsg_bracket b = sentence->brackets[i];
        if (b.from >= at.from && b.to <= at.to && b.to - b.from < at.to - at.from && (is_leaf || (b.from < middle && middle < b.to))) return true;
    }
    return false;
}

/* Most goals fail on most spans. Sets of positions let a step pass over all of those at once. */
static void note_failure(gsg_engine *e, int32_t index, site at, uint64_t key) {
    gsg_forest *f = &e->forest;
    size_t first = (size_t)f->goals.at[index].failures, size = 2 * positions(e);
    if (e->backbone.width > 1 || e->backbone.sentence.bracket_count || (!first && f->failures.count > MOST_FAILURE_SETS)) {
        gsg_map_put(&e->store.memory, &f->vertex_index, key, 0);
        return;
    }
    if (!first) {
        f->goals.at[index].failures = (int32_t)(first = f->failures.count);
        GSG_RESIZE(&e->store.memory, f->failures, first + size);
        memset(f->failures.at + first, 0, size * sizeof *f->failures.at);
    }
    f->failures.at[first + 2 * (size_t)at.from] |= (uint64_t)1 << at.to;
    f->failures.at[first + 2 * (size_t)at.to + 1] |= (uint64_t)1 << at.from;
}

static uint64_t failed_ends(const gsg_forest *f, int32_t goal, int32_t from) { return f->failures.at[f->goals.at[goal].failures + 2 * from]; }
static uint64_t failed_starts(const gsg_forest *f, int32_t goal, int32_t to) { return f->failures.at[f->goals.at[goal].failures + 2 * to + 1]; }

static int32_t derive_child(gsg_engine *e, int32_t index, int32_t from, int32_t to) {
    return derive(e, index, (site){from, to, 0, UINT16_MAX});
}

static int size_of_goal(const gsg_engine *e, int32_t goal) { return gsg_at(&e->store, e->forest.goals.at[goal].form)->size; }

static void add_branches(gsg_engine *e, const gsg_goal *goal, site at) {
    for (int32_t i = goal->first_choice; i < goal->first_choice + goal->choices; i++) {
        gsg_choice choice = e->forest.choices.at[i];
        const gsg_step *step = &e->grammar.steps[choice.step];
        int32_t left, right = 0;
        if (step->right < 0) {
            site below = {at.from, at.to, at.chain + 1, at.owed};
            if (gsg_inside(e, step->left, at.from, at.to) > -INFINITY && (left = derive(e, choice.left, below)) >= 0)
                add_rule_edge(e, goal, i, at.from, at.to, left, GSG_NO_CHILD);
            continue;
        }
        if (at.owed) continue;
        GSG_EACH_MIDDLE(middle, e, step, at.from, at.to, ~(failed_ends(&e->forest, choice.left, at.from) | failed_starts(&e->forest, choice.right, at.to))) {
            /* The smaller form has fewer ways to fail, and its failure spares the other. */
            bool right_first = size_of_goal(e, choice.right) <= size_of_goal(e, choice.left);
            if (!breaks_bracket(&e->backbone.sentence, at, middle, false) &&
                (!right_first || (right = derive_child(e, choice.right, middle, at.to)) >= 0) &&
                (left = derive_child(e, choice.left, at.from, middle)) >= 0 &&
                (right_first || (right = derive_child(e, choice.right, middle, at.to)) >= 0))
                add_rule_edge(e, goal, i, at.from, at.to, left, right);
        }
    }
}

/* Which of several equal members a bag has depends on where it starts, and so do its choices. */
static int32_t goal_from(gsg_engine *e, int32_t index, int32_t from) {
    gsg_forest *f = &e->forest;
    uint64_t key = gsg_key(~(uint32_t)from, (uint32_t)index);
    int32_t goal = gsg_map_get(&f->goal_index, key);
    if (goal >= 0) return goal;
    GSG_PUSH(&e->store.memory, f->goals, {.symbol = f->goals.at[index].symbol, .choices = -1, .form = f->goals.at[index].form});
    gsg_map_put(&e->store.memory, &f->goal_index, key, goal = (int32_t)f->goals.count - 1);
    return goal;
}

static bool is_marked_elsewhere(const gsg_engine *e, const gsg_goal *goal, site at) {
    const gsg_sentence *sentence = &e->backbone.sentence;
    bool is_marked = false;
    for (const gsg_copy *mark = sentence->marks; goal->symbol < e->grammar.family_count && mark < sentence->marks + sentence->mark_count; mark++) {
        if (mark->atom == goal->form && mark->from == at.from && mark->to == at.to) return false;
        is_marked |= mark->atom == goal->form;
    }
    return is_marked;
}

/* The backbone must allow the goal's symbol on the span. */
static int32_t derive(gsg_engine *e, int32_t index, site at) {
    gsg_forest *f = &e->forest;
    if (failed_ends(f, index, at.from) >> at.to % 64 & 1) return -1;
    int32_t asked = index, symbol = f->goals.at[index].symbol, role = e->grammar.symbols[symbol].role;
    at.owed &= brackets_on(&e->backbone.sentence, at, symbol);
    if (role == GSG_WORD && (at.owed || gsg_inside(e, symbol, at.from, at.to) == 0)) return at.owed ? -1 : GSG_FIXED_WORD;
    if (e->backbone.sentence.mark_count && is_marked_elsewhere(e, &f->goals.at[index], at)) return -1;
    uint64_t key = (uint64_t)index << 36 | (uint64_t)at.owed << 20 | gsg_cell(at.from, at.to); /* up to 1400 words */
    int32_t known = gsg_map_get(&f->vertex_index, key);
    if (known >= 0) return known - 1;
    gsg_burn(&e->store);
    gsg_check_stack(&e->store);
    if (e->store.homes.count) {
        if (!gsg_fits_span(e, f->goals.at[index].form, at.from, at.to)) {
            note_failure(e, index, at, key);
            return -1;
        }
        index = goal_from(e, index, e->store.first_word = at.from);
    }
    if (f->goals.at[index].choices < 0) expand(e, index);
    gsg_goal goal = f->goals.at[index];
    size_t base = f->pending.count;
    if (role == GSG_OPEN || role == GSG_COPYING) {
        if (!at.owed && !breaks_bracket(&e->backbone.sentence, at, 0, true)) add_leaves(e, &goal, at.from, at.to);
    } else if (role != GSG_WORD && (at.chain <= LONGEST_CHAIN || gsg_is_ground(&e->store, goal.form))) {
        add_branches(e, &goal, at);
    } else { /* which is also the score of a fixed word that is read through an alias */
        add_edge(e, 0, 0, add_draw(e, (gsg_draw){.restaurant = -1, .step = -1, .log_weight = gsg_inside(e, symbol, at.from, at.to)}));
    }
    int32_t vertex = close_vertex(e, base, index, at.from, at.to);
    if (vertex < 0) note_failure(e, asked, at, key);
    else gsg_map_put(&e->store.memory, &f->vertex_index, key, vertex + 1);
    return vertex;
}

int32_t gsg_derive_part(gsg_engine *e, gsg_bracket part, gsg_term form) {
    if (gsg_inside(e, part.symbol, part.from, part.to) == -INFINITY) return -1;
    return derive_child(e, goal_of(e, part.symbol, form), part.from, part.to);
}

/* What is found with a wide bag's members in their places holds for no other form. */
int32_t gsg_derive(gsg_engine *e, gsg_term form) {
    gsg_bracket whole = {e->grammar.start, 0, e->backbone.sentence.length};
    if (e->store.homes.count || gsg_has_wide_bag(&e->store, form)) {
        gsg_clear_forest(e, e->forest.learning);
        int32_t root = gsg_place_members(e, form) ? gsg_derive_part(e, whole, form) : -1;
        if (root >= 0) return root;
        gsg_clear_forest(e, e->forest.learning);
    }
    return gsg_derive_part(e, whole, form);
}
