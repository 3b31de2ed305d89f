#include "lib/base/index_map.h"

#include <stdlib.h>
#include <string.h>

/* The entry that holds `key`, or the empty one where it belongs. The table's address salts the hash, so that a file
 * can't be written to make its keys collide. */
static pr_index_entry *find_entry(pr_index_entry *table, size_t size, uint64_t key)
{
    size_t i = pr_mix_bits(key ^ (uintptr_t)table) & (size - 1);
    while (table[i].index != PR_NO_INDEX && table[i].key != key)
        i = (i + 1) & (size - 1);
    return &table[i];
}

static bool grow_table(pr_index_map *map)
{
    const size_t size = map->table_size ? 2 * map->table_size : 16;
    pr_index_entry *table = pr_allocate(size, sizeof *table);
    if (!table)
        return false;
    memset(table, 0xff, size * sizeof *table);
    for (size_t i = 0; i < map->table_size; i++)
        if (map->table[i].index != PR_NO_INDEX)
            *find_entry(table, size, map->table[i].key) = map->table[i];
    free(map->table);
    map->table = table;
    map->table_size = size;
    return true;
}

bool pr_index_map_put(pr_index_map *map, uint64_t key, uint32_t index)
{
    if (key < 8 * ++map->count + 16) {
        while (map->direct.count <= key)
            if (!PR_PUSH(&map->direct, PR_NO_INDEX))
                return false;
        map->direct.items[key] = index;
        return true;
    }
    if (2 * map->table_count >= map->table_size && !grow_table(map))
        return false;
    pr_index_entry *entry = find_entry(map->table, map->table_size, key);
    map->table_count += entry->index == PR_NO_INDEX;
    *entry = (pr_index_entry){key, index};
    return true;
}

uint32_t pr_index_map_search(const pr_index_map *map, uint64_t key)
{
    return map->table ? find_entry(map->table, map->table_size, key)->index : PR_NO_INDEX;
}

void pr_index_map_free(pr_index_map *map)
{
    free(map->direct.items);
    free(map->table);
    *map = (pr_index_map){0};
}
