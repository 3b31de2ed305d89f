/* What solvers write: CalculiX, XDMF, VTKHDF, Exodus and MED. results/README.md says where each file comes from. */
#include "scene/dataset/evaluate.h"
#include "tests/formats/meshes.h"

#include <stdio.h>

static pr_mesh *read_step(const char *path, unsigned step)
{
    return read_mesh(path, &(pr_mesh_options){.reading = {.has_step = true, .step = step}});
}

static void assert_warned(const pr_mesh *mesh, const char *saying)
{
    for (size_t i = 0; i < mesh->dataset.warnings.count; i++)
        if (strstr(mesh->dataset.warnings.items[i], saying))
            return;
    fail_msg("no warning says '%s'", saying);
}

static void assert_times(const pr_mesh *mesh, const double *times, size_t count)
{
    assert_int_equal(mesh->dataset.times.count, count);
    for (size_t i = 0; i < count; i++)
        assert_near(mesh->dataset.times.items[i], times[i], 1e-12);
}

/* At a point that is in every reference shape, and where no shape function is 0. */
static double value_in(const pr_mesh *mesh, const char *name, const char *component, uint32_t cell)
{
    pr_quantity quantity;
    pr_error error;
    assert_ok(pr_quantity_find(find_field(mesh, name), component, &quantity, &error), &error);
    return pr_quantity_at(&mesh->dataset.cell_set, &quantity, (pr_cell_point){cell, {0.11, 0.23, 0.37}}).value;
}

/* For cells whose opposite edges are parallel: each node must be where its reference coordinates put it. */
static void assert_nodes_in_order(const pr_mesh *mesh)
{
    const pr_cell_set *set = &mesh->dataset.cell_set;
    for (uint32_t cell = 0; cell < set->cells.count; cell++) {
        const pr_cell_type *type = pr_type_of(set, cell);
        const pr_shape shape = type->element.shape;
        const uint32_t *nodes = pr_nodes_of(set, cell);
        const int square = shape == PR_SHAPE_QUAD || shape == PR_SHAPE_HEXAHEDRON || shape == PR_SHAPE_PYRAMID;
        const pr_vec3 origin = set->nodes.items[nodes[0]];
        const int ends[3] = {1, 2 + square, pr_is_volume_cell(set, cell) ? 3 + square : 0};
        for (int i = 0; i < type->element.node_count; i++) {
            const pr_vec3 xi = type->node_positions[i];
            pr_vec3 expected = origin;
            for (int axis = 0; axis < 3; axis++)
                expected =
                    pr_add_scaled(expected, pr_sub(set->nodes.items[nodes[ends[axis]]], origin),
                                  pr_component(xi, axis) * (shape == PR_SHAPE_PYRAMID && axis < 2 ? 1 - xi.z : 1));
            assert_vec_near(set->nodes.items[nodes[i]], expected, 1e-5);
        }
    }
}

/* The field f is `scale` (1 + x + 2y + 3z), and if `quadratic` has the terms xy + 2yz - xz + xx too. */
static void assert_has_polynomial(const pr_mesh *mesh, double scale, bool quadratic)
{
    const pr_node_array *nodes = &mesh->dataset.cell_set.nodes;
    const pr_field *field = find_field(mesh, "f");
    for (size_t i = 0; i < nodes->count; i++) {
        const pr_vec3 p = nodes->items[i];
        const double curved = quadratic ? p.x * p.y + 2 * p.y * p.z - p.x * p.z + p.x * p.x : 0;
        assert_near(field->values[i], scale * (1 + p.x + 2 * p.y + 3 * p.z + curved), 1e-11);
    }
}

/* Reads the first `size` bytes of a file. NULL if they are refused for being too few. */
static pr_mesh *read_start(const char *path, size_t size)
{
    pr_bytes bytes = file_bytes(path);
    pr_mesh *mesh;
    pr_error error;
    if (pr_mesh_parse(path, bytes.data, size, NULL, &mesh, &error) != PR_OK) {
        assert_holds(error.message, path);
        assert_holds(error.message, "cut short");
    }
    free(bytes.data);
    return mesh;
}

/* However much is missing, the last step that is offered is whole: it is the same as in the finished file. */
static void assert_finished_steps_usable(const char *path, size_t start, size_t spacing, const char *name)
{
    pr_bytes bytes = file_bytes(path);
    size_t steps = 0, changes = 0;
    for (size_t size = start; size + 12 < bytes.size; size += spacing) {
        pr_mesh *part = read_start(path, size);
        const size_t count = part ? part->dataset.times.count : 0;
        assert_true(count >= steps);
        changes += count > steps;
        steps = count;
        if (count > 0) {
            pr_mesh *whole = read_step(path, (unsigned)count - 1);
            const pr_field *field = find_field(part, name), *expected = find_field(whole, name);
            assert_memory_equal(field->values, expected->values,
                                expected->rows * expected->components * sizeof(double));
            assert_warned(part, "cut short");
            pr_mesh_free(whole);
        }
        pr_mesh_free(part);
    }
    assert_true(changes > 0);
    free(bytes.data);
}

TEST(nodes_are_in_the_order_of_each_format)
{
    static const char *const files[] = {"frd/c3d15.frd",       "frd/c3d20r-binary.frd", "frd/composite-binary.frd",
                                        "exodus/hex27.e",      "exodus/types.e",        "med/complete.med",
                                        "med/serendipity.med", "med/tetra10.rmed",      "xdmf/mixed.xdmf"};
    for (size_t i = 0; i < PR_COUNT_OF(files); i++) {
        char path[1024];
        snprintf(path, sizeof path, RESULTS "%s", files[i]);
        pr_mesh *mesh = read_mesh(path, NULL);
        assert_nodes_in_order(mesh);
        pr_mesh_free(mesh);
    }
}

TEST(frd_steps_keep_their_order_in_text_and_in_binary)
{
    for (unsigned step = 0; step < 5; step++) {
        pr_mesh *text = read_step(RESULTS "frd/many.frd", step),
                *binary = read_step(RESULTS "frd/many-binary.frd", step);
        assert_times(text, (double[]){1, 0.670029, 0.785844, 0.1, 0.2}, 5);
        assert_near(find_field(text, "STRESS")->time, text->dataset.times.items[step], 0);
        assert_near(mesh_volume(text), 13.0 / 6, 1e-12);
        assert_int_equal(patches_in_group(text, "STEEL"), 5);
        assert_near(value_in(text, "STRESS", "xz", 0), value_in(binary, "STRESS", "SZX", 0), 1e-4);
        assert_true(isnan(value_in(text, "DISP", "x", 0)) == (step == 1 || step == 2)); /* modes are for the tip only */
        if (step >= 3)
            assert_near(value_in(text, "PSTRESS", "PHAZZ", 0), value_in(binary, "PSTRESS", "8", 0), 1e-3);
        assert_warned(text, "1 line element");
        pr_mesh_free(text);
        pr_mesh_free(binary);
    }
}

TEST(frd_has_more_layers_than_its_heading_counts)
{
    pr_mesh *mesh = read_mesh(RESULTS "frd/composite-binary.frd", NULL);
    assert_near(mesh_volume(mesh), 0.4, 1e-12);
    assert_int_equal(mesh->dataset.cell_set.cells.count, 2);
    pr_mesh_free(mesh);
}

#define FRD(row)                                                                                                       \
    "    1C\n    2C\n -1    7 0.00000E+00 0.00000E+00 0.00000E+00\n -1    8 1.00000E+00 0.00000E+00 0.00000E+00\n" row \
    "\n -3\n    3C\n -1    1    7    0    0\n -2    7    8    9\n -3\n 9999"

TEST(frd_columns_are_fixed)
{
    static const char *const texts[] = {FRD(" -1    9-1.00000E+00-4.00000E+00 0.00000E+00"),
                                        FRD(" -1    9-1.00000E+0004.00000E+0000.00000E+000\r")};
    for (size_t i = 0; i < PR_COUNT_OF(texts); i++) {
        pr_mesh *mesh = parse_mesh("a.frd", texts[i], NULL);
        assert_near(mesh_area(mesh), 2, 1e-14);
        assert_int_equal(mesh->dataset.warnings.count, 0);
        pr_mesh_free(mesh);
    }
    assert_refused("a.frd", FRD(" -1    9 1,00000E+00"), "a.frd:5: expected a number in columns 9 to 20");
    assert_refused("a.frd", FRD(""), "a.frd:9: element 1 uses node 9");
}

TEST(frd_counts_in_text_are_not_trusted)
{
    pr_mesh *mesh = read_mesh(RESULTS "frd/many.frd", NULL);
    static const char *const counts[] = {"          12     ", "          14     ", "999999999999     "};
    for (size_t i = 0; i < PR_COUNT_OF(counts); i++) {
        pr_mesh *changed = read_changed(RESULTS "frd/many.frd", "          13     ", counts[i]);
        assert_near(value_in(changed, "STRESS", "mises", 1), value_in(mesh, "STRESS", "mises", 1), 0);
        pr_mesh_free(changed);
    }
    pr_mesh_free(mesh);
}

TEST(the_finished_steps_of_an_unfinished_file_can_be_used)
{
    assert_finished_steps_usable(RESULTS "frd/many.frd", 20, 211, "DISP");
    assert_finished_steps_usable(RESULTS "frd/c3d20r-binary.frd", 20, 97, "DISP");
    assert_finished_steps_usable(RESULTS "exodus/types.e", 20, 61, "f");
    assert_finished_steps_usable(RESULTS "xdmf/series.xdmf", 20, 13, "T");
    assert_null(read_start(RESULTS "med/tetra10.rmed", 20000));
}

TEST(exodus_blocks_are_groups_and_may_lack_variables)
{
    pr_mesh *mesh = read_step(RESULTS "exodus/types.e", 0);
    assert_times(mesh, (double[]){0, 0.5}, 2);
    assert_has_polynomial(mesh, 0.5, true);
    pr_mesh_free(mesh);
    mesh = read_mesh(RESULTS "exodus/types.e", NULL);
    assert_has_polynomial(mesh, 1, true);
    assert_int_equal(patches_in_group(mesh, "wedge"), 5);
    assert_int_equal(patches_in_group(mesh, "block 60"), 3); /* a pentagon */
    assert_int_equal(mesh->dataset.cell_set.cells.items[2].number, 104);
    assert_near(value_in(mesh, "c", "", 2), 4, 0);
    assert_true(isnan(value_in(mesh, "c", "", 1)));
    assert_near(value_in(mesh, "DISPL", "y", 0), 0.23, 1e-14);
    assert_warned(mesh, "'traction'");
    assert_warned(mesh, "1 line element");
    pr_mesh_free(mesh);
}

TEST(an_exodus_step_that_ends_in_fill_values_is_unfinished)
{
    pr_bytes bytes = file_bytes(RESULTS "exodus/types.e");
    memcpy(bytes.data + bytes.size - 8, (const unsigned char[8]){0x47, 0x9e}, 8);
    pr_mesh *mesh = read_mesh(scratch_file("filled.e", bytes.data, bytes.size), NULL);
    assert_has_polynomial(mesh, 0.5, true);
    assert_warned(mesh, "1 of its 2 steps");
    pr_mesh_free(mesh);
    free(bytes.data);
}

TEST(exodus_may_be_hdf5_or_have_floats)
{
    pr_mesh *wide = read_mesh(RESULTS "exodus/hex20-netcdf4.e", NULL);
    pr_mesh *narrow = read_mesh(RESULTS "exodus/two-blocks-float.e", NULL);
    assert_near(mesh_volume(wide), 2.35582854123, 1e-9);
    assert_near(mesh_volume(narrow), 2.35607828753, 1e-6);
    assert_int_equal(find_field(wide, "stress")->step_count, 2);
    assert_near(value_in(wide, "stress", "yz", 1), value_in(wide, "stress_yz", "", 1), 0);
    assert_null(pr_dataset_field(&wide->dataset, "stress_x"));
    pr_mesh_free(wide);
    pr_mesh_free(narrow);
}

TEST(absurd_counts_in_netcdf_are_refused)
{
    static const struct {
        const char *after, *saying;
    } counts[] = {{"num_nodes", "sizes in its header"}, {"elem_type", "in its header is wrong"}};
    for (size_t i = 0; i < PR_COUNT_OF(counts); i++) {
        pr_bytes bytes = file_bytes(RESULTS "exodus/two-blocks-float.e");
        char *name = memmem(bytes.data, bytes.size, counts[i].after, 9);
        name[12 + 4 * i] = 0x08; /* the first byte of a dimension's or an attribute's length */
        assert_file_refused(scratch_file("absurd.e", bytes.data, bytes.size), counts[i].saying);
        free(bytes.data);
    }
}

TEST(med_has_steps_and_groups_through_families)
{
    pr_mesh *mesh = read_step(RESULTS "med/serendipity.med", 0);
    assert_near(mesh_volume(mesh), 3, 1e-12);
    assert_times(mesh, (double[]){0, 0.5}, 2);
    assert_has_polynomial(mesh, 0.5, true);
    assert_int_equal(patches_in_group(mesh, "floor"), 1);
    assert_int_equal(patches_in_group(mesh, "all"), mesh->patch_count);
    assert_int_equal(mesh->dataset.warnings.count, 0);
    pr_mesh_free(mesh);
    mesh = read_mesh(RESULTS "med/tetra10.rmed", NULL);
    assert_near(value_in(mesh, "resu____SIGM_NOEU", "xz", 0), value_in(mesh, "resu____SIGM_NOEU", "4", 0), 0);
    pr_mesh_free(mesh);
}

TEST(med_fields_may_be_on_parts_of_several_meshes)
{
    pr_mesh *mesh = read_mesh(RESULTS "med/supports.med", NULL);
    const double linear = 1 + 0.23 + 2 * 0.11 + 3 * 0.37; /* MED's first axis is y here */
    assert_int_equal(patches_in_group(mesh, "left"), 5);
    assert_int_equal(patches_in_group(mesh, "plate"), 3);
    assert_int_equal(mesh->dataset.cell_set.cells.items[1].number, 80);
    assert_near(value_in(mesh, "f", "", 0), linear, 1e-14);
    assert_true(isnan(value_in(mesh, "f", "", 1)));
    assert_near(value_in(mesh, "elno", "B", 1), -(linear + 11), 1e-13);
    assert_near(value_in(mesh, "elga", "A", 1), (2 * 4 + 6 * 8) / 8.0, 1e-14);
    assert_true(isnan(value_in(mesh, "elga", "A", 0)));
    assert_near(value_in(mesh, "label", "", 3), 7, 0);
    assert_warned(mesh, "Gauss points");
    pr_mesh_free(mesh);
}

TEST(vtkhdf_has_blocks_partitions_and_steps)
{
    pr_mesh *mesh = read_mesh(RESULTS "vtkhdf/blocks.vtkhdf", NULL);
    assert_has_polynomial(mesh, 1, true);
    assert_int_equal(mesh->dataset.groups.names.count, 3);
    assert_true(patches_in_group(mesh, "upper") > 0 &&
                patches_in_group(mesh, "nest") == patches_in_group(mesh, "upper"));
    pr_mesh_free(mesh);
    mesh = read_mesh(RESULTS "vtkhdf/two-parts.vtkhdf", NULL);
    assert_near(mesh_area(mesh), 11.4244302176, 1e-8);
    pr_mesh_free(mesh);
    mesh = read_step(RESULTS "vtkhdf/growing.vtkhdf", 1);
    assert_near(mesh_area(mesh), 2, 1e-14);
    assert_near(value_in(mesh, "T", "", 0), 20, 1e-13);
    assert_times(mesh, (double[]){0, 0.25}, 2);
    assert_warned(mesh, "2 of its 3 steps are whole");
    pr_mesh_free(mesh);
}

TEST(xdmf_grids_that_borrow_a_mesh_are_one_body)
{
    pr_mesh *mesh = read_mesh(RESULTS "xdmf/tri2.xdmf", NULL);
    assert_int_equal(mesh->dataset.cell_set.cells.count, 12);
    assert_near(mesh_area(mesh), 2.35582854123, 1e-9);
    assert_times(mesh, (double[]){0, 0.1, 0.2}, 3);
    assert_int_equal(mesh->dataset.fields.count, 4);
    assert_int_equal(mesh->dataset.files.count, 2);
    pr_mesh_free(mesh);
    mesh = read_mesh(RESULTS "xdmf/mixed.xdmf", NULL);
    assert_near(mesh_volume(mesh), 3, 1e-13);
    assert_has_polynomial(mesh, 1, false);
    pr_mesh_free(mesh);
}

TEST(xdmf_meshes_may_change_between_steps)
{
    for (unsigned step = 0; step < 3; step++) {
        pr_mesh *mesh = read_step(RESULTS "xdmf/series.xdmf", step);
        assert_times(mesh, (double[]){0.5, 1.5, 4}, 3);
        assert_near(mesh_area(mesh), step < 2 ? 1 : 3.25, 1e-14);
        assert_near(value_in(mesh, "T", "", 0), 10 * (step + 1), 1e-13);
        if (step == 2) {
            assert_near(value_in(mesh, "flow", "", 0), 5, 1e-14);
            assert_near(value_in(mesh, "S", "yy", 0), 4, 0);
            assert_int_equal(patches_in_group(mesh, "right"), 3);
            assert_int_equal(patches_in_group(mesh, "polygon"), 2);
        } else {
            assert_holds(find_field(mesh, "flow")->fault, "the mesh of another step");
        }
        pr_mesh_free(mesh);
    }
}

#define ITEM(attributes, text) "<DataItem " attributes ">" text "</DataItem>"
#define GRID(content)                                                                                                  \
    "<Grid><Topology Type='Triangle'>" ITEM("", "0 1 2") "</Topology><Geometry Type='XY'>" ITEM(                       \
        "", "0 0 1 0 0 1") "</Geometry>" content "</Grid>"
#define ON_NODES(name, item) "<Attribute Name='" name "'>" item "</Attribute>"
#define GUARDED(array) ON_NODES("T", ITEM("Format='HDF'", RESULTS "xdmf/guards.h5:/" array))
#define XDMF(content) "<Xdmf><Domain>" content "</Domain></Xdmf>"
#define SERIES(grids) XDMF("<Grid GridType='Collection' CollectionType='Temporal'>" grids "</Grid>")

static pr_mesh *read_xdmf(const char *text)
{
    write_text("a.xdmf", text);
    return read_mesh("a.xdmf", NULL);
}

TEST(hdf5_leads_to_no_other_file_and_takes_no_absurd_memory)
{
    static const char *const arrays[][2] = {{"link", "link to another file"},  {"outside", "in other files"},
                                            {"virtual", "in other files"},     {"plugin", "filter 32000"},
                                            {"absurd", "would expand"},        {"chunk", "would expand"},
                                            {"unwritten", "not been written"}, {"words", "doesn't hold numbers"}};
    for (size_t i = 0; i < PR_COUNT_OF(arrays); i++) {
        char text[2048];
        snprintf(text, sizeof text, XDMF(GRID(GUARDED("%s"))), arrays[i][0]);
        pr_mesh *mesh = read_xdmf(text);
        assert_holds(find_field(mesh, "T")->fault, arrays[i][1]);
        assert_warned(mesh, "guards.h5");
        pr_mesh_free(mesh);
    }
    assert_file_refused(RESULTS "xdmf/guards.h5", "if it belongs to an .xdmf file, open that");
}

TEST(a_file_that_crashes_libhdf5_is_refused)
{
    assert_file_refused(SOURCE_DIR "/tests/fuzz/corpus/vtkhdf/crashes-libhdf5", "the file is damaged");
}

TEST(xdmf_may_be_ahead_of_its_arrays_or_lack_them)
{
    pr_mesh *mesh = read_xdmf(SERIES(GRID(GUARDED("good")) GRID(GUARDED("good")) GRID(GUARDED("later"))));
    assert_times(mesh, (double[]){0, 1}, 2);
    assert_near(find_field(mesh, "T")->values[2], 3, 0);
    assert_warned(mesh, "the steps after time 1 are left out");
    pr_mesh_free(mesh);
    pr_bytes bytes = file_bytes(RESULTS "xdmf/tri2.xdmf");
    write_text("alone.xdmf", bytes.data);
    assert_file_refused("alone.xdmf", "alone.xdmf:10: tri2.h5: can't open");
    free(bytes.data);
}

TEST(xdmf_reads_raw_files_and_includes)
{
    scratch_file("raw.bin", "??\xff\xfe\x00\x01\x01\x00", 8);
    write_text(
        "part.xmf",
        GRID(ON_NODES("T", ITEM("Format='Binary' Dimensions='3' NumberType='Int' Precision='2' Endian='Big' Seek='2'",
                                "raw.bin"))));
    pr_mesh *mesh = read_xdmf(XDMF("<xi:include href='part.xmf'/>"));
    assert_memory_equal(find_field(mesh, "T")->values, ((double[]){-2, 1, 256}), 3 * sizeof(double));
    pr_mesh_free(mesh);
    write_text("a.xdmf", XDMF("<xi:include href='a.xdmf'/>"));
    assert_file_refused("a.xdmf", "includes itself");
    assert_refused("a.xdmf", XDMF("<Grid Reference='/Xdmf/Domain/Grid'/>"), "leads back to itself");
    assert_refused("a.xdmf", XDMF("<Grid Reference='/Xdmf/Grid'/>"), "leads to nothing");
}

#define SCALAR(name, value) ON_NODES(name, ITEM("", value " " value " " value))

TEST(scalars_are_joined_only_if_none_is_missing)
{
    static const char text[] =
        XDMF(GRID(SCALAR("s_xy", "3") SCALAR("s_xx", "1") SCALAR("s_YY", "2") SCALAR("ux", "3") SCALAR("uy", "4")
                      SCALAR("e_xx", "1") SCALAR("e_xy", "1") SCALAR("v", "9") SCALAR("v_x", "1") SCALAR("v_y", "1")));
    pr_mesh *flat = read_xdmf(text);
    assert_near(value_in(flat, "s", "mises", 0), sqrt(30), 1e-13);
    assert_near(value_in(flat, "u", "", 0), 5, 1e-14);
    assert_int_equal(flat->dataset.fields.count, 12);
    pr_mesh *tilted = read_changed("a.xdmf", "'XY'><DataItem >0 0 1 0 0 1", "'XYZ'><DataItem >0 0 0 1 0 0 0 1 1");
    assert_int_equal(tilted->dataset.fields.count, 10);
    pr_mesh_free(flat);
    pr_mesh_free(tilted);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nodes_are_in_the_order_of_each_format),
        cmocka_unit_test(frd_steps_keep_their_order_in_text_and_in_binary),
        cmocka_unit_test(frd_has_more_layers_than_its_heading_counts),
        cmocka_unit_test(frd_columns_are_fixed),
        cmocka_unit_test(frd_counts_in_text_are_not_trusted),
        cmocka_unit_test(the_finished_steps_of_an_unfinished_file_can_be_used),
        cmocka_unit_test(exodus_blocks_are_groups_and_may_lack_variables),
        cmocka_unit_test(an_exodus_step_that_ends_in_fill_values_is_unfinished),
        cmocka_unit_test(exodus_may_be_hdf5_or_have_floats),
        cmocka_unit_test(absurd_counts_in_netcdf_are_refused),
        cmocka_unit_test(med_has_steps_and_groups_through_families),
        cmocka_unit_test(med_fields_may_be_on_parts_of_several_meshes),
        cmocka_unit_test(vtkhdf_has_blocks_partitions_and_steps),
        cmocka_unit_test(xdmf_grids_that_borrow_a_mesh_are_one_body),
        cmocka_unit_test(xdmf_meshes_may_change_between_steps),
        cmocka_unit_test(hdf5_leads_to_no_other_file_and_takes_no_absurd_memory),
        cmocka_unit_test(a_file_that_crashes_libhdf5_is_refused),
        cmocka_unit_test(xdmf_may_be_ahead_of_its_arrays_or_lack_them),
        cmocka_unit_test(xdmf_reads_raw_files_and_includes),
        cmocka_unit_test(scalars_are_joined_only_if_none_is_missing),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, NULL);
}
