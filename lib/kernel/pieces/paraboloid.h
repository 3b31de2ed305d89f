/* The biquadratic patch that carries a piece of a face of higher degree: the nearest paraboloid, z = q(x,y).
 * Its Cayley minor is F = z - q(x,y). The control values of F on the true piece bound how far that is from it. */
#pragma once

#include "lib/kernel/pieces/piece.h"
#include "lib/patch/stand_in.h"

/* These floats define the frame and q, so their rounding is no error. */
typedef struct {
    float rows[3][3], shift[3]; /* (x,y,z) = rows (local point) + shift. x and y are near s and t */
    float xx, xy, yy;           /* q = xx x^2 + xy x y + yy y^2 */
    float low, high;            /* the box, as in a pr_piece */
    float bottom, top;          /* and in z */
    float residual;             /* bounds |F| on the piece */
    float slope_x, slope_y;     /* on the padded piece, F changes by at most slope_x |dx| + slope_y |dy| */
    float gain;                 /* bounds the change in F, x and y, for a unit move in local coordinates */
} pr_paraboloid;

/* The record of a piece of a face. Local coordinates are (p - the face's first control point) scale. */
typedef struct {
    pr_piece_tag tag;      /* its fields for u and v hold the face's degrees */
    const pr_vec3 *points; /* the face's, which its weights follow */
    double scale;
    pr_uv centre, step; /* the face's (u,v) is centre + step (s,t) */
    pr_paraboloid carrier;
    uint32_t region; /* its code, in the stand-in */
} pr_face_piece;

/* The region of the face that is this region of a stand-in. */
static inline pr_region pr_stand_in_part(const pr_stand_in *stand_in, const pr_region *region)
{
    return (pr_region){pr_stand_in_map(stand_in, region->origin),
                       {stand_in->scale.u * region->along_u.u, 0},
                       {0, stand_in->scale.v * region->along_v.v}};
}

/* Stores the face over `region`, in local coordinates. */
void pr_localize_face(const pr_face *face, const pr_region *region, double scale, pr_face_net *part);

/* Returns how far the slope of the piece may be from the paraboloid's, in radians; or INFINITY, if the padded piece is
 * not shown to be a graph over its base plane. `rows` and `width` are those of its piece_shape. */
double pr_fit_paraboloid(const pr_face *part, pr_vec3 centre, const pr_vec3 rows[3], double width,
                         pr_paraboloid *carrier);
