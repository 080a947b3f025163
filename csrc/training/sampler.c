/* Collapsed sampling of derivations (Saparov, Saraswat and Mitchell 2017, section 3).

   A pair's forest never changes, so it is built once. Each visit weighs it with the counts of
   all other pairs, samples a derivation from the inside scores (equation 3), and corrects by
   Metropolis-Hastings for the draws of one derivation not being independent. */
#include "base/random.h"
#include "training/sampler.h"

static void fill_numbers(gsg_memory *memory, gsg_ints *numbers, size_t count) {
    GSG_RESIZE(memory, *numbers, count);
    for (size_t i = 0; i < count; i++) numbers->at[i] = -1;
}

static int32_t keep_draw(gsg_sampler *sampler, const gsg_forest *f, gsg_example *example, int32_t index) {
    if (sampler->draw_numbers.at[index] >= 0) return sampler->draw_numbers.at[index];
    GSG_PUSH(&sampler->model->store.memory, sampler->draws, f->draws.at[index]);
    return sampler->draw_numbers.at[index] = example->draws++;
}

/* Copies the part of the forest that the root reaches. */
void gsg_keep_forest(gsg_sampler *sampler, const gsg_forest *f, int32_t root) {
    gsg_memory *memory = &sampler->model->store.memory;
    fill_numbers(memory, &sampler->vertex_numbers, f->vertices.count);
    fill_numbers(memory, &sampler->draw_numbers, f->draws.count);
    int32_t *numbers = sampler->vertex_numbers.at;
    numbers[GSG_NO_CHILD] = numbers[GSG_FIXED_WORD] = numbers[root] = 0;
    for (int32_t v = root; v >= GSG_FIRST_VERTEX; v--)
        for (int32_t i = f->vertices.at[v - 1].edge_end; !numbers[v] && i < f->vertices.at[v].edge_end; i++)
            numbers[f->edges.at[i].left] = numbers[f->edges.at[i].right] = 0;

    gsg_example example = {.first_vertex = (int32_t)sampler->edge_ends.count, .first_edge = (int32_t)sampler->edges.count,
                           .first_draw = (int32_t)sampler->draws.count, .word_scale = 32};
    for (int32_t v = 0; v <= root; v++) {
        if (numbers[v] < 0) continue;
        numbers[v] = example.vertices++;
        for (int32_t i = v ? f->vertices.at[v - 1].edge_end : 0; i < f->vertices.at[v].edge_end; i++) {
            gsg_edge edge = f->edges.at[i];
            GSG_PUSH(memory, sampler->edges, {numbers[edge.left], numbers[edge.right], keep_draw(sampler, f, &example, edge.draw)});
        }
        GSG_PUSH(memory, sampler->edge_ends, (int32_t)sampler->edges.count - example.first_edge);
    }
    GSG_PUSH(memory, sampler->examples, example);
}

static int32_t adopt_restaurant(gsg_sampler *sampler, const gsg_sampler *builder, int32_t index) {
    const gsg_restaurant *theirs = &builder->model->hdp.restaurants.at[index];
    if (theirs->parent < 0) return index;
    return gsg_hdp_below(&sampler->model->hdp, adopt_restaurant(sampler, builder, theirs->parent), theirs->value, true);
}

/* The builder is a copy of this engine, so the two have the same atoms but not the same phrases. */
static gsg_draw adopt_draw(gsg_sampler *sampler, const gsg_sampler *builder, gsg_draw draw) {
    draw.slot = -1;
    if (draw.restaurant < 0) return draw;
    for (int32_t i = 0; i < draw.words; i++) gsg_stack(&sampler->model->store, gsg_kid(&builder->model->store, draw.dish, (uint32_t)i));
    if (draw.words) draw.dish = gsg_make(&sampler->model->store, GSG_LIST, 0);
    draw.restaurant = adopt_restaurant(sampler, builder, draw.restaurant);
    draw.slot = gsg_hdp_slot(&sampler->model->hdp, draw.restaurant, draw.dish, exp(draw.log_weight));
    return draw;
}

void gsg_adopt_forest(gsg_sampler *sampler, const gsg_sampler *builder, int32_t index) {
    gsg_memory *memory = &sampler->model->store.memory;
    gsg_example old = builder->examples.at[index], example = old;
    example.first_vertex = (int32_t)sampler->edge_ends.count;
    example.first_edge = (int32_t)sampler->edges.count;
    example.first_draw = (int32_t)sampler->draws.count;
    for (int32_t i = 0; i < old.vertices; i++) GSG_PUSH(memory, sampler->edge_ends, builder->edge_ends.at[old.first_vertex + i]);
    for (int32_t i = 0; i < sampler->edge_ends.at[sampler->edge_ends.count - 1]; i++)
        GSG_PUSH(memory, sampler->edges, builder->edges.at[old.first_edge + i]);
    for (int32_t i = 0; i < old.draws; i++)
        GSG_PUSH(memory, sampler->draws, adopt_draw(sampler, builder, builder->draws.at[old.first_draw + i]));
    GSG_PUSH(memory, sampler->examples, example);
}

/* The counts stay as they are while one forest is weighed, and its draws share most slots above them. */
static double slot_probability(gsg_sampler *sampler, int32_t slot) {
    if (sampler->known.at[slot].visit == sampler->visit) return sampler->known.at[slot].probability;
    const gsg_slot *own = &sampler->model->hdp.slots.at[slot];
    double parent = own->parent < 0 ? own->base : slot_probability(sampler, own->parent);
    double probability = gsg_hdp_predict(&sampler->model->hdp, own->restaurant, own->customers, parent);
    sampler->known.at[slot] = (gsg_known){probability, sampler->visit};
    return probability;
}

/* Gives the root's inside score. Every word is scaled alike, to keep long sentences in range. */
static double sum_inside(gsg_sampler *sampler, const gsg_example *example) {
    double *inside = sampler->inside.at, *weights = sampler->weights.at;
    for (int32_t i = 0; i < example->draws; i++) {
        const gsg_draw *draw = &sampler->draws.at[example->first_draw + i];
        weights[i] = draw->slot < 0 ? exp(draw->log_weight)
                     : !example->seats && sampler->estimate.count ? sampler->estimate.at[draw->slot] : slot_probability(sampler, draw->slot);
        for (int32_t word = 0; word < draw->words; word++) weights[i] *= example->word_scale;
    }
    gsg_tick(&sampler->model->store, example->vertices / 16);
    inside[GSG_NO_CHILD] = 1;
    inside[GSG_FIXED_WORD] = example->word_scale;
    const gsg_edge *edges = &sampler->edges.at[example->first_edge];
    const int32_t *ends = &sampler->edge_ends.at[example->first_vertex];
    for (int32_t v = GSG_FIRST_VERTEX, i = 0; v < example->vertices; v++) {
        double sum = 0;
        for (; i < ends[v]; i++) sum += weights[edges[i].draw] * inside[edges[i].left] * inside[edges[i].right];
        inside[v] = sum;
    }
    return inside[example->vertices - 1];
}

static void weigh(gsg_sampler *sampler, gsg_example *example) {
    gsg_model *m = sampler->model;
    GSG_RESIZE(&m->store.memory, sampler->inside, (size_t)example->vertices);
    GSG_RESIZE(&m->store.memory, sampler->weights, (size_t)example->draws);
    if (sampler->known.count != m->hdp.slots.count) GSG_ZEROS(&m->store.memory, sampler->known, m->hdp.slots.count);
    sampler->visit++;
    for (int tries = 0; tries < 100; tries++) {
        double total = sum_inside(sampler, example);
        if (total > 1e-200 && total < 1e200) return;
        example->word_scale *= total <= 1e-200 ? 1.5 : 0.6;
    }
    gsg_fail(&m->store.memory, GSG_TOO_HARD);
}

static void sample_from(gsg_sampler *sampler, const gsg_example *example, int32_t vertex) {
    gsg_check_stack(&sampler->model->store);
    if (vertex < GSG_FIRST_VERTEX) return;
    const int32_t *ends = &sampler->edge_ends.at[example->first_vertex];
    const double *inside = sampler->inside.at;
    double left = gsg_uniform(&sampler->model->hdp.random) * inside[vertex];
    gsg_edge edge = sampler->edges.at[example->first_edge + ends[vertex - 1]];
    for (int32_t i = ends[vertex - 1]; i < ends[vertex] && left > 0; i++) {
        gsg_edge next = sampler->edges.at[example->first_edge + i];
        double share = sampler->weights.at[next.draw] * inside[next.left] * inside[next.right];
        if (share > 0) edge = next;
        left -= share;
    }
    int32_t slot = sampler->draws.at[example->first_draw + edge.draw].slot;
    if (slot >= 0) GSG_PUSH(&sampler->model->store.memory, sampler->proposal, slot);
    sample_from(sampler, example, edge.left);
    sample_from(sampler, example, edge.right);
}

/* A product of many probabilities, which takes a logarithm only when it gets small. */
typedef struct { double log, factor; } product;

static void multiply(product *p, double probability) {
    if (p->factor < 1e-100 || probability < 1e-100) *p = (product){p->log + log(p->factor), 1};
    p->factor *= probability;
}

/* The probability of draws that do not see each other, as the proposal has it. */
static void multiply_independent(gsg_sampler *sampler, product *p, const int32_t *slots, int32_t count) {
    for (int32_t i = 0; i < count; i++) multiply(p, slot_probability(sampler, slots[i]));
}

bool gsg_resample_example(gsg_sampler *sampler, int32_t index) {
    gsg_hdp *h = &sampler->model->hdp;
    gsg_example *example = &sampler->examples.at[index];
    GSG_RESERVE(h->memory, sampler->seats, 1);
    GSG_RESERVE(h->memory, sampler->proposal, 1);
    const int32_t *old = &sampler->seats.at[example->first_seat];
    product above = {0, 1}, below = {0, 1}; /* of the ratio of acceptance */
    h->journal.count = sampler->proposal.count = 0;
    for (int32_t i = example->seats; i--;) {
        gsg_hdp_unseat(h, old[i]);
        multiply(&below, gsg_hdp_slot_probability(h, old[i]));
    }
    weigh(sampler, example);
    sample_from(sampler, example, example->vertices - 1);
    int32_t count = (int32_t)sampler->proposal.count;
    multiply_independent(sampler, &above, old, example->seats);
    multiply_independent(sampler, &below, sampler->proposal.at, count);
    for (int32_t i = 0; i < count; i++) {
        multiply(&above, gsg_hdp_slot_probability(h, sampler->proposal.at[i]));
        gsg_hdp_seat(h, sampler->proposal.at[i]);
    }
    double log_ratio = above.log - below.log + log(above.factor) - log(below.factor);
    if (example->seats && log(gsg_uniform(&h->random)) > log_ratio) {
        gsg_hdp_undo(h);
        return false;
    }
    if (count > example->seat_room) {
        example->first_seat = (int32_t)sampler->seats.count;
        example->seat_room = count + 4;
        GSG_RESIZE(h->memory, sampler->seats, (size_t)(example->first_seat + example->seat_room));
    }
    example->seats = count;
    for (int32_t i = 0; i < count; i++) sampler->seats.at[example->first_seat + i] = sampler->proposal.at[i];
    return true;
}
