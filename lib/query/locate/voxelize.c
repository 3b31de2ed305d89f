/* One ray runs along each row of cells. Each crossing changes the winding number from the next cell centre on. */
#include "lib/query/locate/locator.h"

#include <string.h>

#include "lib/base/error.h"
#include "lib/base/threads.h"

enum { ROWS = 128, ATTEMPTS = 8 };

pr_grid pr_grid_around(pr_box box, uint32_t resolution, pr_grid_order order)
{
    const pr_vec3 sides = pr_sub(box.max, box.min);
    pr_grid grid = {.spacing = pr_max_norm(sides) / resolution, .order = order};
    for (int axis = 0; axis < 3; axis++)
        grid.counts[axis] = (uint32_t)pr_clamp(ceil(pr_component(sides, axis) / grid.spacing - 1e-6), 1, resolution);
    const pr_vec3 covered = pr_scale(pr_vec(grid.counts[0], grid.counts[1], grid.counts[2]), grid.spacing);
    grid.corner = pr_add_scaled(box.min, pr_sub(sides, covered), 0.5);
    return grid;
}

typedef struct {
    const pr_winding_target *target;
    const pr_grid *grid;
    pr_vec3 along, across; /* the unit vectors along a row, and from one layer to the next */
    uint32_t length;       /* of a row */
    double run_up;         /* from where the rays start, outside every body, to the grid */
    double rounding, gap;  /* the parts of the bodies' tolerances, at their largest */
} scan;

/* The rows' cells hold the changes in the winding number at first, modulo 256. */
typedef struct {
    const scan *scan;
    uint8_t *cells;
    pr_crossing_log *logs;
} row_group;

static bool mark_crossing(void *context, size_t row, pr_intersection *hit)
{
    const row_group *group = context;
    const scan *s = group->scan;
    const int sign = pr_log_crossing(s->target, &group->logs[row], s->along, hit);
    const double next_cell = pr_max(ceil((hit->t - s->run_up) / s->grid->spacing - 0.5), 0);
    if (next_cell < s->length) {
        uint8_t *change = &group->cells[row * s->length + (size_t)next_cell];
        *change = (uint8_t)(*change - sign);
    }
    return false;
}

/* Rows often run exactly along seams and faces, so a ray is moved aside by a hair, and by more if it is in doubt. */
static pr_ray row_ray(const scan *s, size_t row, int attempt)
{
    const size_t layer = row / s->grid->counts[1], y = row % s->grid->counts[1];
    const double spacing = s->grid->spacing, hair = ldexp(4096 * s->rounding, 2 * attempt);
    const double aside = pr_min(hair, 0.01 * spacing * (attempt + 1)) + 4 * attempt * s->gap;
    pr_vec3 offset = pr_vec(0, spacing * ((double)y + 0.5) + 0.7548776662 * aside, 0);
    offset = pr_add_scaled(offset, s->across, spacing * ((double)layer + 0.5) + 0.5698402910 * aside);
    return (pr_ray){pr_add(s->grid->corner, pr_add_scaled(offset, s->along, -s->run_up)), s->along, 0,
                    s->run_up + spacing * s->length};
}

static void accumulate(uint8_t *row, uint32_t length)
{
    uint8_t winding = 0;
    for (uint32_t i = 0; i < length; i++) {
        winding = (uint8_t)(winding + row[i]);
        row[i] = winding > 0 && winding <= INT8_MAX;
    }
}

static void fill_rows(const scan *s, size_t first_row, size_t count, uint8_t *cells)
{
    pr_ray rays[ROWS];
    pr_intersection hits[ROWS];
    pr_crossing_log logs[ROWS] = {{.count = 0}};
    for (size_t i = 0; i < ROWS; i++)
        rays[i] = row_ray(s, first_row + i, 0);
    memset(cells, 0, count * s->length);
    pr_trace_filtered(s->target->geometry, PR_NO_OBJECT, rays, count, hits, mark_crossing,
                      &(row_group){s, cells, logs});
    for (size_t i = 0; i < count; i++) {
        row_group one = {s, &cells[i * s->length], &logs[i]};
        for (int attempt = 1; attempt < ATTEMPTS && logs[i].doubtful; attempt++) {
            memset(one.cells, 0, s->length);
            logs[i] = (pr_crossing_log){0};
            rays[i] = row_ray(s, first_row + i, attempt);
            pr_trace_filtered(s->target->geometry, PR_NO_OBJECT, &rays[i], 1, hits, mark_crossing, &one);
        }
        accumulate(one.cells, s->length);
    }
}

pr_status pr_voxelize(const pr_locator *locator, const pr_grid *grid, uint32_t first_layer, uint32_t layer_count,
                      uint8_t *cells, unsigned threads, pr_error *error)
{
    PR_TRY(pr_locator_check_closed(locator, error));
    const bool x_rows = grid->order == PR_X_FASTEST;
    if (!(grid->spacing > 0 && isfinite(grid->spacing) && pr_is_finite(grid->corner)) ||
        (uint64_t)first_layer + layer_count > grid->counts[x_rows ? 2 : 0])
        return PR_FAIL(error, PR_BAD_CALL, "the grid has no size, or lacks the layers asked for");
    scan s = {
        &locator->target, grid, pr_vec(x_rows, 0, !x_rows), pr_vec(!x_rows, 0, x_rows), grid->counts[x_rows ? 0 : 2],
        .run_up = 0};
    for (size_t i = 0; i < locator->target.geometry->objects.count; i++) {
        const pr_body *body = &locator->bodies[i];
        s.run_up = pr_max(s.run_up, pr_dot(pr_sub(grid->corner, body->box.min), s.along));
        s.rounding = pr_max(s.rounding, body->tolerance - body->gap), s.gap = pr_max(s.gap, body->gap);
    }
    s.run_up += grid->spacing + 1000 * locator->target.tolerance;

    const size_t first = (size_t)first_layer * grid->counts[1], count = (size_t)layer_count * grid->counts[1];
#pragma omp parallel for num_threads(pr_thread_count(threads)) schedule(dynamic)
    for (size_t row = 0; row < count; row += ROWS)
        fill_rows(&s, first + row, count - row < ROWS ? count - row : ROWS, &cells[row * s.length]);
    return PR_OK;
}
