#include "renderer/apps/preview/control/navigator.h"

#include "lib/base/transform.h"

/* In radians. Just short of the pole, `up` still tells which way the picture faces. */
static const double STEEPEST = PR_PI / 2 - 1e-4;

/* The least that the picture may span, over the coordinates' magnitude: a pixel is then some thousands of roundings
 * wide. And the most, over the scene's size. */
static const double NARROWEST = 1e-9, WIDEST = 1e4;

static pr_lens lens_of(const pr_navigator *navigator)
{
    return pr_lens_make(&navigator->camera, navigator->width, navigator->height);
}

static void slide(pr_camera *camera, const pr_lens *lens, double right, double up)
{
    const pr_vec3 step = pr_add_scaled(pr_scale(lens->right, right), lens->up, up);
    camera->position = pr_add(camera->position, step);
    camera->look_at = pr_add(camera->look_at, step);
}

/* Stands `depth` from the pivot, looking along `forward`. A parallel view sees nothing behind its camera, and looks the
 * same from any distance, so it stands clear of the scene. */
static void stand_back(pr_navigator *navigator, pr_vec3 forward, double depth)
{
    pr_camera *camera = &navigator->camera;
    const double clear =
        pr_distance(camera->look_at, pr_box_centre(navigator->box)) + 0.51 * pr_box_diagonal(navigator->box);
    if (camera->projection == PR_ORTHOGRAPHIC)
        depth = pr_max(depth, clear);
    if (camera->focus_distance > 0) /* the plane in focus stays as far from the pivot as it was */
        camera->focus_distance = pr_max(camera->focus_distance + depth - pr_pivot_depth(navigator), 0);
    camera->position = pr_add_scaled(camera->look_at, forward, -depth);
}

double pr_pivot_depth(const pr_navigator *navigator)
{
    return pr_distance(navigator->camera.position, navigator->camera.look_at);
}

void pr_orbit(pr_navigator *navigator, double dx, double dy)
{
    const pr_lens lens = lens_of(navigator);
    const pr_vec3 vertical = navigator->vertical, ahead = pr_normalize(pr_cross(vertical, lens.right));
    const double dip = atan2(-pr_dot(lens.forward, vertical), pr_dot(lens.forward, ahead));
    const double new_dip = pr_clamp(dip + PR_PI * dy / navigator->height, -STEEPEST, STEEPEST);
    const pr_transform turn = pr_transform_rotation(vertical, -180 * dx / navigator->height);
    const pr_vec3 forward = pr_add_scaled(pr_scale(ahead, cos(new_dip)), vertical, -sin(new_dip));
    stand_back(navigator, pr_transform_vector(&turn, forward), pr_pivot_depth(navigator));
    navigator->camera.up = vertical;
}

void pr_pan(pr_navigator *navigator, double dx, double dy, double depth)
{
    const pr_lens lens = lens_of(navigator);
    slide(&navigator->camera, &lens, -dx * pr_pixel_width(&lens, depth), dy * pr_pixel_width(&lens, depth));
}

/* The camera and its pivot shrink toward the target together, so that zooming back out undoes it. */
void pr_zoom(pr_navigator *navigator, double x, double y, double depth, double factor)
{
    pr_camera *camera = &navigator->camera;
    const pr_lens lens = lens_of(navigator);
    const double pixel = pr_pixel_width(&lens, depth), span = pixel * navigator->height;
    const double size = pr_box_diagonal(navigator->box), magnitude = pr_max(pr_max_norm(camera->position), size);
    const double shrink =
        pr_clamp(1 / factor, pr_min(NARROWEST * magnitude / span, 1), pr_max(WIDEST * size / span, 1));
    /* Left to itself, a pivot far from the target's depth would swing the target out of the picture. */
    const double pivot = pr_clamp(pr_pivot_depth(navigator), depth / 2, 2 * depth);
    slide(camera, &lens, (1 - shrink) * (x - lens.centre_x) * pixel, (1 - shrink) * (lens.centre_y - y) * pixel);
    camera->aperture *= shrink;
    if (lens.orthographic) {
        camera->height *= shrink;
        camera->look_at = pr_add_scaled(camera->position, lens.forward,
                                        pr_max(depth + shrink * (pr_pivot_depth(navigator) - depth), depth / 2));
    } else {
        camera->position = pr_add_scaled(camera->position, lens.forward, (1 - shrink) * depth);
        camera->look_at = pr_add_scaled(camera->position, lens.forward, shrink * pivot);
        camera->focus_distance *= shrink;
    }
}

void pr_set_pivot(pr_navigator *navigator, pr_vec3 point)
{
    pr_camera *camera = &navigator->camera;
    const pr_vec3 forward = lens_of(navigator).forward;
    const double depth = pr_dot(pr_sub(point, camera->position), forward);
    if (!(depth > NARROWEST * pr_max_norm(point)))
        return;
    camera->position = pr_add_scaled(point, forward, -depth);
    camera->look_at = point;
    camera->focus_distance = 0;
}

void pr_switch_projection(pr_navigator *navigator)
{
    pr_camera *camera = &navigator->camera;
    const pr_vec3 forward = lens_of(navigator).forward;
    const double spread = 2 * pr_half_height(camera);
    const bool was_parallel = camera->projection == PR_ORTHOGRAPHIC;
    const double depth = was_parallel ? camera->height / spread : pr_pivot_depth(navigator);
    camera->projection = was_parallel ? PR_PERSPECTIVE : PR_ORTHOGRAPHIC;
    camera->height = was_parallel ? 0 : spread * depth;
    stand_back(navigator, forward, depth);
}
