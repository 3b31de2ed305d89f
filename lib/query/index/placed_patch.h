/* The true surface over a patch of an object, at any degree, which is what every query works on. */
#pragma once

#include "lib/kernel/geometry/geometry.h"

typedef struct {
    uint32_t object, patch;
} pr_patch_id;

/* It is large, and can't be copied. */
typedef struct {
    const pr_geometry *geometry;
    pr_patch_id id;
    pr_vec3 origin;  /* in the world; the control points are measured from it */
    pr_face_net net; /* by the patch's own u and v */
} pr_placed_patch;

void pr_place_patch(const pr_geometry *geometry, pr_patch_id id, pr_vec3 origin, pr_placed_patch *placed);

static inline const pr_trimmed_patches *pr_placed_trims(const pr_placed_patch *placed)
{
    return &pr_object_patches(placed->geometry, placed->id.object)->trimmed;
}

/* How far apart an object's trimmed faces may be where they meet, in the world. */
double pr_object_gap(const pr_geometry *geometry, uint32_t object);

/* A point is clear of a surface at so many times its gap from it, even if it is on another such surface. */
enum { PR_CLEAR_GAPS = 12 };

/* Stores the whole face that a patch is part of, measured from `origin` and then moved by `map`, unless that is NULL.
 */
void pr_place_face(const pr_patch_set *mesh, size_t patch, pr_vec3 origin, const pr_transform *map, pr_face_net *net);
