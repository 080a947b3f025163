/* Reads a derivation out of a forest: the best, or with `random`, one drawn by its probability. */
#include "base/random.h"
#include "forest/forest.h"

static gsg_edge choose_edge(const gsg_forest *f, const gsg_vertex *vertex, uint64_t *random) {
    gsg_edge chosen = {0};
    double most = -INFINITY, left = random ? gsg_uniform(random) : 1;
    for (int32_t i = vertex[-1].edge_end; i < vertex->edge_end && left > 0; i++) {
        gsg_edge edge = f->edges.at[i];
        const gsg_vertex *a = &f->vertices.at[edge.left], *b = &f->vertices.at[edge.right];
        double weight = f->draws.at[edge.draw].log_weight, score = weight + a->best + b->best;
        if (random) left -= exp(weight + a->total + b->total - vertex->total);
        if (random || score > most) most = score, chosen = edge;
    }
    return chosen;
}

static double support_of(const gsg_forest *f, int32_t symbol, const gsg_draw *draw) {
    const gsg_model *m = f->model;
    int32_t first = draw->restaurant;
    if (m->grammar.symbols[symbol].role != GSG_OPEN || first < 0 || (first == symbol && m->grammar.symbols[symbol].features)) return 0;
    while (m->hdp.restaurants.at[first].parent > symbol) first = m->hdp.restaurants.at[first].parent;
    int32_t slot = gsg_hdp_find(&m->hdp, first, draw->dish);
    return slot < 0 ? 0 : m->hdp.slots.at[slot].customers;
}

/* A draw with neither a restaurant nor a dish is only a bound, or a fixed word. */
static double score_in(gsg_forest *f, const gsg_vertex *vertex, const gsg_draw *draw) {
    const gsg_goal *goal = &f->goals.at[vertex->goal];
    if (goal->symbol >= f->model->grammar.family_count || (draw->restaurant < 0 && !draw->dish)) return 0;
    int32_t step = draw->step >= 0 ? draw->step : draw->restaurant < 0 ? GSG_COPIED : GSG_LEARNED;
    return gsg_node_score(f->spans, goal->symbol, step, goal->form, vertex->from, vertex->to);
}

double gsg_spans_share(gsg_forest *f, int32_t index) {
    gsg_check_stack(&f->model->store);
    if (index < GSG_FIRST_VERTEX) return 0;
    gsg_edge edge = choose_edge(f, &f->vertices.at[index], NULL);
    return score_in(f, &f->vertices.at[index], &f->draws.at[edge.draw]) + gsg_spans_share(f, edge.left) + gsg_spans_share(f, edge.right);
}

void gsg_trace_vertex(gsg_forest *f, int32_t index, int32_t depth, uint64_t *random) {
    gsg_check_stack(&f->model->store);
    if (index < GSG_FIRST_VERTEX) return;
    const gsg_vertex *vertex = &f->vertices.at[index];
    gsg_edge edge = choose_edge(f, vertex, random);
    const gsg_goal *goal = &f->goals.at[vertex->goal];
    const gsg_draw *draw = &f->draws.at[edge.draw];
    if (goal->symbol < f->model->grammar.family_count)
        GSG_PUSH(&f->model->store.memory, f->trace,
                 {goal->symbol, draw->step, vertex->from, vertex->to, depth++, goal->form, draw->dish, draw->restaurant,
                  draw->log_weight - score_in(f, vertex, draw), support_of(f, goal->symbol, draw)});
    gsg_trace_vertex(f, edge.left, depth, random);
    gsg_trace_vertex(f, edge.right, depth, random);
}
