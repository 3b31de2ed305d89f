#include <patchray/trace.h>

#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/threads.h"
#include "renderer/apps/cli/model.h"
#include "renderer/apps/cli/rows/row_query.h"
#include "scene/description/settings/overrides.h"
#include "scene/interior/crossings.h"
#include "scene/interior/hit_location.h"

enum { RAY_WIDTH = 6, HIT_WIDTH = 8, USUAL_CROSSINGS = 16, RAYS_AT_ONCE = PR_ROW_BATCH / USUAL_CROSSINGS };

typedef struct {
    bool all;
} trace_settings;

typedef struct {
    pr_model *model;
    size_t width; /* of a hit's result, with its values if it has any */
    pr_ray rays[PR_ROW_BATCH];
    pr_hit hits[PR_ROW_BATCH];
    double values[]; /* PR_ROW_BATCH for each column */
} ray_batch;

static const char *ray_fault(const double *row)
{
    return row[3] == 0 && row[4] == 0 && row[5] == 0 ? "the ray's direction is zero" : NULL;
}

static void take_rays(ray_batch *batch, const double *rows, size_t count)
{
    const double t_min = batch->model->scene->settings.trace.t_min;
    for (size_t i = 0; i < count; i++)
        batch->rays[i] = (pr_ray){pr_row_point(rows, 2 * i), pr_row_point(rows, 2 * i + 1), t_min, INFINITY};
    batch->model->stats.rays += count;
}

/* The values are `spacing` apart. */
static void store_result(const ray_batch *batch, pr_hit hit, const double *values, size_t spacing, double *result)
{
    static const double miss[HIT_WIDTH] = {INFINITY, -1, -1};
    if (batch->model->scene->settings.trace.by_face)
        pr_hits_by_face(batch->model->scene, &hit, 1);
    const bool found = hit.object != PR_NO_OBJECT;
    const double patch = hit.patch == PR_NO_INDEX ? -1.0 : hit.patch;
    const double row[HIT_WIDTH] = {hit.t, hit.object, patch, hit.u, hit.v, hit.normal.x, hit.normal.y, hit.normal.z};
    memcpy(result, found ? row : miss, sizeof row);
    for (size_t column = 0; column < batch->model->columns.count; column++)
        result[HIT_WIDTH + column] = values[column * spacing];
    batch->model->stats.hits += found;
    batch->model->stats.implicit_hits += found && hit.degree > 0;
}

static void trace_rows(void *context, const double *rows, size_t count, double *results)
{
    ray_batch *batch = context;
    take_rays(batch, rows, count);
    const double start = omp_get_wtime();
    const pr_columns *columns = &batch->model->columns;
    for (size_t column = 0; column == 0 || column < columns->count; column++)
        pr_trace_values(batch->model->view->cutaway, columns->items[column], batch->rays, count, batch->hits,
                        columns->count > 0 ? &batch->values[column * PR_ROW_BATCH] : NULL,
                        batch->model->scene->threads);
    batch->model->stats.trace_seconds += omp_get_wtime() - start;
    for (size_t i = 0; i < count; i++)
        store_result(batch, batch->hits[i], &batch->values[i], PR_ROW_BATCH, &results[batch->width * i]);
}

static void cross(const ray_batch *batch, size_t first, size_t count, size_t capacity, pr_hit *hits, double *values,
                  size_t spacing)
{
    const pr_columns *columns = &batch->model->columns;
    for (size_t column = 0; column == 0 || column < columns->count; column++)
        pr_trace_crossings(batch->model->view->cutaway, columns->items[column], &batch->rays[first], count, capacity,
                           hits, &values[column * spacing]);
}

/* Appends the crossings of the ray that is the input's `number`, or one miss. If they fill their room, it is doubled.
 */
static bool append_crossings(const ray_batch *batch, size_t ray, uint64_t number, size_t capacity, const pr_hit *hits,
                             const double *values, size_t spacing, pr_row_results *results)
{
    if (hits[capacity - 1].object != PR_NO_OBJECT) {
        pr_hit *more_hits = pr_allocate(capacity, 2 * sizeof *hits);
        double *more_values = pr_allocate(capacity, 2 * (1 + batch->model->columns.count) * sizeof *values);
        if (more_hits && more_values)
            cross(batch, ray, 1, 2 * capacity, more_hits, more_values, 2 * capacity);
        const bool done =
            more_hits && more_values &&
            append_crossings(batch, ray, number, 2 * capacity, more_hits, more_values, 2 * capacity, results);
        free(more_hits);
        free(more_values);
        return done;
    }
    for (size_t i = 0; i == 0 || hits[i].object != PR_NO_OBJECT; i++) {
        double result[HIT_WIDTH + PR_MAX_COLUMNS];
        store_result(batch, hits[i], &values[i], spacing, result);
        if (!PR_APPEND(results, result, batch->width) || !PR_PUSH(results, (double)number))
            return false;
    }
    return true;
}

static bool list_crossings(void *context, const double *rows, size_t count, uint64_t number, pr_row_results *results)
{
    ray_batch *batch = context;
    take_rays(batch, rows, count);
    const double start = omp_get_wtime();
    bool done = true;
    for (size_t first = 0; done && first < count; first += RAYS_AT_ONCE) {
        const size_t some = count - first < RAYS_AT_ONCE ? count - first : RAYS_AT_ONCE;
#pragma omp parallel for schedule(dynamic)                                                                             \
    num_threads(pr_thread_count(batch->model->scene->threads)) if (some > PR_CROSSING_RAYS)
        for (size_t i = 0; i < some; i += PR_CROSSING_RAYS)
            cross(batch, first + i, some - i < PR_CROSSING_RAYS ? some - i : PR_CROSSING_RAYS, USUAL_CROSSINGS,
                  &batch->hits[i * USUAL_CROSSINGS], &batch->values[i * USUAL_CROSSINGS], PR_ROW_BATCH);
        for (size_t i = 0; done && i < some; i++)
            done = append_crossings(batch, first + i, number + first + i, USUAL_CROSSINGS,
                                    &batch->hits[i * USUAL_CROSSINGS], &batch->values[i * USUAL_CROSSINGS],
                                    PR_ROW_BATCH, results);
    }
    batch->model->stats.trace_seconds += omp_get_wtime() - start;
    return done;
}

static const char *miss_word(const double *result, size_t *numbers)
{
    if (result[1] >= 0)
        return NULL;
    *numbers = 0;
    return "miss";
}

static pr_status trace_model(const pr_call *call, pr_model *model, pr_error *error)
{
    const trace_settings *settings = call->settings;
    PR_TRY(pr_model_read(call, call->operands[0], model, error));
    pr_settings cuts = model->scene->settings;
    cuts.flow = (pr_flow_settings){0}; /* which only pictures have */
    PR_TRY(pr_model_cut(model, &cuts, error));
    /* A scene's own field is for its picture, and adds no column. */
    if (pr_options_have(call->overrides, "field"))
        PR_TRY(pr_model_find_quantities(model, error));
    else if (!model->scene->settings.cutaway.iso.name)
        pr_warn_of_idle_field_options(call);
    ray_batch *batch =
        pr_allocate_zeroed(1, sizeof *batch + (1 + model->columns.count) * PR_ROW_BATCH * sizeof(double));
    if (!batch)
        return PR_FAIL_MEMORY(error);
    batch->model = model;
    batch->width = HIT_WIDTH + model->columns.count;
    const pr_row_query query = {.input = {RAY_WIDTH, "ox oy oz dx dy dz", .fault = ray_fault},
                                .result_width = batch->width + settings->all,
                                .answer = trace_rows,
                                .context = batch,
                                .list = settings->all ? list_crossings : NULL,
                                .word = miss_word};
    const pr_status status = pr_row_query_run(call, &query, error);
    free(batch);
    return status;
}

static const pr_option options[] = {
    {PR_OPTION("--all", NULL, "give every crossing, nearest first, on the ray's one line", pr_option_flag,
               trace_settings, all)},
    {PR_ROW_OUTPUT_OPTION},
    {0}};

const pr_command pr_command_trace = {
    .name = "trace",
    .operands = "INPUT [RAYS]",
    .summary = "Find where each ray first hits the surface",
    .description = "For each 'ox oy oz dx dy dz' of RAYS (text or .npy; by default standard input), prints\n"
                   "'t object patch u v nx ny nz', or 'miss'. t is in units of the direction as given.\n"
                   "--field adds the value there. On a section or an isosurface, the patch is -1.\n",
    .options = options,
    .shared_options = PR_ALL_SHARED_OPTIONS | PR_FIELD_OPTIONS | PR_CUTAWAY_OPTIONS | PR_TRACE_OPTIONS,
    .settings_size = sizeof(trace_settings),
    .fit_use = PR_FIT_TO_NUMBER,
    .run = trace_model,
};
