/* A mesh's volume: a tree over the cells that are shown, for finding the one that holds a point. */
#ifndef PR_INTERIOR_VOLUME_H
#define PR_INTERIOR_VOLUME_H

#include "lib/cell/invert.h"
#include "scene/skin/mesh.h"

typedef struct pr_volume pr_volume;

/* Gives the mesh's volume, which the first call builds and the mesh then keeps. Any thread may call it. */
pr_status pr_mesh_volume(const pr_mesh *mesh, const pr_volume **volume, pr_error *error);

/* `volume` may be NULL. */
void pr_volume_destroy(pr_volume *volume);

/* A point within this distance of a cell is in it: 1e-9 of the mesh's size, plus rounding. */
double pr_volume_tolerance(const pr_volume *volume);

typedef struct {
    uint32_t cell; /* PR_NO_INDEX if there is none */
    pr_preimage preimage;
} pr_cell_location;

/* The cell that holds a point, or else the nearest within `distance`. A surface cell counts only if `surfaces_too`, and
 * then only where there is no volume cell. */
pr_cell_location pr_volume_locate(const pr_volume *volume, pr_vec3 point, double distance, bool surfaces_too);

#endif
