/* What one ray of a figure sees. */
#pragma once

#include "renderer/transport/lines.h"
#include "renderer/transport/tile.h"

/* What is shown; or the first or the last thing on a ray through the model, as it was before anything was cut away;
 * or the first as it was before it was warped. */
typedef enum { PR_LAYER_SHOWN, PR_LAYER_NEAR_SKIN, PR_LAYER_FAR_SKIN, PR_LAYER_UNDEFORMED } pr_layer;

/* A streamline in ink is a line itself, and lies flat. Arrows and other streamlines are shaded and finely outlined. */
typedef enum { PR_NO_GLYPH, PR_LINE_GLYPH, PR_SOLID_GLYPH } pr_glyph_look;

typedef struct {
    pr_vec3 position, normal; /* the shading normal, on the side that the ray came from */
    double pixel;             /* a pixel's width there; 0 if nothing is hit */
    double distance;          /* along the ray */
    uint32_t part;            /* its object's surface, sections, level sets or glyphs */
    pr_glyph_look glyph;
    bool is_unlined; /* skin that is shown anyway, and so has its own outline */
    pr_color color;  /* shaded; the backdrop's if nothing is hit */
    float darkness;  /* before shading */
    pr_line_covers lines;
    float contour_darkness; /* of the nearest level's colour, so that a contour has one ink on both sides */
} pr_figure_sample;

enum { PR_FIGURE_SAMPLE_BATCH = 512 };

/* Rays that wait to be traced together. */
typedef struct {
    const pr_renderer *renderer;
    pr_ray_counts *counts;
    pr_layer layer;
    bool seeks_breaks; /* the samples are only compared, so a glyph needs no colour */
    size_t count;
    pr_ray rays[PR_FIGURE_SAMPLE_BATCH];
    pr_intersection hits[PR_FIGURE_SAMPLE_BATCH];
    pr_figure_sample *samples[PR_FIGURE_SAMPLE_BATCH];
    bool wants_lines[PR_FIGURE_SAMPLE_BATCH];
} pr_figure_sample_queue;

/* Asks for the sample at a point of the picture. It is filled in by the next flush, at the latest. */
void pr_figure_sample_request(pr_figure_sample_queue *queue, double x, double y, bool wants_lines,
                              pr_figure_sample *sample);

void pr_figure_sample_flush(pr_figure_sample_queue *queue);
