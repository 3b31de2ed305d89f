#include "renderer/figure/figure.h"

#include "renderer/figure/outline.h"

/* Premultiplied. */
typedef struct {
    pr_color color;
    float alpha;
} figure_pixel;

static figure_pixel pixel_of(const pr_renderer *renderer, const pr_figure_sample *sample)
{
    const bool is_clear = sample->pixel == 0 && renderer->settings.image.transparent;
    return is_clear ? (figure_pixel){{0, 0, 0}, 0} : (figure_pixel){sample->color, 1};
}

static pr_color roots_of(pr_color color)
{
    return (pr_color){sqrtf(color.r), sqrtf(color.g), sqrtf(color.b)};
}

/* Mixed in linear light, a dark line looks thin and twisted. So this mixes square roots, which are nearly sRGB. */
static inline figure_pixel lay_ink(figure_pixel pixel, pr_color ink, float cover)
{
    if (cover == 0)
        return pixel;
    const float alpha = cover + (1 - cover) * pixel.alpha;
    const pr_color below = pixel.alpha > 0 ? pr_color_scale(pixel.color, 1 / pixel.alpha) : ink;
    const pr_color root = pr_color_mix(roots_of(below), roots_of(ink), cover / alpha);
    return (figure_pixel){pr_color_scale(pr_color_multiply(root, root), alpha), alpha};
}

/* The nearest break within half a pixel gives the rest of that half to the sample beyond it. */
static figure_pixel surface_pixel(const pr_lattice *lattice, int column, int row)
{
    const pr_figure_sample *sample = &lattice->samples[row][column], *beyond = sample;
    float share = 0;
    for (int axis = 0; axis < 2 && !lattice->is_empty; axis++) {
        const pr_break after = lattice->breaks[row][column][axis];
        const pr_break before = lattice->breaks[row - axis][column - !axis][axis];
        if (after.kind != PR_BREAK_NONE && 0.5f - after.place > share) {
            share = 0.5f - after.place;
            beyond = &lattice->samples[row + axis][column + !axis];
        }
        if (before.kind != PR_BREAK_NONE && before.place - 0.5f > share) {
            share = before.place - 0.5f;
            beyond = &lattice->samples[row - axis][column - !axis];
        }
    }
    const pr_renderer *renderer = lattice->queue.renderer;
    const figure_pixel own = pixel_of(renderer, sample), other = pixel_of(renderer, beyond);
    return (figure_pixel){pr_color_mix(own.color, other.color, share), own.alpha + share * (other.alpha - own.alpha)};
}

/* An edge crosses many colours, and keeps one ink. As they darken it grows stronger, and a faint casing fades in. */
static figure_pixel lay_surface_lines(const pr_edge_settings *edges, const pr_figure_sample *sample, figure_pixel pixel)
{
    if (edges->has_color)
        return lay_ink(pixel, edges->color, (float)pr_max(sample->lines.edge, sample->lines.contour));
    pixel = lay_ink(pixel, pr_ink_for(1), 0.2f * sample->darkness * sample->darkness * sample->lines.edge_casing);
    pixel = lay_ink(pixel, pr_grey(0), (0.52f + 0.48f * sample->darkness) * sample->lines.edge);
    return lay_ink(pixel, pr_ink_for(sample->contour_darkness), sample->lines.contour);
}

/* Roberts's sequence, which starts at the centre. */
static double sample_offset(uint32_t sample, double step)
{
    return fmod(0.5 + sample * step, 1) - 0.5;
}

static void add_sample(pr_lattice *lattice, pr_tile area, uint32_t sample, const pr_overlay *overlay, double *block)
{
    const pr_renderer *renderer = lattice->queue.renderer;
    const pr_outline_widths widths = pr_outline_widths_for(&renderer->settings.image);
    const int border = pr_outline_border(widths, sample > 0 ? 0.5 : 0);
    pr_lattice_trace(lattice, area, border, sample_offset(sample, 0.7548776662466927),
                     sample_offset(sample, 0.5698402909980532));
    pr_outline_cover covers[PR_TILE_SIDE][PR_TILE_SIDE];
    pr_draw_outline(lattice, area, widths, covers);
    for (int y = 0; y < (int)area.height; y++)
        for (int x = 0; x < (int)area.width; x++) {
            figure_pixel pixel = surface_pixel(lattice, x + border, y + border);
            pixel = lay_surface_lines(&renderer->settings.edges, &lattice->samples[y + border][x + border], pixel);
            pixel = lay_ink(lay_ink(pixel, pr_ink_for(1), covers[y][x].casing), pr_grey(0), covers[y][x].line);
            if (overlay)
                pixel = lay_ink(pixel, overlay->ink, overlay->covers[y][x]);
            double *sums = block + (y * PR_TILE_SIDE + x) * PR_PLAIN_CHANNELS;
            sums[PR_FILM_COLOR] += pixel.color.r;
            sums[PR_FILM_COLOR + 1] += pixel.color.g;
            sums[PR_FILM_COLOR + 2] += pixel.color.b;
            sums[PR_FILM_ALPHA] += pixel.alpha;
        }
}

void pr_add_figure_samples(pr_lattice *lattice, pr_tile area, const pr_overlay *overlay, pr_tile_job *job)
{
    lattice->queue.layer = PR_LAYER_SHOWN;
    for (uint32_t sample = job->first; sample < job->end; sample++)
        add_sample(lattice, area, sample, overlay, job->sums);
}
