/* What the public interface calls a mesh: patches, and once built, their pieces and the tree over those. */
#pragma once

#include <patchray/geometry.h>

#include "lib/patch/shared_points.h"
#include "lib/patch/stand_in.h"
#include "lib/tree/bvh.h"
#include "lib/trim/trimmed_patches.h"

typedef struct {
    pr_shared_points points;
    uint8_t *kinds;  /* plus PR_RATIONAL for a patch that has weights */
    double *weights; /* PR_QUAD for each patch, or NULL if none has any */
    uint32_t count;
    pr_true_faces faces;
    pr_trimmed_patches trimmed;
    pr_box hull;  /* round the control points, and those of the faces */
    char *pieces; /* pr_piece records */
    size_t piece_bytes;
    pr_bvh bvh;
} pr_patch_set;

static inline pr_vec3 pr_patch_set_point(const pr_patch_set *set, size_t patch, int point)
{
    return *pr_shared_point(&set->points, patch, point);
}

static inline pr_patch_kind pr_patch_set_kind(const pr_patch_set *set, size_t patch)
{
    return (pr_patch_kind)(set->kinds[patch] % PR_RATIONAL);
}

/* To zero a patch whole would take longer than the copy. */
static inline pr_bezier pr_patch_set_item(const pr_patch_set *set, size_t patch)
{
    pr_bezier item;
    item.kind = pr_patch_set_kind(set, patch);
    for (int i = 0; i < PR_QUAD; i++)
        item.points[i] = i < (int)item.kind ? pr_patch_set_point(set, patch, i) : (pr_vec3){0, 0, 0};
    pr_set_weights(&item, set->weights ? &set->weights[PR_QUAD * patch] : NULL);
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

/* All the memory that the set holds. */
size_t pr_patch_set_bytes(const pr_patch_set *set);

/* The options name an instruction set that is available. On failure the set is as it was. */
pr_status pr_patch_set_build(pr_patch_set *set, const pr_commit_options *commit, pr_error *error);

/* Frees what building made, and keeps the patches. */
void pr_patch_set_unbuild(pr_patch_set *set);
