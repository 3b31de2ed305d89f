#include "renderer/figure/lattice.h"

enum { HALVINGS = 4 };

/* The least differences that count. The angle is one that the sides of no coarse polygon meet at. */
static const double LEAST_STEP = 0.4;          /* in pixels */
static const double LEAST_TURN = 1 - 0.8290;   /* 1 - cos 34 degrees */
static const float LEAST_COLOR_CHANGE = 0.03f; /* of the range of sRGB's codes */

typedef struct {
    pr_break_kind kind;
    double size; /* over the least that counts */
} sample_difference;

/* Codes go about as the square root of the light, so they change by (b - a) / 2 sqrt(a). This is its square. */
static float channel_change(float a, float b)
{
    return (b - a) * (b - a) / (2 * (a + b) + 0.01f);
}

/* Across a fold or along a curve, the chord leaves one tangent plane downward and meets the other upward. Only across a
 * step does it go the same way through both. */
static sample_difference compare(const pr_figure_sample *a, const pr_figure_sample *b)
{
    if (a->pixel == 0 || b->pixel == 0)
        return (sample_difference){a->pixel == b->pixel ? PR_BREAK_NONE : PR_BREAK_SILHOUETTE, INFINITY};
    const pr_vec3 chord = pr_sub(b->position, a->position);
    const double rise_a = pr_dot(chord, a->normal), rise_b = pr_dot(chord, b->normal);
    const double rise = pr_max(fabs(rise_a), fabs(rise_b)), least_rise = LEAST_STEP * pr_min(a->pixel, b->pixel);
    if (rise > least_rise && (rise_a > 0) == (rise_b > 0))
        return (sample_difference){PR_BREAK_SILHOUETTE, rise / least_rise};
    if (a->glyph != PR_NO_GLYPH && a->part == b->part) /* it is so slim that it turns much in every pixel */
        return (sample_difference){PR_BREAK_NONE, 0};
    const double turn = 1 - pr_dot(a->normal, b->normal);
    if (turn > LEAST_TURN || a->part != b->part)
        return (sample_difference){PR_BREAK_CREASE, turn / LEAST_TURN};
    const float change =
        pr_color_max((pr_color){channel_change(a->color.r, b->color.r), channel_change(a->color.g, b->color.g),
                                channel_change(a->color.b, b->color.b)});
    return (sample_difference){change > LEAST_COLOR_CHANGE * LEAST_COLOR_CHANGE ? PR_BREAK_COLOR : PR_BREAK_NONE,
                               change};
}

/* Keeps the half, of this `length`, that differs more, and returns how. */
static pr_break_kind keep_half(pr_break_search *search, float length)
{
    const sample_difference first = compare(&search->ends[0], &search->middle);
    const sample_difference second = compare(&search->middle, &search->ends[1]);
    const bool keeps_first = first.kind != second.kind ? first.kind > second.kind : first.size >= second.size;
    search->ends[keeps_first] = search->middle;
    search->start += keeps_first ? 0 : length;
    return keeps_first ? first.kind : second.kind;
}

/* Arrows and streamlines are nearly all edge, so theirs are found less finely. */
static int halvings_for(const pr_figure_sample *sample)
{
    return sample->glyph == PR_SOLID_GLYPH ? 2 : sample->glyph == PR_LINE_GLYPH ? 3 : HALVINGS;
}

static void finish_searches(pr_lattice *lattice)
{
    for (int halving = 1; halving <= HALVINGS && lattice->search_count > 0; halving++) {
        const float length = ldexpf(1, -halving);
        for (size_t i = 0; i < lattice->search_count; i++) {
            pr_break_search *search = &lattice->searches[i];
            const double place = search->start + length;
            pr_figure_sample_request(&lattice->queue, lattice->x + search->column + (search->axis ? 0 : place),
                                     lattice->y + search->row + (search->axis ? place : 0), false, &search->middle);
        }
        pr_figure_sample_flush(&lattice->queue);
        size_t kept = 0;
        for (size_t i = 0; i < lattice->search_count; i++) {
            pr_break_search *search = &lattice->searches[i];
            const pr_break_kind kind = keep_half(search, length);
            lattice->breaks[search->row][search->column][search->axis] = (pr_break){kind, search->start + length / 2};
            if (kind != PR_BREAK_NONE && halving < halvings_for(&search->ends[0]) &&
                halving < halvings_for(&search->ends[1]))
                lattice->searches[kept++] = *search;
        }
        lattice->search_count = kept;
    }
    lattice->search_count = 0;
}

static void examine_gap(pr_lattice *lattice, int column, int row, int axis)
{
    lattice->breaks[row][column][axis].kind = PR_BREAK_NONE;
    if (column + !axis == lattice->columns || row + axis == lattice->rows)
        return;
    const pr_figure_sample *sample = &lattice->samples[row][column],
                           *neighbour = &lattice->samples[row + axis][column + !axis];
    if (compare(sample, neighbour).kind == PR_BREAK_NONE)
        return;
    lattice->searches[lattice->search_count] =
        (pr_break_search){.ends = {*sample, *neighbour}, .column = column, .row = row, .axis = axis};
    if (++lattice->search_count == PR_FIGURE_SAMPLE_BATCH)
        finish_searches(lattice);
}

/* Down short columns, so that rays that are neighbours in a batch run close together. */
static void trace_samples(pr_lattice *lattice)
{
    enum { COLUMN_HEIGHT = 4 };
    const int border = lattice->border;
    for (int top = 0; top < lattice->rows; top += COLUMN_HEIGHT)
        for (int column = 0; column < lattice->columns; column++)
            for (int row = top; row < top + COLUMN_HEIGHT && row < lattice->rows; row++) {
                const bool in_tile = column >= border && column < lattice->columns - border && row >= border &&
                                     row < lattice->rows - border;
                pr_figure_sample_request(&lattice->queue, lattice->x + column, lattice->y + row, in_tile,
                                         &lattice->samples[row][column]);
            }
    pr_figure_sample_flush(&lattice->queue);
}

void pr_lattice_trace(pr_lattice *lattice, pr_tile tile, int border, double dx, double dy)
{
    lattice->queue.count = lattice->search_count = 0;
    lattice->border = border;
    lattice->columns = (int)tile.width + 2 * border;
    lattice->rows = (int)tile.height + 2 * border;
    lattice->x = tile.x + 0.5 + dx - border;
    lattice->y = tile.y + 0.5 + dy - border;
    const uint64_t hits_before = lattice->queue.counts->hits;
    lattice->queue.seeks_breaks = false;
    trace_samples(lattice);
    lattice->queue.seeks_breaks = true;
    lattice->is_empty = lattice->queue.counts->hits == hits_before;
    for (int row = 0; row < lattice->rows && !lattice->is_empty; row++)
        for (int column = 0; column < lattice->columns; column++)
            for (int axis = 0; axis < 2; axis++)
                examine_gap(lattice, column, row, axis);
    finish_searches(lattice);
}

/* The rows and the columns are staggered, so that a thin part that runs along either is still met. */
bool pr_lattice_may_break(pr_lattice *lattice, pr_tile tile, int border)
{
    enum { STRIDE = 4 };
    const int margin = border + 2 * STRIDE;
    const int columns = ((int)tile.width + 2 * margin) / STRIDE, rows = ((int)tile.height + 2 * margin) / STRIDE;
    lattice->queue.count = 0;
    for (int row = 0; row < rows; row++)
        for (int column = 0; column < columns; column++)
            pr_figure_sample_request(&lattice->queue, tile.x + 0.5 - margin + STRIDE * column + row % STRIDE,
                                     tile.y + 0.5 - margin + STRIDE * row + column % STRIDE, false,
                                     &lattice->samples[row][column]);
    pr_figure_sample_flush(&lattice->queue);
    for (int row = 0; row + 1 < rows; row++)
        for (int column = 0; column + 1 < columns; column++)
            for (int axis = 0; axis < 2; axis++)
                if (compare(&lattice->samples[row][column], &lattice->samples[row + axis][column + !axis]).kind !=
                    PR_BREAK_NONE)
                    return true;
    return false;
}
