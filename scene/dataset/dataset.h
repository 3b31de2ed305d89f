/* A dataset: the nodes, cells, groups and fields that a model file has at one time step. Names are UTF-8. */
#ifndef PR_DATASET_DATASET_H
#define PR_DATASET_DATASET_H

#include "scene/dataset/cell_set.h"
#include "scene/dataset/groups.h"

enum { PR_MAX_COMPONENTS = 1024 };

typedef enum {
    PR_FIELD_POINT,        /* a row of values for each node */
    PR_FIELD_CELL,         /* one for each cell, at its `row` */
    PR_FIELD_ELEMENT_NODE, /* one for each entry of the connectivity, so the field may jump between cells */
} pr_field_location;

/* The shape functions of a field that has its own. Each cell then has `rows_per_cell` rows. */
typedef struct {
    pr_node_map by_shape[PR_SHAPE_UNDRAWN]; /* zeroed for a shape that keeps its cell's */
    size_t rows_per_cell;
} pr_field_scheme;

/* A point field and a cell field may have the same name. */
typedef struct {
    char *name;
    pr_field_location location;
    size_t components;
    pr_strings component_names; /* one for each component, or none */
    const char *tensor_order;   /* for components with no names, such as "xx yy zz xy xz yz"; or NULL. Not owned */
    size_t step_count;          /* of the dataset's steps that have it. With one, it holds at all times */
    bool has_time, out_of_step; /* it belongs to some step; and that is not the one being shown */
    double time;                /* of that step */
    pr_field_scheme *scheme;    /* or NULL; only for PR_FIELD_ELEMENT_NODE */
    double *values;             /* `components` for each row; NaN where the file gives none */
    size_t rows;
    char *fault; /* why it can't be used, and then it has no values; or NULL */
} pr_field;

/* Zeroed, it is empty. */
typedef struct {
    char *name;         /* of the file, for messages */
    const char *format; /* such as "Gmsh" */
    pr_cell_set cell_set;
    pr_groups groups;
    PR_ARRAY(pr_field) fields;
    PR_ARRAY(double) times;         /* of all the file's steps, in order; none if it has no time */
    PR_ARRAY(int64_t) step_numbers; /* the file's own, for each of the times */
    size_t step;                    /* the one that was read */

    PR_ARRAY(pr_region) texture; /* for each cell, the map from (u,v) to texture coordinates; or empty */
    PR_ARRAY(pr_vec3) normals;   /* unit or zero for each corner of each cell, if all are triangles; or empty */
    bool faces_as_given;         /* each cell is a face to draw, even if another has the same nodes */
    bool made_curves;            /* the reader chose the curves, so folds in them are not the file's */

    pr_strings warnings; /* each one line that starts with the name */
    pr_strings files;    /* every file that was read, the first one first */
    pr_allowance allowance;
} pr_dataset;

void pr_dataset_free(pr_dataset *dataset);

void pr_field_free(pr_field *field);

/* Records why a field can't be used, and releases its values. */
PR_PRINTF(3) pr_status pr_field_spoil(pr_field *field, pr_error *error, const char *format, ...);

PR_PRINTF(3) pr_status pr_dataset_warn(pr_dataset *dataset, pr_error *error, const char *format, ...);

/* The field called `name`, or NULL. Letter case counts only if it must. Where a point field and a cell field share a
 * name it means the first of them, and "cell:NAME" the second. */
const pr_field *pr_dataset_field(const pr_dataset *dataset, const char *name);

#endif
