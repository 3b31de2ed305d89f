#include "renderer/figure/annotate/annotations.h"

#include <stdio.h>
#include <string.h>

#include "lib/base/utf8.h"
#include "renderer/core/film.h"
#include "renderer/figure/annotate/axes.h"
#include "renderer/figure/annotate/font.h"
#include "renderer/figure/annotate/legend.h"
#include "renderer/figure/annotate/marks.h"
#include "renderer/figure/annotate/title.h"
#include "scene/description/step_name.h"

static const double CAPTION_DEPTH = 2.6;  /* in heights of a capital */
static const double DEEPEST_STRIP = 0.48; /* as a share of the picture; what needs more is left out */

enum { CAPTION_SIZE = 320 };

/* In pixels. The title and the caption lie between any upright strips, and the title is outermost in the top one. */
typedef struct {
    double size; /* of a capital */
    double strips[PR_SIDE_COUNT];
    bool has_legend, has_axes, lacks_room;
    pr_legend legend;
    pr_title title;
    pr_side axes_side, caption_side;
    char caption[CAPTION_SIZE];
} page_layout;

static bool wants_legend(const pr_settings *settings)
{
    return settings->field.name && settings->field.legend && pr_mode_shows_colors(settings->image.mode);
}

static void write_caption(const pr_scene *scene, const pr_settings *settings, char caption[CAPTION_SIZE])
{
    const pr_image_settings *image = &settings->image;
    caption[0] = '\0';
    if (!(image->has_caption ? image->caption : image->mode == PR_MODE_FIGURE))
        return;
    pr_name_step(scene, pr_write_number, caption);
    if (scene->warp.name) {
        char number[PR_LABEL_SIZE];
        const bool swings = settings->cycle_amplitude != 0;
        pr_write_number(swings ? fabs(settings->cycle_amplitude) : scene->warp.scale, 3, number);
        snprintf(caption + strlen(caption), CAPTION_SIZE - strlen(caption), "%swarped by %s%s × %.*s",
                 caption[0] ? ",  " : "", swings ? "±" : "", number, PR_UTF8_START(scene->warp.name, 120));
    }
}

bool pr_has_caption(const pr_scene *scene, const pr_settings *settings)
{
    char caption[CAPTION_SIZE];
    write_caption(scene, settings, caption);
    return caption[0] != '\0';
}

bool pr_has_annotations(const pr_scene *scene, const pr_settings *settings)
{
    return wants_legend(settings) || pr_wants_marks(settings) || settings->image.axes || settings->image.title ||
           pr_has_caption(scene, settings);
}

static double extent_across(const pr_image_settings *image, pr_side side)
{
    return pr_side_is_upright(side) ? image->width : image->height;
}

static bool reserve(const pr_image_settings *image, pr_side side, double depth, page_layout *layout)
{
    const bool fits = depth <= DEEPEST_STRIP * extent_across(image, side) &&
                      (pr_side_is_upright(side) ? image->height : image->width) >= 12 * layout->size;
    layout->strips[side] = fits ? pr_max(layout->strips[side], ceil(depth)) : layout->strips[side];
    layout->lacks_room = layout->lacks_room || !fits;
    return fits;
}

/* The axes share the colour bar's strip, at its bottom or its left end. */
static void plan_at_size(const pr_scene *scene, const pr_settings *settings, const pr_value_scale *scale, double size,
                         page_layout *layout)
{
    const pr_image_settings *image = &settings->image;
    const pr_side side = wants_legend(settings) ? settings->field.legend_side : PR_SIDE_LEFT;
    *layout = (page_layout){.size = size, .axes_side = side};
    layout->has_axes = image->axes && reserve(image, side, PR_AXES_SIDE * size, layout);
    if (wants_legend(settings)) {
        const bool upright = pr_side_is_upright(side);
        const double taken = layout->has_axes ? (PR_AXES_SIDE - upright) * size : 0;
        pr_legend_plan(&layout->legend, scale, &settings->field, size, upright ? size : taken,
                       upright ? image->height - size - taken : image->width - 2 * taken);
        layout->has_legend = reserve(image, side, layout->legend.depth, layout);
    }
    layout->caption_side = side == PR_SIDE_BOTTOM ? PR_SIDE_TOP : PR_SIDE_BOTTOM;
    write_caption(scene, settings, layout->caption);
    if (layout->caption[0] && !reserve(image, layout->caption_side, CAPTION_DEPTH * size, layout))
        layout->caption[0] = '\0';
    const double left = layout->strips[PR_SIDE_LEFT];
    pr_title_plan(&layout->title, image->title, size, left, image->width - left - layout->strips[PR_SIDE_RIGHT]);
    if (layout->title.depth > 0 &&
        !reserve(image, PR_SIDE_TOP, layout->strips[PR_SIDE_TOP] + layout->title.depth, layout))
        layout->title.depth = 0;
}

/* Text shrinks before anything is left out. */
static void plan(const pr_scene *scene, const pr_settings *settings, const pr_value_scale *scale, page_layout *layout)
{
    plan_at_size(scene, settings, scale, pr_max(round(pr_picture_measure(&settings->image) / 56), 7), layout);
    while (layout->lacks_room && layout->size > 5)
        plan_at_size(scene, settings, scale, floor(0.9 * layout->size), layout);
}

void pr_make_room_for_annotations(const pr_settings *settings, const pr_value_scale *scale, pr_framing *framing)
{
    page_layout layout;
    plan(framing->cutaway->scene, settings, scale, &layout);
    for (pr_side side = 0; side < PR_SIDE_COUNT; side++)
        framing->margins[side] = layout.strips[side] / extent_across(&settings->image, side);
    framing->has_legend = layout.has_legend;
}

static pr_tile strip_area(const page_layout *layout, const pr_picture *picture, pr_side side)
{
    const unsigned depth = (unsigned)layout->strips[side];
    if (pr_side_is_upright(side))
        return (pr_tile){side == PR_SIDE_LEFT ? 0 : picture->width - depth, 0, depth, picture->height};
    return (pr_tile){0, side == PR_SIDE_TOP ? 0 : picture->height - depth, picture->width, depth};
}

/* In a figure, the model's room ends where a strip begins, wherever the camera is. */
static void clear_strip(const pr_renderer *renderer, pr_tile area, pr_picture *picture)
{
    const pr_pixel page =
        pr_display_pixel(&renderer->display, renderer->backdrop, renderer->settings.image.transparent ? 0 : 1);
    for (unsigned y = area.y; y < area.y + area.height; y++)
        for (unsigned x = area.x; x < area.x + area.width; x++)
            picture->pixels[(size_t)y * picture->width + x] = page;
}

/* Dark on a light strip, and light on a dark one. One that is much of both is veiled, so that its text can be read. */
static pr_pixel prepare_strip(const pr_renderer *renderer, pr_tile area, pr_picture *picture)
{
    enum { STRIDE = 4 };
    if (renderer->settings.image.mode == PR_MODE_FIGURE)
        clear_strip(renderer, area, picture);
    double light = 0, dark = 0;
    for (unsigned y = area.y; y < area.y + area.height; y += STRIDE)
        for (unsigned x = area.x; x < area.x + area.width; x += STRIDE) {
            const pr_pixel pixel = picture->pixels[(size_t)y * picture->width + x];
            *(pixel.a < 128 || pixel.r + 2 * pixel.g + pixel.b > 4 * 110 ? &light : &dark) += 1;
        }
    if (pr_min(light, dark) > 0.05 * (light + dark))
        pr_picture_fill(picture, (int)area.x, (int)area.y, (int)area.width, (int)area.height,
                        light >= dark ? (pr_pixel){255, 255, 255, 130} : (pr_pixel){0, 0, 0, 130});
    return light >= dark ? (pr_pixel){0, 0, 0, 255} : (pr_pixel){245, 245, 245, 255};
}

static void draw_caption(const page_layout *layout, pr_pixel ink, pr_picture *picture)
{
    const double left = layout->strips[PR_SIDE_LEFT], room = picture->width - left - layout->strips[PR_SIDE_RIGHT];
    const double unit_width = pr_text_width(layout->caption, 1), size = pr_min(layout->size, 0.96 * room / unit_width);
    const double baseline =
        layout->caption_side == PR_SIDE_TOP ? layout->title.depth + 2 * layout->size : picture->height - layout->size;
    pr_draw_text(picture, left + 0.5 * (room - size * unit_width), baseline, layout->caption,
                 &(pr_text_style){.size = size, .color = ink});
}

void pr_draw_annotations(const pr_renderer *renderer, pr_picture *picture)
{
    const pr_scene *scene = renderer->prepared->scene;
    page_layout layout;
    plan(scene, &renderer->settings, &renderer->field.scale, &layout);
    pr_pixel inks[PR_SIDE_COUNT];
    for (pr_side side = 0; side < PR_SIDE_COUNT; side++)
        inks[side] = prepare_strip(renderer, strip_area(&layout, picture, side), picture);
    const unsigned left = (unsigned)layout.strips[PR_SIDE_LEFT], top = (unsigned)layout.strips[PR_SIDE_TOP];
    const pr_tile room = {left, top, picture->width - left - (unsigned)layout.strips[PR_SIDE_RIGHT],
                          picture->height - top - (unsigned)layout.strips[PR_SIDE_BOTTOM]};
    pr_draw_marks(renderer, room, layout.size, picture);
    const pr_side side = layout.axes_side;
    if (layout.has_legend)
        pr_legend_draw(&layout.legend, layout.strips[side] - layout.legend.depth, &renderer->display, inks[side],
                       picture);
    if (layout.has_axes) {
        const pr_tile area = strip_area(&layout, picture, side);
        const double half = 0.5 * PR_AXES_SIDE * layout.size;
        pr_draw_axes(picture, area.x + half, area.y + area.height - half, layout.size, scene, &renderer->lens,
                     inks[side]);
    }
    if (layout.caption[0])
        draw_caption(&layout, inks[layout.caption_side], picture);
    if (layout.title.depth > 0)
        pr_title_draw(&layout.title, inks[PR_SIDE_TOP], picture);
}

static void warn_of_letters(const char *text, const char *place, pr_warning_sink *warn, void *context)
{
    const uint32_t missing = pr_text_first_missing(text);
    char warning[128];
    snprintf(warning, sizeof warning, "the font lacks the character U+%04X in %s, so it is drawn as a box", missing,
             place);
    if (missing != 0)
        warn(context, warning);
}

void pr_warn_of_annotations(const pr_renderer *renderer, pr_warning_sink *warn, void *context)
{
    const pr_field_settings *field = &renderer->settings.field;
    page_layout layout;
    plan(renderer->prepared->scene, &renderer->settings, &renderer->field.scale, &layout);
    if (layout.lacks_room && (renderer->settings.image.mode == PR_MODE_FIGURE || layout.title.text[0]))
        warn(context, "the picture is too small for its colour bar, axes, title or caption, so some are left out");
    if (field->name && field->log && field->extent.has_values && field->extent.low <= 0)
        warn(context, "the field has values of 0 or less, which take the logarithmic scale's lowest colour");
    for (unsigned i = 0; field->name && field->extent.has_values && i < field->levels.count; i++)
        if (field->levels.items[i] < field->factor * field->extent.extremes[0] ||
            field->levels.items[i] > field->factor * field->extent.extremes[1]) {
            char warning[128];
            snprintf(warning, sizeof warning, "what is shown never reaches the level %g; it runs from %g to %g",
                     field->levels.items[i], field->factor * field->extent.extremes[0],
                     field->factor * field->extent.extremes[1]);
            warn(context, warning);
        }
    if (field->name && field->mark != PR_MARK_NONE && !pr_wants_marks(&renderer->settings))
        warn(context, "--mark has no effect on a diagram");
    warn_of_letters(layout.has_legend ? layout.legend.title : "", "the colour bar's title", warn, context);
    warn_of_letters(layout.caption, "the caption", warn, context);
    for (char *feed = layout.title.text; (feed = strchr(feed, '\n')) != NULL;)
        *feed = ' ';
    warn_of_letters(layout.title.text, "the title", warn, context);
    if (layout.title.is_cut)
        warn(context, "the title is too long, so its end is left out");
}
