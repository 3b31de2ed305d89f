#include "lib/trim/trimmed_patches.h"

#include "lib/base/box.h"
#include "lib/base/threads.h"
#include "lib/tree/visit.h"

#include <stdlib.h>

enum { FEWEST_CELLS = 32, MOST_CELLS = 512, CELLS_FOR_A_CURVE = 256, MAX_HALVINGS = 24 };

/* In cells. It covers the rounding of a chart, and of a point's cell. */
#define CELL_PADDING 1e-6

typedef struct {
    const pr_trim_list *list;
    pr_trimmed_patch *patch;
    size_t curves; /* whose boxes touch the patch */
} patch_grid;

static void set_cell(pr_trimmed_patch *patch, int i, int j, pr_trim_side side)
{
    const int cell = i * patch->cells_along + j;
    patch->cells[cell / 4] |= (uint8_t)(side << 2 * (cell % 4));
}

/* The cells from the first up to the second that an interval of u or v touches. */
static void cell_range(const pr_trimmed_patch *patch, double from, double to, double padding, int range[2])
{
    const double cells = patch->cells_along;
    range[0] = (int)pr_clamp(floor(pr_min(from, to) * cells - padding), 0, cells);
    range[1] = (int)pr_clamp(ceil(pr_max(from, to) * cells + padding), 0, cells);
}

/* Marks the cells that a curve's margin touches, halving it until its box is about a cell wide one way or the other. */
static void mark_border(pr_trimmed_patch *patch, const pr_control *controls, int degree, pr_uv margin, int halvings)
{
    const pr_box box = pr_trim_box(controls, degree, (pr_uv){1.25 * margin.u, 1.25 * margin.v});
    const pr_chart_axis *axes = patch->chart.axes;
    int rows[2], columns[2];
    cell_range(patch, pr_axis_position(&axes[0], box.min.x), pr_axis_position(&axes[0], box.max.x), CELL_PADDING, rows);
    cell_range(patch, pr_axis_position(&axes[1], box.min.y), pr_axis_position(&axes[1], box.max.y), CELL_PADDING,
               columns);
    const int height = rows[1] - rows[0], width = columns[1] - columns[0];
    const bool is_all_margin = box.max.x - box.min.x < 4 * margin.u || box.max.y - box.min.y < 4 * margin.v;
    if (height > 1 && width > 1 && height + width > 4 && !is_all_margin && halvings < MAX_HALVINGS) {
        pr_control first[PR_MAX_FACE_DEGREE + 1], second[PR_MAX_FACE_DEGREE + 1];
        pr_halve_curve(controls, degree, first, second);
        mark_border(patch, first, degree, margin, halvings + 1);
        mark_border(patch, second, degree, margin, halvings + 1);
        return;
    }
    for (int i = rows[0]; i < rows[1]; i++)
        for (int j = columns[0]; j < columns[1]; j++)
            set_cell(patch, i, j, PR_ON_TRIM);
}

/* Counts a curve or, once there are cells, marks them. */
static bool visit_curve(void *context, uint32_t item)
{
    patch_grid *grid = context;
    const pr_trim_list *list = grid->list;
    const pr_trim_curve *curve = &list->curves.items[list->trims.items[grid->patch->chart.trim].first_curve + item];
    if (grid->patch->cells)
        mark_border(grid->patch, &list->controls.items[curve->first], curve->degree, curve->margin, 0);
    grid->curves++;
    return false;
}

/* A run of cells with no border is all on one side, which is that of any such cell in the row before that it touches.
 */
static void fill_row(const pr_trim_list *list, pr_trimmed_patch *patch, int i)
{
    const int cells = patch->cells_along;
    for (int start = 0, end = 0; start < cells; start = ++end) {
        pr_trim_side side = PR_ON_TRIM;
        for (; end < cells && pr_side_of_cell(patch, i, end) != PR_ON_TRIM; end++)
            side = i > 0 && side == PR_ON_TRIM ? pr_side_of_cell(patch, i - 1, end) : side;
        if (end > start && side == PR_ON_TRIM)
            side =
                pr_side_of_trim(list, patch->chart.trim,
                                pr_chart_parameters(&patch->chart, (pr_uv){(i + 0.5) / cells, (start + 0.5) / cells}));
        for (int j = start; j < end; j++)
            set_cell(patch, i, j, side);
    }
}

static size_t cell_bytes(const pr_trimmed_patch *patch)
{
    return (size_t)patch->cells_along * patch->cells_along / 4;
}

pr_box pr_chart_box(const pr_chart *chart, pr_uv from, pr_uv to)
{
    const pr_uv a = pr_chart_parameters(chart, from), b = pr_chart_parameters(chart, to);
    return pr_box_include((pr_box){{a.u, a.v, 0}, {a.u, a.v, 0}}, pr_vec(b.u, b.v, 0));
}

static bool classify_cells(const pr_trim_list *list, pr_trimmed_patch *patch)
{
    const pr_box box = pr_chart_box(&patch->chart, (pr_uv){0, 0}, (pr_uv){1, 1});
    const pr_tree *tree = &list->trims.items[patch->chart.trim].tree;
    patch_grid grid = {list, patch, 0};
    pr_tree_visit_box(tree, box, visit_curve, &grid);
    if (grid.curves == 0) {
        patch->side = pr_side_of_trim(list, patch->chart.trim, pr_chart_parameters(&patch->chart, (pr_uv){0.5, 0.5}));
        return true;
    }
    size_t cells = FEWEST_CELLS;
    while (cells < MOST_CELLS && cells * cells < CELLS_FOR_A_CURVE * grid.curves)
        cells *= 2;
    patch->cells_along = (uint16_t)cells;
    patch->cells = pr_allocate_zeroed(cell_bytes(patch), 1);
    if (!patch->cells)
        return false;
    pr_tree_visit_box(tree, box, visit_curve, &grid);
    for (int i = 0; i < patch->cells_along; i++)
        fill_row(list, patch, i);
    return true;
}

bool pr_trim_patches(const pr_trim_list *list, const pr_chart *charts, size_t count, unsigned threads,
                     pr_trimmed_patches *trimmed)
{
    *trimmed = (pr_trimmed_patches){.patches = pr_allocate_zeroed(count, sizeof *trimmed->patches)};
    if (!trimmed->patches || !pr_index_trims(list, &trimmed->list))
        return false;
    trimmed->count = count;
    bool done = true;
#pragma omp parallel for num_threads(pr_thread_count(threads)) schedule(dynamic, 16) reduction(&& : done) if (count > 64)
    for (size_t i = 0; i < count; i++) {
        trimmed->patches[i] = (pr_trimmed_patch){.chart = charts[i], .side = PR_INSIDE_TRIM};
        done = done && (charts[i].trim == PR_UNTRIMMED || classify_cells(&trimmed->list, &trimmed->patches[i]));
    }
    return done;
}

void pr_trimmed_patches_free(pr_trimmed_patches *trimmed)
{
    for (size_t i = 0; i < trimmed->count; i++)
        free(trimmed->patches[i].cells);
    free(trimmed->patches);
    pr_trim_list_free(&trimmed->list);
    *trimmed = (pr_trimmed_patches){0};
}

size_t pr_trimmed_patches_bytes(const pr_trimmed_patches *trimmed)
{
    const pr_trim_list *list = &trimmed->list;
    size_t bytes =
        list->curves.count * (sizeof(pr_trim_curve) + sizeof(uint32_t)) + list->controls.count * sizeof(pr_control);
    for (size_t i = 0; i < list->trims.count; i++)
        bytes += sizeof(pr_trim) + list->trims.items[i].tree.node_count * sizeof(pr_tree_node);
    for (size_t i = 0; i < trimmed->count; i++)
        bytes += sizeof(pr_trimmed_patch) + cell_bytes(&trimmed->patches[i]);
    return bytes;
}

pr_trim_side pr_side_within_margin(const pr_trimmed_patches *trimmed, size_t patch, pr_uv at, pr_uv most_margin)
{
    const pr_trim_side side = pr_side_of_patch_point(trimmed, patch, at);
    if (side != PR_ON_TRIM)
        return side;
    const pr_chart *chart = &trimmed->patches[patch].chart;
    return pr_side_of_narrowed_trim(&trimmed->list, chart->trim, pr_chart_parameters(chart, at), most_margin);
}

double pr_untrimmed_share(const pr_trimmed_patches *trimmed, size_t patch, const pr_region *region)
{
    if (!trimmed->patches)
        return 1;
    const pr_trimmed_patch *own = &trimmed->patches[patch];
    if (!own->cells)
        return own->side != PR_OUTSIDE_TRIM;
    int rows[2], columns[2], kept = 0;
    cell_range(own, region->origin.u, region->origin.u + region->along_u.u, 0, rows);
    cell_range(own, region->origin.v, region->origin.v + region->along_v.v, 0, columns);
    for (int i = rows[0]; i < rows[1]; i++)
        for (int j = columns[0]; j < columns[1]; j++)
            kept += pr_side_of_cell(own, i, j) != PR_OUTSIDE_TRIM;
    return (double)kept / ((rows[1] - rows[0]) * (columns[1] - columns[0]));
}
