/* A panorama that surrounds the scene: longitude across, with +x in the middle, and from +z down to -z. */
#pragma once

#include "lib/patch/patch.h"
#include "renderer/core/sampling/distribution.h"
#include "renderer/image/image.h"

typedef struct {
    pr_image image;
    pr_color tint;
    double turn; /* about z, in radians */
    /* Directions are chosen on a grid of cells: first a row, then a cell of it. */
    size_t columns;
    pr_distribution rows;
    double *cell_bounds;
    double mean; /* of the radiance over the sphere; if 0, don't sample */
} pr_environment;

/* Free it whether or not this succeeds. */
pr_status pr_environment_create(const pr_background *background, pr_environment *environment, pr_error *error);
void pr_environment_free(pr_environment *environment);

/* The radiance that comes from `direction`, and the density with which pr_environment_sample gives that direction. */
pr_color pr_environment_radiance(const pr_environment *environment, pr_vec3 direction, double *density);

/* Returns the radiance from the direction that it chooses. */
pr_color pr_environment_sample(const pr_environment *environment, pr_uv at, pr_vec3 *direction, double *density);
