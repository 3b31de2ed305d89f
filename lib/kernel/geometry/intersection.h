/* A hit as the inside of the code has it. The public pr_hit is made from one as it leaves. */
#pragma once

#include <patchray/trace.h>

#include <math.h>

typedef enum { PR_ON_PATCH, PR_ON_SECTION, PR_ON_LEVEL_SET, PR_ON_ARROW, PR_ON_STREAMLINE } pr_intersection_kind;

/* On a patch, the members mean what a pr_hit's do. Inside a model, `patch` is the cell or UINT32_MAX, and (u,v,w) are
 * that cell's reference coordinates. On an arrow or a streamline, they are those of the point that it stands for. */
typedef struct {
    double t, u, v, w;
    pr_vec3 normal;
    uint32_t object, patch, degree;
    pr_intersection_kind kind;
} pr_intersection;

#define PR_MISS ((pr_intersection){.t = INFINITY, .object = PR_NO_OBJECT})

static inline bool pr_is_on_glyph(const pr_intersection *hit)
{
    return hit->kind == PR_ON_ARROW || hit->kind == PR_ON_STREAMLINE;
}

/* A public hit inside a model has no patch, and u and v are 0. */
static inline pr_hit pr_public_hit(const pr_intersection *hit)
{
    if (hit->kind != PR_ON_PATCH)
        return (pr_hit){.t = hit->t, .normal = hit->normal, .object = hit->object, .patch = UINT32_MAX};
    return (pr_hit){hit->t, hit->u, hit->v, hit->normal, hit->object, hit->patch, hit->degree, 0};
}
