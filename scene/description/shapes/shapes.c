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
static void quarter_turn(pr_lathe_axis axis, const pr_profile_point *arc, int degree, int step, pr_face_net *net)
{
    pr_face_net_init(net, PR_QUAD, 2, degree, true);
    for (int i = 0; i <= 2; i++)
        for (int j = 0; j <= degree; j++)
            pr_face_net_set(net, pr_face_index(&net->face, i, j),
                            (pr_control){turned(axis, arc[j], step + i), arc[j].weight * circle_weight(i)});
}

static bool is_disc(const pr_profile_point *arc, int degree)
{
    return degree <= 2 && arc[0].height == arc[1].height && arc[1].height == arc[degree].height &&
           pr_min(arc[0].radius, arc[degree].radius) == 0 && arc[1].radius <= pr_max(arc[0].radius, arc[degree].radius);
}

/* As a triangle, a quarter of a disc has no pole. */
static void quarter_disc(pr_lathe_axis axis, const pr_profile_point *arc, int degree, int step, pr_face_net *net)
{
    const bool faces_up = arc[degree].radius == 0;
    const pr_profile_point rim = arc[faces_up ? 0 : degree];
    const pr_vec3 centre = turned(axis, arc[faces_up ? degree : 0], 0);
    const pr_vec3 a = turned(axis, rim, faces_up ? step : step + 2), b = turned(axis, rim, faces_up ? step + 2 : step);
    const pr_bezier disc = {PR_TRIANGLE,
                            true,
                            {a, b, centre, turned(axis, rim, step + 1), pr_midpoint(a, centre), pr_midpoint(b, centre)},
                            {1, 1, 1, CORNER_WEIGHT, 1, 1}};
    pr_patch_as_face(&disc, net);
}

bool pr_add_lathe(pr_face_list *faces, pr_lathe_axis axis, const pr_profile_point *profile, size_t count, int degree)
{
    bool done = true;
    for (const pr_profile_point *arc = profile; arc + degree < profile + count; arc += degree) {
        bool on_axis = true;
        for (int i = 0; i <= degree; i++)
            on_axis &= arc[i].radius == 0;
        for (int step = 0; step < 8 && !on_axis && done; step += 2) {
            pr_face_net net;
            (is_disc(arc, degree) ? quarter_disc : quarter_turn)(axis, arc, degree, step, &net);
            done = pr_face_list_add(faces, &net.face);
        }
    }
    return done;
}

/* The control points of a circle in the profile, anticlockwise from the lowest. */
static void list_circle(double middle, double radius, pr_profile_point profile[9])
{
    for (int i = 0; i < 9; i++)
        profile[i] = (pr_profile_point){middle + radius * square[i][1], -radius * square[i][0], circle_weight(i)};
}

bool pr_add_sphere(pr_face_list *faces, pr_vec3 centre, double radius)
{
    pr_profile_point profile[9];
    list_circle(0, radius, profile);
    return pr_add_lathe(faces, (pr_lathe_axis){centre, {0, 0, 1}}, profile, 5, 2);
}

bool pr_add_torus(pr_face_list *faces, pr_lathe_axis axis, double radius, double tube_radius)
{
    pr_profile_point profile[9];
    list_circle(radius, tube_radius, profile);
    return pr_add_lathe(faces, axis, profile, 9, 2);
}

bool pr_add_cone(pr_face_list *faces, pr_vec3 from, pr_vec3 to, double radius, double top_radius)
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
    return pr_add_lathe(faces, (pr_lathe_axis){from, direction}, profile, PR_COUNT_OF(profile), 2);
}

bool pr_add_box(pr_face_list *faces, pr_box box)
{
    const pr_vec3 levels[3] = {box.min, pr_midpoint(box.min, box.max), box.max};
    bool done = true;
    for (int side = 0; side < 6; side++) {
        const int axis = side / 2, is_high = side % 2;
        pr_vec3 points[PR_QUAD];
        for (int i = 0; i < PR_QUAD; i++) {
            int at[3];
            at[axis] = 2 * is_high, at[(axis + 2 - is_high) % 3] = i / 3, at[(axis + 1 + is_high) % 3] = i % 3;
            points[i] = pr_vec(levels[at[0]].x, levels[at[1]].y, levels[at[2]].z);
        }
        done = done && pr_face_list_add(faces, &(pr_face){PR_QUAD, 2, 2, points, NULL});
    }
    return done;
}
