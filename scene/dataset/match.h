/* Finding the cells, faces or edges that have the same nodes.
 *
 * Items are dealt into one bucket for each node by a counting sort, and each small bucket is then sorted. That takes
 * time in proportion to their number and, unlike a hash table, keeps the order in memory that the mesh has. */
#pragma once

#include "scene/dataset/cell_set.h"

/* Two items match if their keys are equal. */
typedef struct {
    uint32_t node; /* picks the bucket */
    uint32_t rest[3];
} pr_match_key;

typedef struct {
    uint32_t rest[3];
    uint32_t item;
} pr_match_entry;

typedef struct {
    uint32_t *ends;          /* of each bucket */
    pr_match_entry *entries; /* NULL while they are being counted */
    int threads;             /* that sort the buckets; 1 unless the lister raises it */
} pr_matcher;

/* Offers each item with pr_match_offer. It is called twice, and must offer the same items each time. */
typedef void pr_match_lister(void *context, pr_matcher *matcher);

/* Receives all the items that have one key, in rising order. False if memory ran out. */
typedef bool pr_match_sink(void *context, const pr_match_entry *run, size_t count);

pr_status pr_match(size_t node_count, pr_match_lister *list, pr_match_sink *sink, void *context, pr_error *error);

static inline void pr_match_offer(pr_matcher *matcher, pr_match_key key, uint32_t item)
{
    const uint32_t place = matcher->ends[key.node]++;
    if (matcher->entries)
        matcher->entries[place] = (pr_match_entry){{key.rest[0], key.rest[1], key.rest[2]}, item};
}

/* Offers each cell by its number, so that cells of the same nodes match. */
void pr_offer_cells(const pr_cell_set *set, pr_matcher *matcher);

/* The key of the edge between two nodes, whichever way it runs. */
static inline pr_match_key pr_edge_key(uint32_t a, uint32_t b)
{
    return a < b ? (pr_match_key){a, {b}} : (pr_match_key){b, {a}};
}
