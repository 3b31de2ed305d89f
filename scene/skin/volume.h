/* A mesh's volume: a tree over the cells that are shown, for finding the one that holds a point. */
#pragma once

#include "lib/cell/cell_tree.h"
#include "lib/cell/invert.h"
#include "scene/dataset/cell_nets.h"
#include "scene/skin/mesh.h"

typedef struct pr_volume {
    pr_cell_nets nets;
    pr_cell_tree tree;
    const pr_mesh *mesh;
    pr_box box;        /* round the cells */
    uint8_t *kinds;    /* a cell_kind for each cell */
    bool has_spikes;   /* see pr_is_spike; in those a point may not be found */
    double tolerance;  /* a point this near to a cell is in it: 1e-9 of the mesh's size, plus rounding */
    double node_error; /* its mesh's pr_node_error */
} pr_volume;

/* How far the rounding of the file's coordinates may have moved a face, for a mesh in `hull`. A node may be off in each
 * of three directions, and between the nodes of a curved face the errors add up. */
static inline double pr_node_error(const pr_mesh *mesh, pr_box hull)
{
    return pr_box_is_empty(hull) ? 0
                                 : 3 * mesh->dataset.precision * pr_max(pr_max_norm(hull.min), pr_max_norm(hull.max));
}

/* Gives the mesh's volume, which the first call builds and the mesh then keeps. Any thread may call it. */
pr_status pr_mesh_volume(const pr_mesh *mesh, const pr_volume **volume, pr_error *error);

/* `volume` may be NULL. */
void pr_volume_destroy(pr_volume *volume);

typedef struct {
    uint32_t cell; /* PR_NO_INDEX if there is none */
    pr_preimage preimage;
} pr_cell_location;

enum { PR_POINT_BATCH = 512 };

/* For each of at most that many points, the cell that holds it, or else the nearest within its distance. A surface cell
 * counts only if `surfaces_too`, and then only where there is no volume cell. A point in the gap between a warped quad
 * and two triangles is in the quad's cell. With `surfaces_too`, a beam's part counts only where there is no other cell,
 * and that of the nearest axis comes first. */
void pr_volume_locate(const pr_volume *volume, const pr_near_point *points, size_t count, bool surfaces_too,
                      pr_cell_location *locations);
