#include "model/hdp.h"

#include "base/random.h"

int32_t gsg_hdp_below(gsg_hdp *h, int32_t parent, gsg_term value, bool create) {
    uint64_t key = gsg_key((uint32_t)parent, value);
    int32_t found = gsg_map_get(&h->restaurant_index, key);
    if (found >= 0 || !create) return found;
    found = (int32_t)h->restaurants.count;
    GSG_PUSH(h->memory, h->restaurants, 
             {.parent = parent, .level = h->restaurants.at[parent].level + 1, .value = value,
              .sibling = h->restaurants.at[parent].last_child});
    h->restaurants.at[parent].last_child = found;
    h->restaurants.at[parent].children++;
    gsg_map_put(h->memory, &h->restaurant_index, key, found);
    return found;
}

int32_t gsg_hdp_slot(gsg_hdp *h, int32_t restaurant, uint32_t dish, double base) {
    int32_t slot = gsg_hdp_find(h, restaurant, dish);
    if (slot >= 0) return slot;
    int32_t above = h->restaurants.at[restaurant].parent;
    int32_t parent = above < 0 ? -1 : gsg_hdp_slot(h, above, dish, base);
    slot = (int32_t)h->slots.count;
    GSG_PUSH(h->memory, h->slots,
             {.restaurant = restaurant, .parent = parent, .first_child = -1, .first_table = -1,
              .sibling = parent < 0 ? -1 : h->slots.at[parent].first_child, .dish = dish, .base = base,
              .neighbour = h->restaurants.at[restaurant].last_slot});
    h->restaurants.at[restaurant].last_slot = slot + 1;
    if (dish >= h->dish_end) h->dish_end = dish + 1;
    if (parent >= 0) h->slots.at[parent].first_child = slot;
    gsg_map_put(h->memory, &h->slot_index, gsg_key((uint32_t)restaurant, dish), slot);
    return slot;
}

static double parent_probability(const gsg_hdp *h, const gsg_slot *slot) {
    return slot->parent < 0 ? slot->base : gsg_hdp_slot_probability(h, slot->parent);
}

double gsg_hdp_slot_probability(const gsg_hdp *h, int32_t index) {
    const gsg_slot *slot = &h->slots.at[index];
    return gsg_hdp_predict(h, slot->restaurant, slot->customers, parent_probability(h, slot));
}

double gsg_hdp_probability(const gsg_hdp *h, int32_t restaurant, uint32_t dish, double base, bool or_below) {
    if (restaurant < 0) return base;
    int32_t slot = gsg_hdp_find(h, restaurant, dish);
    if (slot >= 0) return or_below ? h->slots.at[slot].peak : h->slots.at[slot].probability;
    /* No restaurant below serves the dish either, so none gives it more than this one. */
    return gsg_hdp_predict(h, restaurant, 0, gsg_hdp_probability(h, h->restaurants.at[restaurant].parent, dish, base, false));
}

double gsg_hdp_bound(const gsg_hdp *h, int32_t restaurant, const gsg_term *path, int32_t depth, uint32_t dish, double base) {
    for (int32_t below; depth && *path; path++, depth--, restaurant = below)
        if ((below = gsg_map_get(&h->restaurant_index, gsg_key((uint32_t)restaurant, *path))) < 0) return gsg_hdp_probability(h, restaurant, dish, base, false);
    bool narrows = false;
    for (int32_t level = 1; level < depth; level++) narrows |= path[level] != 0;
    int32_t slot = narrows ? gsg_hdp_find(h, restaurant, dish) : -1;
    if (slot < 0) return gsg_hdp_probability(h, restaurant, dish, base, depth > 0);
    double most = h->slots.at[slot].probability;
    for (slot = h->slots.at[slot].first_child; slot >= 0; slot = h->slots.at[slot].sibling)
        if (h->slots.at[slot].peak > most) most = fmax(most, gsg_hdp_bound(h, h->slots.at[slot].restaurant, path + 1, depth - 1, dish, base));
    return most;
}

void gsg_hdp_find_peaks(gsg_hdp *h) {
    for (size_t i = 0; i < h->slots.count; i++) h->slots.at[i].peak = h->slots.at[i].probability = gsg_hdp_slot_probability(h, (int32_t)i);
    for (size_t i = h->slots.count; i--;) {
        const gsg_slot *slot = &h->slots.at[i];
        if (slot->parent >= 0) h->slots.at[slot->parent].peak = fmax(h->slots.at[slot->parent].peak, slot->peak);
    }
}

/* Adds to the number of a slot's tables that have this size. */
static void count_tables(gsg_hdp *h, int32_t slot, int32_t size, int32_t change) {
    int32_t spare = -1;
    for (int32_t at = h->slots.at[slot].first_table; at >= 0; at = h->tables.at[at].next) {
        if (h->tables.at[at].size == size) {
            h->tables.at[at].count += change;
            return;
        }
        if (!h->tables.at[at].count) spare = at;
    }
    if (spare < 0) {
        GSG_PUSH(h->memory, h->tables, {.next = h->slots.at[slot].first_table});
        spare = h->slots.at[slot].first_table = (int32_t)h->tables.count - 1;
    }
    h->tables.at[spare].size = size;
    h->tables.at[spare].count = change;
}

static void apply(gsg_hdp *h, gsg_move move) {
    gsg_slot *slot = &h->slots.at[move.slot];
    gsg_restaurant *restaurant = &h->restaurants.at[slot->restaurant];
    int32_t after = move.size + move.change;
    if (move.size) count_tables(h, move.slot, move.size, -1);
    if (after) count_tables(h, move.slot, after, 1);
    restaurant->tables += (after > 0) - (move.size > 0);
    slot->customers += move.change;
    restaurant->customers += move.change;
}

static void record(gsg_hdp *h, gsg_move move) {
    GSG_PUSH(h->memory, h->journal, move);
    apply(h, move);
}

/* The size of the table where customer number `position` of the slot sits. */
static int32_t size_at(const gsg_hdp *h, int32_t slot, double position) {
    const gsg_tables *alike = &h->tables.at[h->slots.at[slot].first_table];
    while ((position -= alike->size * alike->count) >= 0) alike = &h->tables.at[alike->next];
    return alike->size;
}

void gsg_hdp_seat(gsg_hdp *h, int32_t index) {
    for (; index >= 0; index = h->slots.at[index].parent) {
        const gsg_slot *slot = &h->slots.at[index];
        double fresh = h->levels.at[h->restaurants.at[slot->restaurant].level].concentration * parent_probability(h, slot);
        double position = gsg_uniform(&h->random) * (slot->customers + fresh);
        bool joins = position < slot->customers;
        record(h, (gsg_move){index, joins ? size_at(h, index, floor(position)) : 0, 1});
        if (joins) return;
    }
}

void gsg_hdp_unseat(gsg_hdp *h, int32_t index) {
    for (; index >= 0; index = h->slots.at[index].parent) {
        int32_t size = size_at(h, index, floor(gsg_uniform(&h->random) * h->slots.at[index].customers));
        record(h, (gsg_move){index, size, -1});
        if (size > 1) return;
    }
}

void gsg_hdp_undo(gsg_hdp *h) {
    while (h->journal.count) {
        gsg_move move = h->journal.at[--h->journal.count];
        apply(h, (gsg_move){move.slot, move.size + move.change, -move.change});
    }
}

void gsg_hdp_empty(gsg_hdp *h, uint64_t seed) {
    h->random = gsg_mix(seed);
    h->tables.count = h->journal.count = 0;
    for (size_t i = 0; i < h->slots.count; i++) {
        h->slots.at[i].first_table = -1;
        h->slots.at[i].customers = h->slots.at[i].kept = 0;
    }
    for (size_t i = 0; i < h->restaurants.count; i++) h->restaurants.at[i].customers = h->restaurants.at[i].tables = 0;
    for (size_t i = 0; i < h->levels.count; i++) {
        gsg_level *level = &h->levels.at[i];
        level->concentration = level->shape / level->rate;
        level->kept = 0;
    }
}

/* The restaurants of one level share a concentration with a Gamma prior. This is the
   auxiliary-variable update of Teh, Jordan, Beal and Blei (2006), appendix A. */
void gsg_hdp_resample_concentrations(gsg_hdp *h) {
    size_t count = h->levels.count;
    /* The posterior's shape and rate gather in copies past the end of the array. */
    GSG_RESERVE(h->memory, h->levels, 2 * count);
    gsg_level *posterior = h->levels.at + count;
    for (size_t i = 0; i < count; i++) posterior[i] = h->levels.at[i];
    for (size_t i = 0; i < h->restaurants.count; i++) {
        const gsg_restaurant *r = &h->restaurants.at[i];
        if (!r->tables) continue;
        gsg_level *level = &posterior[r->level];
        double x = gsg_gamma(&h->random, level->concentration + 1), y = gsg_gamma(&h->random, r->customers);
        level->rate -= log(x / (x + y));
        level->shape += r->tables - (gsg_uniform(&h->random) * (r->customers + level->concentration) < r->customers);
    }
    for (size_t i = 0; i < count; i++)
        h->levels.at[i].concentration = fmax(gsg_gamma(&h->random, posterior[i].shape) / posterior[i].rate, 1e-9);
}
