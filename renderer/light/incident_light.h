/* The light that arrives at a point: sampling it, and the density of having sampled it. */
#ifndef PR_LIGHT_INCIDENT_LIGHT_H
#define PR_LIGHT_INCIDENT_LIGHT_H

#include "renderer/renderer.h"

typedef struct {
    pr_vec3 direction; /* toward the light, at unit length */
    pr_color weight;   /* the radiance over the density; black if nothing arrives */
    double density;    /* for each unit of solid angle; 0 for light from a single direction */
    bool is_local;
    pr_vec3 end; /* where a shadow ray to a local light stops */
} pr_incident_light;

/* Samples the sources that take the first `share` of the odds, which must be above 0. */
pr_incident_light pr_sample_light(const pr_renderer *renderer, pr_vec3 point, double share, pr_uv at);

/* All of a lamp's light, as if from its centre. */
pr_incident_light pr_lamp_incidence(const pr_renderer *renderer, const pr_lamp *lamp, pr_vec3 point);

/* Cuts short an endless ray toward the light, so that it is occluded just if the light is hidden. */
static inline pr_ray pr_shadow_ray(pr_ray ray, const pr_incident_light *light)
{
    /* The end is clear of the light's surface; the margin is for the rounding of a long ray. */
    return light->is_local ? (pr_ray){ray.origin, pr_sub(light->end, ray.origin), 0, 1 - 1e-9} : ray;
}

/* The density with which sampling all sources would have given a ray, of unit direction, that hit an emitter. */
double pr_emitter_density(const pr_renderer *renderer, const pr_ray *ray, const pr_hit *hit,
                          const pr_surface_point *point);

/* The density with which sampling all sources gives a direction within a distant lamp; 0 for any other direction. */
double pr_lamp_density(const pr_renderer *renderer, size_t lamp, pr_vec3 direction);

/* The background's radiance, less the lamps, and the density with which sampling all sources gives its direction. */
pr_color pr_background_radiance(const pr_renderer *renderer, pr_vec3 direction, double *density);

/* The ambient radiance from `direction`. For 2/3 of a normal, it is the cosine-weighted mean about that normal. */
static inline pr_color pr_ambient_radiance(const pr_renderer *renderer, pr_vec3 direction)
{
    const pr_lighting *lighting = &renderer->prepared->lighting;
    return pr_color_add_scaled(lighting->ambient, lighting->ambient_slope,
                               (float)pr_dot(renderer->studio.y, direction));
}

#endif
