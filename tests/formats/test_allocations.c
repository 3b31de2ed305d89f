/* A failed allocation anywhere in loading, building or converting gives an error and leaks nothing. */
#include "scene/skin/volume.h"
#include "scene/world/export/export.h"
#include "scene/world/summary.h"
#include "tests/formats/meshes.h"
#include "tests/support/allocations.h"

#include <jansson.h>
#include <patchray/trace.h>

static pr_status load_mesh(const void *path, pr_error *error)
{
    pr_mesh *mesh;
    const pr_status status =
        pr_mesh_read(path, &(pr_mesh_options){.tolerance = 0.01, .reading.smooth_degrees = 30}, &mesh, error);
    pr_mesh_free(mesh);
    return status;
}

static void fail_loading_mesh(const char *path)
{
    assert_true(fail_each_allocation(load_mesh, path) > 10);
}

TEST(in_every_mesh_format)
{
    for_each_file(MODELS "?*/*", fail_loading_mesh);
    static const char *const results[] = {
        RESULTS "frd/shells.frd",    RESULTS "xdmf/series.xdmf",      RESULTS "xdmf/tri2.xdmf",
        RESULTS "exodus/types.e",    RESULTS "med/supports.med",      RESULTS "exodus/adaptive.e",
        RESULTS "med/cartesian.med", RESULTS "vtkhdf/growing.vtkhdf", RESULTS "xdmf/derived.xdmf"};
    for (size_t i = 0; i < PR_COUNT_OF(results); i++)
        fail_loading_mesh(results[i]);
}

TEST(in_grids_and_in_meshes_that_fill_one_space)
{
    write_text("grid.vtk", "# vtk DataFile Version 2.0\nt\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 4 3 2\n");
    write_text("both.vtm", "<VTKFile type='vtkMultiBlockDataSet'><Blocks><DataSet file='grid.vtk'/>"
                           "<DataSet file='" MODELS "vtu/polyhedra.vtu'/></Blocks></VTKFile>");
    fail_loading_mesh("both.vtm");
}

TEST(in_included_files_and_other_encodings)
{
    write_text("deck.inp", "*HEADING\nTr\xe4ger\n*ELSET,ELSET=A\nB\n*INCLUDE,INPUT=" MODELS "abaqus/bend.inp\n");
    fail_loading_mesh("deck.inp");
}

static pr_status load_beams(const void *path, pr_error *error)
{
    pr_mesh *plain, *mesh = NULL;
    const pr_volume *volume;
    PR_TRY(pr_mesh_read(path, &(pr_mesh_options){.reading.thickness = strstr(path, "arch") != NULL}, &plain, error));
    pr_status status = pr_mesh_show_beams(plain, &mesh, error);
    pr_mesh_free(plain);
    if (status == PR_OK)
        status = pr_mesh_volume(mesh, &volume, error);
    pr_mesh_free(mesh);
    return status;
}

TEST(in_beams_and_thick_shells_with_their_decks)
{
    assert_true(fail_each_allocation(load_beams, SOURCE_DIR "/tests/cli/data/beams/pipe.frd") > 100);
    assert_true(fail_each_allocation(load_beams, SOURCE_DIR "/tests/cli/data/beams/arch-2d.frd") > 100);
    assert_true(fail_each_allocation(load_beams, SOURCE_DIR "/tests/cli/data/beams/table-2d.frd") > 100);
}

/* Runs on from reading a scene to describing it and converting it. */
static pr_status use_scene(const void *path, pr_error *error)
{
    pr_state *state;
    const pr_summary *summary;
    pr_output *output = NULL;
    PR_TRY(pr_state_load(&(pr_source_input){.name = path}, NULL, &state, error));
    pr_status status = pr_state_summary(state, &summary, error);
    if (status == PR_OK)
        status = pr_output_open("out.vtu", &output, error);
    if (status == PR_OK)
        status = pr_export_vtu(&state->scene, output, error);
    pr_output_discard(output);
    pr_state_release(state);
    return status;
}

/* jansson 2.14 ignores a failure to double its buffer for one token, and may then overrun the token's copy. So that
 * allocation is spared: posix_memalign is not wrapped. */
static void *allocate_for_jansson(size_t size)
{
    void *block;
    if (size < 32 || (size & (size - 1)) != 0)
        return malloc(size);
    return posix_memalign(&block, sizeof block, size) == 0 ? block : NULL;
}

TEST(in_scenes)
{
    json_set_alloc_funcs(allocate_for_jansson, free);
    write_text("files.json", "{\"materials\": {\"red\": {\"type\": \"metal\"}}, \"warp\": \"flow\", \"objects\": ["
                             "{\"file\": \"" MODELS "gmsh/fields.msh\"}, {\"file\": \"" MODELS "gmsh/fields.msh\"},"
                             "{\"file\": \"" MODELS "abaqus/bend.inp\","
                             " \"groups\": {\"tip\": {\"hidden\": true}, \"roof\": {\"material\": \"red\"}}}]}");
    assert_true(fail_each_allocation(use_scene, SOURCE_DIR "/tests/fuzz/corpus/scene/everything.json") > 100);
    assert_true(fail_each_allocation(use_scene, "files.json") > 100);
    assert_true(fail_each_allocation(use_scene, MODELS "vtu/pieces.vtu") > 10);
    write_text("a.png", "\x89PNG");
    write_text("a.mtl", "newmtl m\nKd 1 0 0\nNs many\nmap_Kd a.png\nbump lost.png\n");
    write_text("a.obj", "mtllib a.mtl lost.mtl\nv 0 0 0 1 1 1\nv 1 0 0 1 1 1\nv 0 1 0 1 1 1\nusemtl m\nf 1 2 3\n");
    assert_true(fail_each_allocation(use_scene, "a.obj") > 10);
    write_text("deck", "*NODE\n*INCLUDE,INPUT=" MODELS "abaqus/bend.inp\n");
    assert_true(fail_each_allocation(use_scene, "deck") > 10);
}

/* A failed commit leaves the geometry as it was, so a second one must work. */
static pr_status commit_twice(const void *context, pr_error *error)
{
    const pr_mesh *mesh = context;
    pr_geometry *geometry;
    PR_TRY(pr_geometry_create(&geometry, error));
    pr_status status = pr_geometry_add_mesh(geometry, mesh->patches, mesh->patch_count, NULL, error);
    for (int i = 0; i < 3 && status == PR_OK; i++) {
        const pr_transform turn = pr_transform_rotation(pr_vec(0, 0, 1), 120 * i);
        status = pr_geometry_add_object(geometry, 0, &turn, NULL, error);
    }
    if (status == PR_OK) {
        status = pr_geometry_commit(geometry, NULL, error);
        assert_true(status == PR_OK || pr_geometry_commit(geometry, NULL, NULL) == PR_OK);
        assert_true(pr_occluded(geometry, &(pr_ray){{1, 1, 9}, {0, 0, -1}, 0, INFINITY}));
    }
    pr_geometry_destroy(geometry);
    return status;
}

TEST(in_committing_a_geometry)
{
    pr_mesh *mesh = read_mesh(MODELS "bpt/cushion.bpt", NULL);
    assert_true(fail_each_allocation(commit_twice, mesh) > 5);
    pr_mesh_free(mesh);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(in_every_mesh_format),
        cmocka_unit_test(in_grids_and_in_meshes_that_fill_one_space),
        cmocka_unit_test(in_included_files_and_other_encodings),
        cmocka_unit_test(in_beams_and_thick_shells_with_their_decks),
        cmocka_unit_test(in_scenes),
        cmocka_unit_test(in_committing_a_geometry),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, NULL);
}
