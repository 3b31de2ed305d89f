/* A light that is no part of the geometry. It hides nothing, and only a path's own ray can meet it. */
#pragma once

#include <patchray/trace.h>

#include "lib/patch/patch.h"
#include "renderer/core/sampling/axes.h"
#include "scene/description/appearance.h"

typedef struct {
    pr_light_kind kind;
    pr_color strength;
    pr_axes axes; /* z points to a distant lamp, and the way that an area or a spot shines */

    /* Of a distant lamp. */
    double drop;       /* 1 - cos of its angular radius; 0 if it is a single direction */
    pr_color radiance; /* within that radius */
    bool in_studio;    /* its axes are in the studio's frame, which turns with the camera */

    /* Of the others, which are local. */
    bool is_hidden; /* from the camera */
    pr_vec3 position;
    double half_sizes[2];              /* along x and y, of an area's rectangle or a spot's disc */
    double area;                       /* of that; 0 if it is a point */
    double outer_cosine, inner_cosine; /* between which a spot fades */
} pr_lamp;

pr_lamp pr_lamp_of(const pr_light *light);

/* Maps the unit square evenly onto a local lamp. */
pr_vec3 pr_lamp_place(const pr_lamp *lamp, pr_uv at);

/* How far a ray of unit direction goes to the front of a lamp that has an area; INFINITY if it misses. */
double pr_lamp_distance(const pr_lamp *lamp, const pr_ray *ray);

/* The share of its strength that a local lamp sends at this cosine from its z. A spot's disc is as bright as a point
 * would be, except from near its edge, where that would take an endless radiance. */
static inline double pr_lamp_profile(const pr_lamp *lamp, double cosine)
{
    if (lamp->kind == PR_LIGHT_POINT)
        return 1;
    if (lamp->kind == PR_LIGHT_AREA)
        return pr_max(cosine, 0);
    if (!(cosine > lamp->outer_cosine))
        return 0;
    const double x =
        cosine < lamp->inner_cosine ? (cosine - lamp->outer_cosine) / (lamp->inner_cosine - lamp->outer_cosine) : 1;
    return x * x * (3 - 2 * x) * (lamp->area > 0 ? pr_min(10 * cosine, 1) : 1);
}
