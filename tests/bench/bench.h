/* What the benchmarks share: models, rays and the clock. They stop with a message on any failure. */
#pragma once

#include <patchray/trace.h>

#include "lib/base/error.h"
#include "scene/skin/mesh.h"
#include "tests/bench/rounds.h"

enum { BENCH_THREADS = 2, BENCH_MODELS = 3, BENCH_SIDE = 1024, BENCH_RAYS = BENCH_SIDE * BENCH_SIDE };

extern const char *const bench_model_names[BENCH_MODELS];

typedef struct {
    const char *name;
    pr_mesh *mesh;
    pr_box box;
} bench_model;

typedef struct {
    pr_vec3 position, look_at; /* z is up */
    double fov;
} bench_camera;

double bench_seconds(void);

/* Gives freed memory back, so that a build pays for its pages as it does in a new process. It also lets the idle
 * threads of OpenMP stop spinning, since they would take a core from a peer that has threads of its own. */
void bench_start_afresh(void);

PR_PRINTF(1) _Noreturn void bench_fail(const char *format, ...);
void bench_check(pr_status status, const pr_error *error);
void *bench_allocate(size_t count, size_t item_size);

/* The folder of models, which is the program's argument. */
const char *bench_folder(int argc, char **argv);

/* Reads a file, or FOLDER/NAME.msh. Free its mesh with pr_mesh_free. */
bench_model bench_read(const char *path, const char *name);
bench_model bench_load(const char *folder, const char *name);

/* One object of the model's patches, committed. */
pr_geometry *bench_build(const bench_model *model, pr_isa isa, pr_solver solver);

/* The same, but where patches stand in for faces of higher degree, it traces the patches. */
pr_geometry *bench_build_fitted(const bench_model *model, pr_isa isa, pr_solver solver);

/* A view from a corner, with the model's outline just inside the square picture. */
bench_camera bench_view(const bench_model *model);

/* BENCH_RAYS rays each, to free: bench_view's in 4x4 tiles, and from a sphere round the model to points of its box. */
pr_ray *bench_camera_rays(const bench_model *model);
pr_ray *bench_incoherent_rays(const bench_model *model);

/* Mray/s, from the time that BENCH_RAYS rays took. */
double bench_rate(double seconds);
double bench_trace_rate(const pr_geometry *geometry, const pr_ray *rays, pr_hit *hits);

/* Fails unless a tracer's BENCH_RAYS distances agree with the exact ones. A miss is INFINITY. Its surface is within
 * `tolerance` of the true one, as a share of the box's diagonal. If that is 0, every ray must agree. Otherwise up to
 * 1/30^2 of them meet the surface so nearly edge on that they are off by 30 times that, and some pass an outline on the
 * other side. */
void bench_check_answers(const char *tracer, const float *distances, const float *exact, pr_box box, double tolerance);
