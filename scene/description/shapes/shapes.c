#include "scene/description/shapes/shapes.h"

#include "lib/base/box.h"
#include "lib/patch/conic.h"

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

static bool add_face(pr_shape_faces *faces, const pr_face *face, pr_face_wrap wrap)
{
    wrap.face = (uint32_t)faces->list.faces.count;
    return PR_PUSH(&faces->wraps, wrap) && pr_face_list_add(&faces->list, face);
}

/* The whole image fits round the disc, and reads the right way from outside. */
static pr_face_wrap disc_wrap(pr_lathe_axis axis, const pr_profile_point *arc, int degree)
{
    pr_vec3 front, right;
    pr_complete_basis(axis.direction, &front, &right);
    const double scale = 0.5 / pr_max(arc[0].radius, arc[degree].radius);
    return (pr_face_wrap){.kind = PR_WRAP_FLAT,
                          .flat = {pr_add_scaled(axis.origin, axis.direction, arc->height), pr_scale(right, scale),
                                   pr_scale(front, arc[degree].radius == 0 ? -scale : scale)}};
}

/* The length along an arc, up to each even step of its parameter. Returns the whole. */
static double measure_arc(const pr_profile_point *arc, int degree, double lengths[PR_WRAP_STEPS + 1])
{
    pr_vec3 before = pr_vec(arc->radius, arc->height, 0);
    lengths[0] = 0;
    for (int step = 1; step <= PR_WRAP_STEPS; step++) {
        pr_control work[PR_MAX_FACE_DEGREE + 1] = {0};
        for (int i = 0; i <= degree; i++)
            work[i] = (pr_control){pr_vec(arc[i].radius, arc[i].height, 0), arc[i].weight};
        for (int left = degree; left > 0; left--)
            for (int i = 0; i < left; i++)
                work[i] = pr_control_mix(work[i], work[i + 1], (double)step / PR_WRAP_STEPS);
        lengths[step] = lengths[step - 1] + pr_distance(before, work[0].point);
        before = work[0].point;
    }
    return lengths[PR_WRAP_STEPS];
}

static bool is_on_axis(const pr_profile_point *arc, int degree)
{
    bool on_axis = true;
    for (int i = 0; i <= degree; i++)
        on_axis &= arc[i].radius == 0;
    return on_axis;
}

/* A texture's u goes once round the axis, with its middle at the first step. */
static bool add_quarters(pr_shape_faces *faces, pr_lathe_axis axis, const pr_profile_point *arc, int degree,
                         pr_face_wrap wrap)
{
    bool done = true;
    for (int step = 0; step < 8 && done; step += 2) {
        pr_face_net net;
        (wrap.kind == PR_WRAP_TURNED ? quarter_turn : quarter_disc)(axis, arc, degree, step, &net);
        if (wrap.kind == PR_WRAP_TURNED)
            wrap.turned.middle = (float)((step + 5) % 8) / 8;
        done = add_face(faces, &net.face, wrap);
    }
    return done;
}

/* A texture's v goes by the length along the profile, less the discs, from its lower end. */
bool pr_add_lathe(pr_shape_faces *faces, pr_lathe_axis axis, const pr_profile_point *profile, size_t count, int degree)
{
    double lengths[PR_WRAP_STEPS + 1], whole = 0, before = 0;
    for (const pr_profile_point *arc = profile; arc + degree < profile + count; arc += degree)
        whole += is_on_axis(arc, degree) || is_disc(arc, degree) ? 0 : measure_arc(arc, degree, lengths);
    const double start = count > 0 && profile[count - 1].height < profile[0].height;
    bool done = true;
    for (const pr_profile_point *arc = profile; arc + degree < profile + count && done; arc += degree) {
        if (is_on_axis(arc, degree))
            continue;
        pr_face_wrap wrap = {.kind = PR_WRAP_TURNED};
        if (is_disc(arc, degree)) {
            wrap = disc_wrap(axis, arc, degree);
            wrap.kind = whole > 0 ? PR_WRAP_LID : PR_WRAP_FLAT;
        } else {
            const double length = measure_arc(arc, degree, lengths);
            for (int i = 0; i <= PR_WRAP_STEPS && whole > 0; i++)
                wrap.turned.along[i] = (float)fabs(start - (before + lengths[i]) / whole);
            before += length;
        }
        done = add_quarters(faces, axis, arc, degree, wrap);
    }
    return done;
}

/* The control points of a circle in the profile, anticlockwise from the lowest. */
static void list_circle(double middle, double radius, pr_profile_point profile[9])
{
    for (int i = 0; i < 9; i++)
        profile[i] = (pr_profile_point){middle + radius * square[i][1], -radius * square[i][0], circle_weight(i)};
}

bool pr_add_sphere(pr_shape_faces *faces, pr_vec3 centre, double radius)
{
    pr_profile_point profile[9];
    list_circle(0, radius, profile);
    return pr_add_lathe(faces, (pr_lathe_axis){centre, {0, 0, 1}}, profile, 5, 2);
}

bool pr_add_torus(pr_shape_faces *faces, pr_lathe_axis axis, double radius, double tube_radius)
{
    pr_profile_point profile[9];
    list_circle(radius, tube_radius, profile);
    return pr_add_lathe(faces, axis, profile, 9, 2);
}

bool pr_add_cone(pr_shape_faces *faces, pr_vec3 from, pr_vec3 to, double radius, double top_radius)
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

/* An image is upright on each side, and reads the right way from outside. */
static pr_face_wrap side_wrap(pr_box box, int side)
{
    static const pr_vec3 axes[6][2] = {{{0, -1, 0}, {0, 0, 1}}, {{0, 1, 0}, {0, 0, 1}}, {{1, 0, 0}, {0, 0, 1}},
                                       {{-1, 0, 0}, {0, 0, 1}}, {{0, 1, 0}, {1, 0, 0}}, {{1, 0, 0}, {0, 1, 0}}};
    const pr_vec3 size = pr_sub(box.max, box.min), across = axes[side][0], up = axes[side][1];
    return (pr_face_wrap){.kind = PR_WRAP_FLAT,
                          .flat = {pr_box_centre(box), pr_scale(across, 1 / fabs(pr_dot(across, size))),
                                   pr_scale(up, 1 / fabs(pr_dot(up, size)))}};
}

bool pr_add_box(pr_shape_faces *faces, pr_box box)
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
        done = done && add_face(faces, &(pr_face){PR_QUAD, 2, 2, points, NULL}, side_wrap(box, side));
    }
    return done;
}

void pr_shape_faces_free(pr_shape_faces *faces)
{
    pr_face_list_free(&faces->list);
    free(faces->wraps.items);
}
