/* The ways in which a symbol can say a form, whatever the words: what generation is made of. */
#include "engine.h"

/* The phrases of the preterminal. With `attested`, only those seen with this form's symbol. */
static void list_phrases(gsg_engine *e, int32_t symbol, int32_t restaurant, bool attested) {
    const gsg_hdp *h = &e->hdp;
    for (int32_t slot = h->restaurants.at[symbol].last_slot - 1; slot >= 0; slot = h->slots.at[slot].neighbour - 1) {
        gsg_term phrase = h->slots.at[slot].dish;
        if (attested && !gsg_is_attested(e, symbol, restaurant, false, phrase)) continue;
        double probability = gsg_hdp_probability(h, restaurant, phrase, h->slots.at[slot].base, false);
        GSG_PUSH(&e->store.memory, e->ways, {-1, -1, -1, phrase, 0, log(probability)});
    }
}

static gsg_term form_for(const gsg_engine *e, int32_t symbol, gsg_term form) {
    return symbol < 0 || e->grammar.symbols[symbol].blind ? e->store.unit : form;
}

static bool same_children(const gsg_way *a, const gsg_way *b) {
    return a->left == b->left && a->right == b->right && a->left_form == b->left_form && a->right_form == b->right_form;
}

void gsg_find_ways(gsg_engine *e, int32_t symbol, gsg_term form, bool attested) {
    bool open;
    int32_t restaurant = symbol < e->grammar.family_count ? gsg_restaurant_of(e, symbol, form, false, &open) : -1;
    e->ways.count = 0;
    GSG_RESERVE(&e->store.memory, e->ways, 1);
    if (e->grammar.symbols[symbol].role == GSG_OPEN && restaurant >= 0) list_phrases(e, symbol, restaurant, attested);
    size_t first_of_rule = 0;
    int32_t rule = -1;
    GSG_EACH_STEP(number, e->by_parent, symbol) {
        const gsg_step *step = &e->grammar.steps[number];
        double probability = step->rule < 0 ? 1 : gsg_hdp_probability(&e->hdp, restaurant, (uint32_t)step->rule, e->grammar.step_base[number], false);
        if (step->rule != rule) first_of_rule = e->ways.count, rule = step->rule;
        gsg_split_form(e, step, form);
        for (size_t i = 0; i < e->store.results.count; i++) {
            gsg_pair sides = e->store.results.at[i];
            gsg_way way = {number, step->left, step->right, form_for(e, step->left, sides.left), form_for(e, step->right, sides.right), log(probability)};
            size_t k = first_of_rule;
            while (k < e->ways.count && !same_children(&e->ways.at[k], &way)) k++;
            if (k == e->ways.count) GSG_PUSH(&e->store.memory, e->ways, way);
        }
    }
}
