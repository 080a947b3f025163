/* The chart: for each symbol and span, a stream of the sets that it can mean, best first.

   An item's score bounds the probability of its words given any form of its set, times the
   part of the prior that the set already settles. Streams are lazy. Each has its own agenda,
   and asks a child for its next item only while that could still beat the rest of the agenda.
   Until a stream is asked, the backbone bounds it. */
#include "search/agenda.h"

enum {
    JOIN, /* a step, with the items after `left` and `right` in its children's streams */
    DESCEND, /* the restaurant `left` of a preterminal, and those below it */
    FILL, /* a set whose holes are still to be filled */
    ADMIT /* a set that becomes an item */
};

enum { NO_ITEM = -1, MOST_FILLERS = 1000, BUILDS_PER_ITEM = 5 };
/* A child works this far past what its parent needs, or the two would take turns at every step. */
static const double OVERSHOOT = 1.0;
/* Under a beam, a stream ends this far below its best item, and further with a wider beam. */
static const double BEAM_DEPTH = 8.0;

/* The streams of symbols on one cycle of unary steps share an agenda. */
static gsg_agenda *agenda_of(gsg_engine *e, int32_t stream) {
    return &e->chart.streams.at[e->chart.streams.at[stream].leader].agenda;
}

static bool is_blind(const gsg_engine *e, int32_t symbol) { return symbol < 0 || e->grammar.symbols[symbol].blind; }

/* The step's rule, or the leaf's phrase, is weighed again whenever the set gets smaller. */
static double drawn(gsg_engine *e, const gsg_stream *stream, int32_t step, gsg_term set, double below) {
    const gsg_symbol *symbol = &e->grammar.symbols[stream->symbol];
    if (step == GSG_COPIED) return below;
    if (!symbol->features) return below + (step == GSG_LEARNED ? 0 : e->step_bound.at[step]);
    bool open;
    int32_t restaurant = gsg_restaurant_of(e, stream->symbol, set, false, &open);
    if (restaurant < 0) return -INFINITY;
    if (step == GSG_LEARNED) return fmin(below, log(gsg_phrase_probability(e, stream->symbol, restaurant, open, stream->from, stream->to, NULL)));
    double rule = gsg_hdp_probability(&e->hdp, restaurant, (uint32_t)e->grammar.steps[step].rule, e->grammar.step_base[step], open);
    return below + fmin(e->step_bound.at[step], log(rule));
}

/* Whether its holes have few enough fillings to try them all. */
static bool has_few_fillings(const gsg_engine *e, gsg_term t, bool is_head) {
    const gsg_store *s = &e->store;
    if (gsg_kind(s, t) == GSG_HOLE) return gsg_at(s, t)->value & GSG_ONLY || e->heads.count + (is_head ? 0 : e->atoms.count) <= MOST_FILLERS;
    for (uint32_t i = 0; !gsg_is_ground(s, t) && i < gsg_count(s, t); i++)
        if (!has_few_fillings(e, gsg_kid(s, t, i), !i && gsg_kind(s, t) != GSG_LAMBDA)) return false;
    return true;
}

static void offer(gsg_engine *e, int32_t index, int32_t step, gsg_term set, double below) {
    gsg_store *s = &e->store;
    gsg_stream stream = e->chart.streams.at[index];
    gsg_burn(s);
    bool typed = stream.modes || e->grammar.symbols[stream.symbol].typed_early;
    if (gsg_map_get(&e->chart.admitted, gsg_key((uint32_t)index, set)) >= 0) return;
    if (typed && e->pruning.by_types && !gsg_well_typed(e, set)) return;
    if (stream.modes && !gsg_may_be_part(e, stream.symbol, set)) return;
    double inside = drawn(e, &stream, step, set, below);
    if (inside == -INFINITY) return;
    inside += gsg_node_score(e, stream.symbol, step, set, stream.from, stream.to);
    bool fills = stream.modes == GSG_FILLED && !gsg_is_ground(s, set) && gsg_has_final_shape(s, set) && has_few_fillings(e, set, false);
    gsg_agenda_push(e, agenda_of(e, index),
                    (gsg_entry){.priority = inside + (stream.modes ? gsg_settled_prior(e, set) : 0), .inside = fills ? below : inside,
                                .task = fills ? FILL : ADMIT, .stream = index, .step = step, .set = set});
}

/* Offers the sets that have been added to `sets` from `first` up, and removes them. */
static void offer_sets(gsg_engine *e, int32_t stream, int32_t step, size_t first, double below) {
    for (size_t i = first; i < e->sets.count; i++) offer(e, stream, step, e->sets.at[i], below);
    e->sets.count = first;
}

static void descend_later(gsg_engine *e, int32_t index, int32_t restaurant) {
    const gsg_stream *stream = &e->chart.streams.at[index];
    double peak = gsg_phrase_probability(e, stream->symbol, restaurant, true, stream->from, stream->to, NULL);
    double priority = log(peak) + gsg_sense_score(e, stream->symbol, restaurant, stream->from, stream->to);
    gsg_agenda_push(e, agenda_of(e, index), (gsg_entry){.priority = priority, .task = DESCEND, .stream = index, .left = restaurant});
}

static void follow_phrase(gsg_engine *e, int32_t index, int32_t restaurant, gsg_term phrase) {
    int32_t slot = gsg_hdp_find(&e->hdp, restaurant, phrase);
    for (slot = slot < 0 ? -1 : e->hdp.slots.at[slot].first_child; slot >= 0; slot = e->hdp.slots.at[slot].sibling)
        descend_later(e, index, e->hdp.slots.at[slot].restaurant);
}

/* A form whose path leaves the phrase's slots at this restaurant gives it at most the probability here.
   The paths that go on wait on the agenda, each with the peak of its subtree. */
static void read_restaurant(gsg_engine *e, int32_t index, int32_t restaurant) {
    gsg_stream stream = e->chart.streams.at[index];
    double most = gsg_phrase_probability(e, stream.symbol, restaurant, false, stream.from, stream.to, NULL);
    size_t first = e->sets.count;
    if (most > 0) gsg_sets_of_restaurant(e, stream.symbol, restaurant);
    offer_sets(e, index, GSG_LEARNED, first, log(most));
    if (restaurant == stream.symbol && gsg_may_guess(e, stream.symbol, stream.from, stream.to)) {
        for (int32_t below = e->hdp.restaurants.at[restaurant].last_child; below; below = e->hdp.restaurants.at[below].sibling)
            descend_later(e, index, below);
        return;
    }
    if (gsg_may_span(e, stream.symbol, stream.from, stream.to))
        follow_phrase(e, index, restaurant, e->backbone.phrases.at[gsg_cell(stream.from, stream.to)]);
    GSG_EACH_ALIAS(alias, e, stream.from, stream.to) follow_phrase(e, index, restaurant, alias->phrase);
}

static void join_later(gsg_engine *e, int32_t index, int32_t number, int32_t middle) {
    const gsg_step *step = &e->grammar.steps[number];
    int32_t from = e->chart.streams.at[index].from, to = e->chart.streams.at[index].to;
    double bound = gsg_inside(e, step->left, from, middle) + (step->right < 0 ? 0 : gsg_inside(e, step->right, middle, to));
    gsg_agenda_push(e, agenda_of(e, index),
                    (gsg_entry){.priority = bound + gsg_step_bound(e, number, from, to), .task = JOIN, .stream = index, .step = number,
                                .middle = (uint16_t)middle, .left = NO_ITEM, .right = NO_ITEM});
}

static void seed(gsg_engine *e, int32_t index) {
    gsg_stream stream = e->chart.streams.at[index];
    const gsg_sentence *sentence = &e->backbone.sentence;
    int32_t from = stream.from, to = stream.to, role = e->grammar.symbols[stream.symbol].role;
    if (role == GSG_OPEN) read_restaurant(e, index, stream.symbol);
    for (int32_t i = 0; (role == GSG_OPEN || role == GSG_COPYING) && i < sentence->copy_count; i++) {
        const gsg_copy *copy = &sentence->copies[i];
        if (copy->symbol == stream.symbol && copy->from == from && copy->to == to) offer(e, index, GSG_COPIED, copy->atom, copy->log_probability);
    }
    GSG_EACH_STEP(number, e->by_parent, stream.symbol) {
        const gsg_step *step = &e->grammar.steps[number];
        if (!e->backbone.usable.at[number] || gsg_is_on_cycle(e, step)) continue;
        if (step->right < 0) join_later(e, index, number, to);
        else GSG_EACH_MIDDLE(middle, e, step, from, to, UINT64_MAX) join_later(e, index, number, middle);
    }
}

static int32_t stream_of(gsg_engine *e, int32_t symbol, int32_t from, int32_t to, uint32_t modes, bool create) {
    gsg_chart *c = &e->chart;
    const gsg_symbol *symbols = e->grammar.symbols;
    if (symbols[symbol].on_cycle) modes &= (uint32_t)symbols[symbol].cycle_mode;
    for (int32_t i = c->streams_at.at[gsg_place(e, symbol, from, to)]; i; i = c->streams.at[i - 1].variant)
        if (c->streams.at[i - 1].modes == modes) return i - 1;
    if (!create) return -1;
    int32_t leader = (int32_t)c->streams.count, found = leader;
    int32_t first = symbols[symbol].on_cycle ? 0 : symbol, end = symbols[symbol].on_cycle ? e->grammar.family_count : symbol + 1;
    for (int32_t member = first; member < end; member++) {
        if (symbols[member].cycle != symbols[symbol].cycle) continue;
        int32_t *here = &c->streams_at.at[gsg_place(e, member, from, to)];
        if (member == symbol) found = (int32_t)c->streams.count;
        GSG_PUSH(&e->store.memory, c->streams,
                 {.agenda.last = INFINITY, .symbol = member, .from = from, .to = to, .modes = modes, .leader = leader,
                  .variant = *here, .first = NO_ITEM, .last = NO_ITEM});
        *here = (int32_t)c->streams.count;
    }
    for (int32_t i = leader, count = (int32_t)c->streams.count; i < count; i++) seed(e, i);
    return found;
}

/* One child of a join. With `item` below zero, the score is only a bound, unless the child is blind. */
typedef struct { int32_t symbol, from, to, stream, item; uint32_t modes; bool waiting; double score; } side;

static side look_at(gsg_engine *e, int32_t symbol, int32_t from, int32_t to, uint32_t modes, int32_t after) {
    side child = {symbol, from, to, -1, NO_ITEM, modes, !is_blind(e, symbol), symbol < 0 ? 0 : gsg_inside(e, symbol, from, to)};
    if (!child.waiting || (child.stream = stream_of(e, symbol, from, to, modes, false)) < 0) return child;
    child.item = after == NO_ITEM ? e->chart.streams.at[child.stream].first : e->chart.items.at[after].next;
    child.waiting = child.item == NO_ITEM;
    child.score = child.waiting ? fmin(child.score, gsg_agenda_top(e, agenda_of(e, child.stream))) : e->chart.items.at[child.item].score;
    return child;
}

/* Each child that has a form has two bits of `modes`, the last child's lowest. */
static void look_at_sides(gsg_engine *e, const gsg_entry *entry, side *left, side *right) {
    const gsg_stream *stream = &e->chart.streams.at[entry->stream];
    const gsg_step *step = &e->grammar.steps[entry->step];
    uint32_t modes = step->rule < 0 ? stream->modes : !stream->modes ? 0 : (uint32_t)step->modes;
    if (step->rule >= 0 && stream->modes == GSG_CHARGED) modes &= 0x55555555;
    *right = look_at(e, step->right, entry->middle, stream->to, modes & 3, entry->right);
    *left = look_at(e, step->left, stream->from, entry->middle, is_blind(e, step->right) ? modes : modes >> 2, entry->left);
}

/* The same sets meet on many spans, so what a step builds of them is remembered. */
static size_t built_from(gsg_engine *e, int32_t division, gsg_term left, gsg_term right) {
    gsg_store *s = &e->store;
    uint64_t key = gsg_key((uint32_t)division, right == s->unit && gsg_kind(s, left) != GSG_LIST ? left : gsg_couple(s, left, right));
    int32_t first = gsg_map_get(&e->chart.built_index, key);
    if (first >= 0) return (size_t)first;
    s->results.count = 0;
    gsg_up(e, division, left, right);
    first = (int32_t)e->chart.built.count;
    for (size_t i = 0; i < s->results.count; i++) GSG_PUSH(&s->memory, e->chart.built, s->results.at[i].left);
    GSG_PUSH(&s->memory, e->chart.built, 0);
    gsg_map_put(&s->memory, &e->chart.built_index, key, first);
    return (size_t)first;
}

static void build(gsg_engine *e, int32_t stream, int32_t number, gsg_term left, gsg_term right, double below) {
    for (size_t i = built_from(e, e->grammar.steps[number].division, left, right); e->chart.built.at[i]; i++)
        offer(e, stream, number, e->chart.built.at[i], below);
}

static double bound_of_step(const gsg_engine *e, const gsg_entry *entry) {
    const gsg_stream *stream = &e->chart.streams.at[entry->stream];
    return gsg_step_bound(e, entry->step, stream->from, stream->to);
}

static void join(gsg_engine *e, gsg_entry entry, side left, side right) {
    gsg_store *s = &e->store;
    gsg_item a = left.item < 0 ? (gsg_item){.set = s->unit, .inside = left.score} : e->chart.items.at[left.item];
    gsg_item b = right.item < 0 ? (gsg_item){.set = s->unit, .inside = right.score} : e->chart.items.at[right.item];
    if (e->grammar.steps[entry.step].division >= 0) {
        size_t built = e->chart.built.count;
        build(e, entry.stream, entry.step, a.set, b.set, a.inside + b.inside);
        e->chart.streams.at[entry.stream].builds += e->chart.built.count > built;
    } else {
        gsg_term both = left.item < 0 ? b.set : right.item < 0 ? a.set : gsg_couple(s, a.set, b.set);
        gsg_agenda_push(e, agenda_of(e, entry.stream), (gsg_entry){.priority = entry.priority, .inside = a.inside + b.inside,
                                                                  .task = ADMIT, .stream = entry.stream, .step = entry.step, .set = both});
    }
    /* Every pair of items is reached once: along the left stream first, then along the right. */
    for (int moves_left = 0; moves_left <= (entry.right == NO_ITEM); moves_left++) {
        gsg_entry next = entry;
        if ((*(moves_left ? &next.left : &next.right) = moves_left ? left.item : right.item) == NO_ITEM) continue;
        side x, y;
        look_at_sides(e, &next, &x, &y);
        next.priority = x.score + y.score + bound_of_step(e, &next);
        gsg_agenda_push(e, agenda_of(e, entry.stream), next);
    }
}

static bool admit(gsg_engine *e, const gsg_entry *entry) {
    gsg_chart *c = &e->chart;
    uint64_t key = gsg_key((uint32_t)entry->stream, entry->set);
    int32_t item = (int32_t)c->items.count;
    if (gsg_map_get(&c->admitted, key) >= 0) return false;
    gsg_map_put(&e->store.memory, &c->admitted, key, item);
    GSG_PUSH(&e->store.memory, c->items, {entry->set, NO_ITEM, entry->priority, entry->inside});
    gsg_stream *own = &c->streams.at[entry->stream];
    *(own->first == NO_ITEM ? &own->first : &c->items.at[own->last].next) = item;
    own->last = item;
    own->items++;
    if (!e->grammar.symbols[own->symbol].on_cycle) return true;
    GSG_EACH_STEP(number, e->unary_by_left, own->symbol)
        if (gsg_is_on_cycle(e, &e->grammar.steps[number]))
            build(e, stream_of(e, e->grammar.steps[number].parent, own->from, own->to, own->modes, false), number,
                  entry->set, e->store.unit, entry->inside);
    return true;
}

static void advance(gsg_engine *e, int32_t stream, double floor);

static void work_on_join(gsg_engine *e, gsg_entry entry, double floor) {
    double step = bound_of_step(e, &entry), rival = gsg_agenda_top(e, agenda_of(e, entry.stream));
    double needed = fmax(rival, floor);
    for (;;) {
        side left, right;
        look_at_sides(e, &entry, &left, &right);
        double bound = fmin(entry.priority, left.score + right.score + step);
        if (bound == -INFINITY) return;
        bool is_ready = !left.waiting && !right.waiting;
        if (is_ready || (bound < needed && bound < entry.priority)) {
            entry.priority = bound;
            if (is_ready && bound >= needed - OVERSHOOT) join(e, entry, left, right);
            else gsg_agenda_push(e, agenda_of(e, entry.stream), entry);
            return;
        }
        /* The narrower child is cheaper to settle, and may spare the other. */
        bool on_left = left.waiting && (!right.waiting || left.to - left.from < right.to - right.from);
        const side *child = on_left ? &left : &right;
        int32_t stream = child->stream >= 0 ? child->stream : stream_of(e, child->symbol, child->from, child->to, child->modes, true);
        advance(e, stream, child->score - (bound - needed) - OVERSHOOT);
        gsg_charge_to(e, entry.step);
    }
}

static bool is_past_beam(gsg_engine *e, int32_t index) {
    const gsg_stream *stream = &e->chart.streams.at[index];
    if (stream->items >= (stream->symbol == e->grammar.start ? 4 : 1) * e->chart.beam) return true;
    if (stream->builds >= BUILDS_PER_ITEM * e->chart.beam * (stream->items ? 1 : 4)) return true;
    double depth = (BEAM_DEPTH + e->chart.beam / 3.0) * e->spans.temperature;
    return stream->items && gsg_agenda_top(e, agenda_of(e, index)) < e->chart.items.at[stream->first].score - depth;
}

static int32_t payer_of(const gsg_engine *e, const gsg_entry *entry) {
    if (entry->task == FILL) return e->grammar.step_count + GSG_FOR_HOLES;
    return entry->task == DESCEND || entry->step < 0 ? e->grammar.step_count + GSG_FOR_PHRASES : entry->step;
}

/* Works until the stream has one more item, or cannot have one that reaches the floor. */
static void advance(gsg_engine *e, int32_t stream, double floor) {
    gsg_check_stack(&e->store);
    while (agenda_of(e, stream)->count && gsg_agenda_top(e, agenda_of(e, stream)) >= floor) {
        if (e->chart.beam && is_past_beam(e, stream)) {
            /* No form that is still to come beats the task that the first stream, the sentence's, is on. */
            e->chart.dropped = fmax(e->chart.dropped, fmin(e->search.agenda.last, agenda_of(e, 0)->last));
            agenda_of(e, stream)->count = 0;
            return;
        }
        gsg_entry entry = gsg_agenda_pop(e, agenda_of(e, stream));
        gsg_charge_to(e, payer_of(e, &entry));
        if (entry.task == JOIN) {
            work_on_join(e, entry, floor);
        } else if (entry.task == DESCEND) {
            read_restaurant(e, entry.stream, entry.left);
        } else if (entry.task == FILL) {
            size_t first = e->sets.count;
            uint64_t key = gsg_key(~(uint32_t)entry.stream, entry.set);
            /* The same set may come by another step, whose rule its fillings suit better. */
            int32_t earlier = gsg_map_get(&e->chart.admitted, key);
            if (earlier == entry.step + 1) continue;
            gsg_map_put(&e->store.memory, &e->chart.admitted, key, entry.step + 1);
            gsg_fill_one_hole(e, entry.set);
            offer_sets(e, entry.stream, entry.step, first, entry.inside);
        } else if (admit(e, &entry) && entry.stream == stream) {
            return;
        }
    }
}

void gsg_clear_chart(gsg_engine *e) {
    gsg_chart *c = &e->chart;
    c->items.count = c->streams.count = c->entries.count = c->built.count = e->sets.count = 0;
    c->worst_rise = 0;
    c->dropped = -INFINITY;
    gsg_map_clear(&c->admitted);
    gsg_map_clear(&c->built_index);
    GSG_RESIZE(&e->store.memory, c->streams_at, e->backbone.inside.count);
    memset(c->streams_at.at, 0, c->streams_at.count * sizeof *c->streams_at.at);
}

double gsg_next_whole(gsg_engine *e, int32_t *item, double floor) {
    int32_t length = e->backbone.sentence.length, start = e->grammar.start;
    advance(e, stream_of(e, start, 0, length, GSG_FILLED, true), floor - OVERSHOOT);
    side next = look_at(e, start, 0, length, GSG_FILLED, *item);
    if (!next.waiting) *item = next.item;
    return next.score;
}
