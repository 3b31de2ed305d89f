/* Rays a second in a path-traced render, shading included, against bare tracing of incoherent rays. */
#include <stdio.h>
#include <stdlib.h>

#include "renderer/film/tile_loop.h"
#include "tests/bench/bench.h"

enum { REPEATS = 3, SAMPLES = 8, SIDE = 512, VIEW_COUNT = 2 };

static double render_rate(const pr_prepared_scene *prepared, const pr_settings *settings)
{
    pr_error error;
    pr_renderer *renderer;
    pr_film film;
    pr_ray_counts counts = {0};
    bench_check(pr_renderer_create(prepared, settings, &renderer, &error), &error);
    bench_check(pr_renderer_film(renderer, &film, &error), &error);
    const double start = bench_seconds();
    bench_check(pr_render_film(renderer, &(pr_render_job){.threads = BENCH_THREADS}, &film, &counts, &error), &error);
    const double seconds = bench_seconds() - start;
    pr_film_free(&film);
    pr_renderer_destroy(renderer);
    return 1e-6 * (double)counts.rays / seconds;
}

/* The default picture, and a harder one: with no ground, whose shadow rays are cheap, and filled by the model. */
static void plan_views(const pr_prepared_scene *prepared, pr_settings views[VIEW_COUNT])
{
    views[0] = prepared->scene->settings;
    views[0].image.width = views[0].image.height = SIDE;
    views[0].image.samples = SAMPLES;
    views[1] = views[0];
    views[1].ground.choice = PR_GROUND_OFF;
    views[1].camera = pr_camera_place(views[0].camera,
                                      &(pr_framing){.cutaway = prepared->cutaway, .box = prepared->box, .aspect = 1});
    views[1].camera.fov *= 0.5;
}

static void measure(const char *folder, const char *name, bench_rounds *ratios[VIEW_COUNT])
{
    char path[4096];
    snprintf(path, sizeof path, "%s/%s.msh", folder, name);
    pr_error error;
    pr_state *state;
    pr_view *whole;
    bench_check(pr_state_load(&(pr_source_input){.name = path}, NULL, &state, &error), &error);
    bench_check(pr_view_create(state, &state->scene.settings, NULL, &whole, &error), &error);
    bench_check(pr_view_prepare(whole, &error), &error);
    const pr_prepared_scene *prepared = pr_prepared_of(whole);
    const pr_geometry *geometry = prepared->geometry;
    const bench_model model = bench_load(folder, name);
    pr_ray *rays = bench_incoherent_rays(&model);
    pr_hit *hits = bench_allocate(BENCH_RAYS, sizeof *hits);
    pr_settings views[VIEW_COUNT];
    plan_views(prepared, views);

    bench_rounds bare = {0}, rates[VIEW_COUNT] = {0};
    memset(hits, 0, BENCH_RAYS * sizeof *hits);
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        bench_record(&bare, bench_trace_rate(geometry, rays, hits));
        for (int view = 0; view < VIEW_COUNT; view++)
            bench_record(&rates[view], render_rate(prepared, &views[view]));
    }
    printf("| %s |", name);
    for (int view = 0; view < VIEW_COUNT; view++) {
        *ratios[view] = bench_ratio(rates[view], bare);
        bench_print(*ratios[view], 2, "x");
    }
    putchar('\n');
    free(hits);
    free(rays);
    pr_mesh_free(model.mesh);
    pr_view_release(whole);
    pr_state_release(state);
}

int main(int argc, char **argv)
{
    const char *folder = bench_folder(argc, argv);
    printf("\nRays a second in path tracing on %d threads, over those of bare incoherent rays\n\n", BENCH_THREADS);
    printf("| Model | Default picture | Close-up, no ground |\n|---|--:|--:|\n");
    bench_rounds whole[BENCH_MODELS], close_up[BENCH_MODELS];
    for (int i = 0; i < BENCH_MODELS; i++)
        measure(folder, bench_model_names[i], (bench_rounds *[]){&whole[i], &close_up[i]});
    printf("| Geometric mean |");
    bench_print(bench_geometric_mean(whole, BENCH_MODELS), 2, "x");
    bench_print(bench_geometric_mean(close_up, BENCH_MODELS), 2, "x");
    putchar('\n');
    return 0;
}
