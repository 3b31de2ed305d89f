/* VTK's files that name others, and those with time steps. */
#include "tests/formats/meshes.h"

#include <stdio.h>
#include <sys/stat.h>

#define ARRAY(attributes, numbers) "<DataArray type='Float64' " attributes ">" numbers "</DataArray>"
#define TRIANGLE(x, data)                                                                                              \
    "<Piece NumberOfPoints='3' NumberOfCells='1'><Points>" ARRAY(                                                      \
        "NumberOfComponents='3'", "0 0 0 " x " 0 0 0 1 0") "</Points><Cells>" ARRAY("Name='connectivity'", "0 1 2")    \
        ARRAY("Name='offsets'", "3") ARRAY("Name='types'", "5") "</Cells>" data "</Piece>"
#define FILE_OF(type, attributes, content)                                                                             \
    "<VTKFile type='" type "'><" type " " attributes ">\n" content "</" type "></VTKFile>"
#define VTU(x, data) FILE_OF("UnstructuredGrid", "", TRIANGLE(x, data))
#define AT_POINTS(arrays) "<PointData>" arrays "</PointData>"
#define EVEN(name, value) ARRAY("Name='" name "'", value " " value " " value)
#define PVD(rows) FILE_OF("Collection", "", rows)
#define ROW(time, file) "<DataSet timestep='" time "' file='" file "'/>\n"

/* Triangles of area 1, 2 and 3, in which T is 10, 20 and 30. */
static int write_steps(void **state)
{
    enter_scratch_folder(state);
    write_text("1.vtu", VTU("2", AT_POINTS(EVEN("T", "10"))));
    write_text("2.vtu", VTU("4", AT_POINTS(EVEN("T", "20"))));
    write_text("3.vtu", VTU("-6", AT_POINTS(EVEN("T", "30"))));
    write_text("half.vtu", "<VTKFile type='UnstructuredGrid'><UnstructuredGrid><Piece");
    return mkdir("sub", 0777);
}

/* A negative step asks for none. */
static pr_mesh *read_step(const char *name, const char *text, int step)
{
    write_text(name, text);
    return read_mesh(name, &(pr_mesh_options){.reading = {.has_step = step >= 0, .step = (unsigned)step}});
}

static double value_on(const pr_mesh *mesh, const char *name, size_t patch)
{
    return field_value(mesh, name, 0, patch, (pr_uv){0.25, 0.25});
}

/* Also frees the mesh. `warning` is NULL if there must be none. */
static void assert_shows(pr_mesh *mesh, double area, double value, size_t steps, const char *warning)
{
    assert_near(mesh_area(mesh), area, 1e-13);
    assert_near(value_on(mesh, "T", 0), value, 1e-13);
    assert_int_equal(find_field(mesh, "T")->step_count, steps);
    assert_int_equal(mesh->dataset.warnings.count, warning != NULL);
    if (warning)
        assert_holds(mesh->dataset.warnings.items[0], warning);
    pr_mesh_free(mesh);
}

static void assert_text_refused(const char *name, const char *text, const char *saying)
{
    write_text(name, text);
    assert_file_refused(name, saying);
}

TEST(steps_are_in_order_of_time_and_each_has_its_own_mesh)
{
    static const char pvd[] = PVD(ROW("1e1", "3.vtu") ROW("0", "1.vtu") ROW("2.5", "2.vtu"));
    assert_shows(read_step("a.pvd", pvd, -1), 3, 30, 3, NULL);
    pr_mesh *mesh = read_step("a.pvd", pvd, 1);
    assert_near(mesh->dataset.times.items[mesh->dataset.step], 2.5, 0);
    assert_int_equal(mesh->dataset.files.count, 2);
    assert_shows(mesh, 2, 20, 3, NULL);
}

TEST(a_series_may_name_legacy_files)
{
    write_text("old.vtk", "# vtk DataFile Version 3.0\nt\nASCII\nDATASET POLYDATA\nPOINTS 3 float\n0 0 0 8 0 0 0 1 0\n"
                          "POLYGONS 1 4\n3 0 1 2\nPOINT_DATA 3\nSCALARS T float\n40 40 40\n");
    static const char series[] =
        "{\"files\": [{\"name\": \"old.vtk\", \"time\": 7}, {\"name\": \"1.vtu\", \"time\": 2},],"
        "\"file-series-version\": \"1.0\"}";
    assert_shows(read_step("a.vtk.series", series, -1), 4, 40, 2, NULL);
    assert_shows(read_step("a.vtk.series", series, 0), 1, 10, 2, NULL);
}

TEST(each_path_starts_from_the_file_that_holds_it)
{
    write_text("sub/a.pvtu", FILE_OF("PUnstructuredGrid", "", "<Piece Source='..\\1.vtu'/><Piece Source='../3.vtu'/>"));
    pr_mesh *mesh = read_step("a.pvd", PVD(ROW("0", "sub/a.pvtu")), -1);
    assert_near(value_on(mesh, "T", 1), 30, 1e-13);
    assert_int_equal(mesh->origins[1].element, 1);
    assert_shows(mesh, 4, 10, 1, NULL);
}

TEST(parts_and_blocks_are_groups)
{
    pr_mesh *mesh =
        read_step("a.pvd", PVD("<DataSet part='0' file='1.vtu'/><DataSet part='4' name='lid' file='3.vtu'/>"), -1);
    assert_int_equal(patches_in_group(mesh, "part 0"), 1);
    assert_int_equal(patches_in_group(mesh, "part 4"), 1);
    assert_int_equal(patches_in_group(mesh, "lid"), 1);
    pr_mesh_free(mesh);
    mesh = read_step("a.vtm",
                     FILE_OF("vtkMultiBlockDataSet", "",
                             "<Block name='pump'><DataSet name='lid' file='1.vtu'/><DataSet name='none'/>"
                             "<DataSet file='2.vtu'/></Block><DataSet file='3.vtu'/>"),
                     -1);
    assert_int_equal(mesh->dataset.groups.names.count, 3);
    assert_int_equal(patches_in_group(mesh, "pump"), 2);
    assert_int_equal(patches_in_group(mesh, "lid"), 1);
    assert_int_equal(patches_in_group(mesh, "block 1"), 1);
    pr_mesh_free(mesh);
}

TEST(a_field_has_no_value_on_the_pieces_that_lack_it)
{
    write_text("u.vtu", VTU("-2", AT_POINTS(EVEN("U", "5"))));
    pr_mesh *mesh = read_step("a.pvd", PVD(ROW("0", "1.vtu") ROW("0", "u.vtu")), -1);
    assert_true(isnan(value_on(mesh, "T", 1)) && isnan(value_on(mesh, "U", 0)));
    assert_near(value_on(mesh, "U", 1), 5, 1e-13);
    pr_mesh_free(mesh);
}

TEST(a_mesh_that_is_written_again_for_each_field_is_one_mesh)
{
    write_text("u.vtu", VTU("2", AT_POINTS(EVEN("U", "5"))));
    pr_mesh *mesh = read_step("a.pvd", PVD(ROW("0", "1.vtu") ROW("0", "u.vtu")), -1);
    assert_near(value_on(mesh, "U", 0), 5, 1e-13);
    assert_shows(mesh, 1, 10, 1, NULL);
}

TEST(the_finished_steps_of_an_unfinished_series_are_used)
{
    static const char pvd[] =
        PVD(ROW("0", "1.vtu") ROW("1", "2.vtu") ROW("2", "3.vtu") ROW("2", "half.vtu") ROW("3", "no.vtu"));
    assert_shows(read_step("a.pvd", pvd, -1), 2, 20, 2, "only 2 of its 4 steps are used: a.pvd:6: no.vtu: can't open");
    assert_shows(read_step("a.pvd", pvd, 0), 1, 10, 4, NULL);
    pr_mesh *mesh;
    pr_error error;
    assert_int_equal(pr_mesh_read("a.pvd", &(pr_mesh_options){.reading = {.has_step = true, .step = 2}}, &mesh, &error),
                     PR_BAD_INPUT);
    assert_holds(error.message, "a.pvd:5: half.vtu:1: the file ends before </VTKFile>");
}

TEST(a_list_of_steps_may_be_cut_short)
{
    assert_shows(
        read_step("a.pvd", "<VTKFile type='Collection'><Collection>" ROW("0", "1.vtu") ROW("1", "2.vtu") "<DataS", -1),
        2, 20, 2, "unfinished");
    assert_shows(
        read_step("a.pvd",
                  "<VTKFile type='Collection'><Collection>" ROW("0", "1.vtu") ROW("0", "3.vtu") ROW("1", "2.vtu"), -1),
        4, 10, 1, "unfinished");
    assert_shows(read_step("a.series", "{\"files\": [{\"name\": \"1.vtu\"}, {\"name\": \"2.vtu\"}, {\"na", -1), 2, 20,
                 2, "unfinished");
}

TEST(faults_name_the_file_and_the_cause)
{
    assert_text_refused("a.pvtu", FILE_OF("PUnstructuredGrid", "", "<Piece Source='1.vtu'/><Piece Source='no.vtu'/>"),
                        "a.pvtu:2: no.vtu: can't open");
    assert_text_refused("a.pvtu", "<VTKFile type='PUnstructuredGrid'><PUnstructuredGrid><Piece Source='1.vtu'/>",
                        "ends before");
    assert_text_refused("a.pvd", PVD(ROW("0", "no.vtu") ROW("1", "half.vtu")), "half.vtu:1: the file ends");
    assert_text_refused("a.pvd", PVD(ROW("0,5", "1.vtu")), "a.pvd:2: '0,5' has a decimal comma");
    assert_text_refused("a.pvd", PVD(ROW("0", "sub")), "sub: not a regular file");
    assert_text_refused("a.pvd", PVD(ROW("0", "file://1.vtu")), "only local files");
    assert_text_refused("a.pvd", PVD(""), "names no files");
    assert_text_refused("a.series", "{\"files\": [{\"time\": 1}]}", "files[0]");
}

TEST(a_collection_may_not_name_itself)
{
    assert_text_refused("a.pvd", PVD(ROW("0", "1.vtu") ROW("1", "./a.pvd")), "a.pvd names itself");
    write_text("sub/b.vtm", FILE_OF("vtkMultiBlockDataSet", "", "<DataSet file='../a.pvd'/>"));
    assert_text_refused("a.pvd", PVD(ROW("0", "sub/b.vtm")), "a.pvd names itself");
}

TEST(collections_that_multiply_each_other_are_refused)
{
    for (int level = 0; level < 15; level++) {
        char name[16], text[400];
        snprintf(name, sizeof name, "%d.vtm", level);
        snprintf(text, sizeof text,
                 FILE_OF("vtkMultiBlockDataSet", "", "<DataSet file='%d.vtm'/><DataSet file='%d.vtm'/>"), level + 1,
                 level + 1);
        write_text(name, text);
    }
    write_text("15.vtm", FILE_OF("vtkMultiBlockDataSet", "", ""));
    assert_file_refused("0.vtm", "past the limit");
}

#define AT_STEP(name, steps, value) ARRAY("Name='" name "' TimeStep='" steps "'", value " " value " " value)

TEST(arrays_may_have_time_steps)
{
    static const char vtu[] = FILE_OF("UnstructuredGrid", "TimeValues='0 0.5 2'",
                                      TRIANGLE("2", AT_POINTS(AT_STEP("T", "0 1", "10") AT_STEP("U", "0", "1")
                                                                  AT_STEP("U", "1", "2") AT_STEP("T", "2", "30"))));
    assert_shows(read_step("a.vtu", vtu, 1), 1, 10, 3, NULL);
    pr_mesh *mesh = read_step("a.vtu", vtu, -1);
    assert_true(find_field(mesh, "U")->out_of_step);
    assert_shows(mesh, 1, 30, 3, NULL);
    mesh = read_step("a.vtu", vtu, 2);
    assert_holds(find_field(mesh, "U")->fault, "no step 2");
    pr_mesh_free(mesh);
    assert_shows(read_step("a.pvd", PVD(ROW("0.5", "a.vtu") ROW("2", "a.vtu")), 0), 1, 10, 2, NULL);
    assert_shows(read_step("a.pvd", PVD(ROW("1", "a.vtu")), 0), 1, 10, 1,
                 "no step at time 1, and is shown at time 0.5");
    assert_shows(read_mesh(MODELS "vtu/steps.vtu", &(pr_mesh_options){.reading = {.has_step = true, .step = 1}}), 2, 20,
                 3, NULL);
}

TEST(an_array_that_is_too_short_spoils_only_its_field)
{
    pr_mesh *mesh = parse_mesh("a.vtu", VTU("2", AT_POINTS(EVEN("T", "10") ARRAY("Name='q'", "1"))), NULL);
    assert_holds(find_field(mesh, "q")->fault, "a.vtu holds 1 numbers, but should hold 3");
    assert_shows(mesh, 1, 10, 1, "field 'q' can't be used");
}

TEST(two_arrays_of_one_name_are_two_fields)
{
    pr_mesh *mesh = parse_mesh("a.vtu", VTU("2", AT_POINTS(EVEN("T", "10") EVEN("T", "20"))), NULL);
    assert_near(value_on(mesh, "T (2)", 0), 20, 1e-13);
    assert_shows(mesh, 1, 10, 1, NULL);
}

TEST(ghosts_are_left_out_and_their_marks_are_no_fields)
{
    pr_mesh *mesh = parse_mesh(
        "a.vtu",
        FILE_OF("UnstructuredGrid", "",
                TRIANGLE("2", AT_POINTS(EVEN("T", "10") EVEN("vtkGhostType", "1") EVEN("vtkOriginalPointIds", "1")))
                    TRIANGLE("-2", "<CellData>" ARRAY("Name='vtkGhostLevels'", "2") "</CellData>")),
        NULL);
    assert_int_equal(mesh->dataset.fields.count, 1);
    assert_shows(mesh, 1, 10, 1, NULL);
}

#define LEGACY                                                                                                         \
    "# vtk DataFile Version 4.2\nt\nASCII\nDATASET POLYDATA\nPOINTS 3 float\n0 0 0 2 0 0 0 1 0\nPOLYGONS 1 4\n3 0 1 "  \
    "2\nCELL_DATA 1\n"

TEST(some_components_may_have_no_name)
{
    pr_mesh *meshes[] = {
        parse_mesh(
            "a.vtu",
            VTU("2", "<CellData>" ARRAY("Name='S' NumberOfComponents='4' ComponentName2='c'", "1 2 3 4") "</CellData>"),
            NULL),
        parse_mesh("a.vtk", LEGACY "FIELD f 1\nS 4 1 float\n1 2 3 4\nMETADATA\nCOMPONENT_NAMES\n\n\nc\n\n\n", NULL)};
    for (size_t i = 0; i < PR_COUNT_OF(meshes); i++) {
        const pr_strings *names = &find_field(meshes[i], "S")->component_names;
        assert_int_equal(names->count, 4);
        for (size_t k = 0; k < 4; k++)
            assert_string_equal(names->items[k], k == 2 ? "c" : "");
        pr_mesh_free(meshes[i]);
    }
}

TEST(scalars_of_bytes_are_whole_numbers)
{
    assert_shows(parse_mesh("a.vtk", LEGACY "COLOR_SCALARS T 1\n0.00784314\n", NULL), 1, 2, 1, NULL);
}

TEST(names_hold_only_whole_printable_characters)
{
    pr_mesh *mesh = parse_mesh("a.vtk", LEGACY "FIELD f 1\n%C2%9Ba%EF%BF%BF%C3%A9 1 1 float\n1\n", NULL);
    assert_string_equal(mesh->dataset.fields.items[0].name, "?a?é");
    pr_mesh_free(mesh);
    pr_error error;
    pr_error_set(&error, PR_BAD_INPUT, "'%.3s' in caf\xe9.msh, %.2s", "жж", "€");
    assert_string_equal(error.message, "'ж' in caf?.msh, ");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(steps_are_in_order_of_time_and_each_has_its_own_mesh),
        cmocka_unit_test(a_series_may_name_legacy_files),
        cmocka_unit_test(each_path_starts_from_the_file_that_holds_it),
        cmocka_unit_test(parts_and_blocks_are_groups),
        cmocka_unit_test(a_field_has_no_value_on_the_pieces_that_lack_it),
        cmocka_unit_test(a_mesh_that_is_written_again_for_each_field_is_one_mesh),
        cmocka_unit_test(the_finished_steps_of_an_unfinished_series_are_used),
        cmocka_unit_test(a_list_of_steps_may_be_cut_short),
        cmocka_unit_test(faults_name_the_file_and_the_cause),
        cmocka_unit_test(a_collection_may_not_name_itself),
        cmocka_unit_test(collections_that_multiply_each_other_are_refused),
        cmocka_unit_test(arrays_may_have_time_steps),
        cmocka_unit_test(an_array_that_is_too_short_spoils_only_its_field),
        cmocka_unit_test(two_arrays_of_one_name_are_two_fields),
        cmocka_unit_test(ghosts_are_left_out_and_their_marks_are_no_fields),
        cmocka_unit_test(some_components_may_have_no_name),
        cmocka_unit_test(scalars_of_bytes_are_whole_numbers),
        cmocka_unit_test(names_hold_only_whole_printable_characters),
    };
    return cmocka_run_group_tests(tests, write_steps, NULL);
}
