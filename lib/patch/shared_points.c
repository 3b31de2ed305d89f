#include "lib/patch/shared_points.h"

#include "lib/base/array.h"

/* A point that is not found within MOST_PROBES places of a hash table is kept again, which bounds the time. */
enum { MOST_PROBES = 16, BLOCK_PATCHES = 16 };

static uint64_t bits_of(const double *number)
{
    uint64_t bits;
    memcpy(&bits, number, sizeof bits);
    return bits;
}

static size_t first_place(const pr_vec3 *point, size_t places)
{
    const uint64_t x = bits_of(&point->x), y = bits_of(&point->y), z = bits_of(&point->z), odd = 0x9e3779b97f4a7c15u;
    const uint64_t hash = (x + (y << 21 | y >> 43) + (z << 42 | z >> 22)) * odd;
    return (size_t)(((hash ^ hash >> 32) * odd >> 32) * places >> 32);
}

static bool same_bits(const pr_vec3 *a, const pr_vec3 *b)
{
    return ((bits_of(&a->x) ^ bits_of(&b->x)) | (bits_of(&a->y) ^ bits_of(&b->y)) |
            (bits_of(&a->z) ^ bits_of(&b->z))) == 0;
}

/* A place holds a point's number plus 1, or else 0. A branch on whether the point is new would be a coin toss, so it is
 * stored in any case, and an empty place stands for that copy. */
static uint32_t number_of(const pr_vec3 *point, uint32_t *place, pr_vec3 *points, uint32_t *count)
{
    points[*count] = *point;
    for (const uint32_t *last = place + MOST_PROBES;; place++) {
        const uint32_t known = place < last ? *place - 1 : UINT32_MAX, number = known < *count ? known : *count;
        if (same_bits(&points[number], point)) {
            *place = number + 1;
            *count += known == UINT32_MAX;
            return number;
        }
    }
}

/* A block's places are all asked for before any is read, and then their points, so that the waits overlap. */
static void number_block(const pr_patch *patches, size_t count, size_t ahead, uint32_t *table, size_t places,
                         uint8_t *numbers, pr_shared_points *shared)
{
    const pr_shared_points own = *shared;
    uint32_t *starts[BLOCK_PATCHES * PR_QUAD], listed = 0, kept = (uint32_t)own.count;
    for (size_t i = 0; i < count; i++)
        for (int k = 0; k < pr_point_count(&patches[i]); k++) {
            __builtin_prefetch(starts[listed++] = table + first_place(&patches[i].points[k], places));
            __builtin_prefetch(&patches[i + ahead].points[k]);
        }
    for (uint32_t i = 0; i < listed; i++)
        __builtin_prefetch(&own.points[*starts[i] - (*starts[i] > 0)].y);
    listed = 0;
    for (size_t i = 0; i < count; i++) {
        uint8_t *at = numbers + i * own.patch_bytes;
        for (int k = 0, points = pr_point_count(&patches[i]); k < points; k++, at += own.number_bytes) {
            const uint32_t number = number_of(&patches[i].points[k], starts[listed++], own.points, &kept);
            for (int byte = 0; byte < 4; byte++)
                at[byte] = (uint8_t)(number >> 8 * byte);
        }
    }
    shared->count = kept;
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
    uint32_t *table = pr_allocate_scratch(total + MOST_PROBES, sizeof *table);
    pr_vec3 *kept = NULL;
    if (table && shared->points && shared->numbers) {
        memset(table, 0, (total + MOST_PROBES) * sizeof *table);
        for (size_t i = 0; i < count; i += BLOCK_PATCHES)
            number_block(patches + i, count - i < BLOCK_PATCHES ? count - i : BLOCK_PATCHES,
                         count - i < 2 * (size_t)BLOCK_PATCHES ? 0 : BLOCK_PATCHES, table, total,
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
