/* Light that is found one point at a time: that of point lamps, emitters and the environment. */
#pragma once

#include "renderer/light/lighting.h"
#include "scene/interior/cutaway.h"

typedef struct {
    pr_vec3 direction; /* toward the light, at unit length */
    pr_color weight;   /* the radiance over the density; black if nothing arrives */
    double density;    /* for each unit of solid angle; 0 for light from a single direction */
    bool is_local;
    pr_vec3 end; /* where a shadow ray to a local light stops */
} pr_incident_light;

pr_incident_light pr_point_lamp_light(const pr_lamp *lamp, pr_vec3 point);

/* Samples the emitters and the environment, of which there must be some. */
pr_incident_light pr_sample_wide_sources(const pr_lighting *lighting, const pr_cutaway *cutaway, pr_vec3 point,
                                         pr_uv at);

/* The density with which that would have given a ray, of unit direction, that hit an emitter. */
double pr_emitter_density(const pr_lighting *lighting, const pr_cutaway *cutaway, const pr_ray *ray,
                          const pr_intersection *hit, const pr_surface_point *point);

/* The environment's radiance, and the density with which pr_sample_wide_sources gives its direction. */
pr_color pr_background_radiance(const pr_lighting *lighting, pr_vec3 direction, double *density);
