/* The shape of a piece in each lane, in local coordinates and in doubles: its frame, and its extent there. */
#pragma once

#include "lib/base/transform.h"
#include "lib/cayley/equation.h"
#include "lib/kernel/pieces/piece.h"

/* Within this of the identity, two Jacobians differ by under a right angle, so Newton's steps always lead inward. */
#define MAX_DISTORTION 0.7

/* A piece thinner than this, for its width, gets F = z. */
#define FLAT_HEIGHT 1e-6

/* In local coordinates, heights and widths below these are mostly rounding. */
#define LEAST_HEIGHT 1e-11
#define LEAST_WIDTH 1e-9

/* Rounding its frame to floats may move a piece by this share of its width. A thinner sliver gets no equation. */
#define PR_MOST_TILT 1e-3

enum { ALONG_X, ALONG_Y, ALONG_Z, ALONG_DIAGONAL, FRAME_DIRECTIONS };

typedef struct {
    vdouble3 centre;
    vdouble3 rows[3];         /* the frame, with z not yet scaled */
    vdouble area;             /* that the tangents span */
    vdouble width;            /* the least distance that changes x or y by 1; 0 if the tangents give no frame */
    vdouble3 least, greatest; /* the box, measured from the centre */
    vdouble low[FRAME_DIRECTIONS], high[FRAME_DIRECTIONS]; /* bound x, y, z and x + y */
    vdouble least_weight;                                  /* bounds W, which is 1 at the centre */
} piece_shape;

/* Finds the frame from the tangents at the centre, and leaves the bounds round the centre alone. */
INLINE void start_shape(jet middle, piece_shape *shape)
{
    const vdouble3 cross = vd3_cross(middle.ds, middle.dt);
    const vdouble area = vd_sqrt(vd3_dot(cross, cross)), inverse = 1 / area;
    const vdouble longer = vd_sqrt(vd_max(vd3_dot(middle.ds, middle.ds), vd3_dot(middle.dt, middle.dt)));
    const vdmask framed = vd_less(LEAST_WIDTH * longer, area);
    const vdouble3 normal = vd3_scale(cross, inverse), zero = vd3_splat(pr_vec(0, 0, 0));
    shape->centre = middle.position, shape->area = area, shape->width = vd_blend(framed, area / longer, zero.x);
    shape->rows[0] = vd3_blend(framed, vd3_scale(vd3_cross(middle.dt, normal), inverse), vd3_splat(pr_vec(1, 0, 0)));
    shape->rows[1] = vd3_blend(framed, vd3_scale(vd3_cross(normal, middle.ds), inverse), vd3_splat(pr_vec(0, 1, 0)));
    shape->rows[2] = vd3_blend(framed, normal, vd3_splat(pr_vec(0, 0, 1)));
    shape->least = shape->greatest = zero, shape->least_weight = vd_splat(1);
    for (int i = 0; i < FRAME_DIRECTIONS; i++)
        shape->low[i] = shape->high[i] = zero.x;
}

/* Widens the bounds to hold a point, which is measured from the centre. */
INLINE void include_offset(vdouble3 offset, piece_shape *shape)
{
    const vdouble3 image = vd3_apply(shape->rows, offset);
    const vdouble along[FRAME_DIRECTIONS] = {image.x, image.y, image.z, image.x + image.y};
    shape->least = vd3_min(offset, shape->least), shape->greatest = vd3_max(offset, shape->greatest);
    UNROLL
    for (int i = 0; i < FRAME_DIRECTIONS; i++)
        shape->low[i] = vd_min(along[i], shape->low[i]), shape->high[i] = vd_max(along[i], shape->high[i]);
}

/* The polynomial's blossom at two points (s,t), less its first term. */
INLINE vdouble3 blossom(pr_patch_kind kind, const vdouble3 *c, pr_uv a, pr_uv b)
{
    const double s[3] = {1, 0.5 * (a.u + b.u), a.u * b.u}, t[3] = {1, 0.5 * (a.v + b.v), a.v * b.v};
    const double of_triangle[PR_TRIANGLE] = {1, t[1], t[2], s[1], 0.5 * (a.u * b.v + a.v * b.u), s[2]};
    vdouble3 sum = vd3_scale(c[1], vd_splat(t[1]));
    UNROLL
    for (int i = 2; i < (int)kind; i++)
        sum = vd3_add_scaled(sum, c[i], vd_splat(kind == PR_QUAD ? s[i / 3] * t[i % 3] : of_triangle[i]));
    return sum;
}

/* The bounds are those of the control points of the piece's four quarters, less those that lie between two others. They
 * overshoot by half as much as its own. */
INLINE void describe_piece(pr_patch_kind kind, const graph_lanes *surface, piece_shape *shape)
{
    static const double ends[5] = {-1, -1, 0, 1, 1};
    static const pr_uv round[6] = {{-0.5, -0.5}, {0.25, -0.5}, {1, -0.5}, {0.25, 0.25}, {-0.5, 1}, {-0.5, 0.25}};
    start_shape((jet){surface->terms[0], surface->terms[3], surface->terms[1]}, shape);
    const int rows = kind == PR_QUAD ? 4 : 3;
    UNROLL
    for (int i = 0; i < rows; i++) {
        UNROLL
        for (int j = 0; j < 4; j++) { /* a triangle's corner, or the middle of an edge beside it */
            const pr_uv a = kind == PR_QUAD ? (pr_uv){ends[i], ends[j]} : round[(2 * i + j / 2) % 6];
            const pr_uv b = kind == PR_QUAD ? (pr_uv){ends[i + 1], ends[j + 1]} : round[(2 * i + 5 * (j % 2)) % 6];
            vdouble3 offset = blossom(kind, surface->terms, a, b);
            if (surface->rational) {
                const vdouble weight = 1 + blossom(kind, surface->weights, a, b).x;
                offset = vd3_scale(offset, 1 / weight), shape->least_weight = vd_min(weight, shape->least_weight);
            }
            include_offset(offset, shape);
        }
    }
}

/* Makes a graph of a surface, with the centre at this height. */
INLINE void put_in_frame(pr_patch_kind kind, const vdouble3 rows[3], vdouble lift, const vdouble3 *terms,
                         vdouble3 *framed)
{
    framed[0] = (vdouble3){vd_splat(0), vd_splat(0), lift};
    UNROLL
    for (int i = 1; i < (int)kind; i++)
        framed[i] = vd3_apply(rows, terms[i]);
}

/* The spectral norm of d(x,y)/d(s,t) - I, from tangents in the frame. */
INLINE vdouble distortion(vdouble3 ds, vdouble3 dt)
{
    const vdouble a = ds.x - 1, b = dt.x, c = ds.y, d = dt.y - 1;
    return 0.5 * (vd_sqrt((a + d) * (a + d) + (b - c) * (b - c)) + vd_sqrt((a - d) * (a - d) + (b + c) * (b + c)));
}

/* Bounds the distortion wherever |s|, |t| <= half_width, by the size of each term. It settles most pieces. */
INLINE vdouble distortion_bound(pr_patch_kind kind, const vdouble3 *framed, double half_width)
{
    const double powers[4] = {1, half_width, half_width * half_width, half_width * half_width * half_width};
    vdouble sum = vd_splat(0);
    UNROLL
    for (int i = 2; i < (int)kind; i++) {
        const int degree = kind == PR_TRIANGLE && i == 5 ? 2 : i / 3 + i % 3;
        sum += (degree > 1 ? degree * powers[degree - 1] : 0) * (vd_abs(framed[i].x) + vd_abs(framed[i].y));
    }
    return sum;
}

/* The lanes, of those given, whose pieces are graphs over their base planes on the padded domain. A triangle's Jacobian
 * is linear, so the worst is at a corner. With W kept well clear of zero, a rational piece's changes little between the
 * samples. */
INLINE unsigned find_graphs(pr_patch_kind kind, const graph_lanes *surface, const piece_shape *shape, unsigned lanes)
{
    vdouble3 framed[PR_QUAD];
    put_in_frame(kind, shape->rows, vd_splat(0), surface->terms, framed);
    const bool triangle = kind == PR_TRIANGLE, rational = surface->rational;
    const double high = pr_padded_half_width(kind);
    const vdouble bound = distortion_bound(kind, framed, triangle ? 2 * high : high);
    const unsigned sure = rational ? 0 : vdmask_bits(vd_less(bound, vd_splat(0.99 * MAX_DISTORTION)));
    const int steps = rational ? 5 : triangle ? 1 : 3;
    const double step = high * (triangle ? 3 : 2) / steps;
    lanes &= vdmask_bits(vd_less(vd_splat(0), shape->width));
    for (int i = 0; i <= steps && (lanes & ~sure); i++)
        for (int j = 0; j <= steps - triangle * i; j++) {
            const parameters at = {vd_splat(step * i - high), vd_splat(step * j - high)};
            const jet here = patch_jet(kind, rational, framed, surface->weights, at);
            const vdouble weight = rational ? polynomial_at(kind, surface->weights, at).position.x : vd_splat(1);
            lanes &= vdmask_bits(both(vd_less(distortion(here.ds, here.dt), vd_splat(MAX_DISTORTION)),
                                      vd_less(vd_abs(weight - 1.25), vd_splat(0.75))));
        }
    return lanes;
}

/* A frame with its z scaled: so that the piece's height nearly fills [-1,1], or for a flat piece, by its width. */
typedef struct {
    vdouble3 rows[3];
    vdouble lift;
    vdouble height; /* bounds |z| on the piece */
    unsigned flat;  /* the lanes where F = z */
} scaled_frame;

/* `tilt` is room for heights to change by when the rows are rounded. Room is left for the lift to be rounded too. */
INLINE scaled_frame scale_frame(const piece_shape *shape, vdouble tilt)
{
    const vdouble low = shape->low[ALONG_Z], high = shape->high[ALONG_Z], height = 0.5 * (high - low);
    const vdmask flat = vd_less(height, vd_max(FLAT_HEIGHT * shape->width, vd_splat(LEAST_HEIGHT)));
    const vdouble z_scale = 1 / vd_blend(flat, shape->width, (height + tilt) * (1 + 1.0 / PR_LIFT_STEPS));
    return (scaled_frame){{shape->rows[0], shape->rows[1], vd3_scale(shape->rows[2], z_scale)},
                          -0.5 * (low + high) * z_scale,
                          (height + tilt) * z_scale,
                          vdmask_bits(flat)};
}

/* The sides of a frame's box, from the bounds of x, y, z and x + y. */
INLINE interval frame_box_of(pr_patch_kind kind, const piece_shape *shape)
{
    const double margin = PR_FRAME_MARGIN + PR_MOST_TILT;
    return (interval){vd_min(shape->low[ALONG_X], shape->low[ALONG_Y]) - margin,
                      kind == PR_QUAD ? vd_max(shape->high[ALONG_X], shape->high[ALONG_Y]) + margin
                                      : shape->high[ALONG_DIAGONAL] + 2 * margin};
}
