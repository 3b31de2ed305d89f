/* A map from the numbers that a file gives things, however large or shuffled, to their places in our arrays. */
#pragma once

#include "lib/base/array.h"

#include <stdint.h>

#define PR_NO_INDEX UINT32_MAX

typedef struct {
    uint64_t key;
    uint32_t index;
} pr_index_entry;

/* Zeroed, it is empty. Its memory follows the number of keys, not their size. */
typedef struct {
    PR_ARRAY(uint32_t) direct; /* for keys that are small beside their number, as they are in most files */
    pr_index_entry *table;     /* a hash table of the rest */
    size_t table_size, table_count;
    size_t count;
} pr_index_map;

/* Adds a key or changes its index. False if memory ran out. */
bool pr_index_map_put(pr_index_map *map, uint64_t key, uint32_t index);

uint32_t pr_index_map_search(const pr_index_map *map, uint64_t key);

/* The key's index, or PR_NO_INDEX. */
static inline uint32_t pr_index_map_get(const pr_index_map *map, uint64_t key)
{
    if (key < map->direct.count && map->direct.items[key] != PR_NO_INDEX)
        return map->direct.items[key];
    return pr_index_map_search(map, key);
}

/* For items that are found by a hash, where one that collides takes the next key. Sets `index` to the item for which
 * the expression `is_it` holds, or to PR_NO_INDEX; and moves `key` on to where that item is, or is to be put. */
#define PR_INDEX_MAP_FIND(map, key, index, is_it)                                                                      \
    while (((index) = pr_index_map_get((map), (key))) != PR_NO_INDEX && !(is_it))                                      \
    ++(key)

/* Leaves the map empty. */
void pr_index_map_free(pr_index_map *map);

/* Spreads each bit of `key` over the result, one to one (the finaliser of SplitMix64). */
static inline uint64_t pr_mix_bits(uint64_t key)
{
    key = (key ^ (key >> 30)) * 0xbf58476d1ce4e5b9u;
    key = (key ^ (key >> 27)) * 0x94d049bb133111ebu;
    return key ^ (key >> 31);
}
