/* A ring round the place, and a line from it to a label. The ring of a hidden place is broken, and its label says so.
 */
#include "renderer/figure/annotate/marks.h"

#include <stdio.h>

#include "renderer/figure/annotate/font.h"
#include "renderer/figure/annotate/ticks.h"
#include "scene/interior/section.h"
#include "scene/report/portion.h"

/* In heights of a capital. */
static const double RADIUS = 0.55, LEADER = 3.2, PADDING = 0.45;

static const pr_pixel INK = {0, 0, 0, 255}, PAPER = {255, 255, 255, 255};

typedef struct {
    pr_vec3 min, max;
} rectangle;

/* Whether the planes and the level sets leave a point, to within `slack`, and nothing stands before it. */
static bool is_seen(const pr_renderer *renderer, uint32_t object, pr_vec3 point, pr_ray ray, double slack)
{
    const pr_cutaway *cutaway = renderer->prepared->cutaway;
    const double distance = pr_dot(pr_sub(point, ray.origin), ray.direction);
    pr_intersection hit;
    pr_cutaway_trace(cutaway, &ray, 1, &hit);
    if (hit.object != PR_NO_OBJECT && hit.t < distance + slack)
        return hit.t > distance - slack;
    /* The ray may just miss a corner or a silhouette. */
    bool is_left = !(cutaway->replaced && cutaway->replaced[object]);
    for (unsigned i = 0; i < cutaway->slices.count; i++)
        is_left |= fabs(pr_plane_height(&cutaway->slices.items[i], point)) < slack;
    for (unsigned i = 0; i < cutaway->clips.count; i++)
        is_left &= pr_plane_height(&cutaway->clips.items[i], point) < slack;
    return is_left && (!cutaway->interior || pr_solids_leave(cutaway, object, point));
}

static void draw_line(pr_picture *picture, pr_vec3 from, pr_vec3 to, double width, pr_pixel color)
{
    const pr_vec3 along = pr_normalize(pr_sub(to, from)), across = pr_scale(pr_vec(-along.y, along.x, 0), 0.5 * width);
    const pr_vec3 corners[] = {pr_add(from, across), pr_sub(from, across), pr_sub(to, across), pr_add(to, across)};
    pr_picture_fill_convex(picture, corners, 4, color);
}

static void draw_ring(pr_picture *picture, pr_vec3 centre, double radius, double width, bool is_broken, pr_pixel color)
{
    const int reach = (int)(radius + width) + 2;
    for (int y = (int)centre.y - reach; y <= (int)centre.y + reach; y++)
        for (int x = (int)centre.x - reach; x <= (int)centre.x + reach; x++) {
            const double dx = x + 0.5 - centre.x, dy = y + 0.5 - centre.y;
            double cover = pr_clamp(0.5 * width + 0.5 - fabs(hypot(dx, dy) - radius), 0, 1);
            cover *= is_broken ? pr_clamp(0.5 + radius / 6 * cos(6 * atan2(dy, dx)), 0, 1) : 1;
            if (cover > 0)
                pr_picture_blend(picture, x, y, color, cover);
        }
}

static bool overlap(const rectangle *a, const rectangle *b)
{
    return a->min.x < b->max.x && b->min.x < a->max.x && a->min.y < b->max.y && b->min.y < a->max.y;
}

/* Diagonally outward from the middle of the room, or else the first other way that is clear of its own ring and of
 * the label that is `taken`. */
static rectangle place_label(pr_vec3 centre, pr_vec3 extent, double size, const rectangle *room, const rectangle *taken)
{
    const rectangle ring = {pr_sub(centre, pr_vec(size, size, 0)), pr_add(centre, pr_vec(size, size, 0))};
    const pr_vec3 outward = pr_sub(centre, pr_midpoint(room->min, room->max));
    rectangle label;
    for (int turn = 0; turn < 4; turn++) {
        const bool right = (outward.x >= 0) != (turn >= 2), down = (outward.y > 0) != (turn % 2 == 1);
        const double step = LEADER * size * sqrt(0.5);
        const double x = right ? centre.x + step : centre.x - step - extent.x;
        const double y = down ? centre.y + step : centre.y - step - extent.y;
        label.min = pr_vec(round(pr_max(pr_min(x, room->max.x - extent.x - 2), room->min.x + 2)),
                           round(pr_max(pr_min(y, room->max.y - extent.y - 2), room->min.y + 2)), 0);
        label.max = pr_add(label.min, extent);
        if (!overlap(&label, &ring) && !overlap(&label, taken))
            break;
    }
    return label;
}

static void draw_mark(pr_picture *picture, pr_vec3 centre, bool is_hidden, double size, const rectangle *label,
                      const char *text)
{
    const double pen = pr_max(size / 8, 1.2);
    const pr_vec3 end =
        pr_vec(pr_clamp(centre.x, label->min.x, label->max.x), pr_clamp(centre.y, label->min.y, label->max.y), 0);
    const pr_vec3 start = pr_add_scaled(centre, pr_normalize(pr_sub(end, centre)), RADIUS * size);
    for (int inner = 0; inner < 2; inner++) { /* a white casing shows on any colour */
        draw_line(picture, start, end, inner ? pen : pen + 2, inner ? INK : PAPER);
        draw_ring(picture, centre, RADIUS * size, inner ? pen : pen + 2, is_hidden && inner, inner ? INK : PAPER);
    }
    const pr_vec3 extent = pr_sub(label->max, label->min);
    pr_picture_fill(picture, (int)label->min.x, (int)label->min.y, (int)extent.x, (int)extent.y, INK);
    pr_picture_fill(picture, (int)label->min.x + 1, (int)label->min.y + 1, (int)extent.x - 2, (int)extent.y - 2, PAPER);
    pr_draw_text(picture, label->min.x + PADDING * size, label->max.y - round(PADDING * size), text,
                 &(pr_text_style){.size = size, .color = INK});
}

/* Returns its label's place. */
static rectangle mark_end(const pr_renderer *renderer, int end, const rectangle *room, const rectangle *taken,
                          double size, pr_picture *picture)
{
    const pr_lens *lens = &renderer->lens;
    const pr_marked_point *marked = &renderer->settings.field.extent.marked.ends[end];
    const pr_vec3 point =
        pr_cell_point_position(renderer->prepared->scene, marked->object, (pr_cell_point){marked->cell, marked->xi});
    const pr_vec3 offset = pr_sub(point, lens->position);
    const double depth = pr_dot(offset, lens->forward), pixel = pr_pixel_width(lens, pr_max(fabs(depth), 1e-300));
    const double x = lens->centre_x + pr_dot(offset, lens->right) / pixel;
    const double y = lens->centre_y - pr_dot(offset, lens->up) / pixel;
    const pr_vec3 centre = {pr_clamp(x, room->min.x, room->max.x), pr_clamp(y, room->min.y, room->max.y), 0};
    const bool is_in_view = depth > 0 && centre.x == x && centre.y == y;
    const bool is_hidden = !is_in_view || !is_seen(renderer, marked->object, point, pr_lens_ray(lens, x, y), pixel);
    char number[PR_LABEL_SIZE], text[2 * PR_LABEL_SIZE];
    pr_write_number(marked->value * renderer->field.scale.factor, 4, number);
    snprintf(text, sizeof text, "%s %s%s", end ? "max" : "min", number,
             !is_in_view ? " (out of view)"
             : is_hidden ? " (hidden)"
                         : "");
    const pr_vec3 extent = {ceil(pr_text_width(text, size) + 2 * PADDING * size), ceil((1.1 + 2 * PADDING) * size), 0};
    const rectangle label = place_label(centre, extent, size, room, taken);
    draw_mark(picture, centre, is_hidden, size, &label, text);
    return label;
}

void pr_draw_marks(const pr_renderer *renderer, pr_tile room, double size, pr_picture *picture)
{
    const pr_field_settings *field = &renderer->settings.field;
    const rectangle bounds = {{room.x, room.y, 0}, {room.x + room.width, room.y + room.height, 0}};
    rectangle taken = {0};
    for (int end = 1; end >= 0 && pr_wants_marks(&renderer->settings); end--)
        if (field->mark >> end & 1 && field->extent.marked.are_found &&
            isfinite(field->extent.marked.ends[end].value * field->factor))
            taken = mark_end(renderer, end, &bounds, &taken, size, picture);
}
