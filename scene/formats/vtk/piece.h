/* A piece of a VTK data set: the arrays that either VTK format holds, and how they become cells and fields. */
#ifndef PR_VTK_PIECE_H
#define PR_VTK_PIECE_H

#include "scene/dataset/builder/builder.h"
#include "scene/formats/vtk/array.h"

/* An unstructured grid has the first list of cells, and polygonal data the others. Cell fields follow this order. */
typedef enum { PR_VTK_CELLS, PR_VTK_VERTICES, PR_VTK_LINES, PR_VTK_POLYGONS, PR_VTK_STRIPS, PR_VTK_LISTS } pr_vtk_list;

typedef struct {
    size_t count;
    pr_vtk_array connectivity;
    pr_vtk_array offsets; /* each cell's end, perhaps after a 0; if absent, each cell starts with its node count */
} pr_vtk_cells;

typedef enum {
    PR_VTK_FIELD,
    PR_VTK_WEIGHTS,
    PR_VTK_DEGREES,
    PR_VTK_GHOSTS,
    PR_VTK_GHOST_LEVELS,
    PR_VTK_UNUSED
} pr_vtk_role;

typedef struct {
    char *name;
    pr_vtk_role role;
    pr_field_location location;
    size_t components;
    pr_strings component_names;
    pr_vtk_array values; /* a tuple for each point or cell */
} pr_vtk_attribute;

typedef struct {
    size_t point_count;
    size_t dimensions; /* of a point: 2 or 3 */
    pr_vtk_array points;
    pr_vtk_cells lists[PR_VTK_LISTS];
    pr_vtk_array types;
    PR_ARRAY(pr_vtk_attribute) attributes;
    bool new_hexahedra; /* Lagrange hexahedra are known to have the node order of VTK 9 */
} pr_vtk_piece;

/* A builder that takes the pieces of several files. Zero all but the builder. */
typedef struct {
    pr_dataset_builder *builder;
    uint32_t groups;  /* that the next pieces are in */
    size_t cell_rows; /* so far */

    /* DOLFINx writes the mesh again for each field. If this is set, a piece that repeats the nodes, cells and groups of
     * an earlier one only adds its fields to that. */
    bool shares_meshes;
    pr_index_map first_rows[2]; /* by location, and then by a hash of the piece */
} pr_vtk_model;

/* Adds an attribute, with the role that its name is known for and no values, at the end of the piece's list. */
pr_status pr_vtk_add_attribute(pr_vtk_piece *piece, pr_span name, pr_field_location location, size_t components,
                               pr_error *error);

size_t pr_vtk_cell_count(const pr_vtk_piece *piece);

static inline size_t pr_vtk_row_count(const pr_vtk_piece *piece, pr_field_location location)
{
    return location == PR_FIELD_POINT ? piece->point_count : pr_vtk_cell_count(piece);
}

/* Whether it has a tuple for each point or cell. */
static inline bool pr_vtk_is_whole(const pr_vtk_piece *piece, const pr_vtk_attribute *attribute)
{
    return attribute->values.count == pr_vtk_row_count(piece, attribute->location) * attribute->components;
}

/* Adds the nodes, cells and fields of a file's pieces. Errors name the file. */
pr_status pr_vtk_model_add(pr_vtk_model *model, const pr_vtk_piece *pieces, size_t count);

/* Leaves it as new. */
void pr_vtk_model_free(pr_vtk_model *model);

/* These add a file of either format. */
pr_status pr_vtk_read_legacy(pr_vtk_model *model, pr_bytes *bytes);
pr_status pr_vtk_read_xml(pr_vtk_model *model, pr_bytes *bytes);

/* As pr_vtk_model_add, for a model of one file. */
pr_status pr_vtk_add_pieces(pr_dataset_builder *builder, const pr_vtk_piece *pieces, size_t count);

/* The cells of one piece, whose points are the builder's last nodes. Cells are numbered from `first_row`. */
pr_status pr_vtk_add_cells(pr_dataset_builder *builder, const pr_vtk_piece *piece, size_t first_row);

void pr_vtk_piece_free(pr_vtk_piece *piece);

#endif
