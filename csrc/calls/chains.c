/* The calls that build forests and run chains. */
#include "calls/engine.h"

static int32_t build_forest(gsg_engine *e, const gsg_sentence *sentence, uint32_t form, volatile size_t *mark) {
    GSG_GUARD(e);
    /* Draws keep phrases and atoms, which exist before the mark. The parts of the form can go. */
    gsg_intern_phrases(&e->model, sentence);
    *mark = e->model.store.nodes.count;
    gsg_fill_backbone(&e->backbone, GSG_NO_WEIGHTS, false);
    gsg_start_forest(&e->forest, true);
    int32_t root = gsg_derive(&e->forest, form);
    if (root < 0) return 0;
    gsg_keep_forest(&e->sampler, &e->forest, root);
    return (int32_t)e->sampler.examples.count;
}

int32_t gsg_build_example(gsg_engine *e, const gsg_sentence *sentence, uint32_t form) {
    size_t mark = SIZE_MAX;
    int32_t status = build_forest(e, sentence, form, &mark);
    gsg_store_rewind(&e->model.store, mark);
    return status;
}

int32_t gsg_adopt_example(gsg_engine *e, const gsg_engine *builder, int32_t number) {
    GSG_GUARD(e);
    gsg_adopt_forest(&e->sampler, &builder->sampler, number - 1);
    return 0;
}

void gsg_drop_examples(gsg_engine *e) {
    gsg_sampler *sampler = &e->sampler;
    sampler->examples.count = sampler->edges.count = sampler->draws.count = sampler->edge_ends.count = 0;
}

int32_t gsg_keep_estimate(gsg_engine *e, const double *given) {
    GSG_GUARD(e);
    for (size_t i = 0; i < e->model.hdp.slots.count; i++)
        GSG_PUSH(&e->model.store.memory, e->sampler.estimate,
                 given && given[i] ? given[i] : gsg_hdp_slot_probability(&e->model.hdp, (int32_t)i));
    return 0;
}

void gsg_start_chain(gsg_engine *e, uint64_t seed) {
    gsg_hdp_empty(&e->model.hdp, seed);
    e->sampler.observations_seated = false;
    for (size_t i = 0; i < e->sampler.examples.count; i++) e->sampler.examples.at[i].seats = 0;
}

int32_t gsg_resample(gsg_engine *e, const int32_t *examples, int32_t count) {
    GSG_GUARD(e);
    volatile int32_t accepted = 0;
    for (int32_t i = 0; i < count; i++) accepted += gsg_resample_example(&e->sampler, examples[i]);
    return accepted;
}

int32_t gsg_reseat_observations(gsg_engine *e) {
    GSG_GUARD(e);
    for (size_t i = 0; i < e->model.observations.count; i++) {
        e->model.hdp.journal.count = 0;
        if (e->sampler.observations_seated) gsg_hdp_unseat(&e->model.hdp, e->model.observations.at[i]);
        gsg_hdp_seat(&e->model.hdp, e->model.observations.at[i]);
    }
    e->sampler.observations_seated = true;
    return 0;
}

int32_t gsg_resample_concentrations(gsg_engine *e) {
    GSG_GUARD(e);
    gsg_hdp_resample_concentrations(&e->model.hdp);
    return 0;
}

void gsg_keep_sample(gsg_engine *e) {
    for (size_t i = 0; i < e->model.hdp.slots.count; i++) e->model.hdp.slots.at[i].kept += e->model.hdp.slots.at[i].customers;
    for (size_t i = 0; i < e->model.hdp.levels.count; i++) e->model.hdp.levels.at[i].kept += e->model.hdp.levels.at[i].concentration;
}

int32_t gsg_read_derivation(gsg_engine *e, int32_t example, const int32_t **slots) {
    *slots = e->sampler.seats.at + e->sampler.examples.at[example].first_seat;
    return e->sampler.examples.at[example].seats;
}

int32_t gsg_read_sums(gsg_engine *e, double *sums) {
    const gsg_hdp *h = &e->model.hdp;
    for (size_t i = 0; sums && i < h->slots.count; i++) sums[i] = h->slots.at[i].kept;
    for (size_t i = 0; sums && i < h->levels.count; i++) sums[h->slots.count + i] = h->levels.at[i].kept;
    return (int32_t)(h->slots.count + h->levels.count);
}

/* Copies between an engine and a buffer of `size` bytes. Measuring and checking copy nothing.
   Once something does not fit in the buffer, `used` stays above `size`. */
typedef struct { enum { MEASURING, SAVING, CHECKING, RESTORING } purpose; char *buffer; size_t size, used; } transfer;

static void move_items(transfer *t, void *own, size_t count, size_t each) {
    if (t->used > t->size || count > (t->size - t->used) / each) {
        t->used = SIZE_MAX;
        return;
    }
    if (count && t->purpose == SAVING) memcpy(t->buffer + t->used, own, count * each);
    if (count && t->purpose == RESTORING) memcpy(own, t->buffer + t->used, count * each);
    t->used += count * each;
}

/* Gives the count that is in the buffer, which checking needs as well. */
static size_t move_count(transfer *t, size_t count) {
    move_items(t, &count, 1, sizeof count);
    if (t->purpose == CHECKING && t->used <= t->size) memcpy(&count, t->buffer + t->used - sizeof count, sizeof count);
    return count;
}

#define MOVE_ARRAY(array) \
    do { \
        size_t count = move_count(&t, (array).count); \
        if (t.purpose == RESTORING) GSG_RESIZE(&e->model.store.memory, array, count); \
        move_items(&t, (array).at, count, sizeof *(array).at); \
    } while (0)

static size_t move_chain(gsg_engine *e, transfer t) {
    move_items(&t, &e->model.hdp.random, 1, sizeof e->model.hdp.random);
    move_items(&t, &e->sampler.observations_seated, 1, sizeof e->sampler.observations_seated);
    MOVE_ARRAY(e->model.hdp.restaurants);
    MOVE_ARRAY(e->model.hdp.slots);
    MOVE_ARRAY(e->model.hdp.tables);
    MOVE_ARRAY(e->model.hdp.levels);
    MOVE_ARRAY(e->sampler.examples);
    MOVE_ARRAY(e->sampler.seats);
    return t.used;
}

size_t gsg_save_chain(gsg_engine *e, char *state) { return move_chain(e, (transfer){state ? SAVING : MEASURING, state, SIZE_MAX, 0}); }

int32_t gsg_restore_chain(gsg_engine *e, char *state, size_t size) {
    GSG_GUARD(e);
    if (move_chain(e, (transfer){CHECKING, state, size, 0}) != size) return 0;
    move_chain(e, (transfer){RESTORING, state, size, 0});
    return 1;
}
