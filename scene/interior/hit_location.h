/* Where in the model a hit is, whether on a patch, a section or a level set, and the value there. */
#pragma once

#include "scene/interior/cutaway.h"

typedef struct {
    uint32_t object;       /* the hit's or, on the cap of one of the scene's cuts, the one that is cut there */
    bool is_inside;        /* the model, and not on its surface */
    pr_cell_point in_cell; /* if it is inside; the cell may be PR_NO_INDEX */
} pr_hit_location;

/* For the ray that gave the hit. Off a patch, the point's du and dv are any two tangents at right angles. */
pr_surface_point pr_locate_hit(const pr_cutaway *cutaway, const pr_ray *ray, const pr_intersection *hit,
                               pr_hit_location *location);

/* `quantities` has one for each mesh, or is NULL. */
static inline bool pr_location_has_value(const pr_scene *scene, const pr_quantity *quantities,
                                         const pr_hit_location *location)
{
    return quantities && quantities[scene->objects.items[location->object].mesh].field &&
           !(location->is_inside && location->in_cell.cell == PR_NO_INDEX);
}

/* For a location that has one. Also stores the gradient in the world, unless that is NULL. */
double pr_location_value(const pr_scene *scene, const pr_quantity *quantities, const pr_intersection *hit,
                         const pr_hit_location *location, pr_vec3 *gradient);

/* The quantity at a hit; NaN for a miss, or where there is none. */
double pr_value_at_hit(const pr_cutaway *cutaway, const pr_quantity *quantities, const pr_ray *ray,
                       const pr_intersection *hit);

/* Traces rays for a caller outside the program. Unless `values`
 * is NULL, it gets the quantity at each hit, or NaN. */
void pr_trace_values(const pr_cutaway *cutaway, const pr_quantity *quantities, const pr_ray *rays, size_t count,
                     pr_hit *hits, double *values, unsigned threads);
