/* Evaluating and cutting patches. */
#ifndef PR_PATCH_PATCH_H
#define PR_PATCH_PATCH_H

#include <patchray/patch.h>

#include "lib/base/vec3.h"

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

static inline int pr_point_count(const pr_patch *patch)
{
    return (int)patch->kind;
}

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

/* The weight of each control point, or control value, at (u,v). */
void pr_patch_weights(pr_patch_kind kind, double u, double v, double weights[9]);

pr_jet pr_patch_jet(const pr_patch *patch, double u, double v);

/* The patch that is `patch` over `region`. A quad's region must have along_u along u, and along_v along v. */
pr_patch pr_patch_restrict(const pr_patch *patch, const pr_region *region);

/* The same surface as a quad in (a,b). A triangle has (u,v) = (a (1 - b), b), so the edge b = 1 collapses. */
pr_patch pr_patch_as_quad(const pr_patch *patch);

/* `patch` in coordinates whose origin is at `origin`. */
pr_patch pr_patch_relative(const pr_patch *patch, pr_vec3 origin);

pr_patch pr_patch_transformed(const pr_patch *patch, const pr_transform *map);

/* The box round the control points, which holds the patch. */
pr_box pr_patch_hull_box(const pr_patch *patch);

/* Stores points whose convex hull holds the patch, with half the control points' overshoot, and counts them. */
int pr_patch_tight_hull(const pr_patch *patch, pr_vec3 points[16]);

#endif
