/* The chart: for each symbol and span, a stream of the sets that it can mean, best first.

   An item's score bounds the probability of its words given any form of its set, times the
   part of the prior that the set already settles. Streams are lazy. Each has its own agenda,
   and asks a child for its next item only while that could still beat the rest of the agenda.
   Until a stream is asked, the backbone bounds it. */
#include "search/agenda.h"

enum {
    JOIN, /* a step, with the items after `left` and `right` in its children's streams */
    DESCEND, /* the restaurant `left` of a preterminal, and those below it */
    FILL, /* a set that was built of the items `left` and `right`, and whose holes are still to be filled */
    ADMIT /* such a set, which becomes an item */
};

enum { NO_ITEM = -1, MOST_FILLERS = 1000, BUILDS_PER_ITEM = 5 };
static const gsg_children NO_CHILDREN = {NO_ITEM, NO_ITEM};
/* A child works this far past what its parent needs, or the two would take turns at every step. */
static const double OVERSHOOT = 1.0;
/* Under a beam, a stream ends this far below its best item, and further with a wider beam. */
static const double BEAM_DEPTH = 8.0;

/* The streams of symbols on one cycle of unary steps share an agenda. */
static gsg_agenda *agenda_of(gsg_chart *c, int32_t stream) {
    return &c->streams.at[c->streams.at[stream].leader].agenda;
}

static bool is_blind(const gsg_chart *c, int32_t symbol) { return symbol < 0 || c->model->grammar.symbols[symbol].blind; }

/* The step's rule, or the leaf's phrase, is weighed again whenever the set gets smaller. */
static double drawn(gsg_chart *c, const gsg_stream *stream, int32_t step, gsg_term set, double below) {
    gsg_model *m = c->model;
    const gsg_symbol *symbol = &m->grammar.symbols[stream->symbol];
    if (step == GSG_COPIED) return below;
    if (!symbol->features) return below + (step == GSG_LEARNED ? 0 : m->step_bound.at[step]);
    bool open;
    int32_t restaurant = gsg_restaurant_of(m, stream->symbol, set, false, &open);
    if (restaurant < 0) return -INFINITY;
    if (step == GSG_LEARNED) return fmin(below, log(gsg_phrase_probability(m, stream->symbol, restaurant, open, stream->from, stream->to, NULL)));
    double rule = gsg_hdp_probability(&m->hdp, restaurant, (uint32_t)m->grammar.steps[step].rule, m->grammar.step_base[step], open);
    return below + fmin(m->step_bound.at[step], log(rule));
}

/* Whether its holes have few enough fillings to try them all. */
static bool has_few_fillings(const gsg_chart *c, gsg_term t, bool is_head) {
    const gsg_store *s = &c->model->store;
    if (gsg_kind(s, t) == GSG_HOLE) return gsg_at(s, t)->value & GSG_ONLY || c->heads.count + (is_head ? 0 : c->atoms.count) <= MOST_FILLERS;
    for (uint32_t i = 0; !gsg_is_ground(s, t) && i < gsg_count(s, t); i++)
        if (!has_few_fillings(c, gsg_kid(s, t, i), !i && gsg_kind(s, t) != GSG_LAMBDA)) return false;
    return true;
}

static void offer(gsg_chart *c, int32_t index, int32_t step, gsg_term set, double below, gsg_children of) {
    gsg_model *m = c->model;
    gsg_store *s = &m->store;
    gsg_stream stream = c->streams.at[index];
    gsg_burn(s);
    bool typed = stream.modes || m->grammar.symbols[stream.symbol].typed_early;
    if (gsg_map_get(&c->admitted, gsg_key((uint32_t)index, set)) >= 0) return;
    if (typed && m->pruning.by_types && !gsg_well_typed(m, set)) return;
    if (stream.modes && !gsg_may_be_part(m, stream.symbol, set)) return;
    double inside = drawn(c, &stream, step, set, below);
    if (inside == -INFINITY) return;
    inside += gsg_node_score(c->spans, stream.symbol, step, set, stream.from, stream.to);
    bool fills = stream.modes == GSG_FILLED && !gsg_is_ground(s, set) && gsg_has_final_shape(s, set) && has_few_fillings(c, set, false);
    gsg_agenda_push(c, agenda_of(c, index),
                    (gsg_entry){.priority = inside + (stream.modes ? gsg_settled_prior(m, set) : 0), .inside = fills ? below : inside,
                                .task = fills ? FILL : ADMIT, .stream = index, .step = step, .set = set, .left = of.left, .right = of.right});
}

/* Offers the sets that have been added to `sets` from `first` up, and removes them. */
static void offer_sets(gsg_chart *c, int32_t stream, int32_t step, size_t first, double below, gsg_children of) {
    for (size_t i = first; i < c->model->sets.count; i++) offer(c, stream, step, c->model->sets.at[i], below, of);
    c->model->sets.count = first;
}

static void descend_later(gsg_chart *c, int32_t index, int32_t restaurant) {
    const gsg_stream *stream = &c->streams.at[index];
    double peak = gsg_phrase_probability(c->model, stream->symbol, restaurant, true, stream->from, stream->to, NULL);
    double priority = log(peak) + gsg_sense_score(c->spans, stream->symbol, restaurant, stream->from, stream->to);
    gsg_agenda_push(c, agenda_of(c, index), (gsg_entry){.priority = priority, .task = DESCEND, .stream = index, .left = restaurant});
}

static void follow_phrase(gsg_chart *c, int32_t index, int32_t restaurant, gsg_term phrase) {
    gsg_model *m = c->model;
    int32_t slot = gsg_hdp_find(&m->hdp, restaurant, phrase);
    for (slot = slot < 0 ? -1 : m->hdp.slots.at[slot].first_child; slot >= 0; slot = m->hdp.slots.at[slot].sibling)
        descend_later(c, index, m->hdp.slots.at[slot].restaurant);
}

/* A form whose path leaves the phrase's slots at this restaurant gives it at most the probability here.
   The paths that go on wait on the agenda, each with the peak of its subtree. */
static void read_restaurant(gsg_chart *c, int32_t index, int32_t restaurant) {
    gsg_model *m = c->model;
    gsg_stream stream = c->streams.at[index];
    double most = gsg_phrase_probability(m, stream.symbol, restaurant, false, stream.from, stream.to, NULL);
    size_t first = m->sets.count;
    if (most > 0) gsg_sets_of_restaurant(m, stream.symbol, restaurant);
    offer_sets(c, index, GSG_LEARNED, first, log(most), NO_CHILDREN);
    if (restaurant == stream.symbol && gsg_may_guess(m, stream.symbol, stream.from, stream.to)) {
        for (int32_t below = m->hdp.restaurants.at[restaurant].last_child; below; below = m->hdp.restaurants.at[below].sibling)
            descend_later(c, index, below);
        return;
    }
    if (gsg_may_span(m, stream.symbol, stream.from, stream.to))
        follow_phrase(c, index, restaurant, m->phrases.at[gsg_cell(stream.from, stream.to)]);
    GSG_EACH_ALIAS(alias, m, stream.from, stream.to) follow_phrase(c, index, restaurant, alias->phrase);
}

static void join_later(gsg_chart *c, int32_t index, int32_t number, int32_t middle) {
    const gsg_step *step = &c->model->grammar.steps[number];
    int32_t from = c->streams.at[index].from, to = c->streams.at[index].to;
    double bound = gsg_inside(c->backbone, step->left, from, middle) + (step->right < 0 ? 0 : gsg_inside(c->backbone, step->right, middle, to));
    gsg_agenda_push(c, agenda_of(c, index),
                    (gsg_entry){.priority = bound + gsg_step_bound(c->spans, number, from, to), .task = JOIN, .stream = index, .step = number,
                                .middle = (uint16_t)middle, .left = NO_ITEM, .right = NO_ITEM});
}

static void seed(gsg_chart *c, int32_t index) {
    gsg_model *m = c->model;
    gsg_stream stream = c->streams.at[index];
    const gsg_sentence *sentence = &m->sentence;
    int32_t from = stream.from, to = stream.to, role = m->grammar.symbols[stream.symbol].role;
    if (role == GSG_OPEN) read_restaurant(c, index, stream.symbol);
    for (int32_t i = 0; (role == GSG_OPEN || role == GSG_COPYING) && i < sentence->copy_count; i++) {
        const gsg_copy *copy = &sentence->copies[i];
        if (copy->symbol == stream.symbol && copy->from == from && copy->to == to) offer(c, index, GSG_COPIED, copy->atom, copy->log_probability, NO_CHILDREN);
    }
    GSG_EACH_STEP(number, m->by_parent, stream.symbol) {
        const gsg_step *step = &m->grammar.steps[number];
        if (!c->backbone->usable.at[number] || gsg_is_on_cycle(m, step)) continue;
        if (step->right < 0) join_later(c, index, number, to);
        else GSG_EACH_MIDDLE(middle, c->backbone, step, from, to, UINT64_MAX) join_later(c, index, number, middle);
    }
}

static int32_t stream_of(gsg_chart *c, int32_t symbol, int32_t from, int32_t to, uint32_t modes, bool create) {
    gsg_model *m = c->model;
    const gsg_symbol *symbols = m->grammar.symbols;
    if (symbols[symbol].on_cycle) modes &= (uint32_t)symbols[symbol].cycle_mode;
    for (int32_t i = c->streams_at.at[gsg_place(m, symbol, from, to)]; i; i = c->streams.at[i - 1].variant)
        if (c->streams.at[i - 1].modes == modes) return i - 1;
    if (!create) return -1;
    int32_t leader = (int32_t)c->streams.count, found = leader;
    int32_t first = symbols[symbol].on_cycle ? 0 : symbol, end = symbols[symbol].on_cycle ? m->grammar.family_count : symbol + 1;
    for (int32_t member = first; member < end; member++) {
        if (symbols[member].cycle != symbols[symbol].cycle) continue;
        int32_t *here = &c->streams_at.at[gsg_place(m, member, from, to)];
        if (member == symbol) found = (int32_t)c->streams.count;
        GSG_PUSH(&m->store.memory, c->streams,
                 {.agenda.last = INFINITY, .symbol = member, .from = from, .to = to, .modes = modes, .leader = leader,
                  .variant = *here, .first = NO_ITEM, .last = NO_ITEM});
        *here = (int32_t)c->streams.count;
    }
    for (int32_t i = leader, count = (int32_t)c->streams.count; i < count; i++) seed(c, i);
    return found;
}

/* One child of a join. With `item` below zero, the score is only a bound, unless the child is blind. */
typedef struct { int32_t symbol, from, to, stream, item; uint32_t modes; bool waiting; double score; } side;

static side look_at(gsg_chart *c, int32_t symbol, int32_t from, int32_t to, uint32_t modes, int32_t after) {
    side child = {symbol, from, to, -1, NO_ITEM, modes, !is_blind(c, symbol), symbol < 0 ? 0 : gsg_inside(c->backbone, symbol, from, to)};
    if (!child.waiting || (child.stream = stream_of(c, symbol, from, to, modes, false)) < 0) return child;
    child.item = after == NO_ITEM ? c->streams.at[child.stream].first : c->items.at[after].next;
    child.waiting = child.item == NO_ITEM;
    child.score = child.waiting ? fmin(child.score, gsg_agenda_top(c, agenda_of(c, child.stream))) : c->items.at[child.item].score;
    return child;
}

/* Each child that has a form has two bits of `modes`, the last child's lowest. */
static void look_at_sides(gsg_chart *c, const gsg_entry *entry, side *left, side *right) {
    const gsg_stream *stream = &c->streams.at[entry->stream];
    const gsg_step *step = &c->model->grammar.steps[entry->step];
    uint32_t modes = step->rule < 0 ? stream->modes : !stream->modes ? 0 : (uint32_t)step->modes;
    if (step->rule >= 0 && stream->modes == GSG_CHARGED) modes &= 0x55555555;
    *right = look_at(c, step->right, entry->middle, stream->to, modes & 3, entry->right);
    *left = look_at(c, step->left, stream->from, entry->middle, is_blind(c, step->right) ? modes : modes >> 2, entry->left);
}

/* The same sets meet on many spans, so what a step builds of them is remembered. */
static size_t built_from(gsg_chart *c, int32_t division, gsg_term left, gsg_term right) {
    gsg_store *s = &c->model->store;
    uint64_t key = gsg_key((uint32_t)division, right == s->unit && gsg_kind(s, left) != GSG_LIST ? left : gsg_couple(s, left, right));
    int32_t first = gsg_map_get(&c->built_index, key);
    if (first >= 0) return (size_t)first;
    s->results.count = 0;
    gsg_up(c->model, division, left, right);
    first = (int32_t)c->built.count;
    for (size_t i = 0; i < s->results.count; i++) GSG_PUSH(&s->memory, c->built, s->results.at[i].left);
    GSG_PUSH(&s->memory, c->built, 0);
    gsg_map_put(&s->memory, &c->built_index, key, first);
    return (size_t)first;
}

static void build(gsg_chart *c, int32_t stream, int32_t number, gsg_term left, gsg_term right, double below, gsg_children of) {
    for (size_t i = built_from(c, c->model->grammar.steps[number].division, left, right); c->built.at[i]; i++)
        offer(c, stream, number, c->built.at[i], below, of);
}

static double bound_of_step(const gsg_chart *c, const gsg_entry *entry) {
    const gsg_stream *stream = &c->streams.at[entry->stream];
    return gsg_step_bound(c->spans, entry->step, stream->from, stream->to);
}

static void join(gsg_chart *c, gsg_entry entry, side left, side right) {
    gsg_store *s = &c->model->store;
    gsg_item a = left.item < 0 ? (gsg_item){.set = s->unit, .inside = left.score} : c->items.at[left.item];
    gsg_item b = right.item < 0 ? (gsg_item){.set = s->unit, .inside = right.score} : c->items.at[right.item];
    if (c->model->grammar.steps[entry.step].division >= 0) {
        size_t built = c->built.count;
        build(c, entry.stream, entry.step, a.set, b.set, a.inside + b.inside, (gsg_children){left.item, right.item});
        c->streams.at[entry.stream].builds += c->built.count > built;
    } else {
        gsg_term both = left.item < 0 ? b.set : right.item < 0 ? a.set : gsg_couple(s, a.set, b.set);
        gsg_agenda_push(c, agenda_of(c, entry.stream), (gsg_entry){.priority = entry.priority, .inside = a.inside + b.inside, .task = ADMIT,
                                                                   .stream = entry.stream, .step = entry.step, .set = both,
                                                                   .left = left.item, .right = right.item});
    }
    /* Every pair of items is reached once: along the left stream first, then along the right. */
    for (int moves_left = 0; moves_left <= (entry.right == NO_ITEM); moves_left++) {
        gsg_entry next = entry;
        if ((*(moves_left ? &next.left : &next.right) = moves_left ? left.item : right.item) == NO_ITEM) continue;
        side x, y;
        look_at_sides(c, &next, &x, &y);
        next.priority = x.score + y.score + bound_of_step(c, &next);
        gsg_agenda_push(c, agenda_of(c, entry.stream), next);
    }
}

static bool admit(gsg_chart *c, const gsg_entry *entry) {
    gsg_model *m = c->model;
    uint64_t key = gsg_key((uint32_t)entry->stream, entry->set);
    int32_t item = (int32_t)c->items.count;
    if (gsg_map_get(&c->admitted, key) >= 0) return false;
    gsg_map_put(&m->store.memory, &c->admitted, key, item);
    GSG_PUSH(&m->store.memory, c->items, {entry->set, NO_ITEM, entry->stream, {entry->left, entry->right}, entry->priority, entry->inside});
    gsg_stream *own = &c->streams.at[entry->stream];
    *(own->first == NO_ITEM ? &own->first : &c->items.at[own->last].next) = item;
    own->last = item;
    own->items++;
    if (!m->grammar.symbols[own->symbol].on_cycle) return true;
    GSG_EACH_STEP(number, m->unary_by_left, own->symbol)
        if (gsg_is_on_cycle(m, &m->grammar.steps[number]))
            build(c, stream_of(c, m->grammar.steps[number].parent, own->from, own->to, own->modes, false), number,
                  entry->set, m->store.unit, entry->inside, (gsg_children){item, NO_ITEM});
    return true;
}

static void advance(gsg_chart *c, int32_t stream, double floor);

static void work_on_join(gsg_chart *c, gsg_entry entry, double floor) {
    double step = bound_of_step(c, &entry), rival = gsg_agenda_top(c, agenda_of(c, entry.stream));
    double needed = fmax(rival, floor);
    for (;;) {
        side left, right;
        look_at_sides(c, &entry, &left, &right);
        double bound = fmin(entry.priority, left.score + right.score + step);
        if (bound == -INFINITY) return;
        bool is_ready = !left.waiting && !right.waiting;
        if (is_ready || (bound < needed && bound < entry.priority)) {
            entry.priority = bound;
            if (is_ready && bound >= needed - OVERSHOOT) join(c, entry, left, right);
            else gsg_agenda_push(c, agenda_of(c, entry.stream), entry);
            return;
        }
        /* The narrower child is cheaper to settle, and may spare the other. */
        bool on_left = left.waiting && (!right.waiting || left.to - left.from < right.to - right.from);
        const side *child = on_left ? &left : &right;
        int32_t stream = child->stream >= 0 ? child->stream : stream_of(c, child->symbol, child->from, child->to, child->modes, true);
        advance(c, stream, child->score - (bound - needed) - OVERSHOOT);
        gsg_charge_to(c, entry.step);
    }
}

static bool is_past_beam(gsg_chart *c, int32_t index) {
    const gsg_stream *stream = &c->streams.at[index];
    if (stream->items >= (stream->symbol == c->model->grammar.start ? 4 : 1) * c->beam) return true;
    if (stream->builds >= BUILDS_PER_ITEM * c->beam * (stream->items ? 1 : 4)) return true;
    double depth = (BEAM_DEPTH + c->beam / 3.0) * c->spans->temperature;
    return stream->items && gsg_agenda_top(c, agenda_of(c, index)) < c->items.at[stream->first].score - depth;
}

static int32_t payer_of(const gsg_chart *c, const gsg_entry *entry) {
    if (entry->task == FILL) return c->model->grammar.step_count + GSG_FOR_HOLES;
    return entry->task == DESCEND || entry->step < 0 ? c->model->grammar.step_count + GSG_FOR_PHRASES : entry->step;
}

/* Works until the stream has one more item, or cannot have one that reaches the floor. */
static void advance(gsg_chart *c, int32_t stream, double floor) {
    gsg_check_stack(&c->model->store);
    while (agenda_of(c, stream)->count && gsg_agenda_top(c, agenda_of(c, stream)) >= floor) {
        if (c->beam && is_past_beam(c, stream)) {
            /* No form that is still to come beats the task that the first stream, the sentence's, is on. */
            c->dropped = fmax(c->dropped, fmin(c->ceiling, agenda_of(c, 0)->last));
            agenda_of(c, stream)->count = 0;
            return;
        }
        gsg_entry entry = gsg_agenda_pop(c, agenda_of(c, stream));
        gsg_charge_to(c, payer_of(c, &entry));
        if (entry.task == JOIN) {
            work_on_join(c, entry, floor);
        } else if (entry.task == DESCEND) {
            read_restaurant(c, entry.stream, entry.left);
        } else if (entry.task == FILL) {
            size_t first = c->model->sets.count;
            uint64_t key = gsg_key(~(uint32_t)entry.stream, entry.set);
            /* The same set may come by another step, whose rule its fillings suit better. */
            int32_t earlier = gsg_map_get(&c->admitted, key);
            if (earlier == entry.step + 1) continue;
            gsg_map_put(&c->model->store.memory, &c->admitted, key, entry.step + 1);
            gsg_fill_one_hole(c, entry.set);
            offer_sets(c, entry.stream, entry.step, first, entry.inside, (gsg_children){entry.left, entry.right});
        } else if (admit(c, &entry) && entry.stream == stream) {
            return;
        }
    }
}

void gsg_clear_chart(gsg_chart *c) {
    c->items.count = c->streams.count = c->entries.count = c->built.count = c->model->sets.count = 0;
    c->worst_rise = 0;
    c->dropped = -INFINITY;
    gsg_map_clear(&c->admitted);
    gsg_map_clear(&c->built_index);
    GSG_RESIZE(&c->model->store.memory, c->streams_at, c->backbone->inside.count);
    memset(c->streams_at.at, 0, c->streams_at.count * sizeof *c->streams_at.at);
}

double gsg_next_whole(gsg_chart *c, int32_t *item, double floor, double ceiling) {
    c->ceiling = ceiling;
    int32_t length = c->model->sentence.length, start = c->model->grammar.start;
    advance(c, stream_of(c, start, 0, length, GSG_FILLED, true), floor - OVERSHOOT);
    side next = look_at(c, start, 0, length, GSG_FILLED, *item);
    if (!next.waiting) *item = next.item;
    return next.score;
}
