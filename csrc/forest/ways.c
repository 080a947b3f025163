/* The ways in which a symbol can say a form, whatever the words: what generation is made of. */
#include "forest/forest.h"

/* The phrases of the preterminal. With `attested`, only those seen with this form's symbol. */
static void list_phrases(gsg_forest *f, int32_t symbol, int32_t restaurant, bool attested) {
    const gsg_hdp *h = &f->model->hdp;
    for (int32_t slot = h->restaurants.at[symbol].last_slot - 1; slot >= 0; slot = h->slots.at[slot].neighbour - 1) {
        gsg_term phrase = h->slots.at[slot].dish;
        if (attested && !gsg_is_attested(f->model, symbol, restaurant, false, phrase)) continue;
        double probability = gsg_hdp_probability(h, restaurant, phrase, h->slots.at[slot].base, false);
        GSG_PUSH(&f->model->store.memory, f->ways, {-1, -1, -1, phrase, 0, log(probability)});
    }
}

static gsg_term form_for(const gsg_forest *f, int32_t symbol, gsg_term form) {
    return symbol < 0 || f->model->grammar.symbols[symbol].blind ? f->model->store.unit : form;
}

static bool same_children(const gsg_way *a, const gsg_way *b) {
    return a->left == b->left && a->right == b->right && a->left_form == b->left_form && a->right_form == b->right_form;
}

void gsg_find_ways(gsg_forest *f, int32_t symbol, gsg_term form, bool attested) {
    gsg_model *m = f->model;
    bool open;
    int32_t restaurant = symbol < m->grammar.family_count ? gsg_restaurant_of(m, symbol, form, false, &open) : -1;
    f->ways.count = 0;
    GSG_RESERVE(&m->store.memory, f->ways, 1);
    if (m->grammar.symbols[symbol].role == GSG_OPEN && restaurant >= 0) list_phrases(f, symbol, restaurant, attested);
    size_t first_of_rule = 0;
    int32_t rule = -1;
    GSG_EACH_STEP(number, m->by_parent, symbol) {
        const gsg_step *step = &m->grammar.steps[number];
        double probability = step->rule < 0 ? 1 : gsg_hdp_probability(&m->hdp, restaurant, (uint32_t)step->rule, m->grammar.step_base[number], false);
        if (step->rule != rule) first_of_rule = f->ways.count, rule = step->rule;
        gsg_split_form(f, step, form);
        for (size_t i = 0; i < m->store.results.count; i++) {
            gsg_pair sides = m->store.results.at[i];
            gsg_way way = {number, step->left, step->right, form_for(f, step->left, sides.left), form_for(f, step->right, sides.right), log(probability)};
            size_t k = first_of_rule;
            while (k < f->ways.count && !same_children(&f->ways.at[k], &way)) k++;
            if (k == f->ways.count) GSG_PUSH(&m->store.memory, f->ways, way);
        }
    }
}
