#include "renderer/camera/camera.h"

#include "lib/base/transform.h"
#include "renderer/camera/lens.h"
#include "scene/description/extent.h"

/* The share of its room's width or height that a framed model spans. */
static const double FILL = 0.86, TIGHT_FILL = 0.95;

static bool runs_along(pr_vec3 a, pr_vec3 b)
{
    return pr_max_norm(pr_cross(a, b)) < 1e-9;
}

/* A flat model is seen face on, and any other from the front, a little to the right and above. */
static pr_named_view view_of_shape(pr_box box)
{
    const pr_vec3 size = pr_sub(box.max, box.min);
    const double thin = 1e-3 * pr_max_norm(size);
    if (size.z <= thin)
        return PR_VIEW_TOP;
    if (size.y <= thin)
        return PR_VIEW_FRONT;
    return size.x <= thin ? PR_VIEW_RIGHT : PR_VIEW_AUTO;
}

static pr_vec3 line_of_sight(pr_named_view view, pr_box box)
{
    static const pr_vec3 directions[] = {
        [PR_VIEW_AUTO] = {-0.56, 0.8, -0.5}, [PR_VIEW_ISO] = {-1, 1, -1},  [PR_VIEW_FRONT] = {0, 1, 0},
        [PR_VIEW_BACK] = {0, -1, 0},         [PR_VIEW_LEFT] = {1, 0, 0},   [PR_VIEW_RIGHT] = {-1, 0, 0},
        [PR_VIEW_TOP] = {0, 0, -1},          [PR_VIEW_BOTTOM] = {0, 0, 1},
    };
    return pr_normalize(directions[view == PR_VIEW_AUTO ? view_of_shape(box) : view]);
}

static pr_vec3 usable_up(pr_vec3 up, pr_vec3 forward)
{
    if (!runs_along(up, forward))
        return up;
    return fabs(forward.z) > 0.5 ? pr_vec(0, forward.z > 0 ? -1 : 1, 0) : pr_vec(0, 0, 1);
}

/* One side of the picture. With c the camera and f its line of sight, the model is within that side if
 *     outward . (p - c) <= spread f . (p - c)  for all p,  that is,  support <= (outward - spread f) . c. */
typedef struct {
    pr_vec3 outward;
    double spread; /* how far out the side is, in half heights of the picture and then, in perspective, as a slope */
    double support;
} picture_side;

enum { SIDE_COUNT = 4 }; /* in opposite pairs */

/* The room that the model takes up, as the depth of the apex behind it, or as half the height of a parallel view. */
static double room_needed(const pr_camera *camera, const picture_side sides[SIDE_COUNT])
{
    double room = -INFINITY;
    for (int i = 0; i < SIDE_COUNT; i++) {
        const picture_side *side = &sides[i], *opposite = &sides[i ^ 1];
        room =
            pr_max(room, camera->has_look_at ? (side->support - pr_dot(side->outward, camera->look_at)) / side->spread
                                             : (side->support + opposite->support) / (side->spread + opposite->spread));
    }
    return room;
}

/* The box is tight round what is left of a solid, where the scene's support is not. */
static double box_support(pr_box box, pr_vec3 direction)
{
    return pr_dot(direction, pr_box_centre(box)) + 0.5 * pr_dot(pr_abs(direction), pr_sub(box.max, box.min));
}

/* For each side of the picture, and then toward the camera. */
static void find_supports(const pr_framing *framing, pr_vec3 centre, const pr_vec3 *directions, double *supports)
{
    pr_cutaway_support(framing->cutaway, framing->with_skin, directions, SIDE_COUNT + 1, supports);
    if (framing->undeformed) {
        double at_rest[SIDE_COUNT + 1];
        pr_scene_support(framing->undeformed, directions, SIDE_COUNT + 1, at_rest);
        for (int i = 0; i <= SIDE_COUNT; i++)
            supports[i] = pr_max(supports[i], at_rest[i]);
    }
    if (framing->add_supports)
        framing->add_supports(framing->context, directions, SIDE_COUNT + 1, supports);
    for (int i = 0; i <= SIDE_COUNT; i++) {
        supports[i] = isfinite(supports[i]) ? supports[i] : pr_dot(directions[i], centre);
        if (framing->cutaway->scene->solids.count > 0)
            supports[i] = pr_min(supports[i], box_support(framing->box, directions[i]));
    }
}

/* Widens the supports to those of the model turning about z through `centre`. Steps of 15 degrees miss at most
 * 1 - cos 7.5, which is under 1% and well inside the picture's margin. */
static void sweep_supports(const pr_framing *framing, pr_vec3 centre, const pr_vec3 *directions, double *supports)
{
    for (int degrees = 15; degrees < 360; degrees += 15) {
        const pr_transform turn = pr_transform_rotation(pr_vec(0, 0, 1), degrees);
        pr_vec3 turned[SIDE_COUNT + 1];
        double found[SIDE_COUNT + 1];
        for (int i = 0; i <= SIDE_COUNT; i++)
            turned[i] = pr_transform_vector(&turn, directions[i]);
        find_supports(framing, centre, turned, found);
        for (int i = 0; i <= SIDE_COUNT; i++)
            supports[i] = pr_max(supports[i], found[i] + pr_dot(pr_sub(directions[i], turned[i]), centre));
    }
}

/* How far the model may go toward a side, where the picture's centre is 0 and that side is 1. */
static double room_limit(const pr_framing *framing, pr_side side)
{
    return (framing->tight ? TIGHT_FILL : FILL) * (1 - 2 * framing->margins[side]);
}

static void frame(pr_camera *camera, pr_vec3 forward, const pr_framing *framing)
{
    const bool parallel = camera->projection == PR_ORTHOGRAPHIC;
    const pr_vec3 right = pr_normalize(pr_cross(forward, camera->up)), up = pr_cross(right, forward);
    const double tall = parallel ? 1 : pr_half_height(camera), wide = tall * framing->aspect;
    picture_side sides[SIDE_COUNT] = {{right, wide * room_limit(framing, PR_SIDE_RIGHT), 0},
                                      {pr_scale(right, -1), wide * room_limit(framing, PR_SIDE_LEFT), 0},
                                      {up, tall * room_limit(framing, PR_SIDE_TOP), 0},
                                      {pr_scale(up, -1), tall * room_limit(framing, PR_SIDE_BOTTOM), 0}};
    pr_vec3 directions[SIDE_COUNT + 1] = {[SIDE_COUNT] = pr_scale(forward, -1)};
    double supports[SIDE_COUNT + 1];
    for (int i = 0; i < SIDE_COUNT; i++)
        directions[i] = pr_add_scaled(sides[i].outward, forward, parallel ? 0 : -sides[i].spread);
    const pr_vec3 centre = camera->has_look_at ? camera->look_at : pr_box_centre(framing->box);
    find_supports(framing, centre, directions, supports);
    if (framing->turns)
        sweep_supports(framing, centre, directions, supports);
    for (int i = 0; i < SIDE_COUNT; i++)
        sides[i].support = supports[i];

    const double size = pr_box_diagonal(framing->box), nearest = pr_max(supports[SIDE_COUNT], -pr_dot(forward, centre));
    const double room = pr_max(room_needed(camera, sides), parallel ? 1e-3 * size : nearest + 0.05 * size);
    const double behind = parallel ? nearest + size : room;
    camera->look_at = centre;
    for (int i = 0; i < SIDE_COUNT && !camera->has_look_at; i += 2) {
        const double middle =
            0.5 * (sides[i].support - sides[i + 1].support - room * (sides[i].spread - sides[i + 1].spread));
        camera->look_at = pr_add_scaled(camera->look_at, sides[i].outward, middle - pr_dot(sides[i].outward, centre));
    }
    camera->position = pr_add_scaled(camera->look_at, forward, -behind - pr_dot(forward, centre));
    if (parallel && camera->height == 0)
        camera->height = 2 * room;
}

/* If the model extends into a margin, widens the view until all that the picture showed on that side is clear of it. */
static void widen(pr_camera *camera, const pr_framing *framing)
{
    const pr_lens lens = pr_lens_make(camera, 2, 2);
    const pr_vec3 outward[] = {lens.right, pr_scale(lens.right, -1), lens.up, pr_scale(lens.up, -1)};
    pr_vec3 directions[SIDE_COUNT + 1] = {[SIDE_COUNT] = lens.forward};
    double spreads[SIDE_COUNT], supports[SIDE_COUNT + 1], gain = 1;
    for (int i = 0; i < SIDE_COUNT; i++) {
        spreads[i] = lens.pixel * (i < 2 ? framing->aspect : 1) * (1 - 2 * framing->margins[i]);
        directions[i] = pr_add_scaled(outward[i], lens.forward, lens.orthographic ? 0 : -spreads[i]);
    }
    find_supports(framing, camera->look_at, directions, supports);
    if (framing->turns)
        sweep_supports(framing, camera->look_at, directions, supports);
    for (int i = 0; i < SIDE_COUNT; i++)
        if (supports[i] - pr_dot(directions[i], lens.position) > (lens.orthographic ? spreads[i] : 0))
            gain = pr_max(gain, 1 / (1 - 2 * framing->margins[i]));
    if (lens.orthographic)
        camera->height *= gain;
    else if (gain > 1)
        camera->fov = atan(gain * lens.pixel) * 360 / PR_PI;
}

pr_camera pr_camera_place(pr_camera camera, const pr_framing *framing)
{
    if (camera.has_position) {
        if (!camera.has_look_at)
            camera.look_at = pr_box_centre(framing->box);
        if (pr_equal(camera.look_at, camera.position))
            camera.look_at.y += pr_max(pr_box_diagonal(framing->box), fabs(camera.look_at.y));
        camera.up = usable_up(camera.up, pr_normalize(pr_sub(camera.look_at, camera.position)));
    } else {
        const pr_vec3 forward = line_of_sight(camera.view, framing->box);
        camera.up = usable_up(camera.up, forward);
        frame(&camera, forward, framing);
    }
    if (camera.projection == PR_ORTHOGRAPHIC && camera.height == 0)
        camera.height = 2 * pr_half_height(&camera) * pr_distance(camera.look_at, camera.position);
    if (camera.may_widen && framing->has_legend)
        widen(&camera, framing);
    camera.may_widen = false;
    camera.has_position = camera.has_look_at = true;
    camera.view = PR_VIEW_AUTO;
    return camera;
}

pr_camera pr_camera_frame(pr_camera camera, pr_vec3 forward, const pr_framing *framing)
{
    camera.up = usable_up(camera.up, forward);
    frame(&camera, forward, framing);
    camera.has_position = camera.has_look_at = true;
    camera.view = PR_VIEW_AUTO;
    return camera;
}

pr_turntable pr_turntable_make(const pr_camera *camera, const pr_framing *framing)
{
    const pr_camera first = pr_camera_place(*camera, framing);
    if (camera->has_position)
        return (pr_turntable){first, first.look_at, first.up};
    return (pr_turntable){first, camera->has_look_at ? first.look_at : pr_box_centre(framing->box), {0, 0, 1}};
}

pr_camera pr_turntable_camera(const pr_turntable *turntable, unsigned frame, unsigned frame_count)
{
    pr_camera camera = turntable->first;
    if (frame == 0)
        return camera;
    const pr_transform turn = pr_transform_rotation(turntable->axis, -360.0 * frame / frame_count);
    camera.position = pr_add(turntable->pivot, pr_transform_vector(&turn, pr_sub(camera.position, turntable->pivot)));
    camera.look_at = pr_add(turntable->pivot, pr_transform_vector(&turn, pr_sub(camera.look_at, turntable->pivot)));
    camera.up = pr_transform_vector(&turn, camera.up);
    return camera;
}
