/* What the public interface calls a mesh: patches, and once built, their pieces and the tree over those. */
#ifndef PR_GEOMETRY_PATCH_SET_H
#define PR_GEOMETRY_PATCH_SET_H

#include <patchray/geometry.h>

#include "lib/cayley/equation.h"
#include "lib/tree/bvh.h"

#include <string.h>

typedef struct {
    pr_vec3 *points; /* `stride` for each patch, which is the most that any has */
    uint8_t *kinds;  /* in the same block */
    uint32_t stride;
    uint32_t count;
    pr_box hull;  /* round the control points */
    char *pieces; /* pr_piece records */
    size_t piece_bytes;
    pr_bvh bvh;
} pr_patch_set;

static inline const pr_vec3 *pr_patch_set_points(const pr_patch_set *set, size_t patch)
{
    return set->points + patch * set->stride;
}

static inline pr_patch pr_patch_set_item(const pr_patch_set *set, size_t patch)
{
    pr_patch item; /* to zero it whole would take longer than the copy */
    item.kind = (pr_patch_kind)set->kinds[patch];
    const pr_vec3 *points = pr_patch_set_points(set, patch);
    memcpy(item.points, points, PR_TRIANGLE * sizeof *points);
    for (int i = PR_TRIANGLE; i < PR_QUAD; i++)
        item.points[i] = item.kind == PR_QUAD ? points[i] : (pr_vec3){0, 0, 0};
    return item;
}

/* Copies the patches in. False if memory ran out. Release it with free(set->points). */
bool pr_patch_set_create(const pr_patch *patches, uint32_t count, pr_patch_set *set);

/* All the patches, to free. NULL if memory ran out. */
pr_patch *pr_patch_set_items(const pr_patch_set *set);

/* With no `find_equations`, every piece is left to subdivision. On failure the set is as it was. */
pr_status pr_patch_set_build(pr_patch_set *set, pr_equation_finder *find_equations, uint32_t width, unsigned threads,
                             pr_error *error);

/* Frees what building made, and keeps the patches. */
void pr_patch_set_unbuild(pr_patch_set *set);

#endif
