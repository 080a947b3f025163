/* Growable arrays, hash maps, and the one way out of a failed call. */
#ifndef GSG_MEMORY_H
#define GSG_MEMORY_H

#include <setjmp.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { GSG_OUT_OF_MEMORY = -1, GSG_TOO_DEEP = -2, GSG_TOO_WIDE = -3, GSG_TOO_HARD = -4, GSG_INTERRUPTED = -5 };
enum { GSG_MOST_ARRAYS = 192 };

/* Knows every array of an engine, by its distance from here. So a failure can jump out and leak
   nothing, and an engine can be copied. */
typedef struct {
    jmp_buf escape;
    int failure;
    size_t array_count;
    struct { ptrdiff_t offset; size_t item_size; } arrays[GSG_MOST_ARRAYS];
} gsg_memory;

_Noreturn void gsg_fail(gsg_memory *memory, int failure);
void gsg_grow(gsg_memory *memory, void *array, size_t needed, size_t item_size);
void gsg_release(gsg_memory *memory);
/* After a bytewise copy of all around `memory`: gives it arrays of its own, but for those that lie
   between the two addresses, which it may then only read. False if memory runs out. */
bool gsg_own_arrays(gsg_memory *memory, const void *borrowed_from, const void *borrowed_to);

#define GSG_ARRAY(type) struct { type *at; size_t count, room; }

/* These may move the array: hold indices across them, never pointers. */
#define GSG_RESERVE(memory, array, needed) \
    ((needed) > (array).room ? gsg_grow(memory, &(array), needed, sizeof *(array).at) : (void)0)
#define GSG_RESIZE(memory, array, size) (GSG_RESERVE(memory, array, (size) + 1), (array).count = (size))
#define GSG_ZEROS(memory, array, size) (GSG_RESIZE(memory, array, size), memset((array).at, 0, (array).count * sizeof *(array).at))
#define GSG_PUSH(memory, array, ...) \
    do { \
        __typeof__(*(array).at) pushed_ = __VA_ARGS__; \
        GSG_RESERVE(memory, array, (array).count + 1); \
        (array).at[(array).count++] = pushed_; \
    } while (0)

typedef GSG_ARRAY(int32_t) gsg_ints;
typedef GSG_ARRAY(double) gsg_doubles;

typedef struct {
    uint64_t key;
    int32_t value;
    uint32_t epoch;
} gsg_bucket;

/* Maps 64-bit keys to indices. Clearing it takes constant time. */
typedef struct {
    GSG_ARRAY(gsg_bucket) buckets, spare;
    size_t used;
    uint32_t epoch;
} gsg_map;

static inline uint64_t gsg_mix(uint64_t x) {
    x = (x ^ (x >> 32)) * 0x9e3779b97f4a7c15u;
    x = (x ^ (x >> 29)) * 0xbf58476d1ce4e5b9u;
    return x ^ (x >> 32);
}

static inline uint64_t gsg_key(uint32_t high, uint32_t low) { return (uint64_t)high << 32 | low; }

/* The value of a key, or -1. */
static inline int32_t gsg_map_get(const gsg_map *map, uint64_t key) {
    if (!map->used) return -1;
    size_t mask = map->buckets.count - 1;
    for (size_t i = gsg_mix(key) & mask; map->buckets.at[i].epoch == map->epoch; i = (i + 1) & mask)
        if (map->buckets.at[i].key == key) return map->buckets.at[i].value;
    return -1;
}

static inline void gsg_map_prefetch(const gsg_map *map, uint64_t key) {
    if (map->used) __builtin_prefetch(&map->buckets.at[gsg_mix(key) & (map->buckets.count - 1)]);
}

void gsg_map_put(gsg_memory *memory, gsg_map *map, uint64_t key, int32_t value);
void gsg_map_clear(gsg_map *map);

#endif
