#include "scene/description/shapes/shapes.h"

/* The control points of a circle are the middles and the corners of a square, and the corners have this weight. */
#define CORNER_WEIGHT 0.70710678118654752

static const double square[9][2] = {{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}, {1, 0}};

static double circle_weight(int step)
{
    return step % 2 ? CORNER_WEIGHT : 1;
}

/* Every patch that has this control point works it out here, and so gets the same bits. */
static pr_vec3 turned(pr_lathe_axis axis, pr_profile_point point, int step)
{
    pr_vec3 x, y;
    pr_complete_basis(axis.direction, &x, &y);
    y = pr_cross(axis.direction, x);
    const pr_vec3 outward = pr_add_scaled(pr_scale(x, square[step][0]), y, square[step][1]);
    return pr_add(axis.origin, pr_add_scaled(pr_scale(axis.direction, point.height), outward, point.radius));
}

/* u runs round the axis, and v along the arc. */
static pr_bezier quarter_turn(pr_lathe_axis axis, const pr_profile_point arc[3], int step)
{
    pr_bezier patch = {.kind = PR_QUAD, .rational = true};
    for (int i = 0; i < PR_QUAD; i++) {
        patch.points[i] = turned(axis, arc[i % 3], step + i / 3);
        patch.weights[i] = arc[i % 3].weight * circle_weight(i / 3);
    }
    return patch;
}

static bool is_disc(const pr_profile_point arc[3])
{
    return arc[0].height == arc[1].height && arc[1].height == arc[2].height &&
           pr_min(arc[0].radius, arc[2].radius) == 0 && arc[1].radius <= pr_max(arc[0].radius, arc[2].radius);
}

/* As a triangle, a quarter of a disc has no pole. */
static pr_bezier quarter_disc(pr_lathe_axis axis, const pr_profile_point arc[3], int step)
{
    const bool faces_up = arc[2].radius == 0;
    const pr_profile_point rim = arc[faces_up ? 0 : 2];
    const pr_vec3 centre = turned(axis, arc[faces_up ? 2 : 0], 0);
    const pr_vec3 a = turned(axis, rim, faces_up ? step : step + 2), b = turned(axis, rim, faces_up ? step + 2 : step);
    return (pr_bezier){PR_TRIANGLE,
                       true,
                       {a, b, centre, turned(axis, rim, step + 1), pr_midpoint(a, centre), pr_midpoint(b, centre)},
                       {1, 1, 1, CORNER_WEIGHT, 1, 1}};
}

bool pr_add_lathe(pr_bezier_list *patches, pr_lathe_axis axis, const pr_profile_point *profile, size_t count)
{
    bool done = true;
    for (const pr_profile_point *arc = profile; arc + 2 < profile + count; arc += 2) {
        const bool on_axis = arc[0].radius == 0 && arc[1].radius == 0 && arc[2].radius == 0;
        for (int step = 0; step < 8 && !on_axis; step += 2)
            done = done && PR_PUSH(patches, (is_disc(arc) ? quarter_disc : quarter_turn)(axis, arc, step));
    }
    return done;
}

/* The control points of a circle in the profile, anticlockwise from the lowest. */
static void list_circle(double middle, double radius, pr_profile_point profile[9])
{
    for (int i = 0; i < 9; i++)
        profile[i] = (pr_profile_point){middle + radius * square[i][1], -radius * square[i][0], circle_weight(i)};
}

bool pr_add_sphere(pr_bezier_list *patches, pr_vec3 centre, double radius)
{
    pr_profile_point profile[9];
    list_circle(0, radius, profile);
    return pr_add_lathe(patches, (pr_lathe_axis){centre, {0, 0, 1}}, profile, 5);
}

bool pr_add_torus(pr_bezier_list *patches, pr_lathe_axis axis, double radius, double tube_radius)
{
    pr_profile_point profile[9];
    list_circle(radius, tube_radius, profile);
    return pr_add_lathe(patches, axis, profile, 9);
}

bool pr_add_cone(pr_bezier_list *patches, pr_vec3 from, pr_vec3 to, double radius, double top_radius)
{
    const pr_vec3 direction = pr_normalize(pr_sub(to, from));
    const double height = pr_dot(direction, pr_sub(to, from));
    const pr_profile_point profile[] = {{0, 0, 1},
                                        {radius / 2, 0, 1},
                                        {radius, 0, 1},
                                        {(radius + top_radius) / 2, height / 2, 1},
                                        {top_radius, height, 1},
                                        {top_radius / 2, height, 1},
                                        {0, height, 1}};
    return pr_add_lathe(patches, (pr_lathe_axis){from, direction}, profile, PR_COUNT_OF(profile));
}

bool pr_add_box(pr_bezier_list *patches, pr_box box)
{
    const pr_vec3 levels[3] = {box.min, pr_midpoint(box.min, box.max), box.max};
    bool done = true;
    for (int side = 0; side < 6; side++) {
        const int axis = side / 2, is_high = side % 2;
        pr_bezier patch = {.kind = PR_QUAD};
        for (int i = 0; i < PR_QUAD; i++) {
            int at[3];
            at[axis] = 2 * is_high, at[(axis + 2 - is_high) % 3] = i / 3, at[(axis + 1 + is_high) % 3] = i % 3;
            patch.points[i] = pr_vec(levels[at[0]].x, levels[at[1]].y, levels[at[2]].z);
        }
        done = done && PR_PUSH(patches, patch);
    }
    return done;
}
