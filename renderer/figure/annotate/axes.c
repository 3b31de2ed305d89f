#include "renderer/figure/annotate/axes.h"

#include "lib/base/transform.h"
#include "renderer/figure/annotate/font.h"

/* In heights of a capital. */
static const double ARM = 2.5, HEAD = 0.8, HEAD_WIDTH = 0.56, SHAFT_WIDTH = 0.13, LETTER_GAP = 0.8;

/* In the picture, with y down and z toward the viewer. */
static pr_vec3 axis_in_picture(const pr_scene *scene, const pr_lens *lens, int axis)
{
    pr_vec3 direction = pr_vec(axis == 0, axis == 1, axis == 2);
    if (scene->settings.image.is_bare_mesh)
        direction = pr_normalize(pr_transform_vector(&scene->objects.items[0].transform, direction));
    return pr_vec(pr_dot(direction, lens->right), -pr_dot(direction, lens->up), -pr_dot(direction, lens->forward));
}

static void draw_arrow(pr_picture *picture, pr_vec3 origin, pr_vec3 tip, double size, pr_pixel color)
{
    const pr_vec3 along = pr_normalize(pr_sub(tip, origin)), across = pr_vec(-along.y, along.x, 0);
    const pr_vec3 neck = pr_add_scaled(tip, along, -pr_min(HEAD * size, 0.6 * pr_distance(tip, origin)));
    const pr_vec3 end = pr_add_scaled(neck, along, 1);
    const double shaft = 0.5 * pr_max(SHAFT_WIDTH * size, 1.2), head = 0.5 * HEAD_WIDTH * size;
    const pr_vec3 line[] = {pr_add_scaled(origin, across, shaft), pr_add_scaled(origin, across, -shaft),
                            pr_add_scaled(end, across, -shaft), pr_add_scaled(end, across, shaft)};
    const pr_vec3 point[] = {pr_add_scaled(neck, across, head), pr_add_scaled(neck, across, -head), tip};
    pr_picture_fill_convex(picture, line, 4, color);
    pr_picture_fill_convex(picture, point, 3, color);
}

/* The far arrows are drawn first, and one that is seen end on is left out. */
void pr_draw_axes(pr_picture *picture, double x, double y, double size, const pr_scene *scene, const pr_lens *lens,
                  pr_pixel ink)
{
    static const pr_pixel colors[] = {{204, 51, 51, 255}, {34, 146, 64, 255}, {48, 100, 214, 255}};
    static const char *const letters[] = {"x", "y", "z"};
    for (int near = 0; near < 2; near++)
        for (int axis = 0; axis < 3; axis++) {
            const pr_vec3 direction = axis_in_picture(scene, lens, axis), flat = pr_vec(direction.x, direction.y, 0);
            if ((direction.z > 0) != near || pr_length(flat) < 0.1)
                continue;
            const pr_vec3 origin = pr_vec(x, y, 0), tip = pr_add_scaled(origin, flat, ARM * size);
            const pr_vec3 letter = pr_add_scaled(tip, pr_normalize(flat), LETTER_GAP * size);
            draw_arrow(picture, origin, tip, size, colors[axis]);
            pr_draw_text(picture, letter.x - 0.5 * pr_text_width(letters[axis], size), letter.y + 0.35 * size,
                         letters[axis], &(pr_text_style){.size = size, .color = ink});
        }
}
