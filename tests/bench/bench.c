#include "tests/bench/bench.h"

#include "lib/base/array.h"
#include "lib/kernel/geometry/geometry.h"
#include "tests/support/random.h"
#include "tests/support/whole_mesh.h"

#include <malloc.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

const char *const bench_model_names[BENCH_MODELS] = {"bracket", "torus", "cone"};

double bench_seconds(void)
{
    return omp_get_wtime();
}

void bench_start_afresh(void)
{
    malloc_trim(0);
    usleep(30000);
}

void bench_fail(const char *format, ...)
{
    pr_error error;
    va_list arguments;
    va_start(arguments, format);
    pr_error_set_list(&error, PR_BAD_CALL, format, arguments);
    va_end(arguments);
    fprintf(stderr, "benchmark: %s\n", error.message);
    exit(1);
}

void bench_check(pr_status status, const pr_error *error)
{
    if (status != PR_OK)
        bench_fail("%s", error->message);
}

void *bench_allocate(size_t count, size_t item_size)
{
    void *items = pr_allocate_aligned(count, item_size);
    if (!items)
        bench_fail("out of memory");
    return items;
}

const char *bench_folder(int argc, char **argv)
{
    if (argc != 2)
        bench_fail("give the folder of models, or use ./run bench");
    return argv[1];
}

bench_model bench_load(const char *folder, const char *name)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/%s.msh", folder, name);
    return bench_read(path, name);
}

bench_model bench_read(const char *path, const char *name)
{
    bench_model model = {name, NULL, pr_box_empty()};
    pr_error error;
    bench_check(pr_mesh_read(path, NULL, &model.mesh, &error), &error);
    for (size_t i = 0; i < model.mesh->patch_count; i++)
        model.box = pr_box_union(model.box, pr_patch_hull_box(&model.mesh->patches[i]));
    return model;
}

static pr_geometry *build(const pr_mesh *mesh, const pr_true_faces *faces, pr_isa isa, pr_solver solver)
{
    const pr_commit_options options = {sizeof options, isa, solver, BENCH_THREADS};
    pr_geometry *geometry = NULL;
    pr_error error;
    bench_check(pr_geometry_create(&geometry, &error), &error);
    bench_check(
        pr_geometry_add_stand_ins(geometry, mesh->patches, mesh->weights, faces, mesh->patch_count, NULL, &error),
        &error);
    bench_check(pr_geometry_add_object(geometry, 0, NULL, NULL, &error), &error);
    bench_check(pr_geometry_commit(geometry, &options, &error), &error);
    return geometry;
}

pr_geometry *bench_build(const bench_model *model, pr_isa isa, pr_solver solver)
{
    return build(model->mesh, &model->mesh->true_faces, isa, solver);
}

pr_geometry *bench_build_fitted(const bench_model *model, pr_isa isa, pr_solver solver)
{
    return build(model->mesh, &(pr_true_faces){0}, isa, solver);
}

typedef struct {
    pr_vec3 forward, right, up;
} axes;

static axes axes_of(const bench_camera *camera)
{
    const pr_vec3 forward = pr_normalize(pr_sub(camera->look_at, camera->position));
    const pr_vec3 right = pr_normalize(pr_cross(forward, pr_vec(0, 0, 1)));
    return (axes){forward, right, pr_cross(right, forward)};
}

bench_camera bench_view(const bench_model *model)
{
    const pr_vec3 centre = pr_box_centre(model->box), away = pr_normalize(pr_vec(0.6, -0.7, 0.55));
    bench_camera camera = {pr_add_scaled(centre, away, 2 * pr_box_diagonal(model->box)), centre, 0};
    const axes view = axes_of(&camera);
    double tangent = 0;
    for (size_t i = 0; i < model->mesh->patch_count; i++) {
        const pr_vec3 point = pr_sub(model->mesh->patches[i].points[0], camera.position);
        const double aside = pr_max(fabs(pr_dot(point, view.right)), fabs(pr_dot(point, view.up)));
        tangent = pr_max(tangent, aside / pr_dot(point, view.forward));
    }
    camera.fov = 2 * atan(1.02 * tangent) * 180 / PR_PI;
    return camera;
}

pr_ray *bench_camera_rays(const bench_model *model)
{
    const bench_camera camera = bench_view(model);
    const axes view = axes_of(&camera);
    const double pixel = 2 * tan(camera.fov * PR_PI / 360) / BENCH_SIDE, middle = 0.5 * (BENCH_SIDE - 1);
    pr_ray *rays = bench_allocate(BENCH_RAYS, sizeof *rays);
    for (int i = 0; i < BENCH_RAYS; i++) {
        const int tile = i / 16, x = tile % (BENCH_SIDE / 4) * 4 + i % 4, y = tile / (BENCH_SIDE / 4) * 4 + i / 4 % 4;
        const pr_vec3 across = pr_add_scaled(view.forward, view.right, (x - middle) * pixel);
        rays[i] = (pr_ray){camera.position, pr_add_scaled(across, view.up, (middle - y) * pixel), 0, INFINITY};
    }
    return rays;
}

pr_ray *bench_incoherent_rays(const bench_model *model)
{
    pr_ray *rays = bench_allocate(BENCH_RAYS, sizeof *rays);
    uint64_t seed = 1;
    for (int i = 0; i < BENCH_RAYS; i++) {
        const pr_vec3 origin =
            pr_add_scaled(pr_box_centre(model->box), random_direction(&seed), pr_box_diagonal(model->box));
        rays[i] = (pr_ray){origin, pr_normalize(pr_sub(random_in_box(&seed, model->box), origin)), 0, INFINITY};
    }
    return rays;
}

double bench_rate(double seconds)
{
    return 1e-6 * BENCH_RAYS / seconds;
}

double bench_trace_rate(const pr_geometry *geometry, const pr_ray *rays, pr_hit *hits)
{
    const double start = bench_seconds();
    pr_trace_batch(geometry, rays, BENCH_RAYS, hits, BENCH_THREADS);
    return bench_rate(bench_seconds() - start);
}

void bench_check_answers(const char *tracer, const float *distances, const float *exact, pr_box box, double tolerance)
{
    const double allowed = (1e-5 + 30 * tolerance) * pr_box_diagonal(box);
    size_t different = 0;
    for (size_t i = 0; i < BENCH_RAYS; i++)
        different += distances[i] != exact[i] && !(fabs((double)distances[i] - exact[i]) <= allowed);
    if ((double)different > (tolerance > 0 ? 1.0 / (30 * 30) + 30 * tolerance : 0) * BENCH_RAYS)
        bench_fail("%s disagrees with patchray on %zu rays of %d", tracer, different, BENCH_RAYS);
}
