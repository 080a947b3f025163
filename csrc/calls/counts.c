/* The calls that add to and read the restaurants. */
#include "calls/engine.h"

static int32_t slot_of(gsg_engine *e, int32_t restaurant, uint32_t dish) {
    int32_t family = restaurant;
    while (e->model.hdp.restaurants.at[family].parent >= 0) family = e->model.hdp.restaurants.at[family].parent;
    double base = (family < e->model.grammar.family_count ? gsg_base : gsg_prior_base)(&e->model, family, dish);
    return gsg_hdp_slot(&e->model.hdp, restaurant, dish, base);
}

int32_t gsg_add_observation(gsg_engine *e, int32_t restaurant, uint32_t dish) {
    GSG_GUARD(e);
    GSG_PUSH(&e->model.store.memory, e->model.observations, slot_of(e, restaurant, dish));
    return 0;
}

int32_t gsg_add_prior_observation(gsg_engine *e, uint32_t form, int32_t is_whole) {
    GSG_GUARD(e);
    gsg_observe_form(&e->model, form, is_whole);
    return 0;
}

int32_t gsg_restaurant_below(gsg_engine *e, int32_t parent, uint32_t value, int32_t create) {
    GSG_GUARD(e);
    /* Restaurant 0 is a root and is below nothing, so it can stand for none. */
    int32_t below = gsg_hdp_below(&e->model.hdp, parent, value, create);
    return below < 0 ? 0 : below;
}

gsg_restaurant_row gsg_read_restaurant(gsg_engine *e, int32_t restaurant) {
    return (gsg_restaurant_row){e->model.hdp.restaurants.at[restaurant].parent, e->model.hdp.restaurants.at[restaurant].value};
}

int32_t gsg_slot_count(gsg_engine *e) { return (int32_t)e->model.hdp.slots.count; }

void gsg_read_slots(gsg_engine *e, gsg_count_row *rows) {
    for (size_t i = 0; i < e->model.hdp.slots.count; i++)
        rows[i] = (gsg_count_row){e->model.hdp.slots.at[i].restaurant, e->model.hdp.slots.at[i].dish, 0};
}

double gsg_read_probability(gsg_engine *e, int32_t restaurant, uint32_t served_dish) {
    return gsg_hdp_slot_probability(&e->model.hdp, gsg_hdp_find(&e->model.hdp, restaurant, served_dish));
}

void gsg_set_concentration(gsg_engine *e, int32_t family, int32_t depth, double concentration) {
    e->model.hdp.levels.at[e->model.hdp.restaurants.at[family].level + depth].concentration = concentration;
}

int32_t gsg_add_counts(gsg_engine *e, const gsg_count_row *rows, int32_t count) {
    GSG_GUARD(e);
    for (int32_t i = 0; i < count; i++) {
        int32_t slot = slot_of(e, rows[i].restaurant, rows[i].dish);
        e->model.hdp.slots.at[slot].customers += rows[i].customers;
        e->model.hdp.restaurants.at[rows[i].restaurant].customers += rows[i].customers;
    }
    return 0;
}

int32_t gsg_prepare(gsg_engine *e, gsg_pruning pruning) {
    GSG_GUARD(e);
    e->model.pruning = pruning;
    gsg_hdp_find_peaks(&e->model.hdp);
    gsg_bound_steps(&e->model);
    return 0;
}
