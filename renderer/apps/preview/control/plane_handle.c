#include "renderer/apps/preview/control/plane_handle.h"

#include "renderer/apps/preview/control/model_choices.h"

/* As shares of the picture's height. */
static const double ARROW_LENGTH = 0.11, KNOB_RADIUS = 0.012;

/* An arrow seen shorter than this share of its length is too nearly end on to be followed. */
static const double END_ON = 0.3;

static pr_vec3 foot_of(const pr_viewer *viewer, const pr_plane *plane)
{
    const pr_vec3 centre = pr_viewer_centre(viewer);
    return pr_add_scaled(centre, plane->normal, -pr_plane_height(plane, centre));
}

static double depth_of(const pr_lens *lens, pr_vec3 point)
{
    return pr_dot(pr_sub(point, lens->position), lens->forward);
}

static pr_vec3 project(const pr_lens *lens, pr_vec3 point)
{
    const pr_vec3 offset = pr_scale(pr_sub(point, lens->position), 1 / pr_pixel_width(lens, depth_of(lens, point)));
    return pr_vec(lens->centre_x + pr_dot(offset, lens->right), lens->centre_y - pr_dot(offset, lens->up), 0);
}

/* Where a quantity that is linear from a to b is zero. */
static pr_vec3 crossing(pr_vec3 a, double at_a, pr_vec3 b, double at_b)
{
    return pr_add_scaled(a, pr_sub(b, a), at_a / (at_a - at_b));
}

/* As much of it as is in front of the camera. */
static void add_side(const pr_viewer *viewer, const pr_vec3 ends[2], pr_plane_handle *handle)
{
    const pr_lens *lens = &viewer->renderer->lens;
    const double near = 1e-3 * pr_box_diagonal(viewer->navigator.box);
    const double room[2] = {depth_of(lens, ends[0]) - near, depth_of(lens, ends[1]) - near};
    if (room[0] <= 0 && room[1] <= 0)
        return;
    for (int i = 0; i < 2; i++)
        handle->sides[handle->side_count][i] =
            project(lens, room[i] > 0 ? ends[i] : crossing(ends[0], room[0], ends[1], room[1]));
    handle->side_count++;
}

/* The bits of `number` choose the high x, y and z. */
static pr_vec3 corner_of(pr_box box, int number)
{
    return pr_vec(number & 1 ? box.max.x : box.min.x, number & 2 ? box.max.y : box.min.y,
                  number & 4 ? box.max.z : box.min.z);
}

static void add_outline(const pr_viewer *viewer, const pr_plane *plane, pr_plane_handle *handle)
{
    static const int faces[6][4] = {{0, 2, 6, 4}, {1, 3, 7, 5}, {0, 1, 5, 4}, {2, 3, 7, 6}, {0, 1, 3, 2}, {4, 5, 7, 6}};
    const pr_box box = pr_box_pad(viewer->navigator.box, 0.02 * pr_box_diagonal(viewer->navigator.box));
    for (int face = 0; face < 6; face++) {
        pr_vec3 ends[4];
        int count = 0;
        for (int i = 0; i < 4; i++) {
            const pr_vec3 a = corner_of(box, faces[face][i]), b = corner_of(box, faces[face][(i + 1) % 4]);
            const double at_a = pr_plane_height(plane, a), at_b = pr_plane_height(plane, b);
            if ((at_a < 0) != (at_b < 0))
                ends[count++] = crossing(a, at_a, b, at_b);
        }
        if (count == 2)
            add_side(viewer, ends, handle);
    }
}

static pr_vec3 as_seen(const pr_lens *lens, pr_vec3 foot, pr_vec3 normal)
{
    const pr_pixel_rates rates = pr_lens_rates(lens, foot);
    return pr_scale(pr_vec(pr_dot(rates.right, normal), -pr_dot(rates.up, normal), 0),
                    pr_pixel_width(lens, depth_of(lens, foot)));
}

pr_plane_handle pr_plane_handle_of(const pr_viewer *viewer)
{
    pr_plane_handle handle = {.radius = pr_max(KNOB_RADIUS * viewer->navigator.height, 6)};
    pr_plane plane;
    if (!pr_viewer_plane(viewer, &plane))
        return handle;
    add_outline(viewer, &plane, &handle);
    const pr_lens *lens = &viewer->renderer->lens;
    const pr_vec3 foot = foot_of(viewer, &plane);
    handle.has_knobs = depth_of(lens, foot) > 0;
    if (handle.has_knobs) {
        handle.knobs[PR_SLIDING_KNOB] = project(lens, foot);
        handle.knobs[PR_TURNING_KNOB] = pr_add_scaled(project(lens, foot), as_seen(lens, foot, plane.normal),
                                                      ARROW_LENGTH * viewer->navigator.height);
    }
    return handle;
}

pr_knob pr_knob_at(const pr_viewer *viewer, double x, double y)
{
    const pr_plane_handle handle = pr_plane_handle_of(viewer);
    for (pr_knob knob = 0; handle.has_knobs && knob < PR_NO_KNOB; knob++)
        if (pr_distance(handle.knobs[knob], pr_vec(x, y, 0)) <= 1.6 * handle.radius)
            return knob;
    return PR_NO_KNOB;
}

static pr_vec3 measure_of(const pr_plane *plane)
{
    const pr_vec3 normal = plane->normal;
    const double most = pr_max_norm(normal);
    return normal.x == most || normal.y == most || normal.z == most ? normal : pr_scale(normal, -1);
}

double pr_plane_place(const pr_viewer *viewer, const pr_plane *plane, double span[2])
{
    const pr_box box = viewer->navigator.box;
    const pr_vec3 along = measure_of(plane);
    const double half = 0.5 * pr_dot(pr_abs(along), pr_sub(box.max, box.min));
    span[0] = pr_dot(along, pr_box_centre(box)) - half;
    span[1] = pr_dot(along, pr_box_centre(box)) + half;
    return pr_dot(along, plane->point);
}

void pr_viewer_move_plane(pr_viewer *viewer, const pr_plane *plane, double place)
{
    pr_viewer_set_plane(viewer, pr_scale(measure_of(plane), place), plane->normal);
}

void pr_viewer_turn_plane(pr_viewer *viewer, pr_vec3 normal)
{
    pr_plane plane;
    pr_viewer_plane(viewer, &plane);
    pr_viewer_set_plane(viewer, foot_of(viewer, &plane), normal);
}

/* A plane that faces the camera goes away from it as the pointer goes up. */
static void slide(pr_viewer *viewer, const pr_plane *start, pr_vec3 drag)
{
    const pr_lens *lens = &viewer->renderer->lens;
    const pr_vec3 foot = foot_of(viewer, start), along = measure_of(start);
    pr_vec3 seen = as_seen(lens, foot, along);
    if (!(pr_length(seen) >= END_ON))
        seen = pr_vec(0, -copysign(1, pr_dot(along, lens->forward)), 0);
    const double pixel = pr_pixel_width(lens, fabs(depth_of(lens, foot)));
    double span[2];
    const double place = pr_plane_place(viewer, start, span) + pixel * pr_dot(drag, seen) / pr_dot(seen, seen);
    pr_viewer_move_plane(viewer, start, pr_clamp(place, span[0], span[1]));
}

void pr_drag_knob(pr_viewer *viewer, pr_knob knob, const pr_plane *start, double dx, double dy)
{
    if (knob == PR_SLIDING_KNOB) {
        slide(viewer, start, pr_vec(dx, dy, 0));
        return;
    }
    const pr_lens *lens = &viewer->renderer->lens;
    const pr_vec3 pull = pr_add_scaled(pr_scale(lens->right, dx), lens->up, -dy);
    const pr_vec3 normal = pr_add_scaled(start->normal, pull, 1 / (ARROW_LENGTH * viewer->navigator.height));
    if (pr_length(normal) > 0)
        pr_viewer_set_plane(viewer, foot_of(viewer, start), pr_normalize(normal));
}
