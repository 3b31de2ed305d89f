/* What the public interface calls a mesh: patches, and once built, their pieces and the tree over those. */
#pragma once

#include <patchray/geometry.h>

#include "lib/patch/stand_in.h"
#include "lib/tree/bvh.h"
#include "lib/trim/trimmed_patches.h"

enum { PR_RATIONAL = 16 };

typedef struct {
    pr_vec3 *points; /* `stride` for each patch, which is the most that any needs. Weights follow a patch's points */
    uint8_t *kinds;  /* in the same block; plus PR_RATIONAL for a patch that has weights */
    bool has_weights;
    uint32_t stride;
    uint32_t count;
    pr_true_faces faces;
    pr_trimmed_patches trimmed;
    pr_box hull;  /* round the control points, and those of the faces */
    char *pieces; /* pr_piece records */
    size_t piece_bytes;
    pr_bvh bvh;
} pr_patch_set;

static inline const pr_vec3 *pr_patch_set_points(const pr_patch_set *set, size_t patch)
{
    return set->points + patch * set->stride;
}

/* To zero a patch whole would take longer than the copy. */
static inline void pr_patch_set_load(const pr_patch_set *set, size_t patch, pr_bezier *item)
{
    const pr_patch_kind kind = item->kind = (pr_patch_kind)(set->kinds[patch] % PR_RATIONAL);
    const bool rational = item->rational = set->kinds[patch] >= PR_RATIONAL;
    const pr_vec3 *points = pr_patch_set_points(set, patch);
    memcpy(item->points, points, PR_TRIANGLE * sizeof *points);
    for (int i = PR_TRIANGLE; i < PR_QUAD; i++)
        item->points[i] = kind == PR_QUAD ? points[i] : (pr_vec3){0, 0, 0};
    if (rational)
        pr_set_weights(item, (const double *)&points[kind]);
}

static inline pr_bezier pr_patch_set_item(const pr_patch_set *set, size_t patch)
{
    pr_bezier item;
    pr_patch_set_load(set, patch, &item);
    return item;
}

/* The whole face that a patch stands in for, or else the patch as a face, which is then kept in `room`. */
const pr_face *pr_patch_set_face(const pr_patch_set *set, size_t patch, pr_face_net *room);

/* Stores the true surface over a patch, by the patch's own u and v, in coordinates whose origin is at `origin`. */
void pr_patch_set_surface(const pr_patch_set *set, size_t patch, pr_vec3 origin, pr_face_net *surface);

/* Copies the patches in, with nine weights for each unless that is NULL, and their faces.
 * False if memory ran out. Free the set either way. */
bool pr_patch_set_create(const pr_patch *patches, const double *weights, const pr_true_faces *faces, uint32_t count,
                         pr_patch_set *set);

/* For a set that is not built. */
void pr_patch_set_free(pr_patch_set *set);

/* The control points of all the patches, to free. NULL if memory ran out. */
pr_patch *pr_patch_set_items(const pr_patch_set *set);

/* Nine weights for each patch, to free. NULL if memory ran out. */
double *pr_patch_set_weights(const pr_patch_set *set);

/* The options name an instruction set that is available. On failure the set is as it was. */
pr_status pr_patch_set_build(pr_patch_set *set, const pr_commit_options *commit, pr_error *error);

/* Frees what building made, and keeps the patches. */
void pr_patch_set_unbuild(pr_patch_set *set);
