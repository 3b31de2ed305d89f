/* Several meshes in one space: a linear mesh and its quadratic copy, say, or two meshes of one region.
 *
 * Cells of different meshes that have the same corners are twins. Of these, and of meshes that cover each other, one is
 * drawn. A field is carried over to the meshes that lack it, so that it doesn't matter which. */
#pragma once

#include "lib/tree/tree.h"
#include "scene/dataset/quantity.h"

typedef struct {
    uint32_t first_cell, end_cell;
    int dimension, degree; /* the highest */
    double measure;        /* its area or volume, roughly */
    bool doubled;          /* it lies within others, whose cells are not its twins */
    size_t first_overlap, end_overlap;
} pr_coincident_mesh;

/* The share of a mesh that lies within the `host` mesh, and has no twins there. */
typedef struct {
    uint32_t host;
    double share;
} pr_overlap;

struct pr_coincidence {
    PR_ARRAY(pr_coincident_mesh) meshes;
    PR_ARRAY(pr_overlap) overlaps;
    uint32_t *mesh_of;   /* each cell */
    uint32_t *next_twin; /* of each cell, in a ring */
    pr_tree tree;        /* over the cells */
    double copy_distance;
};

/* Gives the cell set its coincidence, if any of the meshes that start at the set's `mesh_starts` lie in each other. */
pr_status pr_find_coincidence(pr_dataset *dataset, pr_error *error);

/* Where a field's values in a cell are from. */
static inline int pr_origin_in(const pr_cell_set *set, const pr_field *field, uint32_t cell)
{
    return field->origins.count > 0 ? field->origins.items[set->coincidence->mesh_of[cell]] : PR_FROM_FILE;
}

/* The corner of `twin` that is at each corner of `cell`. False if they are no twins. */
bool pr_match_corners(const pr_cell_set *set, uint32_t cell, uint32_t twin, double tolerance, int matches[8]);

/* The distance within which a point counts as being in a cell, or at its corner. */
double pr_coincidence_tolerance(const pr_cell_set *set, uint32_t cell);

/* The box of a cell's nodes, with room for it to bulge. */
pr_box pr_loose_cell_box(const pr_cell_set *set, uint32_t cell);

/* Of cells whose `states` have neither mark, gives `covered` to those that another mesh is drawn in place of, and
 * `hidden` to the twins of hidden ones. A mesh that holds `warp` exactly comes first; that may be NULL. False if memory
 * ran out. */
bool pr_choose_meshes(const pr_cell_set *set, const pr_field *warp, uint8_t hidden, uint8_t covered, uint8_t *states);
