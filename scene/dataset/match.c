#include "scene/dataset/match.h"

#include "lib/base/array.h"
#include "lib/base/error.h"

#include <stdlib.h>
#include <string.h>

enum { LARGEST_INSERTION_SORT = 96 };

static bool precedes(const pr_match_entry *a, const pr_match_entry *b)
{
    const uint64_t a_high = (uint64_t)a->rest[0] << 32 | a->rest[1], a_low = (uint64_t)a->rest[2] << 32 | a->item;
    const uint64_t b_high = (uint64_t)b->rest[0] << 32 | b->rest[1], b_low = (uint64_t)b->rest[2] << 32 | b->item;
    return a_high != b_high ? a_high < b_high : a_low < b_low;
}

static int compare_entries(const void *a, const void *b)
{
    return (int)precedes(b, a) - (int)precedes(a, b);
}

static void sort_bucket(pr_match_entry *entries, size_t count)
{
    if (count > LARGEST_INSERTION_SORT) {
        qsort(entries, count, sizeof *entries, compare_entries);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        const pr_match_entry entry = entries[i];
        size_t place = i;
        for (; place > 0 && precedes(&entry, &entries[place - 1]); place--)
            entries[place] = entries[place - 1];
        entries[place] = entry;
    }
}

static void sort_buckets(const pr_matcher *matcher, size_t count)
{
#pragma omp parallel for schedule(dynamic, 4096) num_threads(matcher->threads) if (count > 10000)
    for (size_t node = 0; node < count; node++) {
        const uint32_t start = node > 0 ? matcher->ends[node - 1] : 0;
        sort_bucket(matcher->entries + start, matcher->ends[node] - start);
    }
}

static bool report_runs(const pr_match_entry *bucket, size_t count, pr_match_sink *sink, void *context)
{
    for (size_t start = 0, end = 0; start < count; start = end) {
        while (end < count && memcmp(bucket[end].rest, bucket[start].rest, sizeof bucket->rest) == 0)
            end++;
        if (!sink(context, bucket + start, end - start))
            return false;
    }
    return true;
}

/* Turns each bucket's count into its start, and returns the total. */
static size_t counts_to_starts(uint32_t *counts, size_t bucket_count)
{
    uint32_t total = 0;
    for (size_t i = 0; i < bucket_count; i++) {
        const uint32_t count = counts[i];
        counts[i] = total;
        total += count;
    }
    return total;
}

pr_status pr_match(size_t node_count, pr_match_lister *list, pr_match_sink *sink, void *context, pr_error *error)
{
    pr_matcher matcher = {.ends = pr_allocate_zeroed(node_count, sizeof *matcher.ends), .threads = 1};
    if (!matcher.ends)
        return PR_FAIL_MEMORY(error);
    list(context, &matcher);
    matcher.entries = pr_allocate_zeroed(counts_to_starts(matcher.ends, node_count), sizeof *matcher.entries);
    bool ok = matcher.entries != NULL;
    if (ok) {
        list(context, &matcher);
        sort_buckets(&matcher, node_count);
    }
    for (size_t node = 0, start = 0; ok && node < node_count; start = matcher.ends[node++])
        ok = report_runs(matcher.entries + start, matcher.ends[node] - start, sink, context);
    free(matcher.ends);
    free(matcher.entries);
    return ok ? PR_OK : PR_FAIL_MEMORY(error);
}

void pr_offer_cells(const pr_cell_set *set, pr_matcher *matcher)
{
    for (uint32_t i = 0; i < set->cells.count; i++) {
        const pr_element *element = &pr_type_of(set, i)->element;
        const uint32_t *nodes = pr_nodes_of(set, i);
        uint32_t lowest = PR_NO_INDEX;
        uint64_t hash = 0; /* a sum, so that the order of the nodes has no say */
        for (int k = 0; k < element->node_count; k++) {
            lowest = nodes[k] < lowest ? nodes[k] : lowest;
            hash += matcher->entries ? pr_mix_bits(nodes[k]) : 0;
        }
        if (!element->bezier) /* the same control points in another order make another patch */
            pr_match_offer(matcher, (pr_match_key){lowest, {(uint32_t)hash, (uint32_t)(hash >> 32), element->shape}},
                           i);
    }
}
