/* What the names of components decide: axes, magnitudes, tensors and warps. */
#include "scene/dataset/caveats.h"
#include "scene/dataset/reading/reading.h"
#include "tests/formats/meshes.h"

/* One triangle of six nodes. Component k, counting from 1, is k at each of them. */
typedef struct {
    const char *field;       /* or NULL, and then each name is that of a scalar */
    const char *names;       /* with blanks between; "-" is no name */
    pr_vec3 third_corner;    /* the others are the origin and (1, 0, 0) */
    bool last_is_at_corners; /* and there it is x */
} sample;

static const pr_vec3 in_xy = {0, 1, 0}, in_xz = {0, 0, 1}, tilted = {0, 1, 1};

static void add_field(pr_dataset_builder *builder, pr_span name, size_t first, size_t count, pr_field **field)
{
    assert_int_equal(pr_builder_field(builder, name, PR_FIELD_POINT, count, field), PR_OK);
    assert_int_equal(pr_builder_values(builder, *field, 6), PR_OK);
    for (size_t i = 0; i < 6 * count; i++)
        (*field)->values[i] = (double)(first + i % count);
}

static pr_status fill(pr_dataset_builder *builder, void *context)
{
    const sample *given = context;
    const pr_vec3 corners[] = {{0, 0, 0}, {1, 0, 0}, given->third_corner};
    for (int i = 0; i < 6; i++)
        PR_TRY(pr_builder_add_node(builder, pr_scale(pr_add(corners[i % 3], corners[(i + i / 3) % 3]), 0.5)));
    pr_cell cell = {0};
    const pr_element element = pr_complete_element(PR_SHAPE_TRIANGLE, 2);
    PR_TRY(pr_builder_type(builder, &element, &cell.type));
    PR_TRY(pr_builder_add_cell(builder, cell, (const uint32_t[]){0, 1, 2, 3, 4, 5}));
    pr_strings names = {0};
    for (const char *at = given->names; *at; at += strcspn(at, " "), at += *at == ' ')
        PR_TRY(pr_strings_add(&names, (pr_span){at, *at == '-' ? 0 : strcspn(at, " ")}, NULL));
    pr_field *field;
    if (!given->field) {
        for (size_t i = 0; i < names.count; i++)
            add_field(builder, pr_span_of(names.items[i]), i + 1, 1, &field);
        pr_strings_free(&names);
        return PR_OK;
    }
    add_field(builder, pr_span_of(given->field), 1, names.count, &field);
    field->component_names = names;
    for (size_t node = 0; given->last_is_at_corners && node < 6; node++)
        field->values[(node + 1) * names.count - 1] = node < 3 ? corners[node].x : NAN;
    return PR_OK;
}

static pr_dataset dataset_of(sample given)
{
    pr_dataset dataset;
    pr_error error;
    assert_ok(pr_dataset_create("sample", NULL, fill, &given, &dataset, &error), &error);
    assert_ok(pr_dataset_read_fields(&dataset, NULL, &error), &error);
    return dataset;
}

static void assert_warned(pr_strings *warnings, const char *saying)
{
    assert_int_equal(warnings->count, saying != NULL);
    if (saying)
        /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): one was counted */
        assert_holds(warnings->items[0], saying);
    pr_strings_free(warnings);
}

/* The field is the sample's last. A value of NaN means that the component is refused. */
static void assert_quantity(sample given, const char *component, double value, const char *warning)
{
    pr_dataset dataset = dataset_of(given);
    const pr_field *field = &dataset.fields.items[dataset.fields.count - 1];
    pr_quantity quantity;
    pr_strings warnings = {0};
    assert_int_equal(pr_quantity_find(field, component, &quantity, NULL), isnan(value) ? PR_BAD_INPUT : PR_OK);
    if (!isnan(value)) {
        assert_near(pr_quantity_at(&dataset.cell_set, &quantity, (pr_cell_point){0, {0.25, 0.25, 0}}).value, value,
                    1e-12);
        assert_near(pr_quantity_of_row(&quantity, field->values), given.last_is_at_corners ? 0 : value, 1e-12);
        assert_int_equal(pr_warn_of_quantity(&quantity, !component[0], &warnings, NULL), PR_OK);
    }
    assert_warned(&warnings, warning);
    pr_dataset_free(&dataset);
}

/* A move of NaN means that the warp is refused. */
static void assert_move(sample given, pr_vec3 move, const char *warning)
{
    pr_dataset dataset = dataset_of(given);
    const pr_field *field = &dataset.fields.items[dataset.fields.count - 1];
    int moves[3];
    pr_strings warnings = {0};
    assert_int_equal(pr_find_moves(&dataset.cell_set.nodes, field, moves, NULL), isnan(move.x) ? PR_BAD_INPUT : PR_OK);
    for (int axis = 0; axis < 3 && !isnan(move.x); axis++)
        assert_near(moves[axis] < 0 ? 0 : field->values[moves[axis]], pr_component(move, axis), 0);
    assert_int_equal(pr_warn_of_moves(&dataset.cell_set.nodes, field, &warnings, NULL), PR_OK);
    assert_warned(&warnings, warning);
    pr_dataset_free(&dataset);
}

static sample named(const char *names)
{
    return (sample){"F", names, in_xy, false};
}

static sample scalars(const char *names, pr_vec3 third_corner)
{
    return (sample){NULL, names, third_corner, false};
}

TEST(names_give_the_axes)
{
    assert_quantity(named("DX DZ"), "z", 2, NULL);
    assert_quantity(named("DX DZ"), "y", NAN, NULL);
    assert_quantity(named("DX DY PRES"), "z", NAN, NULL);
    assert_quantity(named("Z X Y"), "x", 2, NULL);
    assert_quantity(named("DRX DRY DRZ DX DY DZ"), "y", 5, NULL);
    assert_quantity(named("U3 U1 U2"), "z", 1, NULL);
    assert_quantity(named("UR UZ"), "z", 2, NULL);
    assert_quantity(named("- - -"), "z", 3, NULL);
    assert_quantity(named("east north"), "y", 2, "taken as x y");
}

TEST(a_magnitude_leaves_out_rotations_and_pressures)
{
    assert_quantity(named("DX DY DZ DRX DRY DRZ"), "", sqrt(14), "that of DX, DY, DZ,");
    assert_quantity(named("D1 D2 D3 D4 D5 D6"), "magnitude", sqrt(14), "that of D1, D2, D3,");
    assert_quantity(named("PRES DX DY"), "", sqrt(13), "that of DX, DY,");
    assert_quantity(named("V1 V2 V3 V4"), "", sqrt(30), "seldom what is meant");
    assert_quantity(named("DX DY DZ"), "", sqrt(14), NULL);
}

TEST(a_warp_takes_the_moves_alone)
{
    assert_move(named("DX DY PRES"), pr_vec(1, 2, 0), NULL);
    assert_move(named("DX DZ"), pr_vec(1, 0, 2), "no component along y");
    assert_move(named("D1 D2 D3 D4 D5 D6"), pr_vec(1, 2, 3), NULL);
    assert_move(named("p vel_x vel_y"), pr_vec(2, 3, 0), NULL);
    assert_move(named("ROTX ROTY ROTZ DISPX DISPY DISPZ"), pr_vec(4, 5, 6), NULL);
    assert_move(named("v u p"), pr_vec(2, 1, 0), NULL);
    assert_move(named("SX SY SXY"), pr_vec(NAN, 0, 0), NULL);
    assert_move(named("a b c"), pr_vec(1, 2, 3), "taken as x y z");
    assert_move(named("SXX SYY SXY"), pr_vec(NAN, 0, 0), NULL);
    assert_move(scalars("disp_z disp_r", in_xy), pr_vec(2, 1, 0), NULL);
    assert_move(scalars("disp_r disp_z", in_xz), pr_vec(1, 0, 2), NULL);
    assert_move(scalars("disp_x disp_z", in_xz), pr_vec(1, 0, 2), NULL);
    assert_move((sample){"U", "UR UZ", tilted, false}, pr_vec(NAN, 0, 0), NULL);
}

TEST(names_give_the_entries_of_a_tensor)
{
    assert_quantity(named("SIXX SIYY SIZZ SIXY SIXZ SIYZ"), "zy", 6, NULL);
    assert_quantity(named("S11 S22 S33 S12 S13 S23"), "xz", 5, NULL);
    assert_quantity(named("Sxx Syy Szz Txy"), "xy", 4, NULL);
    assert_quantity(named("SX SY SZ SXY SYZ SXZ"), "mises", sqrt(234), NULL);
    assert_quantity(named("sigma_x sigma_y tau_xy"), "yx", 3, NULL);
    assert_quantity(named("VX VY SX SY SXY"), "xx", 3, NULL);
    assert_quantity(named("Srr Stt Szz Srz"), "pressure", -2, NULL);
    assert_quantity(named("Srr Stt Szz Srz"), "zz", 3, NULL);
    assert_quantity(named("MXY NXX NYY NXY MXX MYY QX QY"), "xy", 4, "several tensors");
    assert_quantity(named("SXX SYY SXY"), "pressure", -1, "no entry zz");
    assert_quantity(named("DX DY DZ DRX DRY DRZ"), "mises", NAN, NULL);
    assert_quantity(named("V11 V12 V13 V14 V15 V21 V22"), "mises", NAN, NULL);
}

TEST(an_assumed_order_and_a_strain_get_a_warning)
{
    assert_quantity(named("- - - - - -"), "yz", 5, "taken as xx yy zz xy yz xz");
    assert_quantity(named("- - - - - - - - -"), "pressure", -5, NULL);
    assert_quantity(named("EXX EYY EZZ EXY EYZ EZX"), "mises", sqrt(234), "2/3");
    assert_quantity(named("SXX SYY SZZ SXY SYZ SZX"), "mises", sqrt(234), NULL);
}

TEST(scalars_are_joined_into_tensors)
{
    assert_quantity(scalars("s_xx s_yy s_zz s_yx s_zy s_zx", tilted), "mises", sqrt(234), NULL);
    assert_quantity(scalars("SX SY SZ SXY SYZ SXZ", tilted), "mises", sqrt(234), NULL);
    assert_quantity(scalars("s_00 s_11 s_22 s_01 s_12 s_02", tilted), "mises", sqrt(234), NULL);
    assert_quantity(scalars("F_xx F_yy F_zz F_xy F_yx", in_xy), "yx", 5, NULL);
    assert_quantity(scalars("F_xx F_yy F_zz F_xy F_yx", in_xy), "p1", 1.5 + sqrt(20.5), NULL);
    assert_quantity(scalars("s_xx s_yy s_xy s_yz s_xz", tilted), "pressure", -1, "no entry zz");
    assert_quantity(scalars("s_xx s_yy s_xy", tilted), "mises", NAN, NULL);
}

TEST(a_component_that_only_corners_have_is_linear)
{
    assert_quantity((sample){"DEPL", "DX DY PRES", in_xy, true}, "PRES", 0.25, NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_give_the_axes),
        cmocka_unit_test(a_magnitude_leaves_out_rotations_and_pressures),
        cmocka_unit_test(a_warp_takes_the_moves_alone),
        cmocka_unit_test(names_give_the_entries_of_a_tensor),
        cmocka_unit_test(an_assumed_order_and_a_strain_get_a_warning),
        cmocka_unit_test(scalars_are_joined_into_tensors),
        cmocka_unit_test(a_component_that_only_corners_have_is_linear),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
