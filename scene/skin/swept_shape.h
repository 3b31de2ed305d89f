/* Giving the parts of a mesh's sweeps their bulk. See dataset/sweeps.h.
 *
 * They take no part in the search for the boundary, where they would be welded to whatever they touch. So they are
 * made apart, each with nodes of its own, and are added to the shape afterwards with the faces that can be seen. */
#pragma once

#include "scene/skin/mesh.h"

typedef struct {
    pr_mesh *mesh;
    const pr_sweeps *sweeps;
    pr_cell_set parts; /* with no types: each has that of the dataset's cell */
    pr_boundary faces;
} pr_swept_shape;

/* For a mesh whose shape has been warped, and nothing more. It then has only the file's cells. All of these return
 * false if memory ran out. Free `swept` either way. */
bool pr_sweep_shape(pr_mesh *mesh, pr_swept_shape *swept);

bool pr_add_swept_shape(const pr_swept_shape *swept, pr_boundary *boundary);
void pr_swept_shape_free(pr_swept_shape *swept);

/* Sets the states of the parts that are not drawn, and of the cells that parts are drawn in place of. Probes find both.
 */
void pr_mark_swept_cells(pr_mesh *mesh);

/* The rest is for the kinds of sweeps. */

/* Each adds the parts of its kind, in their order. */
bool pr_thicken_shells(pr_swept_shape *swept);
bool pr_sweep_hosted_beams(pr_swept_shape *swept);
bool pr_sweep_lines(pr_swept_shape *swept);

/* The coefficients of a part in `set`, which is the dataset's or the warped shape. */
void pr_load_part(const pr_swept_shape *swept, const pr_cell_set *set, uint32_t cell, pr_vec3 *points);

/* Adds the next part, given a point and a weight at each point of its lattice. `weights` may be NULL. */
bool pr_add_part(pr_swept_shape *swept, const pr_vec3 *points, const double *weights);

/* Adds the faces of one of a beam's parts, but for the ends at which it goes on into another beam. */
bool pr_add_beam_faces(pr_swept_shape *swept, const pr_beam *beam, int part, const bool is_joined[2]);
