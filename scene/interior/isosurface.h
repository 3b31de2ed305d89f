/* The level sets of a quantity in the volume cells of one mesh. */
#pragma once

#include "lib/cell/level_set.h"
#include "scene/skin/mesh.h"

typedef struct pr_isosurface pr_isosurface;

/* What became of one level. */
typedef struct {
    size_t parts;       /* that may hold some of it */
    size_t level_cells; /* where the quantity equals it all over, which are left out */
    size_t spikes;      /* see pr_is_spike; they are left out too */
} pr_level_report;

/* Adds to the report for each level. The mesh must outlive the isosurface. Destroy it whether or not this succeeds. */
pr_status pr_isosurface_create(const pr_mesh *mesh, const pr_quantity *quantity, const double *levels,
                               size_t level_count, pr_level_report *reports, pr_isosurface **isosurface,
                               pr_error *error);

/* `isosurface` may be NULL. */
void pr_isosurface_destroy(pr_isosurface *isosurface);

typedef struct {
    uint32_t cell; /* PR_NO_INDEX if the ray misses */
    pr_level_hit in_cell;
} pr_isosurface_hit;

/* Lowers each ray's t_max to its hit: the nearest, unless `any` will do. */
void pr_isosurface_trace(const pr_isosurface *isosurface, pr_ray *rays, size_t count, bool any,
                         pr_isosurface_hit *hits);
