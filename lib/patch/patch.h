/* Evaluating and cutting patches. */
#pragma once

#include <patchray/patch.h>

#include "lib/base/vec3.h"

#include <string.h>

/* A patch as all the code here takes it: P = sum of B_i w_i p_i / sum of B_i w_i. Weights are positive, so the control
 * points bound a rational patch too. */
typedef struct {
    pr_patch_kind kind;
    bool rational; /* if not, the weights are not set */
    pr_vec3 points[9];
    double weights[9];
} pr_bezier;

/* Fails unless the weights are in the range that pr_geometry_add_rational_mesh states. */
pr_status pr_check_weights(const double *weights, int count, pr_error *error);

/* Gives a patch these weights, or none if they are NULL or, being equal, cancel. */
static inline void pr_set_weights(pr_bezier *patch, const double *weights)
{
    patch->rational = false;
    for (int i = 0; weights && i < 9; i++) {
        patch->weights[i] = weights[i < (int)patch->kind ? i : 0];
        patch->rational |= patch->weights[i] != weights[0];
    }
}

/* `weights` may be NULL. */
static inline pr_bezier pr_bezier_of(const pr_patch *patch, const double *weights)
{
    pr_bezier made;
    made.kind = patch->kind;
    memcpy(made.points, patch->points, sizeof made.points);
    pr_set_weights(&made, weights);
    return made;
}

/* One of a list of patches, which has nine weights for each, or none. */
static inline pr_bezier pr_bezier_in(const pr_patch *patches, const double *weights, size_t index)
{
    return pr_bezier_of(&patches[index], weights ? &weights[9 * index] : NULL);
}

static inline pr_patch pr_without_weights(const pr_bezier *patch)
{
    pr_patch made;
    made.kind = patch->kind;
    memcpy(made.points, patch->points, sizeof made.points);
    return made;
}

static inline double pr_weight(const pr_bezier *patch, int point)
{
    return patch->rational ? patch->weights[point] : 1;
}

typedef struct {
    double u, v;
} pr_uv;

/* Part of a patch's domain: the image of the whole under (s,t) -> origin + s along_u + t along_v. */
typedef struct {
    pr_uv origin, along_u, along_v;
} pr_region;

#define PR_WHOLE_REGION ((pr_region){{0, 0}, {1, 0}, {0, 1}})

/* A position and its first derivatives. */
typedef struct {
    pr_vec3 position, du, dv;
} pr_jet;

/* These two need no weights, and so take a pr_patch or a pr_bezier. The box round the control points holds the patch.
 */
#define pr_point_count(patch) ((int)(patch)->kind)
#define pr_patch_hull_box(patch) pr_box_round((patch)->points, pr_point_count(patch))

pr_box pr_box_round(const pr_vec3 *points, int count);

static inline int pr_edge_count(pr_patch_kind kind)
{
    return kind == PR_TRIANGLE ? 3 : 4;
}

static inline pr_uv pr_domain_centre(pr_patch_kind kind)
{
    return kind == PR_TRIANGLE ? (pr_uv){1.0 / 3, 1.0 / 3} : (pr_uv){0.5, 0.5};
}

/* How far (u,v) is from the domain's border: negative outside. */
static inline double pr_domain_margin(pr_patch_kind kind, double u, double v)
{
    return pr_min(pr_min(u, v), kind == PR_TRIANGLE ? 1 - u - v : 1 - pr_max(u, v));
}

/* The point of the domain nearest to `at`. */
pr_uv pr_domain_clamp(pr_patch_kind kind, pr_uv at);

/* The corner where an edge starts. Edges run anticlockwise in (u,v), from (0,0). */
pr_uv pr_domain_corner(pr_patch_kind kind, int edge);

/* The indices of an edge's control points: its start, its middle and its end. */
const int *pr_edge_points(pr_patch_kind kind, int edge);

static inline pr_uv pr_region_map(const pr_region *region, double s, double t)
{
    return (pr_uv){region->origin.u + s * region->along_u.u + t * region->along_v.u,
                   region->origin.v + s * region->along_u.v + t * region->along_v.v};
}

/* One of the four parts, numbered from 0, that `region` falls into when its edges are halved. */
pr_region pr_region_quarter(pr_patch_kind kind, const pr_region *region, int quarter);

/* The Bernstein polynomial of each control point, or control value, at (u,v). */
void pr_patch_basis(pr_patch_kind kind, double u, double v, double basis[9]);

/* As pr_patch_point and pr_patch_normal. */
pr_vec3 pr_bezier_point(const pr_bezier *patch, double u, double v);
pr_vec3 pr_bezier_normal(const pr_bezier *patch, double u, double v);

pr_jet pr_patch_jet(const pr_bezier *patch, double u, double v);

/* The patch that is `patch` over `region`. A quad's region must have along_u along u, and along_v along v. */
pr_bezier pr_patch_restrict(const pr_bezier *patch, const pr_region *region);

/* The same surface as a quad in (a,b). A triangle has (u,v) = (a (1 - b), b), so the edge b = 1 collapses. */
pr_bezier pr_patch_as_quad(const pr_bezier *patch);

/* `patch` in coordinates whose origin is at `origin`. */
pr_bezier pr_patch_relative(const pr_bezier *patch, pr_vec3 origin);

pr_bezier pr_patch_transformed(const pr_bezier *patch, const pr_transform *map);
