/* A hit, made ready for shading. */
#pragma once

#include "renderer/transport/renderer.h"

typedef struct {
    pr_surface_point point;
    pr_vec3 facing; /* the true normal, on the side that the ray came from */
    pr_vec3 normal; /* the shading normal, on that side */
    double tilt;    /* how far the shading normal may lean on this patch; 0 if it is the true one */
    uint32_t material;
    const pr_finish *finish;
    pr_color color;  /* an emitter's is its radiance */
    float roughness; /* of the material, here */
    bool shows_field;
    double value; /* of the field, if it is shown */
    pr_hit_location location;
} pr_vertex;

void pr_vertex_at(const pr_renderer *renderer, const pr_ray *ray, const pr_intersection *hit, pr_vertex *vertex);
