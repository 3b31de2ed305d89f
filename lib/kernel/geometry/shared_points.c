#include "lib/kernel/geometry/shared_points.h"

#include "lib/base/array.h"

/* A point that is not found within MOST_PROBES places of a hash table is kept again, which bounds the time. */
enum { MOST_PROBES = 16, BLOCK_PATCHES = 8 };

static size_t first_place(const pr_vec3 *point, size_t places)
{
    uint64_t words[3], hash = 0;
    memcpy(words, point, sizeof words);
    for (int i = 0; i < 3; i++)
        hash = (hash ^ hash >> 29 ^ words[i] ^ words[i] >> 32) * 0x9e3779b97f4a7c15u;
    return (size_t)((hash >> 32) * places >> 32);
}

/* A place holds a point's number plus 1, or else 0. */
static uint32_t number_of(const pr_vec3 *point, uint32_t *place, pr_shared_points *shared)
{
    for (const uint32_t *last = place + MOST_PROBES; *place && place < last; place++)
        /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): the signs of zeros are kept */
        if (memcmp(&shared->points[*place - 1], point, sizeof *point) == 0)
            return *place - 1;
    shared->points[shared->count] = *point;
    *place = (uint32_t)++shared->count;
    return *place - 1;
}

/* A block's places are all asked for before any is read, so that the waits for them overlap. */
static void number_block(const pr_patch *patches, size_t count, uint32_t *table, size_t places, uint8_t *numbers,
                         pr_shared_points *shared)
{
    uint32_t *starts[BLOCK_PATCHES][PR_QUAD];
    for (size_t i = 0; i < count; i++)
        for (int k = 0; k < pr_point_count(&patches[i]); k++)
            __builtin_prefetch(starts[i][k] = table + first_place(&patches[i].points[k], places));
    for (size_t i = 0; i < count; i++) {
        uint8_t *at = numbers + i * shared->patch_bytes;
        for (int k = 0; k < pr_point_count(&patches[i]); k++, at += shared->number_bytes) {
            const uint32_t number = number_of(&patches[i].points[k], starts[i][k], shared);
            for (int byte = 0; byte < 4; byte++)
                at[byte] = (uint8_t)(number >> 8 * byte);
        }
    }
}

bool pr_share_points(const pr_patch *patches, size_t count, size_t most, pr_shared_points *shared)
{
    const size_t total = count * most;
    const uint32_t bytes = total <= 1 << 16 ? 2 : total <= 1 << 24 ? 3 : 4;
    *shared = (pr_shared_points){.points = pr_allocate_aligned(total, sizeof(pr_vec3)),
                                 .numbers = pr_allocate(total * bytes + 3, 1),
                                 .number_bytes = bytes,
                                 .number_mask = UINT32_MAX >> (32 - 8 * bytes),
                                 .patch_bytes = (uint32_t)most * bytes};
    uint32_t *table = pr_allocate_zeroed(total + MOST_PROBES, sizeof *table);
    pr_vec3 *kept = NULL;
    if (table && shared->points && shared->numbers) {
        for (size_t i = 0; i < count; i += BLOCK_PATCHES)
            number_block(patches + i, count - i < BLOCK_PATCHES ? count - i : BLOCK_PATCHES, table, total,
                         shared->numbers + i * shared->patch_bytes, shared);
        kept = realloc(shared->points, shared->count * sizeof *kept + sizeof(double));
        shared->points = kept ? kept : shared->points;
    }
    free(table);
    return kept;
}

void pr_shared_points_free(pr_shared_points *shared)
{
    free(shared->points);
    free(shared->numbers);
}
