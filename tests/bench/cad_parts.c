/* CAD parts, traced exactly, against OpenCASCADE's mesh in Embree and against its exact intersector. */
#include <patchray/measure.h>

#include "scene/dataset/reading/reading.h"
#include "scene/formats/cad/body.h"
#include "scene/skin/trims.h"
#include "tests/bench/embree.h"
#include "tests/bench/occt.h"

#include <stdio.h>
#include <stdlib.h>

#define CHORD_ERROR 1e-4 /* of the size */
enum { ROUNDS = 5 };

static void add_body(const pr_cad_model *model, uint32_t body, pr_geometry *geometry)
{
    const pr_mesh_options options = {0};
    pr_dataset dataset;
    pr_mesh *mesh;
    pr_error error;
    bench_check(pr_dataset_create(model->files.items[0], &options.reading, pr_fill_cad_body,
                                  &(pr_cad_body){model, body}, &dataset, &error),
                &error);
    bench_check(pr_mesh_from_dataset(&dataset, &options, &mesh, &error), &error);
    bench_check(pr_geometry_add_skin(geometry, mesh, &error), &error);
    pr_mesh_free(mesh);
}

/* Adds the time from the helper's answer to a committed geometry. */
static pr_geometry *build(const char *path, double *seconds)
{
    pr_cad_model model = {0};
    pr_geometry *geometry;
    pr_error error;
    bench_check(pr_cad_model_read(path, &(pr_bytes){0}, &(pr_dataset_options){0}, &model, &error), &error);
    const double start = bench_seconds();
    bench_check(pr_geometry_create(&geometry, &error), &error);
    for (uint32_t i = 0; i < model.bodies.count; i++)
        add_body(&model, i, geometry);
    for (size_t i = 0; i < model.placements.count; i++) {
        const pr_cad_record *record = model.placements.items[i];
        bench_check(
            pr_geometry_add_object(geometry, record->placement.body, &record->placement.transform, NULL, &error),
            &error);
    }
    const pr_commit_options options = {.size = sizeof options, .threads = BENCH_THREADS};
    bench_check(pr_geometry_commit(geometry, &options, &error), &error);
    *seconds += bench_seconds() - start;
    pr_cad_model_free(&model);
    return geometry;
}

/* The view is fitted to the corners of the box. */
static pr_ray *camera_rays(pr_box box)
{
    pr_patch corners[8];
    for (int i = 0; i < 8; i++)
        corners[i].points[0] =
            pr_vec(i & 1 ? box.max.x : box.min.x, i & 2 ? box.max.y : box.min.y, i & 4 ? box.max.z : box.min.z);
    return bench_camera_rays(&(bench_model){.mesh = &(pr_mesh){.patches = corners, .patch_count = 8}, .box = box});
}

/* Prints patchray's rate over Embree's, and returns patchray's. */
static bench_rounds compare_rays(const pr_geometry *geometry, pr_box box, embree_scene *peer, embree_rays set)
{
    pr_hit *hits = bench_allocate(BENCH_RAYS, sizeof *hits);
    float *distances = bench_allocate(BENCH_RAYS, sizeof *distances),
          *exact = bench_allocate(BENCH_RAYS, sizeof *exact);
    const embree_way way = embree_best_way(&peer, 1, set);
    bench_rounds own = {0}, theirs = {0};
    memset(hits, 0, BENCH_RAYS * sizeof *hits);
    for (int round = 0; round < ROUNDS; round++) {
        bench_record(&own, bench_trace_rate(geometry, set.rays, hits));
        bench_record(&theirs, bench_rate(embree_trace(way, set, distances)));
    }
    for (size_t i = 0; i < BENCH_RAYS; i++)
        exact[i] = (float)hits[i].t;
    bench_check_answers("OpenCASCADE's mesh", distances, exact, box, CHORD_ERROR);
    bench_print(bench_ratio(own, theirs), 2, "x");
    free(hits);
    free(distances);
    free(exact);
    return own;
}

/* Rays a second, on one thread. */
static double exact_rate(occt_model *model, const pr_ray *rays)
{
    occt_prepare_intersector(model);
    const double start = bench_seconds();
    size_t count = 0;
    while (count < BENCH_RAYS && bench_seconds() - start < 1)
        occt_hits(model, &rays[count++]);
    return (double)count / (bench_seconds() - start);
}

static void compare(const char *folder, const char *name)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/%s.step", folder, name);
    occt_model *model = occt_read(path);
    if (!model)
        bench_fail("OpenCASCADE can't read %s", path);
    double start = bench_seconds();
    const size_t faces = occt_write_records(model);
    double seconds = bench_seconds() - start;
    pr_geometry *geometry = build(path, &seconds);
    pr_box box;
    pr_error error;
    bench_check(pr_measure_bounds(geometry, BENCH_THREADS, &box, &error), &error);

    start = bench_seconds();
    const occt_mesh mesh = occt_make_mesh(model, CHORD_ERROR * pr_box_diagonal(box));
    const double meshing = bench_seconds() - start;
    embree_cost cost;
    embree_scene *peer =
        embree_build_triangles(mesh.vertices, mesh.vertex_count, mesh.triangles, mesh.triangle_count, &cost);
    const double bytes = (double)pr_geometry_bytes(geometry), their_seconds = meshing + cost.seconds;
    printf("| %s | %zu | %zu | %.2f / %.2f = %.2fx | %.0f / %.0f = %.2fx |", name, faces, mesh.triangle_count,
           1e-6 * bytes, 1e-6 * (double)cost.bytes, bytes / (double)cost.bytes, 1e3 * seconds, 1e3 * their_seconds,
           seconds / their_seconds);

    pr_ray *camera = camera_rays(box), *incoherent = bench_incoherent_rays(&(bench_model){.box = box});
    compare_rays(geometry, box, peer, (embree_rays){camera, true, false});
    const double rate = 1e6 * bench_median(compare_rays(geometry, box, peer, (embree_rays){incoherent, false, false}));
    printf(" %.0fx |\n", rate / BENCH_THREADS / exact_rate(model, incoherent));
    free(camera);
    free(incoherent);
    embree_free(peer);
    pr_geometry_destroy(geometry);
    occt_free(model);
}

int main(int argc, char **argv)
{
    const char *folder = bench_folder(argc, argv);
    printf("\nEach pair is patchray / OpenCASCADE's mesh in Embree %s.\n\n"
           "| Model | Faces | Triangles | MB | ms to the first ray | Camera Mray/s | Incoherent Mray/s | "
           "Against the exact intersector |\n|---|--:|--:|--:|--:|--:|--:|--:|\n",
           embree_version());
    static const char *const names[] = {"flanges-1", "flanges-8", "flanges-80"};
    for (size_t i = 0; i < PR_COUNT_OF(names); i++)
        compare(folder, names[i]);
    return 0;
}
