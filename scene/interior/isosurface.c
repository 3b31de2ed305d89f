#include "scene/interior/isosurface.h"

#include "lib/base/box.h"
#include "lib/base/threads.h"
#include "lib/cell/cell_tree.h"
#include "scene/dataset/cell_nets.h"
#include "scene/dataset/coincidence.h"

/* Cells are split ahead of the rays for as long as all their parts would have about this many control values. */
enum { SPLIT_BUDGET = 8 << 20, BLOCKS = 64 };

/* A cell that one level may pass through. */
typedef struct {
    pr_level_cell level_cell;
    uint32_t cell, level;
    bool is_level; /* all over, as was found only when it was loaded */
} active_cell;

struct pr_isosurface {
    const pr_mesh *mesh;
    pr_cell_nets nets;
    PR_ARRAY(active_cell) cells;
    double *numbers; /* their coefficients and control values */
    pr_level_parts parts;
    pr_cell_tree tree;
};

void pr_isosurface_destroy(pr_isosurface *isosurface)
{
    if (!isosurface)
        return;
    pr_cell_nets_free(&isosurface->nets);
    free(isosurface->cells.items);
    free(isosurface->numbers);
    free(isosurface->parts.parts.items);
    free(isosurface->parts.boxes.items);
    pr_cell_tree_free(&isosurface->tree);
    free(isosurface);
}

/* Bounds on the scalar in one cell, in its own unit; empty if it is left out. */
typedef struct {
    double low, high, unit;
} value_span;

/* A field that is only resampled on the cells that are shown has its levels in the mesh that it is from. */
static bool is_searched(const pr_isosurface *iso, uint32_t cell, bool resampled)
{
    const pr_mesh *mesh = iso->mesh;
    if (!resampled)
        return pr_cell_is_shown(mesh, cell);
    return pr_origin_in(&mesh->dataset.cell_set, iso->nets.quantity.field, cell) == PR_FROM_FILE &&
           !(mesh->cell_states[cell] & PR_CELL_HIDDEN);
}

static value_span find_span(const pr_isosurface *iso, uint32_t cell, bool resampled)
{
    const pr_net_layout *layout = pr_layout_of(&iso->nets, cell);
    const pr_quantity *quantity = &iso->nets.quantity;
    const int stride = iso->nets.stride - 3 - (iso->mesh->shape.weights.count > 0);
    double controls[PR_MAX_BASIS_SIZE * (PR_MAX_NET_STRIDE - 3)];
    value_span span = {INFINITY, -INFINITY, NAN};
    if (is_searched(iso, cell, resampled) && pr_is_volume_cell(&iso->mesh->shape, cell))
        span.unit = pr_load_scalar(&iso->nets, cell, controls, stride);
    if (isnan(span.unit))
        return span;
    pr_convert_to_controls(layout, controls, stride);
    const double gap = pr_formula_enclose(quantity->formula, quantity->operand_count, controls, layout->size, stride);
    for (int i = 0; i < layout->size; i++) {
        span.low = pr_min(span.low, controls[i * stride] - gap);
        span.high = pr_max(span.high, controls[i * stride] + gap);
    }
    return span;
}

static bool list_active(pr_isosurface *iso, const value_span *spans, const double *levels, size_t level_count,
                        pr_level_report *reports)
{
    bool done = true;
    for (uint32_t cell = 0; cell < iso->mesh->shape.cells.count; cell++)
        for (uint32_t i = 0; i < level_count && done && spans[cell].low <= spans[cell].high; i++) {
            const double level = levels[i] / spans[cell].unit, rounding = 2e-14;
            const double below = level - spans[cell].low, above = spans[cell].high - level;
            if (pr_max(below, above) <= PR_SOLVER_NOISE)
                reports[i].level_cells++;
            else if (pr_min(below, above) < -rounding)
                continue;
            else if (pr_is_spike(&iso->mesh->shape, cell))
                reports[i].spikes++;
            else
                done = PR_PUSH(&iso->cells, (active_cell){.level_cell.level = level, .cell = cell, .level = i});
        }
    return done;
}

static bool find_active(pr_isosurface *iso, const double *levels, size_t level_count, pr_level_report *reports)
{
    const uint32_t count = (uint32_t)iso->mesh->shape.cells.count;
    value_span *spans = pr_allocate(count, sizeof *spans);
    if (!spans)
        return false;
    bool resampled = false;
    for (uint32_t cell = 0; cell < count; cell++)
        resampled |= pr_origin_in(&iso->mesh->dataset.cell_set, iso->nets.quantity.field, cell) == PR_RESAMPLED &&
                     pr_cell_is_shown(iso->mesh, cell);
#pragma omp parallel for schedule(dynamic, 256) num_threads(pr_thread_count(iso->mesh->threads)) if (count > 1000)
    for (uint32_t cell = 0; cell < count; cell++)
        spans[cell] = find_span(iso, cell, resampled);
    const bool done = list_active(iso, spans, levels, level_count, reports);
    free(spans);
    return done;
}

/* For a cell that has been given the place of its coefficients, which its control values follow. */
static void load_cell(const pr_isosurface *iso, active_cell *active)
{
    pr_level_cell *cell = &active->level_cell;
    cell->map = pr_load_map(&iso->nets, active->cell, cell->map.coefficients);
    pr_load_scalar(&iso->nets, active->cell, cell->map.coefficients + 3, cell->map.stride);
    active->is_level = pr_formula_deflate(iso->nets.quantity.formula, cell->level, cell->map.coefficients + 3,
                                          cell->map.size, cell->map.stride);
    cell->net = pr_whole_net(pr_layout_of(&iso->nets, active->cell), &cell->map,
                             cell->map.coefficients + (ptrdiff_t)cell->map.size * cell->map.stride);
    cell->formula = iso->nets.quantity.formula;
    cell->operand_count = iso->nets.quantity.operand_count;
    pr_level_cell_finish(cell);
}

/* Returns how many numbers the nets have, or 0 if memory ran out. */
static size_t place_cells(pr_isosurface *iso)
{
    size_t total = 0;
    for (size_t i = 0; i < iso->cells.count; i++)
        total += (size_t)pr_layout_of(&iso->nets, iso->cells.items[i].cell)->size * (size_t)iso->nets.stride;
    double *next = iso->numbers = pr_allocate_aligned(2 * total, sizeof *iso->numbers);
    for (size_t i = 0; next && i < iso->cells.count; i++) {
        iso->cells.items[i].level_cell.map.coefficients = next;
        next += 2 * pr_layout_of(&iso->nets, iso->cells.items[i].cell)->size * iso->nets.stride;
    }
    return iso->numbers ? total : 0;
}

/* Three halvings give a surface four times the parts. Blocks of cells are joined in order, so threads have no say. */
static bool split_cells(pr_isosurface *iso, size_t total)
{
    const int depth = (int)pr_clamp(1.5 * log2((double)SPLIT_BUDGET / (double)total), 0, PR_MAX_PART_DEPTH);
    pr_level_parts blocks[BLOCKS] = {0};
    bool done = true;
#pragma omp parallel for schedule(dynamic) num_threads(pr_thread_count(iso->mesh->threads)) reduction(&& : done)
    for (size_t block = 0; block < BLOCKS; block++)
        for (size_t i = block * iso->cells.count / BLOCKS; done && i < (block + 1) * iso->cells.count / BLOCKS; i++) {
            active_cell *active = &iso->cells.items[i];
            const size_t before = blocks[block].parts.count;
            load_cell(iso, active);
            done = pr_split_level_cell(&active->level_cell, depth, &blocks[block]);
            active->is_level &= blocks[block].parts.count == before;
        }
    for (pr_level_parts *block = blocks; block < blocks + BLOCKS; block++) {
        done = done && PR_APPEND(&iso->parts.parts, block->parts.items, block->parts.count) &&
               PR_APPEND(&iso->parts.boxes, block->boxes.items, block->boxes.count);
        free(block->parts.items);
        free(block->boxes.items);
    }
    return done;
}

static bool build_tree(pr_isosurface *iso)
{
    const pr_level_parts *parts = &iso->parts;
    pr_box box = pr_box_empty();
    for (size_t i = 0; i < parts->boxes.count; i++)
        box = pr_box_union(box, parts->boxes.items[i]);
    if (!pr_cell_tree_start(&iso->tree, box, parts->parts.count))
        return false;
    for (uint32_t i = 0; i < parts->parts.count; i++) {
        const pr_level_part *part = &parts->parts.items[i];
        pr_cell_tree_set(&iso->tree, i, i, parts->boxes.items[i], part->shape, &part->slab.frame,
                         &(pr_frame_slab){part->slab.normal, part->slab.low, part->slab.high});
    }
    return pr_cell_tree_build(&iso->tree, iso->mesh->threads);
}

static bool build(pr_isosurface *iso, const double *levels, size_t level_count, pr_level_report *reports)
{
    if (!pr_cell_nets_prepare(&iso->nets) || !find_active(iso, levels, level_count, reports))
        return false;
    const size_t total = iso->cells.count > 0 ? place_cells(iso) : 0;
    if (iso->cells.count > 0 && (total == 0 || !split_cells(iso, total)))
        return false;
    for (size_t i = 0; i < iso->parts.parts.count; i++)
        reports[((const active_cell *)iso->parts.parts.items[i].cell)->level].parts++;
    for (size_t i = 0; i < iso->cells.count; i++)
        reports[iso->cells.items[i].level].level_cells += iso->cells.items[i].is_level;
    return build_tree(iso);
}

pr_status pr_isosurface_create(const pr_mesh *mesh, const pr_quantity *quantity, const double *levels,
                               size_t level_count, pr_level_report *reports, pr_isosurface **isosurface,
                               pr_error *error)
{
    const char *name = quantity->field->name;
    *isosurface = NULL;
    if (quantity->field->location == PR_FIELD_CELL)
        return PR_FAIL(error, PR_BAD_INPUT, "the field \"%.100s\" has one value in each cell, so it has no level sets",
                       name);
    if (quantity->expression && mesh->shape.weights.count > 0)
        return PR_FAIL(error, PR_UNSUPPORTED,
                       "in rational cells, a defined field or a cylindrical component has no level sets");
    if (quantity->operand_count > PR_MAX_ENCLOSED_OPERANDS)
        return PR_FAIL(error, PR_UNSUPPORTED,
                       "the level sets of a magnitude are limited to %d components, and \"%.100s\" has more",
                       PR_MAX_ENCLOSED_OPERANDS, name);
    pr_isosurface *iso = *isosurface = pr_allocate_zeroed(1, sizeof *iso);
    if (!iso)
        return PR_FAIL_MEMORY(error);
    iso->mesh = mesh;
    iso->nets = (pr_cell_nets){&mesh->shape, &mesh->dataset.cell_set, .quantity = *quantity};
    return build(iso, levels, level_count, reports) ? PR_OK : PR_FAIL_MEMORY(error);
}

typedef struct {
    const pr_level_part *parts;
    pr_ray *rays;
    bool any;
    pr_isosurface_hit *hits;
} isosurface_search;

static void try_parts(void *context, pr_visit *visits, size_t count)
{
    const isosurface_search *s = context;
    pr_level_search searches[PR_MAX_VISITS];
    for (size_t i = 0; i < count; i++)
        searches[i] = (pr_level_search){&s->parts[visits[i].item], &s->rays[visits[i].query],
                                        &s->hits[visits[i].query].in_cell, false};
    pr_search_level_parts(searches, count);
    for (size_t i = 0; i < count; i++)
        if (searches[i].found) {
            s->hits[visits[i].query].cell = ((const active_cell *)searches[i].part->cell)->cell;
            visits[i].ends = s->any;
        }
}

void pr_isosurface_trace(const pr_isosurface *isosurface, pr_ray *rays, size_t count, bool any, pr_isosurface_hit *hits)
{
    for (size_t i = 0; i < count; i++)
        hits[i].cell = PR_NO_INDEX;
    isosurface_search s = {isosurface->parts.parts.items, rays, any, hits};
    pr_bvh_visit_rays(&isosurface->tree.bvh, rays, count, try_parts, &s);
}
