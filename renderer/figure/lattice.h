/* A sample for each pixel of a tile and of a border round it, and the breaks between neighbours.
 *
 * Where two neighbours differ much, rays halve the gap between them, keeping the half that differs more. On a smooth
 * surface the difference soon vanishes, however tight the curve. One that lasts is a break, and its place is then known
 * to a small part of a pixel. So rays are spent only at edges, and no threshold depends on the model's size. */
#pragma once

#include "renderer/figure/sample.h"

enum { PR_MAX_BORDER = 16, PR_LATTICE_SIDE = PR_TILE_SIDE + 2 * PR_MAX_BORDER };

typedef enum {
    PR_BREAK_NONE,
    PR_BREAK_COLOR,      /* as between two bands, or two cells with a value each */
    PR_BREAK_CREASE,     /* in the normal, or between objects, or round a section */
    PR_BREAK_SILHOUETTE, /* in the depth */
} pr_break_kind;

typedef struct {
    pr_break_kind kind;
    float place; /* from 0 at its sample to 1 at the neighbour */
} pr_break;

/* A gap that is being halved. */
typedef struct {
    pr_figure_sample ends[2], middle;
    int column, row, axis;
    float start; /* the place of its first end */
} pr_break_search;

typedef struct {
    pr_figure_sample_queue queue;
    int border, columns, rows;
    bool is_empty; /* no ray hit anything, and `breaks` is not set */
    double x, y;   /* of the first sample, in the picture */
    pr_figure_sample samples[PR_LATTICE_SIDE][PR_LATTICE_SIDE];
    pr_break breaks[PR_LATTICE_SIDE][PR_LATTICE_SIDE][2]; /* toward the right, and downward */

    size_t search_count;
    pr_break_search searches[PR_FIGURE_SAMPLE_BATCH];
} pr_lattice;

/* The queue must have its renderer, its counts and its layer. Samples are (dx, dy) from their pixels' centres. */
void pr_lattice_trace(pr_lattice *lattice, pr_tile tile, int border, double dx, double dy);

/* A quick look for breaks in and near a tile, with a ray for every 16 pixels. It leaves the lattice's samples unset. */
bool pr_lattice_may_break(pr_lattice *lattice, pr_tile tile, int border);
