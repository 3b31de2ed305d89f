/* Fields, contours and edges. */
#include <stdio.h>
#include <string.h>

#include "renderer/transport/pick.h"
#include "tests/renderer/rendering.h"

enum { SIDE = 64 };

static double quadratic(double x, double y)
{
    return 1 + 2 * x - y + 3 * x * x - 4 * x * y + 2 * y * y;
}

/* The unit square as two six-node triangles. It has the quadratic `f`, the vector `w` = (x, y, 0), which doubles in a
 * second step, a cell field `c` that the second triangle lacks, and `none`, which is all NaN. `w` is in units of
 * `unit`. */
static void write_mesh(double unit)
{
    char text[4096];
    FILE *file = fmemopen(text, sizeof text, "w");
    fputs("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n9\n", file);
    static const double nodes[9][2] = {{0, 0},   {0.5, 0}, {1, 0},   {0, 0.5}, {0.5, 0.5},
                                       {1, 0.5}, {0, 1},   {0.5, 1}, {1, 1}};
    for (int i = 0; i < 9; i++)
        fprintf(file, "%d %g %g 0\n", i + 1, nodes[i][0], nodes[i][1]);
    fputs("$EndNodes\n$Elements\n2\n11 9 0 1 3 9 2 6 5\n12 9 0 1 9 7 5 8 4\n$EndElements\n", file);
    fputs("$NodeData\n1\n\"f\"\n1\n0\n3\n0\n1\n9\n", file);
    for (int i = 0; i < 9; i++)
        fprintf(file, "%d %g\n", i + 1, quadratic(nodes[i][0], nodes[i][1]));
    for (int step = 0; step < 2; step++) {
        fprintf(file, "$EndNodeData\n$NodeData\n1\n\"w\"\n1\n%d\n3\n%d\n3\n9\n", step, step);
        for (int i = 0; i < 9; i++)
            fprintf(file, "%d %g %g 0\n", i + 1, unit * (step + 1) * nodes[i][0], unit * (step + 1) * nodes[i][1]);
    }
    fputs("$EndNodeData\n$ElementData\n1\n\"c\"\n1\n0\n3\n0\n1\n1\n11 7\n$EndElementData\n", file);
    fputs("$ElementData\n1\n\"none\"\n1\n0\n3\n0\n1\n1\n11 nan\n$EndElementData\n", file);
    fclose(file);
    scratch_file("square.msh", text, strlen(text));
}

/* The square fills the picture, evenly lit, so that a pixel is the surface's own colour. */
static rendering render_in_units(double unit, const char *keys)
{
    write_mesh(unit);
    rendering picture = rendering_of(
        "{'image': {'width': %d, 'height': %d, 'samples': 1}, 'background': [1,1,1], %s,"
        "'camera': {'position': [0.5,0.5,1], 'look_at': [0.5,0.5,0], 'projection': 'orthographic', 'height': 1},"
        "'materials': {'m': {'type': 'diffuse', 'color': [1,1,1]}},"
        "'objects': [{'file': 'square.msh', 'material': 'm'}]}",
        SIDE, SIDE, keys);
    rendering_render(&picture);
    return picture;
}

static rendering render_square(const char *keys)
{
    return render_in_units(1, keys);
}

TEST(a_quadratic_field_is_right_at_every_pixel)
{
    rendering picture = render_square("'field': {'name': 'f', 'colormap': 'gray', 'range': [0, 6]}");
    for (unsigned row = 0; row < SIDE; row++)
        for (unsigned column = 0; column < SIDE; column++) {
            const double value = quadratic((column + 0.5) / SIDE, 1 - (row + 0.5) / SIDE);
            assert_near(pr_pick_at(picture.renderer, column + 0.5, row + 0.5).value, value, 1e-12);
            assert_near(rendering_level(&picture, column, row), pr_srgb_decode((float)value / 6), 5e-4);
        }
    rendering_free(&picture);
}

static void assert_field(const char *keys, double at_three_quarters, double high)
{
    rendering picture = render_square(keys);
    assert_near(pr_pick_at(picture.renderer, 0.75 * SIDE, 0.5 * SIDE).value, at_three_quarters, 1e-12);
    assert_near(picture.renderer->field.scale.high, high, 1e-12);
    rendering_free(&picture);
}

TEST(components_magnitudes_and_steps_are_chosen)
{
    assert_field("'field': 'w'", 2 * hypot(0.75, 0.5), 2 * sqrt(2));
    assert_field("'field': 'w', 'step': 0", hypot(0.75, 0.5), sqrt(2));
    assert_field("'field': 'f', 'step': 1", quadratic(0.75, 0.5), 6);
    assert_field("'field': {'name': 'w', 'component': 'y'}", 1, 2);
    assert_field("'field': {'name': 'w', 'component': 0}", 1.5, 2);
    /* The warp doubles the square, so the pixel sees the point that was half as far out. */
    assert_field("'field': 'f', 'warp': {'name': 'w', 'scale': 0.5}", quadratic(0.375, 0.25), 6);
}

TEST(a_missing_value_has_its_own_colour)
{
    rendering picture = render_square("'field': {'name': 'c', 'nan_color': [1,0,0.5]}");
    const pr_pick known = pr_pick_at(picture.renderer, 60, 60), missing = pr_pick_at(picture.renderer, 4, 4);
    assert_near(known.value, 7, 1e-12);
    assert_int_equal(known.element, 11);
    assert_true(isnan(missing.value));
    assert_int_equal(missing.element, 12);
    assert_near(rendering_level(&picture, 4, 4), 0.5, 1e-6);
    rendering_free(&picture);
}

TEST(a_field_with_no_values_has_no_range)
{
    rendering picture = render_square("'field': {'name': 'none', 'nan_color': [1,0,0.5], 'contours': 3}");
    assert_true(isnan(picture.renderer->field.scale.low));
    assert_near(rendering_mean(&picture), 0.5, 1e-6);
    rendering_free(&picture);
}

TEST(magnitudes_and_contours_look_the_same_in_any_units)
{
    static const char keys[] = "'field': {'name': 'w', 'contours': 5}";
    static const double units[] = {1e-300, 1e300};
    rendering plain = render_square(keys);
    for (size_t i = 0; i < PR_COUNT_OF(units); i++) {
        rendering scaled = render_in_units(units[i], keys);
        assert_near(scaled.renderer->field.scale.high / units[i], 2 * sqrt(2), 1e-12);
        assert_near(rendering_block_gap(&scaled, &plain, 1), 0, 1e-6);
        rendering_free(&scaled);
    }
    rendering_free(&plain);
}

TEST(contours_lie_at_even_levels)
{
    rendering lined = render_square(
        "'field': {'name': 'w', 'component': 'x', 'contours': 3}, 'edges': {'width': 2, 'color': [0,0,0]}");
    rendering plain = render_square("'field': {'name': 'w', 'component': 'x'}");
    lined.scene->settings.edges.shown = false;
    rendering_render(&lined);
    for (unsigned x = 0; x < SIDE; x++) {
        const bool on_line = x > 1 && x < SIDE - 1 && (x + 1) % (SIDE / 4) < 2;
        assert_near(rendering_level(&lined, x, 9), on_line ? 0 : rendering_level(&plain, x, 9), 1e-6);
    }
    rendering_free(&lined);
    rendering_free(&plain);
}

#define INKED                                                                                                          \
    "'background': [1,1,1], 'edges': {'width': %g, 'color': [0,0,0]},"                                                 \
    "'materials': {'m': {'type': 'diffuse', 'color': [1,1,1]}}"

/* Two patches share an edge that runs away from the camera, down the middle of the picture. */
TEST(edges_keep_their_width_at_any_distance)
{
    static const double widths[] = {0.5, 1, 3};
    for (size_t i = 0; i < PR_COUNT_OF(widths); i++) {
        rendering picture = rendering_of(
            "{'image': {'width': 32, 'height': 64, 'samples': 64}, " INKED ","
            "'camera': {'position': [0.01,0,1], 'look_at': [0,3,0]},"
            "'objects': [{" SQUARE ", 'material': 'm', 'transform': [{'translate': [1,0,0]}, {'scale': 50}]},"
            "{" SQUARE ", 'material': 'm', 'transform': [{'translate': [-1,0,0]}, {'scale': 50}]}]}",
            widths[i]);
        rendering_render(&picture);
        for (unsigned y = 0; y < picture.height; y++) {
            double ink = 0;
            for (unsigned x = 0; x < picture.width; x++)
                ink += 1 - rendering_level(&picture, x, y);
            assert_near(ink, widths[i], 0.08);
        }
        rendering_free(&picture);
    }
}

/* The patch z = 2 - 4 x^2, y from -1 to 1, is curved enough for the kernel to cut it up. From the side, its top is a
 * silhouette and no edge. */
TEST(only_the_elements_own_edges_are_drawn)
{
    rendering picture = rendering_of(
        "{'image': {'width': 64, 'height': 64, 'samples': 4}, " INKED ","
        "'camera': {'position': [9,0,1.8], 'look_at': [0,0,0.5], 'projection': 'orthographic', 'height': 4},"
        "'objects': [{'material': 'm', 'patches': [[[-1,-1,-2],[-1,0,-2],[-1,1,-2], [0,-1,6],[0,0,6],[0,1,6],"
        "[1,-1,-2],[1,0,-2],[1,1,-2]]]}]}",
        2.0);
    rendering_render(&picture);
    for (unsigned y = 0; y < 60; y++)
        for (unsigned x = 19; x < 45; x++)
            assert_near(rendering_level(&picture, x, y), 1, 1e-6);
    /* Each open border has the half of its line that lies on the surface. */
    double ink = 0;
    for (unsigned x = 0; x < picture.width; x++)
        ink += 1 - rendering_level(&picture, x, 30);
    assert_near(ink, 2, 0.2);
    rendering_free(&picture);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_quadratic_field_is_right_at_every_pixel),
        cmocka_unit_test(components_magnitudes_and_steps_are_chosen),
        cmocka_unit_test(a_missing_value_has_its_own_colour),
        cmocka_unit_test(a_field_with_no_values_has_no_range),
        cmocka_unit_test(magnitudes_and_contours_look_the_same_in_any_units),
        cmocka_unit_test(contours_lie_at_even_levels),
        cmocka_unit_test(edges_keep_their_width_at_any_distance),
        cmocka_unit_test(only_the_elements_own_edges_are_drawn),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
