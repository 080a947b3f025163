/* Reads the best derivation out of a forest. */
#include "engine.h"

void gsg_trace_vertex(gsg_engine *e, int32_t index, int32_t depth) {
    if (index < GSG_FIRST_VERTEX) return;
    const gsg_forest *f = &e->forest;
    const gsg_vertex *vertex = &f->vertices.at[index];
    gsg_edge best = {0};
    double most = -INFINITY;
    for (int32_t i = vertex[-1].edge_end; i < vertex->edge_end; i++) {
        gsg_edge edge = f->edges.at[i];
        double score = f->draws.at[edge.draw].log_weight + f->vertices.at[edge.left].best + f->vertices.at[edge.right].best;
        if (score > most) most = score, best = edge;
    }
    const gsg_goal *goal = &f->goals.at[vertex->goal];
    const gsg_draw *draw = &f->draws.at[best.draw];
    if (goal->symbol < e->grammar.family_count)
        GSG_PUSH(&e->store.memory, e->trace, {goal->symbol, vertex->from, vertex->to, depth++, goal->form, draw->dish, draw->log_weight});
    gsg_trace_vertex(e, best.left, depth);
    gsg_trace_vertex(e, best.right, depth);
}
