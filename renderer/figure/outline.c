#include "renderer/figure/outline.h"

#include <string.h>

static const double CASING_OPACITY = 0.6; /* on black */

/* Under a pixel on each side, it would look twisted. */
static double casing_width(double line_width)
{
    return pr_max(1.75 * line_width, line_width + 1.7);
}

pr_outline_widths pr_outline_widths_for(const pr_image_settings *image)
{
    const double silhouette = pr_clamp(pr_picture_measure(image) / 520, 1.25, PR_MAX_BORDER);
    return (pr_outline_widths){silhouette, pr_max(0.7 * silhouette, 1)};
}

/* A further ring of rays isn't worth the faint last quarter of a casing's pixel. */
int pr_outline_border(pr_outline_widths widths, double shift)
{
    return (int)ceil(0.5 * casing_width(widths.silhouette) + 0.25 + shift);
}

/* Where a line crosses a side of one of the lattice's squares. */
typedef struct {
    pr_vec3 point; /* from the centre of the tile's first pixel */
    double width;
    double casing; /* its opacity */
} line_crossing;

typedef struct {
    const pr_lattice *lattice;
    pr_tile tile;
    pr_outline_widths widths;
    pr_outline_cover (*covers)[PR_TILE_SIDE];
} outline_canvas;

/* Where a line of ink runs to the page, the model's outline goes on past its end. */
static double line_weight(const pr_figure_sample *a, const pr_figure_sample *b)
{
    if (a->glyph == PR_SOLID_GLYPH || b->glyph == PR_SOLID_GLYPH)
        return 0.3;
    return (a->glyph == PR_NO_GLYPH && b->glyph == PR_NO_GLYPH) || a->pixel == 0 || b->pixel == 0 ? 1 : 0;
}

static int add_crossing(const outline_canvas *canvas, int column, int row, int axis, line_crossing *crossing)
{
    const pr_lattice *lattice = canvas->lattice;
    const pr_break found = lattice->breaks[row][column][axis];
    if (found.kind < PR_BREAK_CREASE)
        return 0;
    const pr_figure_sample *a = &lattice->samples[row][column], *b = &lattice->samples[row + axis][column + !axis];
    const double weight = line_weight(a, b);
    if ((a->distance < b->distance ? a : b)->is_unlined || weight == 0)
        return 0;
    *crossing = (line_crossing){
        .point = {lattice->x - canvas->tile.x - 0.5 + column + (axis ? 0 : found.place),
                  lattice->y - canvas->tile.y - 0.5 + row + (axis ? found.place : 0), 0},
        .width = weight * (found.kind == PR_BREAK_CREASE ? canvas->widths.crease : canvas->widths.silhouette),
        .casing = weight < 1 ? 0 : CASING_OPACITY * pr_min(a->darkness, b->darkness)};
    return 1;
}

static void draw_stroke(const outline_canvas *canvas, const line_crossing *from, pr_vec3 to)
{
    const double line_radius = 0.5 * from->width + 0.5;
    const double radius = from->casing > 0 ? 0.5 * casing_width(from->width) + 0.5 : line_radius;
    const pr_box box = pr_box_pad(pr_box_include((pr_box){to, to}, from->point), radius);
    const pr_vec3 along = pr_sub(to, from->point);
    const double scale = 1 / pr_max(pr_dot(along, along), 1e-12);
    for (int y = (int)pr_max(ceil(box.min.y), 0); y <= box.max.y && y < (int)canvas->tile.height; y++)
        for (int x = (int)pr_max(ceil(box.min.x), 0); x <= box.max.x && x < (int)canvas->tile.width; x++) {
            const pr_vec3 offset = pr_sub(pr_vec(x, y, 0), from->point);
            const double share = pr_clamp(scale * pr_dot(offset, along), 0, 1);
            const double distance = pr_length(pr_add_scaled(offset, along, -share));
            pr_outline_cover *cover = &canvas->covers[y][x];
            cover->line = (float)pr_max(pr_min(line_radius - distance, 1), cover->line);
            cover->casing = (float)pr_max(from->casing * pr_min(radius - distance, 1), cover->casing);
        }
}

/* Joins the crossings on a square's sides to their mean, which serves for a line, for its end and for a junction. */
static void draw_square(const outline_canvas *canvas, int column, int row)
{
    line_crossing crossings[4];
    int count = 0;
    for (int axis = 0; axis < 2; axis++)
        for (int far = 0; far < 2; far++)
            count += add_crossing(canvas, column + (far && axis), row + (far && !axis), axis, &crossings[count]);
    pr_vec3 mean = {0, 0, 0};
    for (int i = 0; i < count; i++)
        mean = pr_add_scaled(mean, crossings[i].point, 1.0 / count);
    for (int i = 0; i < count; i++)
        draw_stroke(canvas, &crossings[i], mean);
}

void pr_draw_outline(const pr_lattice *lattice, pr_tile tile, pr_outline_widths widths,
                     pr_outline_cover covers[PR_TILE_SIDE][PR_TILE_SIDE])
{
    const outline_canvas canvas = {lattice, tile, widths, covers};
    memset(covers, 0, PR_TILE_PIXELS * sizeof **covers);
    for (int row = 0; row + 1 < lattice->rows && !lattice->is_empty; row++)
        for (int column = 0; column + 1 < lattice->columns; column++)
            draw_square(&canvas, column, row);
    const float kept = 1 - lattice->queue.renderer->outline_fade;
    for (unsigned y = 0; y < tile.height && kept < 1; y++)
        for (unsigned x = 0; x < tile.width; x++)
            covers[y][x] = (pr_outline_cover){kept * covers[y][x].line, kept * covers[y][x].casing};
}
