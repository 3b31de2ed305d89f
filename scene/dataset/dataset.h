/* A dataset: the nodes, cells, groups and fields that a model file has at one time step. Names are UTF-8. */
#pragma once

#include "lib/trim/trimmed_patches.h"
#include "scene/dataset/cell_set.h"
#include "scene/dataset/counted.h"
#include "scene/dataset/named_sets.h"
#include "scene/dataset/sweeps.h"

enum { PR_MAX_COMPONENTS = 1024, PR_MAX_FIELD_PARTS = 9 };

typedef enum {
    PR_FIELD_POINT,        /* a row of values for each node */
    PR_FIELD_CELL,         /* one for each cell, at its `row` */
    PR_FIELD_ELEMENT_NODE, /* one for each entry of the connectivity, so the field may jump between cells */
} pr_field_location;

/* The shape functions of a field that has its own. Each cell then has `rows_per_cell` rows. */
typedef struct {
    pr_node_map by_shape[PR_SHAPE_UNDRAWN]; /* zeroed for a shape that keeps its cell's */
    size_t rows_per_cell;
    atomic_size_t other_users; /* copies of the field */
} pr_field_scheme;

/* Where a field's values on one mesh of a coincidence are from. The bits of the worse include those of the better. */
enum { PR_FROM_FILE = 0, PR_COPIED = 1, PR_RESAMPLED = 3 };

typedef PR_ARRAY(uint8_t) pr_origin_array;

/* A point field and a cell field may have the same name. */
typedef struct {
    char *name;
    pr_field_location location;
    size_t components;
    pr_strings component_names; /* one for each component, or none */
    const char *tensor_order;   /* for components with no names, such as "xx yy zz xy xz yz"; or NULL. Not owned */
    bool order_is_assumed;      /* and not the format's own */
    bool is_of_lines;           /* its file has it on nothing else */
    size_t step_count;          /* of the dataset's steps that have it. With one, it holds at all times */
    bool has_time, out_of_step; /* it belongs to some step; and that is not the one being shown */
    size_t step;                /* that one */
    double time;                /* of that step */

    size_t part_count; /* of a vector or a tensor that the file holds as scalars, which are these fields */
    uint32_t parts[PR_MAX_FIELD_PARTS];

    atomic_bool is_read; /* the rest may be missing until it is: see reading/reading.h */
    pr_strings warnings;
    pr_strings files;        /* that were read for it alone */
    pr_field_scheme *scheme; /* or NULL; only for PR_FIELD_ELEMENT_NODE */
    double *values;          /* `components` for each row; NaN where the file gives none */
    size_t rows;
    pr_origin_array origins; /* for each mesh, if the cells have a coincidence */
    char *fault;             /* why it can't be used, and then it has no values; or NULL */
} pr_field;

typedef PR_ARRAY(pr_field) pr_field_list;

/* What a step's "time" is. */
typedef enum { PR_STEP_TIME, PR_STEP_FREQUENCY, PR_STEP_BUCKLING } pr_step_kind;

/* A cell that has the same nodes as an earlier one, which has taken its groups and values. */
typedef struct {
    uint32_t kept, repeat;
} pr_repeated_cell;

/* The chart of a cell that has no surface but its own. */
#define PR_PLAIN_CHART ((pr_chart){PR_UNTRIMMED, {{.rate = 1}, {.rate = 1}}})

typedef struct pr_file_appearance pr_file_appearance;

/* Zeroed, it is empty. */
typedef struct {
    char *name;         /* of the file, for messages */
    const char *format; /* such as "Gmsh" */
    pr_cell_set cell_set;
    pr_sweeps *sweeps; /* NULL unless it has beams, or shells with their thickness */
    pr_groups groups;
    pr_named_sets sets;
    PR_ARRAY(pr_repeated_cell) repeats;
    double precision; /* the greatest relative error that rounding has left in a coordinate; 0 for doubles */
    bool *removed;    /* for each cell, whether the solver has taken it out at this step; or NULL */
    pr_field_list fields;
    PR_ARRAY(double) times;         /* of all the file's steps, in order; none if it has no time */
    PR_ARRAY(int64_t) step_numbers; /* the file's own, for each of the times */
    size_t step;                    /* the one that was read */
    pr_step_kind step_kind;
    int mode; /* the step's number as a mode, from 1; or 0 */

    PR_ARRAY(pr_region) texture; /* for each cell, the map from (u,v) to texture coordinates; or empty */
    PR_ARRAY(pr_vec3) normals;   /* unit or zero for each corner of each cell, if all are triangles; or empty */
    PR_ARRAY(pr_chart) charts;   /* for each cell, up to the last that lies in a surface with parameters of its own */
    pr_trim_list trims;          /* which those name; indexed once the cells are finished */
    bool faces_as_given;         /* each cell is a face to draw, even if another has the same nodes */
    bool made_curves;            /* the reader chose the curves, so folds in them are not the file's */

    pr_file_appearance *appearance; /* or NULL */

    pr_strings warnings; /* each one line that starts with the name */
    pr_strings files;    /* every file that was read, the first one first */
    pr_allowance allowance;

    pr_counted *file;         /* from which further steps and fields are read; or NULL */
    pr_counted *shared_cells; /* owns the cell set and all that goes with its cells, unless it is NULL */
} pr_dataset;

void pr_dataset_free(pr_dataset *dataset);

/* Whether the cell set reaches as far as the parts of sweeps. */
static inline bool pr_has_parts(const pr_dataset *dataset)
{
    return dataset->sweeps && dataset->cell_set.cells.count > dataset->sweeps->of_file.cells;
}

static inline bool pr_leaves_beams_out(const pr_dataset *dataset)
{
    return dataset->sweeps && !pr_has_parts(dataset);
}

/* These two leave out what only beams have, if the cell set does. The names are borrowed. */
static inline pr_strings pr_groups_in_use(const pr_dataset *dataset)
{
    const pr_strings *names = &dataset->groups.names;
    return (pr_strings){names->items, pr_leaves_beams_out(dataset) ? dataset->sweeps->first_group : names->count, 0};
}

static inline bool pr_field_is_in_use(const pr_dataset *dataset, const pr_field *field)
{
    return !field->is_of_lines || pr_has_parts(dataset);
}

/* The cell set without those parts, and with them. */
static inline pr_cell_set pr_file_cells(const pr_dataset *dataset)
{
    return dataset->sweeps ? pr_with_counts(dataset->cell_set, dataset->sweeps->of_file) : dataset->cell_set;
}

static inline pr_cell_set pr_all_cells(const pr_dataset *dataset)
{
    return dataset->sweeps ? pr_with_counts(dataset->cell_set, dataset->sweeps->with_parts) : dataset->cell_set;
}

void pr_field_free(pr_field *field);

/* Free the copy even on failure. */
pr_status pr_field_copy(const pr_field *field, pr_field *copy, pr_error *error);

/* Records why a field can't be used, and releases its values. */
PR_PRINTF(3) pr_status pr_field_spoil(pr_field *field, pr_error *error, const char *format, ...);

PR_PRINTF(3) pr_status pr_dataset_warn(pr_dataset *dataset, pr_error *error, const char *format, ...);

/* The field called `name`, or NULL. Letter case counts only if it must. Where a point field and a cell field share a
 * name it means the first of them, and "cell:NAME" the second. */
const pr_field *pr_dataset_field(const pr_dataset *dataset, const char *name);
