/* The features of every span, and the scores that their weights give each label.

   A span's score is the sum of five rows: for its left edge, its right edge, each word inside, the
   whole sentence, and itself. So only the last kind costs more than linear time to look up.
   Saved weights are found by these features' keys: a template may be added, but never changed. */
#include "base/random.h"
#include "spans/spans.h"

enum { TEXT, STEM, ENDING, SHAPE, LISTED, NOTHING };
enum { AT_EDGE = 0, IN_SPAN = 100, IN_SENTENCE = 200, NEAR_SPAN = 300, OF_SPAN = 400 };
enum { BEYOND_SENTENCE = 1, UNKNOWN_WORD = 2, LONGEST_PHRASE = 6, NEAR_WORDS = 2, WINDOW = 5, LONG_SENTENCE = 32 };

enum { LEAST_DENSE = 8, DENSE_SHARE = 5 }; /* a row with a fifth of the labels is quicker to add whole */

/* One look at a word, or two. At an edge, offsets count inwards from the outermost word of the span. */
typedef struct { int8_t look, offset, other_look, other_offset; } template;
static const template EDGE_TEMPLATES[] = {
    {TEXT, 0, NOTHING, 0},  {TEXT, -1, NOTHING, 0},   {TEXT, -2, NOTHING, 0},   {STEM, 0, NOTHING, 0},
    {STEM, -1, NOTHING, 0}, {ENDING, 0, NOTHING, 0},  {SHAPE, 0, NOTHING, 0},   {SHAPE, -1, SHAPE, 0},
    {TEXT, -1, TEXT, 0},    {TEXT, -2, TEXT, -1},     {TEXT, -1, SHAPE, 0},     {SHAPE, -1, TEXT, 0},
    {LISTED, 0, NOTHING, 0}, {LISTED, -1, NOTHING, 0}, {LISTED, -2, TEXT, -1},  {TEXT, -1, LISTED, 0},
};
static const template WORD_TEMPLATES[] = {
    {TEXT, 0, NOTHING, 0},  {STEM, 0, NOTHING, 0},   {TEXT, -1, TEXT, 0}, {ENDING, 0, NOTHING, 0},
    {SHAPE, 0, NOTHING, 0}, {LISTED, 0, NOTHING, 0},
};
enum { SENTENCE_TEMPLATES = 2, TELLING_TEMPLATES = 3 }; /* the first so many of those for words */
/* The values of the features that a span has many of. */
static const float INSIDE = 0.5f, NEAR = 0.3f, BESIDE = 0.3f, ANYWHERE = 0.3f;
static const float USUAL_LENGTH = 0.4f; /* of a sentence, against the longest */
#define COUNT_OF(array) ((int32_t)(sizeof(array) / sizeof *(array)))

static uint32_t look_at_word(const gsg_spans *p, int look, int32_t at) {
    if (look == NOTHING) return 1;
    if (at < 0 || at >= p->model->sentence.length) return BEYOND_SENTENCE;
    const gsg_word *word = &p->words.at[at];
    return look == TEXT ? word->text : look == STEM ? word->stem : look == ENDING ? word->ending : look == SHAPE ? word->shape : word->listed;
}

static uint32_t chained(uint32_t a, uint32_t b) { return (uint32_t)gsg_mix(gsg_key(a, b)); }

/* A look of 0 is no feature. */
static void use(gsg_spans *p, size_t target, float value, uint32_t kind, uint32_t a, uint32_t b) {
    if (!a || !b || (p->schedule && gsg_uniform(&p->random) < p->schedule->dropout)) return;
    float kept = p->schedule ? 1 - (float)p->schedule->dropout : 1;
    GSG_PUSH(&p->model->store.memory, p->uses, {chained(chained(kind, a), b), -1, (int32_t)target, value / kept});
}

static void add_scaled(float *restrict sum, const float *restrict row, float scale, int32_t count) {
    for (int32_t i = 0; i < count; i += 4)
        for (int k = 0; k < 4; k++) sum[i + k] += scale * row[i + k];
}

/* In loops of their own, so that the misses of the cache overlap. */
static void add_weights(gsg_spans *p, size_t first) {
    gsg_use *uses = p->uses.at + first, *end = p->uses.at + p->uses.count;
    for (gsg_use *use = uses; use < end; use++) gsg_map_prefetch(&p->row_index, use->key);
    for (gsg_use *use = uses; use < end; use++)
        if ((use->row = gsg_map_get(&p->row_index, use->key)) >= 0) __builtin_prefetch(&p->rows.at[use->row]);
    for (gsg_use *use = uses; use < end; use++)
        if (use->row >= 0 && p->rows.at[use->row].count != GSG_DENSE) __builtin_prefetch(&p->weights.at[p->rows.at[use->row].first]);
    for (gsg_use *use = uses; use < end; use++) {
        if (use->row < 0) continue;
        float *scores = p->scores.at + (size_t)use->target * (size_t)p->stride, value = use->value;
        gsg_row row = p->rows.at[use->row];
        if (row.count == GSG_DENSE) add_scaled(scores, p->dense.at + row.first, value, p->labels);
        for (int32_t i = row.first; i < row.first + row.count; i++) scores[p->weights.at[i].label] += value * p->weights.at[i].weight;
    }
}

static void make_dense(gsg_spans *p, gsg_row *row) {
    size_t first = p->dense.count;
    GSG_RESIZE(&p->model->store.memory, p->dense, first + 2 * (size_t)p->labels);
    float *weights = p->dense.at + first, *squares = weights + p->labels;
    for (int32_t label = 0; label < p->labels; label++) weights[label] = 0, squares[label] = -1;
    for (const gsg_weight *own = p->weights.at + row->first; own < p->weights.at + row->first + row->count; own++)
        weights[own->label] += own->weight, squares[own->label] = own->squares;
    if ((size_t)(row->first + row->room) == p->weights.count) p->weights.count = (size_t)row->first;
    *row = (gsg_row){(int32_t)first, GSG_DENSE, 0};
}

void gsg_add_weight(gsg_spans *p, uint32_t key, int32_t label, float weight) {
    gsg_memory *memory = &p->model->store.memory;
    int32_t index = gsg_map_get(&p->row_index, key);
    if (index < 0) {
        gsg_map_put(memory, &p->row_index, key, index = (int32_t)p->rows.count);
        GSG_PUSH(memory, p->rows, {(int32_t)p->weights.count, 0, 0});
        GSG_PUSH(memory, p->keys, key);
    }
    gsg_row *row = &p->rows.at[index];
    if (row->count >= LEAST_DENSE && DENSE_SHARE * row->count >= p->labels) make_dense(p, row);
    if (row->count == GSG_DENSE) {
        p->dense.at[row->first + label] += weight;
        p->dense.at[row->first + p->labels + label] = 0;
        return;
    }
    if (row->count == row->room) {
        bool is_last = (size_t)(row->first + row->room) == p->weights.count;
        size_t first = is_last ? (size_t)row->first : p->weights.count, room = (size_t)row->room + (is_last ? 1 : (size_t)row->room);
        GSG_RESIZE(memory, p->weights, first + room);
        memmove(p->weights.at + first, p->weights.at + row->first, (size_t)row->count * sizeof *p->weights.at);
        *row = (gsg_row){(int32_t)first, row->count, (int32_t)room};
    }
    p->weights.at[row->first + row->count++] = (gsg_weight){label, weight, 0};
}

static void use_template(gsg_spans *p, size_t target, float value, uint32_t kind, template t, int32_t at, int32_t inwards) {
    use(p, target, value, kind, look_at_word(p, t.look, at + inwards * t.offset), look_at_word(p, t.other_look, at + inwards * t.other_offset));
}

static void use_edge(gsg_spans *p, size_t target, int32_t at, int32_t inwards) {
    uint32_t side = inwards < 0;
    for (int32_t i = 0; i < COUNT_OF(EDGE_TEMPLATES); i++) use_template(p, target, 1, AT_EDGE + 2 * (uint32_t)i + side, EDGE_TEMPLATES[i], at, inwards);
    for (int32_t step = 1, other = at - inwards; step <= WINDOW && other >= 0 && other < p->model->sentence.length; step++, other -= inwards) {
        use(p, target, BESIDE, NEAR_SPAN + 1 + side, look_at_word(p, STEM, other), 1);
        if (step <= NEAR_WORDS) use(p, target, NEAR, NEAR_SPAN, look_at_word(p, STEM, other), 1);
    }
}

/* The whole sentence's features add to every node. Well past the lengths that they were learned on,
   their sum would outweigh all else, so it fades to that of a usual sentence. */
static float share_of_whole(const gsg_spans *p) {
    float length = (float)p->model->sentence.length, longest = (float)p->longest, ratio = fmaxf(longest, LONG_SENTENCE) / length;
    return p->longest && ratio < 1 ? fmaxf(ratio * ratio, USUAL_LENGTH * longest / length) : 1;
}

static void use_word(gsg_spans *p, gsg_layout rows, int32_t at) {
    for (int32_t i = 0; i < COUNT_OF(WORD_TEMPLATES); i++) {
        use_template(p, rows.inside + (size_t)at, i < TELLING_TEMPLATES ? INSIDE : NEAR, IN_SPAN + (uint32_t)i, WORD_TEMPLATES[i], at, 1);
    }
    use(p, rows.inside + (size_t)at, NEAR, NEAR_SPAN, look_at_word(p, STEM, at), 1);
    for (int32_t i = 0; i < SENTENCE_TEMPLATES; i++) use_template(p, rows.whole, ANYWHERE * share_of_whole(p), IN_SENTENCE + (uint32_t)i, WORD_TEMPLATES[i], at, 1);
}

static void use_spans_from(gsg_spans *p, int32_t from) {
    uint32_t phrase = 1, shapes = 1, listed = 1, before = look_at_word(p, TEXT, from - 1);
    bool is_listed = false;
    for (int32_t to = from + 1; to <= p->model->sentence.length; to++) {
        size_t cell = gsg_cell(from, to);
        uint32_t width = (uint32_t)(to - from), after = look_at_word(p, TEXT, to);
        const gsg_word *word = &p->words.at[to - 1];
        phrase = chained(phrase, word->text);
        listed = chained(listed, word->listed);
        is_listed |= word->listed != 0;
        if (width == 1 || word->shape != word[-1].shape) shapes = chained(shapes, word->shape);
        use(p, cell, 1, OF_SPAN, width < 5 ? width : width < 8 ? 5 : 6, 1);
        use(p, cell, 1, OF_SPAN + 1, before, after);
        if (width > LONGEST_PHRASE) continue;
        use(p, cell, 1, OF_SPAN + 2, phrase, 1);
        use(p, cell, 1, OF_SPAN + 3, shapes, 1);
        use(p, cell, 1, OF_SPAN + 4, listed, is_listed);
    }
}

/* In training, a rare word is sometimes hidden, so that the weights learn what unknown ones do. */
static void read_looks(gsg_spans *p) {
    GSG_RESIZE(&p->model->store.memory, p->words, (size_t)p->model->sentence.length);
    for (size_t i = 0; i < p->words.count; i++) {
        gsg_word word = p->model->sentence.looks[i];
        double hiding = p->schedule ? p->schedule->hiding : 0;
        if (!word.count || (p->schedule && gsg_uniform(&p->random) * (hiding + word.count) < hiding)) word.text = UNKNOWN_WORD;
        if (word.count && word.text == UNKNOWN_WORD && gsg_uniform(&p->random) < 0.5) word.stem = 0;
        p->words.at[i] = word;
    }
}

/* Adds a word to the sum of the rows so far, and ends a span with it. */
static void end_span(float *restrict own, float *restrict sum, const float *restrict inside, const float *restrict right, int32_t count) {
    for (int32_t i = 0; i < count; i += 4)
        for (int k = 0; k < 4; k++) own[i + k] = (sum[i + k] += inside[i + k]) + right[i + k];
}

void gsg_score_spans(gsg_spans *p) {
    gsg_model *m = p->model;
    int32_t length = m->sentence.length;
    gsg_layout rows = gsg_layout_of(length);
    size_t stride = (size_t)p->stride;
    GSG_RESIZE(&m->store.memory, p->scores, rows.end * stride);
    float *scores = p->scores.at;
    memset(scores + rows.left * stride, 0, (rows.end - rows.left) * stride * sizeof *scores);
    GSG_RESIZE(&m->store.memory, p->uses, 0);
    for (size_t row = rows.left; m->sentence.more_scores && row < rows.end; row++)
        gsg_add_scores(scores + row * stride, gsg_more_scores(p, row), p->labels);
    read_looks(p);
    use(p, rows.whole, 1, IN_SENTENCE + 99, 1, 1);
    for (int32_t at = 0; at < length; at++) {
        use_edge(p, rows.left + (size_t)at, at, 1);
        use_edge(p, rows.right + (size_t)at, at, -1);
        use_word(p, rows, at);
    }
    add_weights(p, 0);
    for (int32_t from = 0; from < length; from++) {
        float *sum = scores + (rows.left + (size_t)from) * stride;
        size_t first = p->uses.count;
        gsg_add_scores(sum, scores + rows.whole * stride, p->labels);
        gsg_tick(&m->store, length - from);
        for (size_t last = (size_t)from; last < (size_t)length; last++) {
            float *own = scores + gsg_cell(from, (int32_t)last + 1) * stride;
            end_span(own, sum, scores + (rows.inside + last) * stride, scores + (rows.right + last) * stride, p->labels);
            own[p->labels] = 0; /* the bound of the group with no values */
        }
        use_spans_from(p, from);
        add_weights(p, first);
    }
}
