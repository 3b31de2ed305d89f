/* A finite-element model in the caller's arrays, for pr_world_from_cells. They mean what they do in a VTU file. */
#ifndef PATCHRAY_CELLS_H
#define PATCHRAY_CELLS_H

#include "base.h"

typedef struct {
    const char *name;
    const double *values; /* `components` for each row; NaN where there is none */
    size_t rows;          /* one for each node, or for each cell */
    size_t components;
    const char *const *component_names; /* or NULL; a tensor's are then in VTK's order */
} pr_field_array;

/* Cells that go by a name, as a file's groups do. Groups of one name are one. */
typedef struct {
    const char *name;
    const int64_t *cells; /* their places, from 0 */
    size_t cell_count;
} pr_cell_group;

typedef struct {
    size_t size; /* sizeof this struct; new fields go at the end */
    const pr_vec3 *nodes;
    size_t node_count;

    /* Cell i has the nodes connectivity[offsets[i]] to connectivity[offsets[i + 1] - 1], in VTK's order. */
    const uint8_t *types;   /* VTK's numbers, such as 24 for a tetrahedron of ten nodes */
    const int64_t *offsets; /* one more than there are cells; the first is 0 */
    size_t cell_count;
    const int64_t *connectivity;
    size_t connectivity_count;

    const pr_field_array *point_fields, *cell_fields;
    size_t point_field_count, cell_field_count;

    const pr_cell_group *groups;
    size_t group_count;

    /* The pr_cell_arrays of another block of the model, with nodes and fields of its own; or NULL. A field has no value
     * on the blocks that lack it. */
    const void *next;

    bool in_gmsh_order; /* the Lagrange cells, of types 69 to 73, have their nodes in Gmsh's order instead */
} pr_cell_arrays;

#endif
