/* Collapsed sampling of derivations (Saparov, Saraswat and Mitchell 2017, section 3).

   A pair's forest never changes, so it is built once. Each visit weighs it with the counts of
   all other pairs, samples a derivation from the inside scores (equation 3), and corrects by
   Metropolis-Hastings for the draws of one derivation not being independent. */
#include "engine.h"
#include "base/random.h"

static void fill_numbers(gsg_memory *memory, gsg_ints *numbers, size_t count) {
    GSG_RESIZE(memory, *numbers, count);
    for (size_t i = 0; i < count; i++) numbers->at[i] = -1;
}

static int32_t keep_draw(gsg_engine *e, gsg_example *example, int32_t index) {
    gsg_sampler *m = &e->sampler;
    if (m->draw_numbers.at[index] >= 0) return m->draw_numbers.at[index];
    GSG_PUSH(&e->store.memory, m->draws, e->forest.draws.at[index]);
    return m->draw_numbers.at[index] = example->draws++;
}

/* Copies the part of the forest that the root reaches. */
void gsg_keep_forest(gsg_engine *e, int32_t root) {
    gsg_sampler *m = &e->sampler;
    const gsg_forest *f = &e->forest;
    gsg_memory *memory = &e->store.memory;
    fill_numbers(memory, &m->vertex_numbers, f->vertices.count);
    fill_numbers(memory, &m->draw_numbers, f->draws.count);
    int32_t *numbers = m->vertex_numbers.at;
    numbers[GSG_NO_CHILD] = numbers[GSG_FIXED_WORD] = numbers[root] = 0;
    for (int32_t v = root; v >= GSG_FIRST_VERTEX; v--)
        for (int32_t i = f->vertices.at[v - 1].edge_end; !numbers[v] && i < f->vertices.at[v].edge_end; i++)
            numbers[f->edges.at[i].left] = numbers[f->edges.at[i].right] = 0;

    gsg_example example = {.first_vertex = (int32_t)m->edge_ends.count, .first_edge = (int32_t)m->edges.count,
                           .first_draw = (int32_t)m->draws.count, .word_scale = 32};
    for (int32_t v = 0; v <= root; v++) {
        if (numbers[v] < 0) continue;
        numbers[v] = example.vertices++;
        for (int32_t i = v ? f->vertices.at[v - 1].edge_end : 0; i < f->vertices.at[v].edge_end; i++) {
            gsg_edge edge = f->edges.at[i];
            GSG_PUSH(memory, m->edges, {numbers[edge.left], numbers[edge.right], keep_draw(e, &example, edge.draw)});
        }
        GSG_PUSH(memory, m->edge_ends, (int32_t)m->edges.count - example.first_edge);
    }
    GSG_PUSH(memory, m->examples, example);
}

static int32_t adopt_restaurant(gsg_engine *e, const gsg_engine *builder, int32_t index) {
    const gsg_restaurant *theirs = &builder->hdp.restaurants.at[index];
    return theirs->parent < 0 ? index : gsg_hdp_below(&e->hdp, adopt_restaurant(e, builder, theirs->parent), theirs->value, true);
}

/* The builder is a copy of this engine, so the two have the same atoms but not the same phrases. */
static gsg_draw adopt_draw(gsg_engine *e, const gsg_engine *builder, gsg_draw draw) {
    draw.slot = -1;
    if (draw.restaurant < 0) return draw;
    for (int32_t i = 0; i < draw.words; i++) gsg_stack(&e->store, gsg_kid(&builder->store, draw.dish, (uint32_t)i));
    if (draw.words) draw.dish = gsg_make(&e->store, GSG_LIST, 0);
    draw.restaurant = adopt_restaurant(e, builder, draw.restaurant);
    draw.slot = gsg_hdp_slot(&e->hdp, draw.restaurant, draw.dish, exp(draw.log_weight));
    return draw;
}

void gsg_adopt_forest(gsg_engine *e, const gsg_engine *builder, int32_t index) {
    gsg_sampler *m = &e->sampler;
    gsg_memory *memory = &e->store.memory;
    const gsg_sampler *theirs = &builder->sampler;
    gsg_example old = theirs->examples.at[index], example = old;
    example.first_vertex = (int32_t)m->edge_ends.count;
    example.first_edge = (int32_t)m->edges.count;
    example.first_draw = (int32_t)m->draws.count;
    for (int32_t i = 0; i < old.vertices; i++) GSG_PUSH(memory, m->edge_ends, theirs->edge_ends.at[old.first_vertex + i]);
    for (int32_t i = 0; i < m->edge_ends.at[m->edge_ends.count - 1]; i++) GSG_PUSH(memory, m->edges, theirs->edges.at[old.first_edge + i]);
    for (int32_t i = 0; i < old.draws; i++) GSG_PUSH(memory, m->draws, adopt_draw(e, builder, theirs->draws.at[old.first_draw + i]));
    GSG_PUSH(memory, m->examples, example);
}

/* The counts stay as they are while one forest is weighed, and its draws share most slots above them. */
static double slot_probability(gsg_engine *e, int32_t slot) {
    gsg_sampler *m = &e->sampler;
    if (m->known.at[slot].visit == m->visit) return m->known.at[slot].probability;
    const gsg_slot *own = &e->hdp.slots.at[slot];
    double probability = gsg_hdp_predict(&e->hdp, own->restaurant, own->customers, own->parent < 0 ? own->base : slot_probability(e, own->parent));
    m->known.at[slot] = (gsg_known){probability, m->visit};
    return probability;
}

/* Gives the root's inside score. Every word is scaled alike, to keep long sentences in range. */
static double sum_inside(gsg_engine *e, const gsg_example *example) {
    gsg_sampler *m = &e->sampler;
    double *inside = m->inside.at, *weights = m->weights.at;
    for (int32_t i = 0; i < example->draws; i++) {
        const gsg_draw *draw = &m->draws.at[example->first_draw + i];
        weights[i] = draw->slot < 0 ? exp(draw->log_weight)
                     : !example->seats && m->estimate.count ? m->estimate.at[draw->slot] : slot_probability(e, draw->slot);
        for (int32_t word = 0; word < draw->words; word++) weights[i] *= example->word_scale;
    }
    gsg_tick(&e->store, example->vertices / 16);
    inside[GSG_NO_CHILD] = 1;
    inside[GSG_FIXED_WORD] = example->word_scale;
    const gsg_edge *edges = &m->edges.at[example->first_edge];
    const int32_t *ends = &m->edge_ends.at[example->first_vertex];
    for (int32_t v = GSG_FIRST_VERTEX, i = 0; v < example->vertices; v++) {
        double sum = 0;
        for (; i < ends[v]; i++) sum += weights[edges[i].draw] * inside[edges[i].left] * inside[edges[i].right];
        inside[v] = sum;
    }
    return inside[example->vertices - 1];
}

static void weigh(gsg_engine *e, gsg_example *example) {
    GSG_RESIZE(&e->store.memory, e->sampler.inside, (size_t)example->vertices);
    GSG_RESIZE(&e->store.memory, e->sampler.weights, (size_t)example->draws);
    if (e->sampler.known.count != e->hdp.slots.count) GSG_ZEROS(&e->store.memory, e->sampler.known, e->hdp.slots.count);
    e->sampler.visit++;
    for (int tries = 0; tries < 100; tries++) {
        double total = sum_inside(e, example);
        if (total > 1e-200 && total < 1e200) return;
        example->word_scale *= total <= 1e-200 ? 1.5 : 0.6;
    }
    gsg_fail(&e->store.memory, GSG_TOO_HARD);
}

static void sample_from(gsg_engine *e, const gsg_example *example, int32_t vertex) {
    gsg_check_stack(&e->store);
    if (vertex < GSG_FIRST_VERTEX) return;
    gsg_sampler *m = &e->sampler;
    const int32_t *ends = &m->edge_ends.at[example->first_vertex];
    const double *inside = m->inside.at;
    double left = gsg_uniform(&e->hdp.random) * inside[vertex];
    gsg_edge edge = m->edges.at[example->first_edge + ends[vertex - 1]];
    for (int32_t i = ends[vertex - 1]; i < ends[vertex] && left > 0; i++) {
        gsg_edge next = m->edges.at[example->first_edge + i];
        double share = m->weights.at[next.draw] * inside[next.left] * inside[next.right];
        if (share > 0) edge = next;
        left -= share;
    }
    int32_t slot = m->draws.at[example->first_draw + edge.draw].slot;
    if (slot >= 0) GSG_PUSH(&e->store.memory, m->proposal, slot);
    sample_from(e, example, edge.left);
    sample_from(e, example, edge.right);
}

/* A product of many probabilities, which takes a logarithm only when it gets small. */
typedef struct { double log, factor; } product;

static void multiply(product *p, double probability) {
    if (p->factor < 1e-100 || probability < 1e-100) *p = (product){p->log + log(p->factor), 1};
    p->factor *= probability;
}

/* The probability of draws that do not see each other, as the proposal has it. */
static void multiply_independent(gsg_engine *e, product *p, const int32_t *slots, int32_t count) {
    for (int32_t i = 0; i < count; i++) multiply(p, slot_probability(e, slots[i]));
}

bool gsg_resample_example(gsg_engine *e, int32_t index) {
    gsg_sampler *m = &e->sampler;
    gsg_hdp *h = &e->hdp;
    gsg_example *example = &m->examples.at[index];
    GSG_RESERVE(h->memory, m->seats, 1);
    GSG_RESERVE(h->memory, m->proposal, 1);
    const int32_t *old = &m->seats.at[example->first_seat];
    product above = {0, 1}, below = {0, 1}; /* of the ratio of acceptance */
    h->journal.count = m->proposal.count = 0;
    for (int32_t i = example->seats; i--;) {
        gsg_hdp_unseat(h, old[i]);
        multiply(&below, gsg_hdp_slot_probability(h, old[i]));
    }
    weigh(e, example);
    sample_from(e, example, example->vertices - 1);
    int32_t count = (int32_t)m->proposal.count;
    multiply_independent(e, &above, old, example->seats);
    multiply_independent(e, &below, m->proposal.at, count);
    for (int32_t i = 0; i < count; i++) {
        multiply(&above, gsg_hdp_slot_probability(h, m->proposal.at[i]));
        gsg_hdp_seat(h, m->proposal.at[i]);
    }
    double log_ratio = above.log - below.log + log(above.factor) - log(below.factor);
    if (example->seats && log(gsg_uniform(&h->random)) > log_ratio) {
        gsg_hdp_undo(h);
        return false;
    }
    if (count > example->seat_room) {
        example->first_seat = (int32_t)m->seats.count;
        example->seat_room = count + 4;
        GSG_RESIZE(h->memory, m->seats, (size_t)(example->first_seat + example->seat_room));
    }
    example->seats = count;
    for (int32_t i = 0; i < count; i++) m->seats.at[example->first_seat + i] = m->proposal.at[i];
    return true;
}
