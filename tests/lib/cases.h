/* Patches, closed meshes and kernels for the property tests to range over. */
#pragma once

#include <patchray/trace.h>

#include "lib/base/array.h"
#include "tests/support/check.h"
#include "tests/support/random.h"

typedef PR_ARRAY(pr_patch) patch_list;

/* From (0,0) to (2,2), at z = 0. */
extern const pr_patch flat_square;

typedef enum {
    FAMILY_WILD,       /* control points anywhere: folds and self-crossings */
    FAMILY_CURVED,     /* a general element of a mesh */
    FAMILY_SHALLOW,    /* a height from 1e-12 to 1e-2 of its size */
    FAMILY_FLAT,       /* with curved edges */
    FAMILY_STRAIGHT,   /* a flat triangle, or a bilinear quad */
    FAMILY_ONE_EDGE,   /* straight but for one edge */
    FAMILY_HEIGHT,     /* a graph over evenly spaced control points */
    FAMILY_EXTRUDED,   /* a parabolic cylinder */
    FAMILY_NEAR_RANK,  /* the same, disturbed by 1e-14 to 1e-3 */
    FAMILY_EIGHT_NODE, /* a serendipity quad */
    FAMILY_POLE,       /* one edge collapsed */
    FAMILY_QUARTER,    /* a quarter-point element, singular at a corner */
    FAMILY_SLIVER,     /* 10 to 1e7 times as long as wide */
    FAMILY_COUNT
} family;

/* A patch of size near 1, near the origin; half of them are turned at random. */
pr_patch random_patch(uint64_t *seed, family which, pr_patch_kind kind);

typedef enum { SHELL_TRIANGLES, SHELL_QUADS, SHELL_POLES, SHELL_BOX, SHELL_COUNT } shell;

/* A closed convex or nearly convex mesh that holds the ball of radius 0.6 round the origin. Free its items. */
patch_list closed_shell(shell which, int steps);

/* A random corner of the domain, point of its border, or point of its inside, as `number` % 3 is 0, 1 or 2. */
pr_uv corner_edge_or_inside(uint64_t *seed, pr_patch_kind kind, size_t number);

/* Stores each instruction set of this processor with the implicit solver, then subdivision, and counts them. */
size_t list_kernels(pr_commit_options kernels[4]);

/* One object, committed. `transform` and `options` may be NULL. */
pr_geometry *geometry_of(const pr_patch *patches, size_t count, const pr_transform *transform,
                         const pr_commit_options *options);

/* Fails unless the hit is in the domain, has the patch's normal, and is on the ray to 1e-11 of the patch's size, or to
 * 1e-9 if the ray is tangent. */
void assert_sound_hit(const pr_geometry *geometry, const pr_ray *ray, const pr_hit *hit);
