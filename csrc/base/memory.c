#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_BUCKETS = 1024 };

_Noreturn void gsg_fail(gsg_memory *memory, int failure) {
    memory->failure = failure;
    longjmp(memory->escape, 1);
}

/* Any GSG_ARRAY, whatever its items. It is read and written only through memcpy. */
typedef GSG_ARRAY(void) any_array;

static any_array array_at(const void *address) {
    any_array array;
    memcpy(&array, address, sizeof array);
    return array;
}

void gsg_grow(gsg_memory *memory, void *address, size_t needed, size_t item_size) {
    any_array array = array_at(address);
    bool is_new = !array.at;
    /* Arrays refer to each other by 32-bit index. */
    if (needed > INT32_MAX || (is_new && memory->array_count == GSG_MOST_ARRAYS)) gsg_fail(memory, GSG_OUT_OF_MEMORY);
    array.room = needed > 2 * array.room ? needed + 16 : 2 * array.room;
    if (array.room > SIZE_MAX / item_size || !(array.at = realloc(array.at, array.room * item_size))) gsg_fail(memory, GSG_OUT_OF_MEMORY);
    memcpy(address, &array, sizeof array);
    if (!is_new) return;
    memory->arrays[memory->array_count].offset = (char *)address - (char *)memory;
    memory->arrays[memory->array_count++].item_size = item_size;
}

void gsg_release(gsg_memory *memory) {
    for (size_t i = 0; i < memory->array_count; i++) free(array_at((char *)memory + memory->arrays[i].offset).at);
}

bool gsg_own_arrays(gsg_memory *memory, const void *borrowed_from, const void *borrowed_to) {
    size_t count = memory->array_count;
    memory->array_count = 0;
    for (size_t i = 0; i < count; i++) {
        char *address = (char *)memory + memory->arrays[i].offset;
        if (address >= (const char *)borrowed_from && address < (const char *)borrowed_to) continue;
        size_t item_size = memory->arrays[i].item_size;
        any_array theirs = array_at(address), ours = {malloc((theirs.count + 1) * item_size), theirs.count, theirs.count + 1};
        if (!ours.at) return false;
        memcpy(ours.at, theirs.at, theirs.count * item_size);
        memcpy(address, &ours, sizeof ours);
        memory->arrays[memory->array_count++] = memory->arrays[i];
    }
    return true;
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
