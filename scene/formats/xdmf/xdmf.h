/* What the parts of the reader of XDMF share. Their errors name the file and the line. */
#pragma once

#include "scene/formats/store/stored_mesh.h"
#include "scene/formats/xdmf/items.h"

/* A grid that has cells, and not other grids. */
typedef struct {
    pr_xdmf_node *node, *topology, *geometry;
    const pr_xdmf_node *spatial; /* the spatial collection that holds it, or NULL */
    bool has_time;
    double time;
    int64_t number; /* its place in its series */
} pr_xdmf_grid;

/* A topology on a geometry, as part of the builder. Many grids may share one. */
typedef struct {
    const pr_xdmf_grid *grid;      /* the first of those */
    size_t first_rows[2], rows[2]; /* by location */
    size_t first_cell, cell_count; /* in the builder */
    size_t first_line, line_count; /* likewise */
} pr_xdmf_body;

typedef struct {
    const pr_xdmf_grid *grid;
    pr_xdmf_node *node;
    uint32_t field;
} pr_xdmf_values;

typedef struct {
    pr_dataset_builder *builder;
    pr_xdmf_tree tree;
    pr_xdmf_items items;
    pr_numbers numbers, spare;

    PR_ARRAY(pr_xdmf_grid) grids;
    bool repeats_times;            /* so only their places tell a series' steps apart */
    PR_ARRAY(size_t) always_shown; /* of the grids */
    PR_ARRAY(pr_xdmf_values) attributes;
    size_t timed_attributes;   /* these come first, and the others hold at every step */
    pr_index_map latest_grids; /* by field */
    pr_strings left_out;       /* the names of those that are no fields */

    pr_blocks latest; /* the step that the rest is of */
    pr_stored_mesh mesh;
    PR_ARRAY(pr_xdmf_body) bodies;
    pr_index_map bodies_by_elements, bodies_by_nodes, bodies_by_cells;
} pr_xdmf;

/* Lists the grids of a document, but for those of steps that are not written yet. */
pr_status pr_xdmf_list_grids(pr_xdmf *xdmf, pr_xdmf_node *document);

/* Finds the body that has a grid's nodes and cells. If there is none, it is added or, unless `adds`, NULL. The pointer
 * holds until a body is added. */
pr_status pr_xdmf_find_body(pr_xdmf *xdmf, const pr_xdmf_grid *grid, bool adds, const pr_xdmf_body **body);

void pr_xdmf_forget_bodies(pr_xdmf *xdmf);

pr_status pr_xdmf_read_step(void *reader, pr_blocks blocks);

/* Passes `status` on. No array is kept between calls, and each lists the files that it opens. */
static inline pr_status pr_xdmf_end_call(pr_xdmf *xdmf, pr_status status)
{
    pr_numbers_free(&xdmf->numbers);
    pr_numbers_free(&xdmf->spare);
    pr_xdmf_close_file(&xdmf->items);
    return status;
}

/* False unless the grid is structured. `sizes` count its nodes along x, y and z. */
bool pr_xdmf_grid_sizes(const pr_xdmf_grid *grid, size_t sizes[3]);

/* Fills `numbers` with `axes` coordinates for each node. */
pr_status pr_xdmf_read_nodes(pr_xdmf *xdmf, const pr_xdmf_grid *grid, size_t *axes);

/* Once the mesh has the grid's nodes, this gives the numbers that make its cells: the sizes, if it is structured. */
pr_status pr_xdmf_read_topology(pr_xdmf *xdmf, const pr_xdmf_grid *grid, pr_numbers *numbers);

/* Whether two grids would make the same cells of `length` such numbers. */
bool pr_xdmf_same_type(const pr_xdmf_grid *a, const pr_xdmf_grid *b, size_t length);

/* From those in `numbers`. Its errors give no place. */
pr_status pr_xdmf_add_cells(pr_xdmf *xdmf, const pr_xdmf_grid *grid);

/* An attribute that is a finite-element function of FEniCS's. The first is false for one that can't be read. */
bool pr_xdmf_describe_checkpoint(const pr_xdmf_grid *grid, const pr_xdmf_node *attribute, pr_field_location *location,
                                 size_t *components);
pr_status pr_xdmf_read_checkpoint(pr_xdmf *xdmf, pr_xdmf_node *attribute, const pr_xdmf_body *body, pr_field *field);

/* How many nodes or cells the XML says that a grid has, or 0. */
size_t pr_xdmf_stated_rows(const pr_xdmf_grid *grid, pr_field_location location);
