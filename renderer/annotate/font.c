#include "renderer/annotate/font.h"

#include "lib/base/vec3.h"
#include "renderer/annotate/glyphs.h"

enum { CURVE_STEPS = 5, MAX_SEGMENTS = 64 };

/* In the glyphs' own units. */
static const double LETTER_GAP = 2.7, SPACE_WIDTH = 2.5, PEN_RADIUS = 0.62;

typedef struct {
    pr_vec3 ends[MAX_SEGMENTS][2];
    int count;
    double width;
} outline;

static pr_vec3 read_point(const char **strokes)
{
    double coordinates[2];
    for (int i = 0; i < 2; i++) {
        const char digit = *(*strokes)++;
        coordinates[i] = digit <= '9' ? digit - '0' : digit - 'a' + 10;
    }
    return pr_vec(coordinates[0], coordinates[1] - PR_GLYPH_BASELINE, 0);
}

static void draw_to(outline *shape, pr_vec3 *pen, pr_vec3 point)
{
    if (shape->count < MAX_SEGMENTS) {
        shape->ends[shape->count][0] = *pen;
        shape->ends[shape->count++][1] = point;
    }
    shape->width = pr_max(shape->width, pr_max(pen->x, point.x));
    *pen = point;
}

static void curve_to(outline *shape, pr_vec3 *pen, pr_vec3 control, pr_vec3 end)
{
    const pr_vec3 start = *pen;
    for (int step = 1; step <= CURVE_STEPS; step++) {
        const double s = (double)step / CURVE_STEPS;
        draw_to(shape, pen,
                pr_add_scaled(pr_add_scaled(pr_scale(start, (1 - s) * (1 - s)), control, 2 * s * (1 - s)), end, s * s));
    }
}

static void trace_glyph(const char *strokes, outline *shape)
{
    shape->count = 0;
    shape->width = *strokes ? 0 : SPACE_WIDTH;
    while (*strokes) {
        pr_vec3 pen = read_point(&strokes);
        while (*strokes && *strokes != ' ') {
            const bool curves = *strokes == '~';
            strokes += curves;
            const pr_vec3 point = read_point(&strokes);
            if (curves)
                curve_to(shape, &pen, point, read_point(&strokes));
            else
                draw_to(shape, &pen, point);
        }
        strokes += *strokes == ' ';
    }
}

/* A stroke of no length is a dot, which needs a little more weight than a line. */
static double outline_distance(const outline *shape, pr_vec3 point)
{
    double least = INFINITY;
    for (int i = 0; i < shape->count; i++) {
        const pr_vec3 along = pr_sub(shape->ends[i][1], shape->ends[i][0]), offset = pr_sub(point, shape->ends[i][0]);
        const double squared = pr_dot(along, along),
                     s = squared > 0 ? pr_clamp(pr_dot(offset, along) / squared, 0, 1) : 0;
        least = pr_min(least, pr_length(pr_add_scaled(offset, along, -s)) - (squared > 0 ? 0 : 0.3));
    }
    return least;
}

/* One pass of a round pen, of `radius` pixels, along the text. */
static void stroke_text(pr_picture *picture, double x, double baseline, const char *text, double unit, double radius,
                        pr_pixel color)
{
    while (*text && x < picture->width) {
        outline shape;
        trace_glyph(pr_next_glyph(&text), &shape);
        x += 0.5 * LETTER_GAP * unit;
        const double left = floor(x) + 0.5; /* the middle of a pixel, so that the first upright is sharp */
        for (int row = (int)(baseline - 12 * unit - radius - 1); row <= baseline + 3 * unit + radius; row++)
            for (int column = (int)(left - radius - 1); column <= left + shape.width * unit + radius; column++) {
                const pr_vec3 point = pr_vec((column + 0.5 - left) / unit, (round(baseline) - 1 - row) / unit, 0);
                pr_picture_blend(picture, column, row, color,
                                 pr_clamp(radius + 0.5 - unit * outline_distance(&shape, point), 0, 1));
            }
        x += (shape.width + 0.5 * LETTER_GAP) * unit;
    }
}

double pr_text_width(const char *text, double size)
{
    double width = 0;
    while (*text) {
        outline shape;
        trace_glyph(pr_next_glyph(&text), &shape);
        width += shape.width + LETTER_GAP;
    }
    return width * size / PR_GLYPH_CAPITAL;
}

void pr_draw_text(pr_picture *picture, double x, double baseline, const char *text, const pr_text_style *style)
{
    const double unit = style->size / PR_GLYPH_CAPITAL, radius = pr_max(PEN_RADIUS * unit, 0.55);
    if (style->halo.a > 0)
        stroke_text(picture, x, baseline, text, unit, radius + pr_max(unit, 1), style->halo);
    stroke_text(picture, x, baseline, text, unit, radius, style->color);
}
