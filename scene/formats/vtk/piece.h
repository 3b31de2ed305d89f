/* A piece of a VTK data set: the arrays that either VTK format holds, and how they become cells and fields. */
#pragma once

#include "scene/dataset/builder/builder.h"
#include "scene/formats/vtk/array.h"

/* An unstructured grid has the first list of cells, and polygonal data the next four. Cell fields follow this order. */
typedef enum {
    PR_VTK_CELLS,
    PR_VTK_VERTICES,
    PR_VTK_LINES,
    PR_VTK_POLYGONS,
    PR_VTK_STRIPS,
    PR_VTK_CELL_LISTS
} pr_vtk_list;

/* The lists for polyhedra. Since VTK 9.4, each cell lists the numbers of its faces. Before, it had a stream: the count
 * of its faces, and for each the count of its points and those. The legacy format has that in place of a cell's points.
 */
enum { PR_VTK_FACES = PR_VTK_CELL_LISTS, PR_VTK_CELL_FACES, PR_VTK_FACE_STREAMS, PR_VTK_LISTS };

typedef enum { PR_VTK_UNSTRUCTURED, PR_VTK_CURVILINEAR, PR_VTK_RECTILINEAR, PR_VTK_IMAGE } pr_vtk_structure;

/* Point i of an image lies at origin + direction (spacing (start + i)), where `direction` is a matrix by rows. */
typedef struct {
    size_t sizes[3]; /* in points */
    double start[3], origin[3], spacing[3], direction[9];
} pr_vtk_grid;

#define PR_VTK_UNIT_GRID ((pr_vtk_grid){.spacing = {1, 1, 1}, .direction = {1, 0, 0, 0, 1, 0, 0, 0, 1}})

typedef struct {
    size_t count;
    pr_vtk_array connectivity;
    pr_vtk_array offsets; /* each cell's end, perhaps after a 0; if absent, each cell starts with its node count */
} pr_vtk_cells;

typedef enum {
    PR_VTK_FIELD,
    PR_VTK_LABELS, /* a field that also makes groups */
    PR_VTK_WEIGHTS,
    PR_VTK_DEGREES,
    PR_VTK_GHOSTS,
    PR_VTK_GHOST_LEVELS,
    PR_VTK_VISIBILITY,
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

typedef PR_ARRAY(char) pr_vtk_key;

/* False if memory ran out. */
static inline bool pr_vtk_add_to_key(pr_vtk_key *key, const void *bytes, size_t size)
{
    return PR_APPEND(key, bytes, size);
}

/* Each array of a piece has a slot. Those of a list are its connectivity and then its offsets. */
enum {
    PR_VTK_POINT_SLOT,
    PR_VTK_TYPE_SLOT,
    PR_VTK_TICK_SLOTS,
    PR_VTK_LIST_SLOTS = PR_VTK_TICK_SLOTS + 3,
    PR_VTK_ATTRIBUTE_SLOTS = PR_VTK_LIST_SLOTS + 2 * PR_VTK_LISTS
};

static inline size_t pr_vtk_list_slot(int list)
{
    return PR_VTK_LIST_SLOTS + 2 * (size_t)list;
}

typedef struct pr_vtk_piece pr_vtk_piece;

/* How to get the arrays that a piece has left in its file, at the step that the file is at. */
typedef struct {
    /* Leaves `array` zeroed if the file lacks it. Errors name the file. */
    pr_status (*decode)(const pr_vtk_piece *piece, size_t slot, pr_vtk_array *array);

    /* Appends bytes that are equal for two arrays only if their numbers are. False if memory ran out. */
    bool (*identify)(const pr_vtk_piece *piece, size_t slot, pr_vtk_key *key);
} pr_vtk_storage;

struct pr_vtk_piece {
    size_t point_count;
    size_t dimensions; /* of a point: 2 or 3 */
    pr_vtk_array points;
    pr_vtk_cells lists[PR_VTK_LISTS];
    pr_vtk_array types;
    pr_vtk_structure structure;
    pr_vtk_grid grid;      /* unless it is unstructured */
    pr_vtk_array ticks[3]; /* of a rectilinear one */
    PR_ARRAY(pr_vtk_attribute) attributes;
    double precision;   /* of its coordinates: see pr_dataset */
    bool is_alone;      /* its file was opened by itself */
    bool begins_mesh;   /* see pr_builder_begin_mesh */
    bool new_hexahedra; /* Lagrange hexahedra are known to have the node order of VTK 9 */

    const pr_vtk_storage *storage; /* NULL if it holds its arrays */
    void *file;
    size_t index; /* in the file */
};

/* Adds an attribute, with the role that its name is known for and no values, at the end of the piece's list. */
pr_status pr_vtk_add_attribute(pr_vtk_piece *piece, pr_span name, pr_field_location location, size_t components,
                               pr_error *error);

/* Finds a kind of data set by its name in any of the formats. */
bool pr_vtk_find_structure(pr_span name, pr_vtk_structure *structure);

/* Gives a structured piece its sizes and its counts, from the least and the greatest index along each axis. */
pr_status pr_vtk_set_extent(pr_vtk_piece *piece, const double extent[6], pr_error *error);

size_t pr_vtk_cell_count(const pr_vtk_piece *piece);

static inline size_t pr_vtk_row_count(const pr_vtk_piece *piece, pr_field_location location)
{
    return location == PR_FIELD_POINT ? piece->point_count : pr_vtk_cell_count(piece);
}

static inline pr_status pr_vtk_find_point(const pr_vtk_piece *piece, const pr_vtk_array *points, size_t place,
                                          size_t *point, pr_error *error)
{
    if (pr_vtk_index(points, place, piece->point_count, point))
        return PR_OK;
    return PR_FAIL(error, PR_BAD_INPUT, "the point index %.0f is out of range: there are %zu points",
                   pr_vtk_value(points, place), piece->point_count);
}

static inline bool pr_vtk_is_field(const pr_vtk_attribute *attribute)
{
    return attribute->role == PR_VTK_FIELD || attribute->role == PR_VTK_LABELS;
}

static inline size_t pr_vtk_slot_count(const pr_vtk_piece *piece)
{
    return PR_VTK_ATTRIBUTE_SLOTS + piece->attributes.count;
}

/* The array in a slot. */
typedef struct {
    pr_vtk_array *array;
    const char *name;
    size_t most;     /* numbers that it can have use for */
    bool makes_mesh; /* the nodes, cells or groups depend on it */
} pr_vtk_slot;

pr_vtk_slot pr_vtk_find_slot(const pr_vtk_piece *piece, size_t slot);

/* Finds or adds the field that an attribute is a part of, after as many others of its name as `namesakes` and the piece
 * have. */
pr_status pr_vtk_find_field(pr_dataset_builder *builder, const pr_vtk_piece *piece, const pr_vtk_attribute *attribute,
                            unsigned namesakes, uint32_t *field);

/* Adds the nodes and cells of a piece whose arrays are decoded. Cells are numbered from `first_row`, and are in
 * `groups`. */
pr_status pr_vtk_add_mesh(pr_dataset_builder *builder, const pr_vtk_piece *piece, size_t first_row, uint32_t groups);

/* Reads a file of the legacy format into a zeroed piece, to free either way. It may point into `bytes`. */
pr_status pr_vtk_read_legacy(pr_dataset_builder *builder, const char *name, pr_bytes *bytes, pr_vtk_piece *piece);

/* Whether some of its points or cells are marked as copies of another piece's. */
bool pr_vtk_has_ghosts(const pr_vtk_piece *piece);

static inline pr_status pr_vtk_warn_of_part(const pr_dataset_builder *builder)
{
    return PR_BUILDER_WARN(
        builder,
        "it is one piece of a parallel run; for the whole model, open the file that lists the pieces, such as a .pvtu");
}

void pr_vtk_piece_free(pr_vtk_piece *piece);
