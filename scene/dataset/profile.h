/* A profile: the cross-section of a beam, as a few quads. Its u is the beam's first direction, and its v the second. */
#pragma once

#include "lib/patch/face.h"

/* Each has the sizes that Abaqus lists for it. */
typedef enum {
    PR_RECTANGLE_PROFILE, /* along u and v */
    PR_ELLIPSE_PROFILE,   /* the same */
    PR_PIPE_PROFILE,      /* the outer radius, and the wall */
    PR_BOX_PROFILE,       /* along u and v, and the walls at +u, +v, -u and -v */
    PR_HEXAGON_PROFILE,   /* the distance to a corner, and the wall */
    PR_I_PROFILE, /* the origin's height; the whole height; the widths and thicknesses at the bottom and top; the web */
    PR_L_PROFILE, /* the legs along u and v, and their thicknesses */
    PR_TRAPEZOID_PROFILE, /* the bottom, the height, the top, and the origin's height */
} pr_profile_kind;

enum { PR_MAX_PROFILE_SIZES = 7, PR_MAX_PROFILE_PARTS = 8 };

/* A rational Bezier quad, which turns anticlockwise. */
typedef struct {
    pr_uv points[3][3];
    double weights[3][3];
    int degrees[2];       /* with 1, the middle points may be left out */
    unsigned inner_sides; /* a bit for each side that touches another part: those at 0 and 1 in each direction */
} pr_profile_part;

typedef struct {
    pr_profile_kind kind;
    int drawn_parts;
    int part_count; /* one more if the origin is not in those: a small square there, so that probes find the line */
    bool is_round;  /* the same however it is turned */
    bool mirrors[2];
    pr_uv centre, size; /* of the box round it */
    double radius;      /* of the circle about the origin that holds it */
    pr_profile_part parts[PR_MAX_PROFILE_PARTS];
} pr_profile;

/* `offset` moves the origin within the profile, in shares of its size. False if the sizes make no such shape. Equal
 * profiles have equal bytes. */
bool pr_make_profile(pr_profile_kind kind, const double sizes[PR_MAX_PROFILE_SIZES], pr_uv offset, pr_profile *profile);

/* The point of a part, and the sum of the weights there. */
pr_uv pr_point_of_part(const pr_profile_part *part, pr_uv at, double *weight);
