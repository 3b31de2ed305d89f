/* What one ray of a figure sees. */
#ifndef PR_FIGURE_SPOT_H
#define PR_FIGURE_SPOT_H

#include "renderer/transport/tile.h"

typedef struct {
    pr_vec3 position, normal; /* the shading normal, toward the camera */
    double pixel;             /* a pixel's width there; 0 if nothing is hit */
    uint32_t object;
    pr_color color;      /* shaded; the backdrop's if nothing is hit */
    float darkness;      /* before shading */
    float edge, contour; /* the share of its pixel that each kind of line on the surface covers */
} pr_spot;

enum { PR_SPOT_BATCH = 512 };

/* Rays that wait to be traced together. */
typedef struct {
    const pr_renderer *renderer;
    pr_ray_counts *counts;
    size_t count;
    pr_ray rays[PR_SPOT_BATCH];
    pr_hit hits[PR_SPOT_BATCH];
    pr_spot *spots[PR_SPOT_BATCH];
    bool wants_lines[PR_SPOT_BATCH];
} pr_spot_queue;

/* Asks for the spot at a point of the picture. It is filled in by the next flush, at the latest. */
void pr_spot_request(pr_spot_queue *queue, double x, double y, bool wants_lines, pr_spot *spot);

void pr_spot_flush(pr_spot_queue *queue);

#endif
