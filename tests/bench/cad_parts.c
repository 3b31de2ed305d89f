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
enum { ROUNDS = 3 };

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

/* From the helper's answer to a committed geometry. */
static pr_geometry *build(const pr_cad_model *model)
{
    pr_geometry *geometry;
    pr_error error;
    bench_check(pr_geometry_create(&geometry, &error), &error);
    for (uint32_t i = 0; i < model->bodies.count; i++)
        add_body(model, i, geometry);
    for (size_t i = 0; i < model->placements.count; i++) {
        const pr_cad_record *record = model->placements.items[i];
        bench_check(
            pr_geometry_add_object(geometry, record->placement.body, &record->placement.transform, NULL, &error),
            &error);
    }
    const pr_commit_options options = {.size = sizeof options, .threads = BENCH_THREADS};
    bench_check(pr_geometry_commit(geometry, &options, &error), &error);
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
static bench_rounds compare_rays(const pr_geometry *geometry, pr_box box, embree_scene *const peers[2], embree_rays set)
{
    pr_hit *hits = bench_allocate(BENCH_RAYS, sizeof *hits);
    float *distances = bench_allocate(BENCH_RAYS, sizeof *distances),
          *exact = bench_allocate(BENCH_RAYS, sizeof *exact);
    const embree_way way = embree_best_way(peers, 2, set);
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

/* Mray/s, as if its one thread were BENCH_THREADS. It must agree on which rays hit, but for a few that graze. */
static bench_rounds exact_rate(occt_model *model, const pr_geometry *geometry, const pr_ray *rays)
{
    bool *hits = bench_allocate(BENCH_RAYS, sizeof *hits);
    pr_occluded_batch(geometry, rays, BENCH_RAYS, hits, BENCH_THREADS);
    occt_prepare_intersector(model);
    bench_rounds rates = {0};
    for (int round = 0; round < ROUNDS; round++) {
        const double start = bench_seconds();
        size_t count = 0, different = 0;
        for (; count < BENCH_RAYS && bench_seconds() - start < 0.3; count++)
            different += occt_hits(model, &rays[count]) != hits[count];
        bench_record(&rates, 1e-6 * BENCH_THREADS * (double)count / (bench_seconds() - start));
        if (different > 1 + count / 1000)
            bench_fail("OpenCASCADE's intersector disagrees with patchray on %zu rays of %zu", different, count);
    }
    free(hits);
    return rates;
}

typedef struct {
    pr_geometry *geometry;
    embree_scene *peers[2]; /* with trees of medium and of high quality */
    pr_box box;
} tracers;

/* Prints the first cells of a row. */
static tracers compare_builds(occt_model *model, const char *path)
{
    pr_cad_model records = {0};
    pr_error error;
    bench_check(pr_cad_model_read(path, &(pr_bytes){0}, &(pr_dataset_options){0}, &records, &error), &error);
    tracers built = {0};
    bench_rounds own = {0}, theirs = {0};
    embree_cost cost;
    size_t faces;
    for (int round = 0; round < ROUNDS; round++) {
        pr_geometry_destroy(built.geometry);
        embree_free(built.peers[0]);
        occt_forget_mesh(model);
        double start = bench_seconds();
        faces = occt_write_records(model);
        built.geometry = build(&records);
        bench_record(&own, bench_seconds() - start);
        bench_check(pr_measure_bounds(built.geometry, BENCH_THREADS, &built.box, &error), &error);

        start = bench_seconds();
        const occt_mesh mesh = occt_make_mesh(model, CHORD_ERROR * pr_box_diagonal(built.box));
        const double meshing = bench_seconds() - start;
        built.peers[0] =
            embree_build_triangles(mesh.vertices, mesh.vertex_count, mesh.triangles, mesh.triangle_count, false, &cost);
        bench_record(&theirs, meshing + cost.seconds);
        if (round == 0)
            built.peers[1] = embree_build_triangles(mesh.vertices, mesh.vertex_count, mesh.triangles,
                                                    mesh.triangle_count, true, &(embree_cost){0});
    }
    printf("| %zu | %.2fx |", faces, (double)pr_geometry_bytes(built.geometry) / (double)cost.bytes);
    bench_print(bench_ratio(own, theirs), 2, "x");
    pr_cad_model_free(&records);
    return built;
}

static void compare(const char *folder, const char *name)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/%s.step", folder, name);
    occt_model *model = occt_read(path);
    if (!model)
        bench_fail("OpenCASCADE can't read %s", path);
    const tracers built = compare_builds(model, path);
    pr_ray *camera = camera_rays(built.box), *incoherent = bench_incoherent_rays(&(bench_model){.box = built.box});
    compare_rays(built.geometry, built.box, built.peers, (embree_rays){camera, true, false});
    const bench_rounds rates =
        compare_rays(built.geometry, built.box, built.peers, (embree_rays){incoherent, false, false});
    bench_print(bench_ratio(rates, exact_rate(model, built.geometry, incoherent)), 0, "x");
    printf("\n");
    free(camera);
    free(incoherent);
    embree_free(built.peers[0]);
    embree_free(built.peers[1]);
    pr_geometry_destroy(built.geometry);
    occt_free(model);
}

int main(int argc, char **argv)
{
    const char *folder = bench_folder(argc, argv);
    printf("\npatchray over OpenCASCADE's mesh in Embree %s\n\n"
           "| Faces | Memory | Time to the first ray | Camera rays/s | Incoherent rays/s | "
           "Over the exact intersector |\n|--:|--:|--:|--:|--:|--:|\n",
           embree_version());
    static const char *const names[] = {"flanges-1", "flanges-8", "flanges-80"};
    for (size_t i = 0; i < PR_COUNT_OF(names); i++)
        compare(folder, names[i]);
    return 0;
}
