/* Streamlines of fields that the cells hold exactly, and whose lines are known. */
#include "scene/world/view.h"
#include "tests/support/allocations.h"
#include "tests/support/check.h"
#include "tests/support/scratch.h"

#include <stdio.h>

static const pr_vec3 TILTED = {2.0 / 7, -3.0 / 7, 6.0 / 7}, UP = {0, 0, 1}, SINK = {0.1, 0.2, -0.15};

typedef struct {
    int type, node_count, cells_in_cube; /* in Gmsh's terms */
    const char *nodes;                   /* of each cell in turn, as three digits in halves of the cube */
} cell_pattern;

static const cell_pattern tetrahedra = {
    11, 10, 6,
    "000 200 220 222 100 210 110 111 221 211 000 202 200 222 101 201 100 111 211 212 "
    "000 220 020 222 110 120 010 111 121 221 000 020 022 222 010 021 011 111 122 121 "
    "000 002 202 222 001 102 101 111 212 112 000 022 002 222 011 012 001 111 112 122"};
static const cell_pattern hexahedra = {
    17, 20, 1, "000 200 220 020 002 202 222 022 100 010 001 210 201 120 221 021 102 012 212 122"};
static const cell_pattern wedges = {18, 15, 2,
                                    "000 200 220 002 202 222 100 110 001 210 201 221 102 112 212 "
                                    "000 220 020 002 222 022 110 010 001 120 221 021 112 012 122"};
static const cell_pattern triangles = {9, 6, 2, "000 200 220 100 210 110 000 220 020 110 120 010"};

/* The cube from -1 to 1, or its square, with all its cells curved. */
static pr_vec3 node_position(int side, bool is_flat, int node)
{
    const int n = 2 * side + 1, i = node % n, j = node / n % n, k = node / n / n;
    const pr_vec3 p = pr_vec((double)i / side - 1, (double)j / side - 1, (double)k / side - 1);
    if (is_flat)
        return pr_vec(p.x + 0.1 * sin(2 * p.y + 1), p.y + 0.1 * sin(2 * p.x + 2), 0);
    return pr_add_scaled(p, pr_vec(sin(2 * p.y + 1), sin(2 * p.z + 2), sin(2 * p.x + 3)), 0.1);
}

static void write_block(const char *path, const cell_pattern *pattern, int side)
{
    const bool is_flat = pattern == &triangles;
    const int n = 2 * side + 1, nodes = n * n * (is_flat ? 1 : n), cubes = side * side * (is_flat ? 1 : side);
    FILE *file = fopen(path, "w");
    fprintf(file, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%d\n", nodes);
    for (int i = 0; i < nodes; i++) {
        const pr_vec3 p = node_position(side, is_flat, i);
        fprintf(file, "%d %.17g %.17g %.17g\n", i + 1, p.x, p.y, p.z);
    }
    fprintf(file, "$EndNodes\n$Elements\n%d\n", cubes * pattern->cells_in_cube);
    for (int cell = 0; cell < cubes * pattern->cells_in_cube; cell++) {
        const int cube = cell / pattern->cells_in_cube;
        const int corner = 2 * (cube % side + n * (cube / side % side + n * (cube / side / side)));
        fprintf(file, "%d %d 0", cell + 1, pattern->type);
        for (int i = 0; i < pattern->node_count; i++) {
            const char *at = pattern->nodes + 4 * (cell % pattern->cells_in_cube * pattern->node_count + i);
            fprintf(file, " %d", 1 + corner + (at[0] - '0') + n * (at[1] - '0' + n * (at[2] - '0')));
        }
        fputc('\n', file);
    }
    fputs("$EndElements\n", file);
    static const char *const names[] = {"tilted", "level", "even", "sink"};
    for (int field = 0; field < 4; field++) {
        fprintf(file, "$NodeData\n1\n\"%s\"\n0\n3\n0\n3\n%d\n", names[field], nodes);
        for (int i = 0; i < nodes; i++) {
            const pr_vec3 p = node_position(side, is_flat, i);
            const pr_vec3 v[] = {pr_cross(TILTED, p), pr_cross(UP, p), {1, 0, 0}, pr_sub(SINK, p)};
            fprintf(file, "%d %.17g %.17g %.17g\n", i + 1, v[field].x, v[field].y, v[field].z);
        }
        fputs("$EndNodeData\n", file);
    }
    fclose(file);
}

static int write_models(void **state)
{
    enter_scratch_folder(state);
    write_block("tetrahedra.msh", &tetrahedra, 4);
    write_block("hexahedra.msh", &hexahedra, 2);
    write_block("wedges.msh", &wedges, 3);
    write_block("triangles.msh", &triangles, 5);
    return 0;
}

static pr_status open_view(const char *text, pr_view **view, pr_error *error)
{
    pr_source *source;
    const pr_read_options options = {.commit.threads = 1};
    *view = NULL;
    PR_TRY(
        pr_source_open(&(pr_source_input){.name = "scene.json", .text = pr_span_of(text)}, &options, &source, error));
    const pr_status status = pr_view_of_source(source, &source->scene->settings, NULL, view, error);
    pr_source_release(source);
    return status;
}

/* `object` and `keys` are JSON, with ' for ". */
static pr_view *view_of(const char *object, const char *keys)
{
    char text[500];
    snprintf(text, sizeof text, "{'objects': [{'file': %s}], %s}", object, keys);
    for (char *at = text; *at; at++)
        *at = (char)(*at == '\'' ? '"' : *at);
    pr_view *view;
    pr_error error;
    assert_ok(open_view(text, &view, &error), &error);
    return view;
}

static const pr_streamline *lines_of(const pr_view *view, size_t count)
{
    assert_int_equal(view->shown->flow->streamlines.lines.count, count);
    return view->shown->flow->streamlines.lines.items;
}

static pr_vec3 end_of(const pr_streamline *line, int end)
{
    return line->points.items[end ? line->points.count - 1 : 0].position;
}

static double radius_about(pr_vec3 axis, pr_vec3 point)
{
    return pr_length(pr_cross(axis, point));
}

/* Each line is one turn about the axis through the origin, and comes back to its seed. */
static void check_circles(pr_view *view, size_t count, pr_vec3 axis)
{
    const pr_streamline *lines = lines_of(view, count);
    for (const pr_streamline *line = lines; line < lines + count; line++) {
        const pr_vec3 seed = end_of(line, 0);
        const double radius = radius_about(axis, seed);
        assert_int_equal(line->ends[1], PR_ENDS_CLOSED);
        assert_vec_near(end_of(line, 1), seed, 1e-6 * radius);
        assert_near(pr_streamline_length(line), 2 * PR_PI * radius, 1e-6 * radius);
        for (const pr_streamline_point *at = line->points.items; at < line->points.items + line->points.count; at++) {
            assert_near(radius_about(axis, at->position), radius, 1e-6 * radius);
            assert_near(pr_dot(axis, at->position), pr_dot(axis, seed), 1e-6 * radius);
            assert_vec_near(at->direction, pr_normalize(pr_cross(axis, at->position)), 1e-6);
        }
    }
    pr_view_release(view);
}

TEST(a_rigid_rotation_closes_after_a_turn_through_curved_cells)
{
    static const char *const files[] = {"'tetrahedra.msh'", "'hexahedra.msh'", "'wedges.msh'"};
    for (int i = 0; i < 3; i++)
        check_circles(view_of(files[i], "'streamlines': {'name': 'tilted', 'seeds': ['0.1,0,0:0.6,0.4,0.1:12']}"), 12,
                      TILTED);
}

TEST(it_closes_in_a_flat_model_and_in_a_section)
{
    check_circles(view_of("'triangles.msh'", "'streamlines': {'name': 'level', 'seeds': ['0.1,0:0.7,0.3:9']}"), 9, UP);
    /* In this plane the part of the tilted rotation that runs along it is a rotation about z. */
    pr_view *view = view_of("'tetrahedra.msh'",
                            "'slice': ['z=0'], 'streamlines': {'name': 'tilted', 'seeds': ['0.1,0,5:0.7,0,5:7']}");
    assert_vec_near(end_of(lines_of(view, 7), 0), pr_vec(0.1, 0, 0), 1e-12);
    check_circles(view, 7, UP);
}

TEST(the_vector_turns_with_its_object)
{
    check_circles(
        view_of("'tetrahedra.msh', 'transform': [{'rotate': {'axis': [1, 0, 0], 'angle': 90}}, {'scale': 1000}]",
                "'streamlines': {'name': 'level', 'seeds': ['500,200,100']}"),
        1, pr_vec(0, -1, 0));
}

TEST(a_line_ends_at_its_length)
{
    pr_view *view = view_of("'tetrahedra.msh'", "'streamlines': {'name': 'level', 'seeds': ['0.5,0,0'], 'length': 1}");
    const pr_streamline *line = lines_of(view, 1);
    for (int end = 0; end < 2; end++) {
        assert_int_equal(line->ends[end], PR_ENDS_AT_LENGTH);
        assert_vec_near(end_of(line, end), pr_vec(0.5 * cos(2), (end - 0.5) * sin(2), 0), 1e-7);
    }
    pr_view_release(view);
}

TEST(a_line_ends_at_a_wall_and_at_a_cut)
{
    pr_view *view = view_of("'tetrahedra.msh'", "'streamlines': {'name': 'even', 'count': 20}");
    const pr_streamline *lines = lines_of(view, 20);
    for (int i = 0; i < 40; i++) {
        const pr_streamline *line = &lines[i / 2];
        pr_hit hit;
        const pr_ray ray = {pr_streamline_at(line, 0).position, {i % 2 ? 1 : -1, 0, 0}, 0, INFINITY};
        assert_true(pr_trace(view->shown->geometry, &ray, &hit));
        assert_int_equal(line->ends[i % 2], PR_ENDS_AT_WALL);
        assert_vec_near(end_of(line, i % 2), pr_add_scaled(ray.origin, ray.direction, hit.t), 1e-5);
    }
    pr_view_release(view);
    view = view_of("'tetrahedra.msh', 'clip': ['x=0.3']",
                   "'flow_on': 'volume', 'streamlines': {'name': 'even', 'seeds': ['0,0,0']}");
    assert_vec_near(end_of(lines_of(view, 1), 1), pr_vec(0.3, 0, 0), 1e-5);
    pr_view_release(view);
}

TEST(a_line_ends_at_a_standstill)
{
    pr_view *view = view_of("'tetrahedra.msh'", "'streamlines': {'name': 'sink', 'count': 10}");
    const pr_streamline *lines = lines_of(view, 10);
    for (int i = 0; i < 10; i++) {
        assert_int_equal(lines[i].ends[1], PR_ENDS_AT_STANDSTILL);
        assert_vec_near(end_of(&lines[i], 1), SINK, 1e-5);
    }
    pr_view_release(view);
}

/* Three unit squares in a row, with a value each. The last is a hundredth away from the others. */
TEST(a_line_turns_at_a_jump_and_crosses_no_gap)
{
    write_text("squares.msh",
               "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n10\n1 0 0 0\n2 1 0 0\n3 2 0 0\n4 0 1 0\n"
               "5 1 1 0\n6 2 1 0\n7 2.01 0 0\n8 3 0 0\n9 3 1 0\n10 2.01 1 0\n$EndNodes\n$Elements\n3\n"
               "1 3 0 1 2 5 4\n2 3 0 2 3 6 5\n3 3 0 7 8 9 10\n$EndElements\n"
               "$ElementData\n1\n\"on\"\n0\n3\n0\n3\n3\n1 1 0 0\n2 2 1 0\n3 1 0 0\n$EndElementData\n"
               "$ElementData\n1\n\"back\"\n0\n3\n0\n3\n3\n1 1 0 0\n2 -1 0 0\n3 1 0 0\n$EndElementData\n");
    pr_view *view = view_of("'squares.msh'", "'streamlines': {'name': 'on', 'seeds': ['0.5,0.25']}");
    assert_vec_near(end_of(lines_of(view, 1), 1), pr_vec(2, 0.75, 0), 1e-3);
    pr_view_release(view);
    view = view_of("'squares.msh'", "'streamlines': {'name': 'back', 'seeds': ['0.5,0.25']}");
    assert_int_equal(lines_of(view, 1)->ends[1], PR_ENDS_AT_STANDSTILL);
    assert_vec_near(end_of(lines_of(view, 1), 1), pr_vec(1, 0.25, 0), 2e-3);
    pr_view_release(view);
}

/* A brick whose top is warped, under two wedges that have its corners. In the middle they are 0.1 apart. */
TEST(a_line_crosses_from_a_warped_quad_to_two_triangles)
{
    write_text("mixed.msh",
               "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n12\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n"
               "5 0 0 1.2\n6 1 0 1\n7 1 1 1.2\n8 0 1 1\n9 0 0 2\n10 1 0 2\n11 1 1 2\n12 0 1 2\n$EndNodes\n"
               "$Elements\n3\n1 5 0 1 2 3 4 5 6 7 8\n2 6 0 5 6 7 9 10 11\n3 6 0 5 7 8 9 11 12\n$EndElements\n"
               "$ElementData\n1\n\"up\"\n0\n3\n0\n3\n3\n1 0 0 1\n2 0 0 1\n3 0 0 1\n$EndElementData\n");
    pr_view *view = view_of("'mixed.msh'", "'streamlines': {'name': 'up', 'seeds': ['0.55,0.5,0.2:0.55,0.5,1.8:2']}");
    for (int i = 0; i < 4; i++)
        assert_vec_near(end_of(&lines_of(view, 2)[i / 2], i % 2), pr_vec(0.55, 0.5, i % 2 * 2), 1e-3);
    pr_view_release(view);
}

TEST(a_line_on_a_curved_surface_stays_on_it_from_cell_to_cell)
{
    pr_view *view = view_of("'tetrahedra.msh'", "'flow_on': 'surface', 'streamlines': {'name': 'even', 'seeds': "
                                                "['0,-0.6,1:0,0.6,1:5']}");
    const pr_streamline *lines = lines_of(view, 5);
    for (const pr_streamline *line = lines; line < lines + 5; line++) {
        assert_true(end_of(line, 1).x - end_of(line, 0).x > 1.9);
        for (size_t i = 1; i + 1 < line->points.count; i++) {
            const pr_streamline_point *at = &line->points.items[i];
            pr_hit hit;
            assert_true(pr_trace(view->shown->geometry, &(pr_ray){pr_add(at->position, UP), {0, 0, -1}, 0, 2}, &hit));
            assert_near(hit.t, 1, 1e-4);
            assert_vec_near(at->direction, pr_normalize(pr_add_scaled(pr_vec(1, 0, 0), hit.normal, -hit.normal.x)),
                            0.03);
        }
    }
    pr_view_release(view);
}

static int compare_heights(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

TEST(parallel_lines_are_evenly_placed)
{
    pr_view *view = view_of("'triangles.msh'", "'streamlines': 'even'");
    const pr_streamlines *all = &view->shown->flow->streamlines;
    double heights[64], least = INFINITY, most = 0;
    size_t count = 0;
    for (size_t i = 0; i < all->lines.count && count < 64; i++)
        if (fabs(end_of(&all->lines.items[i], 0).y) < 0.85)
            heights[count++] = end_of(&all->lines.items[i], 0).y;
    assert_in_range(count, 15, 35);
    qsort(heights, count, sizeof *heights, compare_heights);
    for (size_t i = 1; i < count; i++) {
        least = pr_min(least, heights[i] - heights[i - 1]);
        most = pr_max(most, heights[i] - heights[i - 1]);
    }
    assert_true(most < 2.5 * least);
    pr_view_release(view);
}

TEST(lines_on_a_surface_end_before_they_merge)
{
    pr_view *view = view_of("'triangles.msh'", "'streamlines': {'name': 'sink', 'width': 0.005}");
    const pr_streamlines *all = &view->shown->flow->streamlines;
    size_t at_sink = 0;
    assert_true(all->lines.count > 40);
    for (const pr_streamline *line = all->lines.items; line < all->lines.items + all->lines.count; line++) {
        double least = INFINITY;
        for (const pr_streamline *other = all->lines.items; other < line; other++)
            for (int i = 0; i <= 400; i++) {
                const double distance = other->points.items[0].distance + i * pr_streamline_length(other) / 400;
                least = pr_min(pr_distance(pr_streamline_at(other, distance).position, end_of(line, 1)), least);
            }
        at_sink += line->ends[1] == PR_ENDS_AT_STANDSTILL;
        assert_int_equal(line->ends[0], PR_ENDS_AT_WALL);
        assert_true(line->ends[1] != PR_ENDS_MERGED || least < 0.015);
    }
    assert_in_range(at_sink, 1, all->lines.count / 4);
    pr_view_release(view);
}

TEST(a_view_that_only_moves_the_camera_shares_them)
{
    pr_view *view = view_of("'wedges.msh'", "'streamlines': {'name': 'even', 'count': 3}"), *moved, *more;
    pr_settings settings = view->settings;
    pr_error error;
    settings.camera.view = PR_VIEW_TOP;
    assert_ok(pr_view_create(view->state, &settings, view, &moved, &error), &error);
    assert_ptr_equal(moved->shown->flow, view->shown->flow);
    pr_view_release(view);
    settings.flow.streamlines.count = 4;
    assert_ok(pr_view_create(moved->state, &settings, moved, &more, &error), &error);
    lines_of(more, 4);
    pr_view_release(moved);
    pr_view_release(more);
}

static pr_status make_view(const void *context, pr_error *error)
{
    const pr_view *plain = context;
    pr_settings settings = plain->settings;
    settings.flow.arrows = (pr_arrow_settings){.name = "even", .count = 4};
    settings.flow.streamlines = (pr_streamline_settings){.name = "even", .seeds = {1, {{.count = 1}}}};
    pr_view *view;
    const pr_status status = pr_view_create(plain->state, &settings, NULL, &view, error);
    pr_view_release(view);
    return status;
}

TEST(memory_may_run_out_anywhere)
{
    pr_view *view = view_of("'triangles.msh'", "'arrows': 'even'");
    assert_true(fail_each_allocation(make_view, view) > 20);
    pr_view_release(view);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_rigid_rotation_closes_after_a_turn_through_curved_cells),
        cmocka_unit_test(it_closes_in_a_flat_model_and_in_a_section),
        cmocka_unit_test(the_vector_turns_with_its_object),
        cmocka_unit_test(a_line_ends_at_its_length),
        cmocka_unit_test(a_line_ends_at_a_wall_and_at_a_cut),
        cmocka_unit_test(a_line_ends_at_a_standstill),
        cmocka_unit_test(a_line_turns_at_a_jump_and_crosses_no_gap),
        cmocka_unit_test(a_line_crosses_from_a_warped_quad_to_two_triangles),
        cmocka_unit_test(a_line_on_a_curved_surface_stays_on_it_from_cell_to_cell),
        cmocka_unit_test(parallel_lines_are_evenly_placed),
        cmocka_unit_test(lines_on_a_surface_end_before_they_merge),
        cmocka_unit_test(a_view_that_only_moves_the_camera_shares_them),
        cmocka_unit_test(memory_may_run_out_anywhere),
    };
    return cmocka_run_group_tests(tests, write_models, NULL);
}
