/* Meeting a ray with a piece of a face of any degree, for VDLANES pairs at once. The equation of the piece's paraboloid
 * rules rays out, shows that the rest cross at most once on each side of its vertex, and gives the first guess. The
 * face itself gives the answer. A pair whose answer is in any doubt is left to subdivision. */
#pragma once

#include "lib/kernel/pieces/paraboloid.h"
#include "lib/kernel/solve.h"

/* The floats that end a pr_face_piece, in each lane: a whole number of fours. */
enum { CARRIER_FLOATS = 24, FIRST_CARRIER_FLOAT = sizeof(pr_face_piece) / sizeof(float) - CARRIER_FLOATS };
typedef union {
    struct {
        vfloat3 rows[3], shift;
        vfloat xx, xy, yy, low, high, bottom, top, residual, slope_x, slope_y, gain;
        vint region;
    };
    vfloat columns[CARRIER_FLOATS];
} carrier_lanes;

_Static_assert(offsetof(carrier_lanes, rows) / VLANES + FIRST_CARRIER_FLOAT * sizeof(float) ==
                   offsetof(pr_face_piece, carrier),
               "must mirror pr_face_piece");

/* The stretch of a ray in the frame's box, where F is p(r) = c0 + c1 r + c2 r^2. */
typedef struct {
    local_rays local;
    vdouble3 origin, direction;
    vdouble c0, c1, c2;
    vdouble root_of_discriminant; /* or 0 */
    vdouble trusted_slope;        /* where |p'| is above this, the ray crosses the piece once at most */
    vdouble vertex;               /* of p, or the nearer end */
    vdmask open[2];               /* the ray may cross before the vertex, and after it */
    vdmask doubtful;
} face_ray;

/* Whether p comes within `error` of zero between two of its values. */
INLINE vdmask nears_zero(vdouble a, vdouble b, vdouble error)
{
    return both(vd_less(vd_min(a, b), error), vd_less(-error, vd_max(a, b)));
}

INLINE void substitute_face_ray(pr_patch_kind kind, const carrier_lanes *piece, int half, face_ray *ray)
{
    local_rays *local = &ray->local;
    const vdouble3 rows[3] = {v3_half(&piece->rows[0], half), v3_half(&piece->rows[1], half),
                              v3_half(&piece->rows[2], half)};
    const frame_box box = {vhalf(&piece->low, half), vhalf(&piece->high, half), vhalf(&piece->bottom, half),
                           vhalf(&piece->top, half)};
    vdouble3 o = vd3_add(vd3_apply(rows, local->ray.origin), v3_half(&piece->shift, half));
    vdouble3 d = vd3_apply(rows, local->ray.direction);
    const vdmask active = clip_to_box(kind, &box, local, &o, &d);
    const vdouble xx = vhalf(&piece->xx, half), xy = vhalf(&piece->xy, half), yy = vhalf(&piece->yy, half);
    const vdouble by_x = xx * o.x + xy * o.y, by_y = yy * o.y, along_x = xx * d.x + xy * d.y, along_y = yy * d.y;
    const vdouble c0 = o.z - by_x * o.x - by_y * o.y, c2 = -(along_x * d.x + along_y * d.y);
    const vdouble c1 = d.z - (by_x * d.x + along_x * o.x + 2 * by_y * d.y);
    const vdouble slack_error = 4 * vhalf(&piece->gain, half) * local->ray.slack;
    const vdouble error = vhalf(&piece->residual, half) + slack_error;
    const vdouble vertex = vd_clamp(c1 / away_from_zero(-2 * c2, 0x1p-200), -1, 1);
    const vdouble at_vertex = c0 + vertex * (c1 + vertex * c2), discriminant = c1 * c1 - 4 * c2 * c0;
    const vdmask before = both(vd_less(vd_splat(-1), vertex), nears_zero(c0 - c1 + c2, at_vertex, error));
    const vdmask after = both(vd_less(vertex, vd_splat(1)), nears_zero(at_vertex, c0 + c1 + c2, error));

    /* p'^2 = discriminant + 4 c2 p, so that bounds the slope wherever |p| <= error. */
    const vdouble trusted =
        vhalf(&piece->slope_x, half) * vd_abs(d.x) + vhalf(&piece->slope_y, half) * vd_abs(d.y) + slack_error;
    const vdmask steep = either(vd_less(trusted, vd_abs(c1) - 2 * vd_abs(c2)),
                                vd_less(trusted * trusted, discriminant - 4 * vd_abs(c2) * error));
    const vdmask near = vd_less(slack_error, vd_splat(PR_FRAME_MARGIN / 16));
    const vdmask sure = both(both(active, near), steep);
    ray->origin = o, ray->direction = d, ray->c0 = c0, ray->c1 = c1, ray->c2 = c2;
    ray->root_of_discriminant = vd_sqrt(vd_max(discriminant, vd_splat(0)));
    ray->trusted_slope = trusted, ray->vertex = vertex;
    ray->open[0] = both(before, sure), ray->open[1] = both(after, sure);
    ray->doubtful = either(unless(vdmask_of(~0u), near), unless(both(active, either(before, after)), steep));
}

/* Follows each `active` lane's root on one side of the vertex, the second where `after` is set, to the face. A crossing
 * in the padded piece, where p is as steep and the same way, is the only one on that side. */
INLINE vdmask follow_face_root(patch_form form, const surface_lanes *surface, const face_ray *ray, vdmask after,
                               vdmask active, crossing *found)
{
    const vdouble low = vd_blend(after, ray->vertex, vd_splat(-1)), high = vd_blend(after, vd_splat(1), ray->vertex);
    const vdouble sign = vd_blend(vd_less(ray->c1 + ray->c2 * (low + high), vd_splat(0)), vd_splat(-1), vd_splat(1));
    const vdouble slope = sign * ray->root_of_discriminant;
    const vdmask stable = vd_less(vd_splat(0), sign * ray->c1);
    const vdouble any_root =
        vd_blend(stable, -2 * ray->c0, slope - ray->c1) / vd_blend(stable, ray->c1 + slope, 2 * ray->c2);
    const vdouble guess = vd_min(vd_max(any_root, low), high);
    const vdouble3 point = vd3_add_scaled(ray->origin, ray->direction, guess);
    const local_rays *local = &ray->local;
    *found =
        polish(form, surface, &local->ray, (parameters){point.x, point.y}, local->middle + local->half * guess, active);
    const vdouble r = (found->t - local->middle) / local->half;
    const vdouble padding = vd_splat(pr_padded_half_width(form.kind) - pr_domain_half_width(form.kind));
    const vdmask alone = both(vd_less(ray->trusted_slope, sign * (ray->c1 + 2 * ray->c2 * r)),
                              vd_less(excess(form.kind, found->at), padding));
    found->failed = either(found->failed, unless(active, alone));
    return trim(form, surface, &local->ray, found, unless(active, found->failed));
}

/* Gathers `count` doubles from each row, and up to three more. */
INLINE void gather_numbers(const double *const rows[VDLANES], size_t first, int count, vdouble *columns)
{
    for (int i = 0; i < count; i += 4)
        vd_gather_four(rows, first + (size_t)i, columns + i);
}

/* `points` and `weights` have room for two more than the faces have. */
INLINE void gather_faces(bool rational, const double *const faces[VDLANES], int count, vdouble3 *points,
                         vdouble3 *weights)
{
    gather_numbers(faces, 0, 3 * count, (vdouble *)points);
    for (int i = count - 1; i >= 0; i--)
        points[i] = vd3_sub(points[i], points[0]);
    for (int first = 0; rational && first < count; first += 4) {
        vdouble four[4];
        vd_gather_four(faces, 3 * (size_t)count + (size_t)first, four);
        for (int i = first; i < first + 4 && i < count; i++)
            weights[i] = (vdouble3){.x = four[i - first]}, points[i] = vd3_scale(points[i], four[i - first]);
    }
}

/* Notes the faces, and says whether they were there already. */
INLINE bool keep_faces(kept_faces *kept, const double *const faces[VDLANES])
{
    if (kept->faces[0] == faces[0] && memcmp(kept->faces, faces, sizeof kept->faces) == 0)
        return true;
    memcpy(kept->faces, faces, sizeof kept->faces);
    return false;
}

INLINE uint32_t degrees_of(const pr_face_piece *piece)
{
    return piece->tag.packed & (PR_PACK(1, PR_PIECE_TURNED) - 1);
}

/* Solves the `given` lanes of one half, whose faces have the degrees of `first`'s. Returns those that are in doubt. */
INLINE unsigned solve_face_half(patch_form form, wave *all, pair_row *row, const carrier_lanes *carriers, int half,
                                const pr_face_piece *first, unsigned given)
{
    const double *places[VDLANES], *faces[VDLANES];
    UNROLL
    for (int lane = 0; lane < VDLANES; lane++) {
        const pr_face_piece *piece =
            given >> lane & 1 ? (const pr_face_piece *)row->pieces[VDLANES * half + lane] : first;
        places[lane] = &piece->scale, faces[lane] = (const double *)piece->points;
    }
    vdouble place[5], anchor[4];
    vd_gather(places, 0, 5, place), vd_gather_four(faces, 0, anchor);
    face_ray ray;
    localize(row->rays[half], (vdouble3){anchor[0], anchor[1], anchor[2]}, place[0], &ray.local);
    ray.local.ray.slack += PR_SLACK_OF_DISTANCE * place[0] * vd3_sum_norm((vdouble3){anchor[0], anchor[1], anchor[2]});
    substitute_face_ray(form.kind, carriers, half, &ray);
    unsigned doubtful = vdmask_bits(ray.doubtful) & given, before = vdmask_bits(ray.open[0]) & given,
             after = vdmask_bits(ray.open[1]) & given;
    if (!(before | after))
        return doubtful;

    const pr_face shape = {form.kind, (int)PR_UNPACK(first->tag.packed, PR_PIECE_U),
                           (int)PR_UNPACK(first->tag.packed, PR_PIECE_V), NULL, NULL};
    const int count = pr_face_point_count(&shape);
    const bool fits = count <= KEPT_CONTROLS;
    vdouble3 own_points[fits ? 1 : count + 2], own_weights[fits || !form.rational ? 1 : count];
    vdouble3 *points = fits ? all->faces.points : own_points, *weights = fits ? all->faces.weights : own_weights;
    if (!fits || !keep_faces(&all->faces, faces))
        gather_faces(form.rational, faces, count, points, weights);
    surface_lanes surface;
    surface.face = (face_lanes){shape.degree_u,       shape.degree_v,      points, weights, place[0],
                                {place[1], place[2]}, {place[3], place[4]}};
    const region_lanes region = regions_of(form.kind, carriers->region);
    do {
        crossing found;
        const vdmask hit =
            follow_face_root(form, &surface, &ray, vdmask_of(~before), vdmask_of(before | after), &found);
        const unsigned settled = report(form.kind, all, row, &ray.local, place[0], &region, half, &found, hit);
        doubtful |= vdmask_bits(found.failed);
        after &= before & ~(settled | doubtful), before = 0;
    } while (after);
    return doubtful;
}

/* As solve. */
INLINE unsigned solve_faces(patch_form form, wave *all, pair_row *row, unsigned given)
{
    const pr_face_piece *pieces[VLANES];
    const float *records[VLANES];
    UNROLL
    for (int lane = 0; lane < VLANES; lane++) {
        pieces[lane] = (const pr_face_piece *)row->pieces[given >> lane & 1 ? lane : __builtin_ctz(given)];
        records[lane] = (const float *)pieces[lane];
    }
    carrier_lanes carriers;
    vgather(records, FIRST_CARRIER_FLOAT, CARRIER_FLOATS, carriers.columns);
    unsigned doubtful = 0;
    for (unsigned rest = given; rest;) {
        const int lead = __builtin_ctz(rest), half = lead / VDLANES, offset = half * VDLANES;
        unsigned alike = 0;
        UNROLL
        for (int lane = 0; lane < VDLANES; lane++)
            alike |= (unsigned)(degrees_of(pieces[offset + lane]) == degrees_of(pieces[lead])) << lane;
        alike &= rest >> offset;
        doubtful |= solve_face_half(form, all, row, &carriers, half, pieces[lead], alike) << offset;
        rest &= ~(alike << offset);
    }
    return doubtful;
}
