#include <patchray/trace.h>

#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/apps/cli/model.h"
#include "renderer/apps/cli/rows/row_query.h"
#include "scene/description/fields.h"
#include "scene/description/settings/overrides.h"
#include "scene/interior/hit_location.h"

enum { RAY_WIDTH = 6, HIT_WIDTH = 8 };

typedef struct {
    const char *output;
} trace_settings;

typedef struct {
    pr_model *model;
    bool wants_values;
    pr_quantity *quantities; /* or NULL */
    unsigned threads;
    pr_ray rays[PR_ROW_BATCH];
    pr_hit hits[PR_ROW_BATCH];
    double values[PR_ROW_BATCH];
} ray_batch;

static const char *ray_fault(const double *row)
{
    return row[3] == 0 && row[4] == 0 && row[5] == 0 ? "the ray's direction is zero" : NULL;
}

static void trace_rows(void *context, const double *rows, size_t count, double *results)
{
    ray_batch *batch = context;
    pr_model_stats *stats = &batch->model->stats;
    for (size_t i = 0; i < count; i++) {
        const double *row = &rows[RAY_WIDTH * i];
        batch->rays[i] = (pr_ray){pr_vec(row[0], row[1], row[2]), pr_vec(row[3], row[4], row[5]), 0, INFINITY};
    }
    const double start = omp_get_wtime();
    pr_trace_values(batch->model->view->cutaway, batch->quantities, batch->rays, count, batch->hits,
                    batch->quantities ? batch->values : NULL, batch->threads);
    stats->trace_seconds += omp_get_wtime() - start;
    stats->rays += count;
    const size_t width = HIT_WIDTH + (batch->quantities != NULL);

    for (size_t i = 0; i < count; i++) {
        static const double miss[HIT_WIDTH] = {INFINITY, -1, -1};
        const pr_hit *hit = &batch->hits[i];
        const bool found = hit->object != PR_NO_OBJECT;
        const double row[HIT_WIDTH] = {hit->t,        hit->object,  hit->patch == PR_NO_INDEX ? -1.0 : hit->patch,
                                       hit->u,        hit->v,       hit->normal.x,
                                       hit->normal.y, hit->normal.z};
        memcpy(&results[width * i], found ? row : miss, sizeof row);
        if (batch->quantities)
            results[width * i + HIT_WIDTH] = batch->values[i];
        stats->hits += found;
        stats->implicit_hits += found && hit->degree > 0;
    }
}

static const char *miss_word(const double *result, size_t *numbers)
{
    if (result[1] >= 0)
        return NULL;
    *numbers = 0;
    return "miss";
}

static pr_status prepare(ray_batch *batch, pr_error *error)
{
    const pr_scene *scene = batch->model->scene;
    const pr_field_settings *field = &scene->settings.field;
    PR_TRY(pr_model_cut(batch->model, &scene->settings, error));
    if (!batch->wants_values)
        return PR_OK;
    return pr_name_place(pr_scene_quantities(scene, field->name, field->component, &batch->quantities, error),
                         scene->name, error);
}

static pr_status trace_model(const pr_call *call, pr_model *model, pr_error *error)
{
    const trace_settings *settings = call->settings;
    ray_batch *batch = pr_allocate_zeroed(1, sizeof *batch);
    if (!batch)
        return PR_FAIL_MEMORY(error);
    batch->model = model;
    batch->threads = call->commit.threads;
    /* A scene's own field is for its picture, and adds no column. */
    batch->wants_values = pr_options_have(call->overrides, "field");
    const pr_row_query query = {.input = {RAY_WIDTH, "ox oy oz dx dy dz", ray_fault},
                                .result_width = HIT_WIDTH + batch->wants_values,
                                .answer = trace_rows,
                                .context = batch,
                                .word = miss_word};
    pr_status status = prepare(batch, error);
    if (status == PR_OK)
        status = pr_row_query_run(call, &query, settings->output, error);
    free(batch->quantities);
    free(batch);
    return status;
}

static pr_status run(const pr_call *call, pr_error *error)
{
    return pr_model_run(call, trace_model, error);
}

static const pr_option options[] = {PR_ROW_OUTPUT_OPTION(trace_settings, output), {0}};

const pr_command pr_command_trace = {
    .name = "trace",
    .operands = "INPUT [RAYS]",
    .summary = "Find where each ray first hits the surface",
    .description = "For each 'ox oy oz dx dy dz' of RAYS (text or .npy; by default standard input), prints\n"
                   "'t object patch u v nx ny nz', or 'miss'. t is in units of the direction as given.\n"
                   "--field adds the value there. On a section or an isosurface, the patch is -1.\n",
    .options = options,
    .shared_options = PR_ALL_SHARED_OPTIONS | PR_FIELD_OPTIONS | PR_CUTAWAY_OPTIONS,
    .settings_size = sizeof(trace_settings),
    .fit_use = PR_FIT_TO_NUMBER,
    .run = run,
};
