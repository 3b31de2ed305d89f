/* A point of a light, chosen without regard to what it is to shine on. */
#pragma once

#include "lib/simd/vfloat.h"
#include "renderer/light/lamp.h"

typedef struct {
    pr_vec3 place;       /* its position or, unless it is local, the unit direction to it */
    pr_vec3 normal;      /* at unit length, where it lies on a surface; or else zero */
    double error;        /* of a position on an emitter */
    double density;      /* of the choice, for each unit of area or of solid angle; 0 for a lamp with no size */
    pr_color color;      /* the strength of a lamp that is local or has no size; or else the radiance */
    uint32_t object;     /* an emitter's, or PR_NO_OBJECT */
    const pr_lamp *lamp; /* if it is on a local one */
    bool is_local;
} pr_light_point;

typedef struct {
    pr_vec3 direction; /* toward the light, at unit length */
    pr_color weight;   /* the radiance over the density; black if nothing arrives */
    double density;    /* for each unit of solid angle; 0 for light from a single direction */
    bool is_local;
    pr_vec3 end; /* where a shadow ray to a local light stops */
} pr_incident_light;

/* The point of a local lamp at `at` in the unit square. */
static inline pr_light_point pr_lamp_point(const pr_lamp *lamp, pr_uv at)
{
    pr_light_point point = {
        .place = lamp->position, .color = lamp->strength, .object = PR_NO_OBJECT, .lamp = lamp, .is_local = true};
    if (lamp->area > 0) {
        point.place = pr_lamp_place(lamp, at);
        point.normal = lamp->axes.z;
        point.density = 1 / lamp->area;
    }
    return point;
}

/* The light along a ray that reaches the point in the unit direction `direction`. `spread` is how much area across the
 * ray there, or how much solid angle if the light is distant, a unit of solid angle at the ray's start opens into.
 * Along a straight ray that is the squared distance, or 1. */
INLINE pr_incident_light pr_light_along(const pr_light_point *point, pr_vec3 direction, double spread)
{
    const double cosine = point->is_local ? fabs(pr_dot(point->normal, direction)) : 1;
    if (!(spread > 0) || (point->density > 0 && !(cosine > 0)))
        return (pr_incident_light){.direction = direction};
    const double density = point->density > 0 ? point->density * spread / cosine : 0;
    const double weight = point->lamp ? pr_lamp_profile(point->lamp, -pr_dot(point->lamp->axes.z, direction)) / spread
                                      : 1 / (density > 0 ? density : spread);
    const pr_color color = point->color;
    return (pr_incident_light){
        direction,
        {(float)(color.r * weight), (float)(color.g * weight), (float)(color.b * weight)},
        density,
        point->is_local,
        pr_add_scaled(point->place, point->normal, -copysign(point->error, pr_dot(point->normal, direction)))};
}

/* The light that comes straight to `place`. A light that is nearer than the root of `least_spread` counts as that far
 * away. */
INLINE pr_incident_light pr_light_at(const pr_light_point *point, pr_vec3 place, double least_spread)
{
    if (!point->is_local)
        return pr_light_along(point, point->place, 1);
    const pr_vec3 offset = pr_sub(point->place, place);
    return pr_light_along(point, pr_normalize(offset), pr_max(pr_dot(offset, offset), least_spread));
}
