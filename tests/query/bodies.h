/* Closed shapes for the query tests, and a scene to put them in. */
#pragma once

#include <patchray/locate.h>
#include <patchray/measure.h>
#include <patchray/solid.h>

#include "lib/base/array.h"
#include "lib/base/transform.h"
#include "tests/support/check.h"
#include "tests/support/random.h"

typedef PR_ARRAY(pr_patch) shape;

/* The patch whose nodes, at the corners and halfway between them, are `surface` at those (u,v) of `region`. */
typedef pr_vec3 surface_function(double u, double v, int variant);
pr_patch patch_through(pr_patch_kind kind, surface_function *surface, int variant, pr_region region);

/* Each faces outward, and is cut into `across` x `across` squares a face, or twice as many triangles. */
shape cube(pr_patch_kind kind, int across);     /* from -1 to 1 */
shape ball(pr_patch_kind kind, int across);     /* its nodes are on the unit sphere */
shape globe(int across);                        /* the same, with edges that are collapsed at the poles */
shape torus(pr_patch_kind kind, int across);    /* of radii 1 and 0.4, about z */
shape cylinder(pr_patch_kind kind, int across); /* of radius 1, from z = -1 to 1 */
shape pillow(int across);                       /* exactly |z| <= (1 - x^2)(1 - y^2) */
shape square(void);                             /* open: from -1 to 1 in z = 0, facing up */

pr_transform moved(double x, double y, double z);
pr_transform scaled_then_moved(pr_vec3 factors, pr_vec3 offset);
pr_transform turned_then_moved(uint64_t *seed, pr_vec3 offset);

typedef struct {
    shape patches;
    pr_transform placement;
} placed_shape;

/* A committed geometry of these objects, whose shapes it frees. */
pr_geometry *geometry_of(const placed_shape *objects, size_t count);
#define GEOMETRY(...)                                                                                                  \
    geometry_of((placed_shape[]){__VA_ARGS__}, sizeof((placed_shape[]){__VA_ARGS__}) / sizeof(placed_shape))

/* Makes one solid of the first two objects. */
void combine(pr_geometry *geometry, pr_solid_kind kind);

pr_measures measures_of(const pr_geometry *geometry);
pr_locator *locator_of(const pr_geometry *geometry);
pr_location location_of(const pr_locator *locator, pr_vec3 point);
pr_nearest_point nearest_to(const pr_locator *locator, pr_vec3 point);
