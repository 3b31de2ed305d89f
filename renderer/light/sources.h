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
    const pr_lighting *lighting;
    const pr_axes *studio;
    const pr_cutaway *cutaway;
    const pr_vec3 *points;
    bool sharp; /* each lamp's light comes from its centre */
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

/* The sources are numbered: all the wide ones as one, if there are any, and then the lamps. */
static inline size_t source_count(const pr_lighting *lighting)
{
    return lighting->has_wide_sources + lighting->lamps.count;
}

/* How many of them, from the first, aren't minor lamps. */
static inline size_t major_source_count(const pr_lighting *lighting)
{
    return source_count(lighting) - lighting->minor_lamp_count;
}

static inline void sample_source(const light_query *query, size_t source, vlight *light)
{
    const pr_lighting *lighting = query->lighting;
    const pr_lamp *lamp =
        source < lighting->has_wide_sources ? NULL : &lighting->lamps.items[source - lighting->has_wide_sources];
    light->direction = light->weight = v3_grey(light->density = vsplat(0));
    light->is_local = (vint){0};
    if (lamp && lamp->kind == PR_LIGHT_DISTANT) {
        sample_distant_lamp(query, lamp, light);
        return;
    }
    FOR_LANES (lane, query->active) {
        const pr_incident_light one = lamp ? pr_point_lamp_light(lamp, query->points[lane])
                                           : pr_sample_wide_sources(lighting, query->cutaway, query->points[lane],
                                                                    sample_in_lane(&query->sample, lane));
        light_set(light, lane, &one);
    }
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
