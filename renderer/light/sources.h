/* The light that arrives at a point in each lane: from the lamps, from one sample of the emitters and the environment,
 * and from a plain background. */
#pragma once

#include "renderer/core/sampling/directions.h"
#include "renderer/core/sampling/sampler.h"
#include "renderer/core/vcolor.h"
#include "renderer/light/incident_light.h"

/* A pr_incident_light in each lane. */
typedef struct {
    vfloat3 direction, weight;
    vfloat density;
    vint is_local;
    pr_vec3 ends[VLANES]; /* set only where it is local */
} vlight;

/* The points that light is wanted for. */
typedef struct {
    vint active;
    vsample sample;
    vuint sample_numbers; /* among their pixels' samples */
    const pr_lighting *lighting;
    const pr_axes *studio;
    const pr_cutaway *cutaway;
    const pr_vec3 *points;
    unsigned wide_count; /* how many points of the wide sources each lane takes */

    /* Fast mode: each lamp's light comes from its centre, and the wide sources' from their fixed points. */
    bool sharp;
    unsigned pixel_points; /* roughly how many of those a pixel takes in all */
} light_query;

static inline void light_set(vlight *lights, unsigned lane, const pr_incident_light *light)
{
    v3_set_vector(&lights->direction, lane, light->direction);
    v3_set_color(&lights->weight, lane, light->weight);
    vset(&lights->density, lane, (float)light->density);
    ((int32_t *)&lights->is_local)[lane] = -light->is_local;
    lights->ends[lane] = light->end;
}

static inline pr_vec3 lamp_axis(const pr_axes *studio, const pr_lamp *lamp, pr_vec3 axis)
{
    return lamp->in_studio ? pr_to_world(studio, axis) : axis;
}

/* The density of the samples of a distant lamp that has a size. */
static inline float lamp_density(const pr_lamp *lamp)
{
    return (float)(1 / (2 * PR_PI * lamp->drop));
}

static inline void sample_distant_lamp(const light_query *query, const pr_lamp *lamp, vlight *light)
{
    const vfloat3 centre = v3_of_vector(lamp_axis(query->studio, lamp, lamp->axes.z));
    if (query->sharp || lamp->drop == 0) {
        light->direction = centre;
        light->weight = v3_of_color(lamp->strength);
        return;
    }
    const vaxes axes = {v3_of_vector(lamp_axis(query->studio, lamp, lamp->axes.x)),
                        v3_of_vector(lamp_axis(query->studio, lamp, lamp->axes.y)), centre};
    light->direction =
        to_world(&axes, sample_cap(unit_of(query->sample.u), unit_of(query->sample.v), vsplat((float)lamp->drop)));
    light->weight = v3_of_color(pr_color_scale(lamp->radiance, 1 / lamp_density(lamp)));
    light->density = vsplat(lamp_density(lamp));
}

/* The sources are numbered: the points of the wide ones, and then the lamps. */
static inline size_t source_count(const light_query *query)
{
    return query->wide_count + query->lighting->lamps.count;
}

/* How many of them, from the first, aren't minor lamps. */
static inline size_t major_source_count(const light_query *query)
{
    return source_count(query) - query->lighting->minor_lamp_count;
}

/* NULL for a point of the wide sources. */
static inline const pr_lamp *source_lamp(const light_query *query, size_t source)
{
    return source < query->wide_count ? NULL : &query->lighting->lamps.items[source - query->wide_count];
}

/* A fixed point stands for a piece of an emitter, and is never brighter than a disc of that area could be. */
static inline void set_fixed_light(const light_query *query, size_t source, vlight *lights, unsigned lane)
{
    const size_t number = (size_t)query->sample_numbers[lane] * query->wide_count + source;
    const pr_light_point *point = &query->lighting->fixed_points[number % PR_FIXED_POINTS];
    if (!(point->density > 0) || !pr_light_is_shown(query->cutaway, point))
        return;
    const pr_incident_light light =
        pr_light_at(point, query->points[lane], 1 / (PR_PI * point->density * query->pixel_points));
    light_set(lights, lane, &light);
}

static inline void set_local_lamp_light(const light_query *query, const pr_lamp *lamp, vlight *lights, unsigned lane)
{
    pr_light_point point = pr_lamp_point(lamp, sample_in_lane(&query->sample, lane));
    if (query->sharp)
        point.place = lamp->position;
    const pr_incident_light light = pr_light_at(&point, query->points[lane], query->sharp ? lamp->area / PR_PI : 0);
    light_set(lights, lane, &light);
}

static inline void sample_source(const light_query *query, size_t source, vlight *light)
{
    const pr_lamp *lamp = source_lamp(query, source);
    light->direction = light->weight = v3_grey(light->density = vsplat(0));
    light->is_local = (vint){0};
    if (lamp && lamp->kind == PR_LIGHT_DISTANT) {
        sample_distant_lamp(query, lamp, light);
        return;
    }
    FOR_LANES (lane, query->active)
        if (lamp) {
            set_local_lamp_light(query, lamp, light, lane);
        } else if (query->sharp) {
            set_fixed_light(query, source, light, lane);
        } else {
            const pr_incident_light one = pr_sample_wide_sources(query->lighting, query->cutaway, query->points[lane],
                                                                 sample_in_lane(&query->sample, lane));
            light_set(light, lane, &one);
        }
    if (!lamp && query->sharp)
        light->weight = v3_scale(light->weight, vsplat(1 / (float)query->wide_count));
}

/* Where a direction lies within a distant lamp. Between unit vectors, 1 - cos is half the squared distance, which keeps
 * its digits for a small lamp. */
static inline vint lamp_covers(const pr_axes *studio, const pr_lamp *lamp, vfloat3 direction)
{
    const vfloat3 miss = v3_sub(direction, v3_of_vector(lamp_axis(studio, lamp, lamp->axes.z)));
    return v3_dot(miss, miss) < (float)(2 * lamp->drop);
}

/* The ambient radiance from `direction`. For 2/3 of a normal, it is the cosine-weighted mean about that normal. */
static inline vfloat3 ambient_radiance(const pr_lighting *lighting, const pr_axes *studio, vfloat3 direction)
{
    return v3_add_scaled(v3_of_color(lighting->ambient), v3_of_color(lighting->ambient_slope),
                         v3_dot(v3_of_vector(studio->y), direction));
}
