#include "renderer/figure/skin_overlay.h"

#include "renderer/figure/outline.h"

/* Opacities: of the lines on the near side and the far, and of the shell where it is seen face on and edge on. */
static const float NEAR_LINES = 0.95f, SHELL_LINES = 0.75f, FAR_LINES = 0.4f, SHELL_FACE = 0.09f, SHELL_RIM = 0.38f;

/* The opacity of the undeformed outline where the model is in front of it. */
static const float HIDDEN_LINES = 0.25f;

static float shell_opacity(const pr_lens *lens, const pr_figure_sample *sample)
{
    const float slant = (float)(1 - fabs(pr_dot(pr_lens_sight(lens, sample->position), sample->normal)));
    return sample->pixel > 0 && !sample->is_unlined ? SHELL_FACE + (SHELL_RIM - SHELL_FACE) * slant * slant : 0;
}

static void trace_side(pr_lattice *lattice, pr_layer layer, pr_tile tile,
                       pr_outline_cover covers[PR_TILE_SIDE][PR_TILE_SIDE])
{
    const double width = pr_outline_widths_for(&lattice->queue.renderer->settings.image).crease;
    const pr_outline_widths widths = {width, width};
    lattice->queue.layer = layer;
    pr_lattice_trace(lattice, tile, pr_outline_border(widths, 0), 0, 0);
    pr_draw_outline(lattice, tile, widths, covers);
}

static bool may_have_lines(pr_lattice *lattice, pr_layer layer, pr_tile tile)
{
    const double width = pr_outline_widths_for(&lattice->queue.renderer->settings.image).crease;
    lattice->queue.layer = layer;
    return pr_lattice_may_break(lattice, tile, pr_outline_border((pr_outline_widths){width, width}, 0));
}

/* The first thing on a ray through the whole model is never behind what is shown of it. */
static void draw_near_side(pr_lattice *lattice, pr_tile tile, pr_overlay *overlay)
{
    const pr_renderer *renderer = lattice->queue.renderer;
    const bool is_shell = renderer->settings.skin == PR_SKIN_SHELL;
    pr_outline_cover lines[PR_TILE_SIDE][PR_TILE_SIDE];
    trace_side(lattice, PR_LAYER_NEAR_SKIN, tile, lines);
    for (int y = 0; y < (int)tile.height; y++)
        for (int x = 0; x < (int)tile.width; x++) {
            const pr_figure_sample *sample = &lattice->samples[y + lattice->border][x + lattice->border];
            const float shell = is_shell ? shell_opacity(&renderer->lens, sample) : 0;
            overlay->covers[y][x] = shell + ((is_shell ? SHELL_LINES : NEAR_LINES) - shell) * lines[y][x].line;
        }
}

/* The last thing is behind all of it. */
static void draw_far_side(pr_lattice *lattice, pr_tile tile, pr_overlay *overlay)
{
    const pr_renderer *renderer = lattice->queue.renderer;
    pr_outline_cover lines[PR_TILE_SIDE][PR_TILE_SIDE];
    trace_side(lattice, PR_LAYER_FAR_SKIN, tile, lines);
    for (unsigned y = 0; y < tile.height; y++)
        for (unsigned x = 0; x < tile.width; x++) {
            if (lines[y][x].line == 0)
                continue;
            const pr_ray ray = pr_lens_ray(&renderer->lens, tile.x + x + 0.5, tile.y + y + 0.5);
            bool is_hidden;
            pr_cutaway_occluded(renderer->prepared->cutaway, &ray, 1, &is_hidden);
            lattice->queue.counts->rays++;
            float *cover = &overlay->covers[y][x];
            *cover += is_hidden ? 0 : (float)pr_max(FAR_LINES - *cover, 0) * lines[y][x].line;
        }
}

/* The surface that a line belongs to is the nearest of those round its pixel. Where the model has hardly moved, that
 * surface and the warped one are about as near, so the ray stops a few pixels short. */
static bool is_line_hidden(pr_lattice *lattice, pr_tile tile, int x, int y)
{
    const pr_renderer *renderer = lattice->queue.renderer;
    const int border = lattice->border;
    pr_ray ray = pr_lens_ray(&renderer->lens, tile.x + 0.5 + x, tile.y + 0.5 + y);
    for (int row = y; row <= y + 2 * border; row++)
        for (int column = x; column <= x + 2 * border; column++) {
            const pr_figure_sample *sample = &lattice->samples[row][column];
            ray.t_max = pr_min(ray.t_max, sample->distance - 4 * sample->pixel);
        }
    bool is_hidden;
    pr_cutaway_occluded(renderer->prepared->cutaway, &ray, 1, &is_hidden);
    lattice->queue.counts->rays++;
    return is_hidden;
}

static void draw_undeformed(pr_lattice *lattice, pr_tile tile, pr_overlay *overlay)
{
    pr_outline_cover lines[PR_TILE_SIDE][PR_TILE_SIDE];
    trace_side(lattice, PR_LAYER_UNDEFORMED, tile, lines);
    for (int y = 0; y < (int)tile.height; y++)
        for (int x = 0; x < (int)tile.width; x++) {
            if (lines[y][x].line == 0)
                continue;
            const float opacity = is_line_hidden(lattice, tile, x, y) ? HIDDEN_LINES : NEAR_LINES;
            overlay->covers[y][x] = fmaxf(overlay->covers[y][x], opacity * lines[y][x].line);
        }
}

bool pr_draw_skin(pr_lattice *lattice, pr_tile tile, pr_overlay *overlay)
{
    const pr_renderer *renderer = lattice->queue.renderer;
    const bool has_skin = renderer->settings.skin != PR_SKIN_NONE;
    const bool has_undeformed = renderer->prepared->undeformed_geometry != NULL;
    if (!(has_skin || has_undeformed) || !pr_mode_shows_colors(renderer->settings.image.mode))
        return false;
    *overlay =
        (pr_overlay){.ink = pr_grey(0.2f)}; /* which shows on a light page, on a dark one and over dark colours */
    if (has_skin) {
        if (renderer->settings.skin == PR_SKIN_SHELL || may_have_lines(lattice, PR_LAYER_NEAR_SKIN, tile))
            draw_near_side(lattice, tile, overlay);
        if (may_have_lines(lattice, PR_LAYER_FAR_SKIN, tile))
            draw_far_side(lattice, tile, overlay);
    }
    if (has_undeformed)
        draw_undeformed(lattice, tile, overlay);
    return true;
}
