/* Glyphs: arrows and streamlines as something for rays to hit. They have a geometry of their own, so that the model's
 * need not be built again for them. An arrow is a placed mesh, and a streamline is a circle swept along it. */
#pragma once

#include "lib/kernel/geometry/intersection.h"
#include "scene/flow/seeding.h"

/* A placed mesh, and the point of the model that it stands for. */
typedef struct {
    pr_intersection_kind kind;
    uint32_t object;
    pr_cell_point point;
} pr_glyph;

/* The part of a streamline that four patches are round. */
typedef struct {
    const pr_streamline *line;
    double from, to;
} pr_tube_piece;

/* Zeroed, it can be freed. */
typedef struct {
    pr_geometry *geometry;
    PR_ARRAY(pr_glyph) placed; /* for each of its objects but the last, which is all the tubes if there are any */
    PR_ARRAY(pr_tube_piece) pieces;
    pr_face_list tubes;       /* until it is committed */
    PR_ARRAY(pr_vec3) extent; /* points of their centre lines, with all of those nearly between them */
} pr_glyphs;

pr_status pr_glyphs_start(pr_glyphs *glyphs, pr_error *error);

/* `span` runs from its tail to its tip, and `width` is that of its head. */
pr_status pr_glyphs_add_arrow(pr_glyphs *glyphs, const pr_flow_site *site, pr_vec3 tail, pr_vec3 span, double width,
                              pr_error *error);

/* With a head for about each `head_spacing` of its length. The line must outlive the glyphs, where it is. */
pr_status pr_glyphs_add_streamline(pr_glyphs *glyphs, const pr_streamline *line, double width, double head_spacing,
                                   pr_error *error);

pr_status pr_glyphs_commit(pr_glyphs *glyphs, const pr_commit_options *options, pr_error *error);

void pr_glyphs_free(pr_glyphs *glyphs);

/* For at most PR_POINT_BATCH rays, replaces each hit by a nearer one on a glyph. That has the object and the point of a
 * cell that the glyph stands for there. If `any` hit will do, only its object is set. */
void pr_glyphs_trace(const pr_glyphs *glyphs, const pr_ray *rays, size_t count, bool any, pr_intersection *hits);

/* Raises each support to that of the glyphs' centre lines. */
void pr_glyphs_support(const pr_glyphs *glyphs, const pr_vec3 *directions, int count, double *supports);
