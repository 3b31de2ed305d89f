#include "renderer/apps/preview/window/panel.h"

#include <stdio.h>
#include <string.h>

#include "lib/base/error.h"
#include "lib/base/vec3.h"
#include "renderer/figure/annotate/font.h"

/* In heights of a capital. */
static const double PADDING = 1, LINE_STEP = 1.8, COLUMN_GAP = 1.6;

static const pr_pixel INK = {245, 245, 245, 255}, LABEL_INK = {255, 208, 120, 255};

enum { PART_SIZE = 1600 };

/* Lays text out, and draws it too if there is a picture. */
typedef struct {
    const pr_panel_style *style;
    pr_picture *picture;
    double indent; /* of what follows a label */
    double right, baseline;
} typesetter;

static double width_of(const char *text, size_t length, double size)
{
    char part[PART_SIZE];
    snprintf(part, sizeof part, "%.*s", (int)length, text);
    return pr_text_width(part, size);
}

static void set_part(typesetter *setter, double x, const char *text, size_t length, pr_pixel ink)
{
    char part[PART_SIZE];
    snprintf(part, sizeof part, "%.*s", (int)length, text);
    const pr_text_style style = {.size = setter->style->size, .color = ink};
    setter->right = pr_max(setter->right, x + pr_text_width(part, style.size));
    if (setter->picture)
        pr_draw_text(setter->picture, x, setter->baseline, part, &style);
}

static void set_line(typesetter *setter, const char *line, size_t length)
{
    const double size = setter->style->size;
    const char *tab = memchr(line, '\t', length), *end = line + length;
    const double left = PADDING * size + (tab ? setter->indent : 0);
    if (tab) {
        set_part(setter, PADDING * size, line, (size_t)(tab - line), LABEL_INK);
        line = tab + 1;
    }
    do {
        const double room = pr_max(setter->style->widest - PADDING * size - left, 8 * size);
        const size_t part = pr_text_fit(line, (size_t)pr_min((double)(end - line), PART_SIZE - 1), size, room);
        set_part(setter, left, line, part, INK);
        setter->baseline += round(LINE_STEP * size);
        line += part;
    } while (line < end);
}

static const char *next_line(const char *line)
{
    const char *end = line + strcspn(line, "\n");
    return *end ? end + 1 : end;
}

static void set_text(typesetter *setter, const char *text)
{
    const double size = setter->style->size;
    for (const char *line = text; *line; line = next_line(line)) {
        const size_t label = strcspn(line, "\t\n");
        if (line[label] == '\t')
            setter->indent = pr_max(setter->indent, width_of(line, label, size) + COLUMN_GAP * size);
    }
    setter->baseline = (PADDING + 1) * size;
    for (const char *line = text; *line; line = next_line(line))
        set_line(setter, line, strcspn(line, "\n"));
}

pr_status pr_layer_create(double width, double height, pr_pixel color, pr_picture *picture, pr_error *error)
{
    PR_TRY(pr_picture_create((unsigned)ceil(width), (unsigned)ceil(height), picture, error));
    for (size_t i = 0; i < (size_t)picture->width * picture->height; i++)
        picture->pixels[i] = color;
    return PR_OK;
}

pr_status pr_panel_create(const char *text, const pr_panel_style *style, pr_picture *panel, pr_error *error)
{
    typesetter setter = {.style = style};
    set_text(&setter, text);
    const double padding = PADDING * style->size, last_baseline = setter.baseline - round(LINE_STEP * style->size);
    PR_TRY(pr_layer_create(setter.right + padding, last_baseline + padding, style->background, panel, error));
    setter.picture = panel;
    set_text(&setter, text);
    return PR_OK;
}

/* Light with a dark rim, to show on anything. */
pr_status pr_marker_create(double radius, pr_picture *marker, pr_error *error)
{
    const double pen = radius / 6;
    const int half = (int)(radius + 2 * pen) + 2;
    PR_TRY(pr_layer_create(2 * half + 1, 2 * half + 1, (pr_pixel){0}, marker, error));
    for (int y = -half; y <= half; y++)
        for (int x = -half; x <= half; x++) {
            const double distance = fabs(hypot(x, y) - radius);
            pr_picture_blend(marker, half + x, half + y, (pr_pixel){0, 0, 0, 255},
                             pr_clamp(2 * pen + 0.5 - distance, 0, 1));
            pr_picture_blend(marker, half + x, half + y, LABEL_INK, pr_clamp(pen + 0.5 - distance, 0, 1));
        }
    return PR_OK;
}
