/* A scene as tables of points and cells. Patches share a point where they agree on its position and all its values. */
#pragma once

#include "lib/base/index_map.h"
#include "scene/description/scene.h"

/* The fields of one name and shape, in whichever meshes have one. Elsewhere its values are NaN. */
typedef struct {
    const pr_field *field; /* the first of them */
    size_t column;         /* where its components start in a row */
} pr_export_field;

typedef struct {
    PR_ARRAY(pr_export_field) fields;
    PR_ARRAY(double) values;
    size_t width, rows;
} pr_export_table;

/* The columns before the fields. */
enum { PR_EXPORT_POINT_COLUMNS = 4 /* x, y, z, weight */, PR_EXPORT_CELL_COLUMNS = 2 /* object, element */ };

typedef struct {
    pr_export_table points, cells;
    PR_ARRAY(int64_t) connectivity; /* each cell's corners, then its edges, then a quad's centre */
    PR_ARRAY(int64_t) ends;         /* of each cell in the connectivity */
    pr_index_map point_rows;
    bool has_weights;
} pr_export_grid;

/* Fills a zeroed grid, which the caller frees even on failure. */
pr_status pr_export_grid_make(const pr_scene *scene, pr_export_grid *grid, pr_error *error);

void pr_export_grid_free(pr_export_grid *grid);
