#include "memory.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_BUCKETS = 1024 };

_Noreturn void gsg_fail(gsg_memory *memory, int failure) {
    memory->failure = failure;
    longjmp(memory->escape, 1);
}

static void **owner_of(gsg_memory *memory, void *block) {
    for (size_t i = 0; i < memory->block_count; i++)
        if (memory->blocks[i] == block) return &memory->blocks[i];
    if (memory->block_count == memory->block_room) {
        size_t room = 2 * memory->block_room + 64;
        void **blocks = realloc(memory->blocks, room * sizeof *blocks);
        if (!blocks) gsg_fail(memory, GSG_OUT_OF_MEMORY);
        memory->blocks = blocks;
        memory->block_room = room;
    }
    memory->blocks[memory->block_count] = NULL;
    return &memory->blocks[memory->block_count++];
}

void *gsg_grow(gsg_memory *memory, void *block, size_t *room, size_t needed, size_t size) {
    /* Arrays refer to each other by 32-bit index. */
    if (needed > INT32_MAX) gsg_fail(memory, GSG_OUT_OF_MEMORY);
    size_t wanted = needed > 2 * *room ? needed + 16 : 2 * *room;
    void **owner = owner_of(memory, block);
    void *moved = realloc(block, wanted * size);
    if (!moved) gsg_fail(memory, GSG_OUT_OF_MEMORY);
    *room = wanted;
    return *owner = moved;
}

void gsg_release(gsg_memory *memory) {
    for (size_t i = 0; i < memory->block_count; i++) free(memory->blocks[i]);
    free(memory->blocks);
}

static void place(gsg_map *map, uint64_t key, int32_t value) {
    size_t mask = map->buckets.count - 1, i = gsg_mix(key) & mask;
    while (map->buckets.at[i].epoch == map->epoch && map->buckets.at[i].key != key) i = (i + 1) & mask;
    map->used += map->buckets.at[i].epoch != map->epoch;
    map->buckets.at[i] = (gsg_bucket){key, value, map->epoch};
}

static void enlarge(gsg_memory *memory, gsg_map *map) {
    size_t old = map->buckets.count, size = old ? 4 * old : FIRST_BUCKETS;
    GSG_RESERVE(memory, map->spare, map->used + 1);
    GSG_RESERVE(memory, map->buckets, size);
    size_t kept = 0;
    for (size_t i = 0; i < old; i++)
        if (map->buckets.at[i].epoch == map->epoch) map->spare.at[kept++] = map->buckets.at[i];
    memset(map->buckets.at, 0, size * sizeof *map->buckets.at);
    map->buckets.count = size;
    map->epoch = 1;
    map->used = 0;
    for (size_t i = 0; i < kept; i++) place(map, map->spare.at[i].key, map->spare.at[i].value);
}

void gsg_map_put(gsg_memory *memory, gsg_map *map, uint64_t key, int32_t value) {
    if (2 * map->used >= map->buckets.count) enlarge(memory, map);
    place(map, key, value);
}

void gsg_map_clear(gsg_map *map) {
    map->used = 0;
    /* A map that one hard sentence blew up starts small again, to stay in the cache. */
    if (++map->epoch == 0 || map->buckets.count > 16 * FIRST_BUCKETS) map->buckets.count = 0;
}
