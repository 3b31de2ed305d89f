/* Asking questions of a world. */
#include "lib/base/threads.h"
#include "renderer/api/world.h"
#include "scene/description/fields.h"
#include "scene/interior/crossings.h"
#include "scene/interior/hit_location.h"
#include "scene/world/summary.h"

/* Few enough to stay in the cache between being put together and being traced. */
enum { RAYS_AT_ONCE = 4096, SHARES_EACH = 16 };

pr_status pr_world_info(const pr_world *world, const char **json, pr_error *error)
{
    if (!world || !json)
        return PR_FAIL(error, PR_BAD_CALL, "a description needs a world, and a place for the text");
    const pr_summary *summary;
    PR_TRY(pr_state_summary(world->view->state, &summary, error));
    *json = summary->json;
    return PR_OK;
}

pr_status pr_world_quantities(const pr_world *world, pr_quantity **quantities, pr_error *error)
{
    const pr_scene *scene = world->view->scene;
    const pr_field_settings *field = &world->view->settings.field;
    const pr_status status = field->name ? pr_scene_quantities(scene, field->name, field->component, quantities, error)
                                         : PR_FAIL(error, PR_BAD_CALL, "values need the setting 'field'");
    return pr_name_place(status, scene->name, error);
}

pr_status pr_world_trace(const pr_world *world, const pr_vec3 *origins, const pr_vec3 *directions, size_t count,
                         pr_hit *hits, double *values, unsigned threads, pr_error *error)
{
    if (!world || (count > 0 && !(origins && directions && hits)))
        return PR_FAIL(error, PR_BAD_CALL, "tracing needs a world, origins, directions and room for the hits");
    const size_t batch = count < RAYS_AT_ONCE ? count : RAYS_AT_ONCE;
    const int team = count > batch ? pr_thread_count(threads) : 1;
    pr_quantity *quantities = NULL;
    pr_ray *room = pr_allocate((size_t)team * batch, sizeof *room);
    pr_status status = room ? PR_OK : PR_FAIL_MEMORY(error);
    if (status == PR_OK && values)
        status = pr_world_quantities(world, &quantities, error);
    const size_t end = status == PR_OK ? count : 0;
    /* Threads that are far apart don't wait for each other to clear a new huge page of hits. */
#pragma omp parallel for schedule(dynamic, 1 + end / ((size_t)team * SHARES_EACH * RAYS_AT_ONCE)) num_threads(team)
    for (size_t first = 0; first < end; first += RAYS_AT_ONCE) {
        pr_ray *rays = room + (size_t)omp_get_thread_num() * batch;
        const size_t some = end - first < batch ? end - first : batch;
        for (size_t i = 0; i < some; i++)
            rays[i] = (pr_ray){origins[first + i], directions[first + i], world->view->settings.trace.t_min, INFINITY};
        pr_trace_values(world->view->cutaway, quantities, rays, some, hits + first, values ? values + first : NULL, 1);
        if (world->view->settings.trace.by_face)
            pr_hits_by_face(world->view->scene, hits + first, some);
    }
    free(quantities);
    free(room);
    return status;
}

pr_status pr_world_trace_all(const pr_world *world, const pr_vec3 *origins, const pr_vec3 *directions, size_t count,
                             size_t capacity, pr_hit *hits, double *values, unsigned threads, pr_error *error)
{
    if (!world || capacity == 0 || (count > 0 && !(origins && directions && hits)))
        return PR_FAIL(error, PR_BAD_CALL, "tracing needs a world, origins, directions and room for the hits");
    const pr_view *view = world->view;
    pr_quantity *quantities = NULL;
    const pr_status status = values ? pr_world_quantities(world, &quantities, error) : PR_OK;
    const size_t end = status == PR_OK ? count : 0;
#pragma omp parallel for schedule(dynamic) num_threads(pr_thread_count(threads)) if (count > PR_CROSSING_RAYS)
    for (size_t first = 0; first < end; first += PR_CROSSING_RAYS) {
        const size_t some = end - first < PR_CROSSING_RAYS ? end - first : PR_CROSSING_RAYS;
        pr_ray rays[PR_CROSSING_RAYS];
        for (size_t i = 0; i < some; i++)
            rays[i] = (pr_ray){origins[first + i], directions[first + i], view->settings.trace.t_min, INFINITY};
        pr_trace_crossings(view->cutaway, quantities, rays, some, capacity, &hits[first * capacity],
                           values ? &values[first * capacity] : NULL);
        if (view->settings.trace.by_face)
            pr_hits_by_face(view->scene, &hits[first * capacity], some * capacity);
    }
    free(quantities);
    return status;
}

pr_status pr_world_probe(const pr_world *world, const pr_vec3 *points, size_t count, double *values, pr_vec3 *gradients,
                         unsigned threads, pr_error *error)
{
    if (!world || (count > 0 && !(points && values)))
        return PR_FAIL(error, PR_BAD_CALL, "probing needs a world, points and room for the values");
    pr_quantity *quantities = NULL;
    const pr_prober *prober = NULL;
    pr_status status = pr_world_quantities(world, &quantities, error);
    if (status == PR_OK)
        status = pr_state_prober(world->view->state, &prober, error);
    if (status == PR_OK)
        pr_probe_points(prober, quantities, &(pr_probe_batch){points, count, values, gradients}, threads);
    free(quantities);
    return status;
}
