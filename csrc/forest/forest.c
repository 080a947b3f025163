/* The derivations of a sentence from a form, found top-down and shared in a forest.

   A goal is a symbol with a form; its choices do not depend on the words. A vertex is a goal
   on a span. Vertices come after their children, so one sweep gives every inside score. */
#include "forest/forest.h"

/* A set can be taken apart without end. After this many steps on one span, the backbone's bound serves. */
enum { LONGEST_CHAIN = 12 };
enum { MOST_FAILURE_SETS = 1 << 22 };

static size_t size_of_failures(const gsg_forest *f) { return 2 * ((size_t)f->model->sentence.length + 1) * (size_t)f->backbone->width; }

void gsg_clear_forest(gsg_forest *f) {
    gsg_model *m = f->model;
    m->store.homes.count = 0;
    f->goals.count = f->choices.count = f->edges.count = f->pending.count = f->vertices.count = f->draws.count = 0;
    GSG_ZEROS(&m->store.memory, f->failures, size_of_failures(f));
    gsg_map_clear(&f->goal_index);
    gsg_map_clear(&f->vertex_index);
    for (int i = 0; i < GSG_FIRST_VERTEX; i++) GSG_PUSH(&m->store.memory, f->vertices, {0});
    GSG_PUSH(&m->store.memory, f->draws, {.restaurant = -1});
}

void gsg_start_forest(gsg_forest *f, bool learning) {
    f->learning = learning;
    f->placement.has_mentions = false;
    f->placement.sources.count = 0;
    gsg_clear_forest(f);
}

static int32_t goal_of(gsg_forest *f, int32_t symbol, gsg_term form) {
    gsg_model *m = f->model;
    if (m->grammar.symbols[symbol].blind) form = m->store.unit;
    uint64_t key = gsg_key((uint32_t)symbol, form);
    int32_t goal = gsg_map_get(&f->goal_index, key);
    if (goal >= 0) return goal;
    GSG_PUSH(&m->store.memory, f->goals, {.symbol = symbol, .choices = -1, .form = form});
    gsg_map_put(&m->store.memory, &f->goal_index, key, goal = (int32_t)f->goals.count - 1);
    return goal;
}

static int32_t add_draw(gsg_forest *f, gsg_draw draw) {
    GSG_PUSH(&f->model->store.memory, f->draws, draw);
    return (int32_t)f->draws.count - 1;
}

void gsg_split_form(gsg_forest *f, const gsg_step *step, gsg_term form) {
    gsg_model *m = f->model;
    gsg_store *s = &m->store;
    s->results.count = 0;
    if (step->division >= 0) gsg_down(m, step->division, form);
    else if (step->right < 0 || m->grammar.symbols[step->left].blind || m->grammar.symbols[step->right].blind) gsg_emit(s, form, form);
    else gsg_emit(s, gsg_kid(s, form, 0), gsg_kid(s, form, 1));
}

static void expand(gsg_forest *f, int32_t index) {
    gsg_model *m = f->model;
    gsg_goal goal = f->goals.at[index];
    if (goal.symbol < m->grammar.family_count)
        goal.restaurant = gsg_restaurant_of(m, goal.symbol, goal.form, f->learning, &goal.open);
    goal.first_choice = (int32_t)f->choices.count;
    GSG_EACH_STEP(number, m->by_parent, goal.symbol) {
        const gsg_step *step = &m->grammar.steps[number];
        if (!f->backbone->usable.at[number]) continue;
        gsg_split_form(f, step, goal.form);
        size_t own = f->choices.count;
        for (size_t i = 0; i < m->store.results.count; i++) {
            gsg_pair sides = m->store.results.at[i];
            gsg_choice choice = {number, goal_of(f, step->left, sides.left),
                                 step->right < 0 ? -1 : goal_of(f, step->right, sides.right), step->rule < 0 ? 0 : -1};
            /* Two cases of one rule that give the same children are one derivation. */
            bool repeated = false;
            for (size_t k = own; k > (size_t)goal.first_choice && m->grammar.steps[f->choices.at[k - 1].step].rule == step->rule; k--)
                repeated |= f->choices.at[k - 1].left == choice.left && f->choices.at[k - 1].right == choice.right;
            if (!repeated) GSG_PUSH(&m->store.memory, f->choices, choice);
        }
    }
    goal.choices = (int32_t)f->choices.count - goal.first_choice;
    f->goals.at[index] = goal;
}

static void add_edge(gsg_forest *f, int32_t left, int32_t right, int32_t draw) {
    gsg_burn(&f->model->store);
    GSG_PUSH(&f->model->store.memory, f->pending, {left, right, draw});
}

static void add_rule_edge(gsg_forest *f, const gsg_goal *goal, int32_t choice, int32_t from, int32_t to, int32_t left, int32_t right) {
    gsg_choice *row = &f->choices.at[choice];
    if (row->draw < 0) {
        uint32_t rule = (uint32_t)f->model->grammar.steps[row->step].rule;
        double weight = f->model->grammar.step_base[row->step];
        if (!f->learning) weight = gsg_hdp_probability(&f->model->hdp, goal->restaurant, rule, weight, goal->open);
        row->draw = add_draw(f, (gsg_draw){goal->restaurant, {row->step}, 0, rule, log(weight)});
    }
    gsg_draw scored = f->draws.at[row->draw];
    double score = row->draw ? gsg_node_score(f->spans, goal->symbol, row->step, goal->form, from, to) : 0;
    scored.log_weight += score;
    add_edge(f, left, right, score ? add_draw(f, scored) : row->draw);
}

static bool touches_anchor(const gsg_forest *f, const gsg_goal *goal, int32_t from, int32_t to) {
    const gsg_sentence *sentence = &f->model->sentence;
    const gsg_restaurant *first = &f->model->hdp.restaurants.at[goal->restaurant];
    while (first->parent > goal->symbol) first = &f->model->hdp.restaurants.at[first->parent];
    bool anchored = false;
    for (int32_t i = 0; i < sentence->anchor_count; i++) {
        const gsg_copy *anchor = &sentence->anchors[i];
        if (anchor->symbol != goal->symbol || anchor->atom != first->value) continue;
        if (anchor->from < to && from < anchor->to) return true;
        anchored = true;
    }
    return !anchored;
}

static int32_t close_vertex(gsg_forest *f, size_t base, int32_t goal, int32_t from, int32_t to);

/* A child for a stray phrase. It holds the charge, which no count of the phrase can then outweigh. */
static int32_t charge_of(gsg_forest *f, int32_t symbol, int32_t from, int32_t to) {
    const gsg_sentence *sentence = &f->model->sentence;
    for (const gsg_copy *stray = sentence->strays; stray < sentence->strays + sentence->stray_count; stray++) {
        if (stray->symbol != symbol || stray->from != from || stray->to != to) continue;
        size_t base = f->pending.count;
        add_edge(f, 0, 0, add_draw(f, (gsg_draw){.restaurant = -1, .step = -1, .log_weight = stray->log_probability}));
        return close_vertex(f, base, -1, from, to);
    }
    return GSG_NO_CHILD;
}

static void add_phrase(gsg_forest *f, const gsg_goal *goal, int32_t from, int32_t to) {
    gsg_model *m = f->model;
    if (goal->restaurant < 0 || !touches_anchor(f, goal, from, to)) return;
    gsg_term phrase = 0;
    double weight = 0;
    if (!f->learning) weight = gsg_phrase_probability(m, goal->symbol, goal->restaurant, goal->open, from, to, &phrase);
    else if (gsg_may_span(m, goal->symbol, from, to)) weight = gsg_base(m, goal->symbol, phrase = m->phrases.at[gsg_cell(from, to)]);
    if (weight <= 0) return;
    double score = log(weight) + gsg_node_score(f->spans, goal->symbol, GSG_LEARNED, goal->form, from, to);
    int32_t charge = charge_of(f, goal->symbol, from, to);
    add_edge(f, charge, 0, add_draw(f, (gsg_draw){goal->restaurant, {-1}, to - from, phrase, score}));
}

static bool holds(gsg_store *s, gsg_term set, gsg_term form) {
    return gsg_is_atom(s, form) ? gsg_holds_atom(s, set, form) : gsg_count(s, gsg_meet(s, set, form)) > 0;
}

static void add_leaves(gsg_forest *f, const gsg_goal *goal, int32_t from, int32_t to) {
    const gsg_sentence *sentence = &f->model->sentence;
    if (f->model->grammar.symbols[goal->symbol].role == GSG_OPEN) add_phrase(f, goal, from, to);
    for (const gsg_copy *copy = sentence->copies; copy < sentence->copies + sentence->copy_count; copy++)
        if (copy->symbol == goal->symbol && copy->from == from && copy->to == to && holds(&f->model->store, goal->form, copy->atom))
            add_edge(f, 0, 0, add_draw(f, (gsg_draw){-1, {-1}, to - from, copy->atom,
                                                     copy->log_probability + gsg_node_score(f->spans, goal->symbol, GSG_COPIED, 0, from, to)}));
}

/* Makes a vertex of the edges that are pending from `base` up. */
static int32_t close_vertex(gsg_forest *f, size_t base, int32_t goal, int32_t from, int32_t to) {
    if (f->pending.count == base) return -1;
    gsg_vertex vertex = {0, goal, from, to, -INFINITY, -INFINITY};
    for (size_t i = base; i < f->pending.count; i++) {
        gsg_edge edge = f->pending.at[i];
        GSG_PUSH(&f->model->store.memory, f->edges, edge);
        if (f->learning) continue;
        const gsg_vertex *left = &f->vertices.at[edge.left], *right = &f->vertices.at[edge.right];
        double weight = f->draws.at[edge.draw].log_weight, total = weight + left->total + right->total;
        vertex.best = fmax(vertex.best, weight + left->best + right->best);
        vertex.total = i == base ? total : fmax(total, vertex.total) + log1p(exp(-fabs(total - vertex.total)));
    }
    f->pending.count = base;
    vertex.edge_end = (int32_t)f->edges.count;
    GSG_PUSH(&f->model->store.memory, f->vertices, vertex);
    return (int32_t)f->vertices.count - 1;
}

/* Where a goal is wanted. `chain` counts the unary steps above it on this span, and bit i of
   `owed` says that the span's i-th bracket is still to be matched by it or a symbol below it. */
typedef struct { int32_t from, to, chain; uint32_t owed; } site;

static int32_t derive(gsg_forest *f, int32_t index, site at);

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

static uint64_t *failed_ends(const gsg_forest *f, int32_t goal, int32_t from) {
    return f->failures.at + f->goals.at[goal].failures + 2 * from * f->backbone->width;
}

static uint64_t *failed_starts(const gsg_forest *f, int32_t goal, int32_t to) { return failed_ends(f, goal, to) + f->backbone->width; }

/* Most goals fail on most spans. Sets of positions let a step pass over all of those at once. */
static void note_failure(gsg_forest *f, int32_t index, site at, uint64_t key) {
    size_t first = (size_t)f->goals.at[index].failures, size = size_of_failures(f);
    if (f->model->sentence.bracket_count || (!first && f->failures.count > MOST_FAILURE_SETS)) {
        gsg_map_put(&f->model->store.memory, &f->vertex_index, key, 0);
        return;
    }
    if (!first) {
        f->goals.at[index].failures = (int32_t)(first = f->failures.count);
        GSG_RESIZE(&f->model->store.memory, f->failures, first + size);
        memset(f->failures.at + first, 0, size * sizeof *f->failures.at);
    }
    failed_ends(f, index, at.from)[at.to / 64] |= (uint64_t)1 << at.to % 64;
    failed_starts(f, index, at.to)[at.from / 64] |= (uint64_t)1 << at.from % 64;
}

static int32_t derive_child(gsg_forest *f, int32_t index, int32_t from, int32_t to) {
    return derive(f, index, (site){from, to, 0, UINT16_MAX});
}

static int size_of_goal(const gsg_forest *f, int32_t goal) { return gsg_at(&f->model->store, f->goals.at[goal].form)->size; }

static void add_branches(gsg_forest *f, const gsg_goal *goal, site at) {
    for (int32_t i = goal->first_choice; i < goal->first_choice + goal->choices; i++) {
        gsg_choice choice = f->choices.at[i];
        const gsg_step *step = &f->model->grammar.steps[choice.step];
        int32_t left, right = 0;
        if (step->right < 0) {
            site below = {at.from, at.to, at.chain + 1, at.owed};
            if (gsg_inside(f->backbone, step->left, at.from, at.to) > -INFINITY && (left = derive(f, choice.left, below)) >= 0)
                add_rule_edge(f, goal, i, at.from, at.to, left, GSG_NO_CHILD);
            continue;
        }
        if (at.owed) continue;
        GSG_EACH_MIDDLE(middle, f->backbone, step, at.from, at.to, ~(failed_ends(f, choice.left, at.from)[word_] | failed_starts(f, choice.right, at.to)[word_])) {
            /* The smaller form has fewer ways to fail, and its failure spares the other. */
            bool right_first = size_of_goal(f, choice.right) <= size_of_goal(f, choice.left);
            if (!breaks_bracket(&f->model->sentence, at, middle, false) &&
                (!right_first || (right = derive_child(f, choice.right, middle, at.to)) >= 0) &&
                (left = derive_child(f, choice.left, at.from, middle)) >= 0 &&
                (right_first || (right = derive_child(f, choice.right, middle, at.to)) >= 0))
                add_rule_edge(f, goal, i, at.from, at.to, left, right);
        }
    }
}

/* Which of several equal members a bag has depends on where it starts, and so do its choices. */
static int32_t goal_from(gsg_forest *f, int32_t index, int32_t from) {
    uint64_t key = gsg_key(~(uint32_t)from, (uint32_t)index);
    int32_t goal = gsg_map_get(&f->goal_index, key);
    if (goal >= 0) return goal;
    GSG_PUSH(&f->model->store.memory, f->goals, {.symbol = f->goals.at[index].symbol, .choices = -1, .form = f->goals.at[index].form});
    gsg_map_put(&f->model->store.memory, &f->goal_index, key, goal = (int32_t)f->goals.count - 1);
    return goal;
}

static bool is_marked_elsewhere(const gsg_forest *f, const gsg_goal *goal, site at) {
    const gsg_sentence *sentence = &f->model->sentence;
    bool is_marked = false;
    if (goal->symbol >= f->model->grammar.family_count) return false;
    for (const gsg_copy *mark = sentence->marks; mark < sentence->marks + sentence->mark_count; mark++) {
        if (mark->atom == goal->form && mark->from == at.from && mark->to == at.to) return false;
        is_marked |= mark->atom == goal->form;
    }
    return is_marked;
}

/* The backbone must allow the goal's symbol on the span. */
static int32_t derive(gsg_forest *f, int32_t index, site at) {
    gsg_model *m = f->model;
    if (failed_ends(f, index, at.from)[at.to / 64] >> at.to % 64 & 1) return -1;
    int32_t asked = index, symbol = f->goals.at[index].symbol, role = m->grammar.symbols[symbol].role;
    at.owed &= brackets_on(&m->sentence, at, symbol);
    if (role == GSG_WORD && (at.owed || gsg_inside(f->backbone, symbol, at.from, at.to) == 0)) return at.owed ? -1 : GSG_FIXED_WORD;
    if (m->sentence.mark_count && is_marked_elsewhere(f, &f->goals.at[index], at)) return -1;
    uint64_t key = (uint64_t)index << 36 | (uint64_t)at.owed << 20 | gsg_cell(at.from, at.to); /* up to 1400 words */
    int32_t known = gsg_map_get(&f->vertex_index, key);
    if (known >= 0) return known - 1;
    gsg_burn(&m->store);
    gsg_check_stack(&m->store);
    if (m->store.homes.count) {
        if (!gsg_fits_span(f, f->goals.at[index].form, at.from, at.to)) {
            note_failure(f, index, at, key);
            return -1;
        }
        index = goal_from(f, index, m->store.first_word = at.from);
    }
    if (f->goals.at[index].choices < 0) expand(f, index);
    gsg_goal goal = f->goals.at[index];
    size_t base = f->pending.count;
    if (role == GSG_OPEN || role == GSG_COPYING) {
        if (!at.owed && !breaks_bracket(&m->sentence, at, 0, true)) add_leaves(f, &goal, at.from, at.to);
    } else if (role != GSG_WORD && (at.chain <= LONGEST_CHAIN || gsg_is_ground(&m->store, goal.form))) {
        add_branches(f, &goal, at);
    } else { /* which is also the score of a fixed word that is read through an alias */
        add_edge(f, 0, 0, add_draw(f, (gsg_draw){.restaurant = -1, .step = -1, .log_weight = gsg_inside(f->backbone, symbol, at.from, at.to)}));
    }
    int32_t vertex = close_vertex(f, base, index, at.from, at.to);
    if (vertex < 0) note_failure(f, asked, at, key);
    else gsg_map_put(&m->store.memory, &f->vertex_index, key, vertex + 1);
    return vertex;
}

int32_t gsg_derive_part(gsg_forest *f, gsg_bracket part, gsg_term form) {
    if (gsg_inside(f->backbone, part.symbol, part.from, part.to) == -INFINITY) return -1;
    return derive_child(f, goal_of(f, part.symbol, form), part.from, part.to);
}

/* What is found with a wide bag's members in their places holds for no other form. */
int32_t gsg_derive(gsg_forest *f, gsg_term form) {
    gsg_model *m = f->model;
    gsg_bracket whole = {m->grammar.start, 0, m->sentence.length};
    if (m->store.homes.count || gsg_has_wide_bag(&m->store, form)) {
        gsg_clear_forest(f);
        int32_t root = gsg_place_members(f, form) ? gsg_derive_part(f, whole, form) : -1;
        if (root >= 0) return root;
        gsg_clear_forest(f);
    }
    return gsg_derive_part(f, whole, form);
}
