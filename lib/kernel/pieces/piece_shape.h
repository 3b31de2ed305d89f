/* The shape of a piece, in local coordinates and in doubles: its frame, and its extent there. */
#pragma once

#include "lib/base/transform.h"
#include "lib/cayley/equation.h"

enum { PR_ALONG_X, PR_ALONG_Y, PR_ALONG_Z, PR_ALONG_DIAGONAL, PR_FRAME_DIRECTIONS };

typedef struct {
    pr_power_patch surface;
    pr_transform frame; /* from the centre, surface.terms[0][0], with z not yet scaled */
    double width;       /* the least distance that changes x or y by 1; 0 if the tangents give no frame */
    pr_box box;         /* measured from the centre */
    double low[PR_FRAME_DIRECTIONS], high[PR_FRAME_DIRECTIONS]; /* bound x, y, z and x + y */
} pr_piece_shape;

void pr_describe_piece(const pr_bezier *part, pr_piece_shape *shape);

/* Its second half, once the surface is set, from points whose convex hull holds the piece. */
void pr_bound_piece(const pr_vec3 *hull, int count, pr_piece_shape *shape);

/* Sets the box and the bounds alone. */
void pr_bound_in_frame(const pr_vec3 *hull, int count, pr_piece_shape *shape);

/* Rounding its frame to floats may move a piece by this share of its width. A thinner sliver gets no equation. */
#define PR_MOST_TILT 1e-3

/* The `low` and `high` of a pr_piece. */
void pr_frame_box(const pr_piece_shape *shape, float *low, float *high);

/* Stores the rows of a frame in floats, and leaves in them what those say. */
void pr_round_rows(pr_vec3 rows[3], float stored[3][3]);

/* Whether the piece is a graph over its base plane, on the padded domain. */
bool pr_piece_is_graph(const pr_piece_shape *shape);

/* A frame with its z scaled: so that the piece's height fills [-1,1], or for a flat piece, by its width. */
typedef struct {
    pr_transform map;
    bool flat;     /* so that F = z */
    double height; /* bounds |z| on the piece */
} pr_scaled_frame;

/* `tilt` is room for heights to change by, when the frame is rounded. */
pr_scaled_frame pr_scale_frame(const pr_piece_shape *shape, double tilt);

pr_power_patch pr_piece_in_frame(const pr_piece_shape *shape, const pr_transform *frame);
