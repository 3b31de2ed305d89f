#include "lib/cell/newton.h"

#include "lib/base/array.h"
#include "lib/cell/map_lanes.h"

#include <stddef.h>

enum { POINT_STEPS = 16, LEVEL_STEPS = 12 };

/* The error that is left after a step is about its square. A lane that has found such a step waits where it is, and so
 * finds the same step until the others are done. */
static const double last_step = 1e-7;

/* The doubles of a record, by a member's place among them. */
#define COLUMN(type, member) (offsetof(type, member) / sizeof(double))

INLINE uint64_t first_bits(size_t count)
{
    return count < 64 ? ((uint64_t)1 << count) - 1 : UINT64_MAX;
}

/* A pr_point_solve from its target on. */
typedef union {
    struct {
        vdouble3 target, xi, tangents[3], inward;
        vdouble outside;
    };
    vdouble columns[19];
} point_lanes;

INLINE void try_side(point_lanes *at, vdouble margin, vdouble3 gradient)
{
    const vdouble reciprocal = 1 / vd_sqrt(vd3_dot(gradient, gradient)), outside = -margin * reciprocal;
    at->inward = vd3_blend(vd_less(at->outside, outside), vd3_scale(gradient, reciprocal), at->inward);
    at->outside = vd_max(outside, at->outside);
}

/* Each bound on the reference coordinates has a margin, which is a distance once it is divided by its gradient. */
INLINE void find_nearest_side(pr_shape shape, const vdouble3 gradients[3], point_lanes *at)
{
    const vdouble xi[3] = {at->xi.x, at->xi.y, at->xi.z};
    vdouble rest = vd_splat(1);
    vdouble3 rest_gradient = at->inward = vd3_splat(pr_vec(0, 0, 0));
    at->outside = vd_splat(-INFINITY);
    for (int axis = 0; axis < pr_shape_dimension(shape); axis++) {
        try_side(at, xi[axis], gradients[axis]);
        if (axis < pr_simplex_axes(shape))
            rest -= xi[axis], rest_gradient = vd3_sub(rest_gradient, gradients[axis]);
        else
            try_side(at, 1 - xi[axis], vd3_scale(gradients[axis], vd_splat(-1)));
    }
    try_side(at, rest, rest_gradient);
}

/* Returns a bit for each lane that converged. */
INLINE unsigned find_points(const map_lanes *group, point_lanes *at)
{
    const pr_cell_map *map = group->maps[0];
    const bool surface = pr_shape_dimension(map->basis.shape) == 2;
    const bool affine = map->basis.degrees[0] == 1 && map->size == 4 - surface && !map->rational.of_nodes;
    unsigned active = (1U << group->count) - 1, converged = 0;
    vdouble3 step, gradients[3];
    int steps = 0;
    do {
        jet_lanes jets[3];
        at->xi.z = surface ? vd_splat(0) : at->xi.z;
        sum_columns(group, at->xi, 0, 3, jets);
        find_tangents(jets, at->tangents);
        if (surface)
            complete_tangents(at->tangents);
        active &= invert_tangents(at->tangents, gradients);
        step = vd3_apply(gradients, vd3_sub(at->target, position_of(jets)));
        converged |=
            affine ? active : active & lanes_within((vdouble3){step.x, step.y, surface ? step.x : step.z}, last_step);
        active &= ~converged & lanes_within(vd3_add(at->xi, step), 3);
        at->xi = vd3_blend(vdmask_of(active), vd3_add(at->xi, step), at->xi);
    } while (active && ++steps < POINT_STEPS);
    at->xi = vd3_add(at->xi, step);
    find_nearest_side(map->basis.shape, gradients, at);
    return converged;
}

void PR_FOR_THIS_ISA(pr_solve_points)(pr_point_solve *solves, size_t count)
{
    const pr_cell_map *maps[PR_MAX_SOLVES];
    for (size_t i = 0; i < count; i++)
        maps[i] = solves[i].map;
    for (uint64_t pending = first_bits(count); pending;) {
        map_lanes group;
        take_maps(maps, &pending, &group);
        double *rows[VDLANES], spare[PR_COUNT_OF(((point_lanes *)0)->columns)];
        for (unsigned lane = 0; lane < VDLANES; lane++)
            rows[lane] = &solves[group.places[lane]].target.x;
        point_lanes at;
        vd_gather((const double *const *)rows, 0, 6, at.columns);
        const unsigned converged = find_points(&group, &at);
        for (unsigned lane = 0; lane < VDLANES; lane++)
            if (lane < group.count)
                solves[group.places[lane]].converged = converged >> lane & 1;
            else
                rows[lane] = spare;
        vd_scatter(rows, PR_COUNT_OF(at.columns), at.columns);
    }
}

/* A pr_level_solve from its start on. */
typedef union {
    struct {
        vdouble3 start, heading;
        interval span;
        vdouble rate, t;
        vdouble3 xi, gradient;
    };
    vdouble columns[16];
} level_lanes;

enum { FRAMED_COLUMNS = 10 }; /* up to t */

/* The lanes whose second and third coordinates are in the simplex. */
typedef struct {
    vdmask y, z;
} simplex_lanes;

INLINE vdouble simplex_sum(simplex_lanes simplex, vdouble3 xi)
{
    return xi.x + vd_blend(simplex.y, xi.y, vd_splat(0)) + vd_blend(simplex.z, xi.z, vd_splat(0));
}

/* Between two roots, 0 = rate dt + (de/deta) . deta, and deta differs from heading dt by the distortion k times itself.
 * So there can be no two if |rate| > deviation . (|heading| + k max|heading| / (1 - k)). */
INLINE unsigned crosses_once(const level_lanes *at, vdouble3 deviation, vdouble k)
{
    const vdouble stray = k * max_norm(at->heading) / (1 - k);
    const vdouble3 reach = {vd_abs(at->heading.x) + stray, vd_abs(at->heading.y) + stray,
                            vd_abs(at->heading.z) + stray};
    return vdmask_bits(vd_less(k, vd_splat(0.7))) &
           vdmask_bits(vd_less(1.125 * vd3_dot(deviation, reach), vd_abs(at->rate)));
}

/* Puts the rays in their parts' frames, with t where each crosses the middle of its slab, as far as that is within the
 * part's bounds. Returns a bit for each that crosses once at most. */
INLINE unsigned frame_rays(const double *const slabs[VDLANES], simplex_lanes simplex, const ray_lanes *ray,
                           level_lanes *at)
{
    vdouble slab[sizeof(pr_level_slab) / sizeof(double)];
    vd_gather(slabs, 0, PR_COUNT_OF(slab), slab);
    const vdouble *rows = slab + COLUMN(pr_level_slab, frame.gradients),
                  *lows = slab + COLUMN(pr_level_slab, frame.low), *highs = slab + COLUMN(pr_level_slab, frame.high);
    const vdouble3 gradients[3] = {vector_at(rows), vector_at(rows + 3), vector_at(rows + 6)};
    const vdouble3 normal = vector_at(slab + COLUMN(pr_level_slab, normal));
    const vdouble3 offset = vd3_sub(ray->origin, vector_at(slab + COLUMN(pr_level_slab, frame.base)));
    const vdouble height = vd3_dot(normal, offset), low = slab[COLUMN(pr_level_slab, low)],
                  high = slab[COLUMN(pr_level_slab, high)];
    at->start = vd3_apply(gradients, offset);
    at->heading = vd3_apply(gradients, ray->direction);
    at->rate = vd3_dot(normal, ray->direction);
    at->span = clip((interval){ray->t_min, ray->t_max}, height, 1 / at->rate, low, high);
    at->span = clip(at->span, at->start.x, 1 / at->heading.x, lows[0], highs[0]);
    at->span = clip(at->span, at->start.y, 1 / at->heading.y, lows[1], highs[1]);
    at->span = clip(at->span, at->start.z, 1 / at->heading.z, lows[2], highs[2]);
    at->span =
        clip(at->span, simplex_sum(simplex, at->start), 1 / simplex_sum(simplex, at->heading), lows[3], highs[3]);
    at->t = vd_min(vd_max((0.5 * (low + high) - height) / at->rate, at->span.near), at->span.far);
    return crosses_once(at, vector_at(slab + COLUMN(pr_level_slab, deviation)),
                        slab[COLUMN(pr_level_slab, frame.distortion)]);
}

/* Gives the outcome of up to VDLANES solves as far as the bounds tell it. Returns a bit for each that needs solving. */
INLINE unsigned frame_group(pr_level_solve *solves, size_t count)
{
    const double *slabs[VDLANES], *rays[VDLANES];
    double *rows[VDLANES], spare[FRAMED_COLUMNS];
    unsigned in_y = 0, in_z = 0;
    UNROLL
    for (unsigned lane = 0; lane < VDLANES; lane++) {
        pr_level_solve *solve = &solves[lane < count ? lane : 0];
        slabs[lane] = (const double *)solve->slab;
        rays[lane] = (const double *)solve->ray;
        rows[lane] = lane < count ? &solve->start.x : spare;
        in_y |= (unsigned)(pr_simplex_axes(solve->shape) > 1) << lane;
        in_z |= (unsigned)(pr_simplex_axes(solve->shape) > 2) << lane;
    }
    ray_lanes ray;
    level_lanes at;
    vd_gather(rays, 0, PR_COUNT_OF(ray.columns), ray.columns);
    const unsigned steep = frame_rays(slabs, (simplex_lanes){vdmask_of(in_y), vdmask_of(in_z)}, &ray, &at);
    const unsigned within = ~vdmask_bits(vd_less(at.span.far, at.span.near));
    vd_scatter(rows, FRAMED_COLUMNS, at.columns);
    for (unsigned lane = 0; lane < count && lane < VDLANES; lane++)
        solves[lane].outcome = within >> lane & 1 ? PR_RAY_GRAZES : PR_RAY_PASSES_BY;
    return within & steep & (unsigned)first_bits(count < VDLANES ? count : VDLANES);
}

static void sum_four_columns(const map_lanes *group, const vdouble3 *xi, int first, jet_lanes jets[4])
{
    sum_columns(group, *xi, first, 4, jets);
}

/* The operands are summed in lanes, and the formula takes one lane at a time. */
static void apply_formula(const map_lanes *group, const pr_level_cell *cell, const vdouble3 *xi, unsigned lanes,
                          jet_lanes *f)
{
    jet_lanes jets[PR_MAX_NET_STRIDE];
    for (int column = 4; column < 4 + cell->operand_count; column += 4) {
        const int first = column + 4 <= cell->map.stride ? column : cell->map.stride - 4;
        sum_four_columns(group, xi, first, jets + first);
    }
    for (; lanes; lanes &= lanes - 1) {
        const unsigned lane = (unsigned)__builtin_ctz(lanes);
        pr_vec3 slopes[PR_MAX_ENCLOSED_OPERANDS];
        double operands[PR_MAX_ENCLOSED_OPERANDS], partials[PR_MAX_ENCLOSED_OPERANDS];
        for (int k = 0; k < cell->operand_count; k++)
            operands[k] = jets[4 + k].value[lane], slopes[k] = vd3_lane(&jets[4 + k].slope, (int)lane);
        const pr_scalar_jet jet = pr_formula_jet(cell->formula, operands, slopes, cell->operand_count, partials);
        f->value[lane] = jet.value;
        set_lane(&f->slope, lane, jet.slope);
    }
}

/* With J the tangents, a step is
 *
 *     dxi = inverse(J) (o + t d - X) + dt inverse(J) d,    and dt makes f + slope . dxi the level.
 *
 * Returns a bit for each lane that converged. */
INLINE unsigned find_crossings(const map_lanes *group, const pr_level_solve *solves, const ray_lanes *ray,
                               level_lanes *at)
{
    const pr_level_cell *first = solves[group->places[0]].cell;
    const double *regions[VDLANES];
    double cells[4][VDLANES];
    vdouble region[12], cell[4], moved = {0}, dt;
    vdouble3 step, gradients[3];
    UNROLL
    for (unsigned lane = 0; lane < VDLANES; lane++) {
        const pr_level_solve *solve = &solves[group->places[lane]];
        regions[lane] = &solve->region->origin.x;
        const pr_vec3 origin = solve->cell->map.origin;
        cells[0][lane] = origin.x, cells[1][lane] = origin.y, cells[2][lane] = origin.z;
        cells[3][lane] = solve->cell->level;
    }
    memcpy(cell, cells, sizeof cell);
    const vdouble level = cell[3];
    vd_gather(regions, 0, PR_COUNT_OF(region), region);
    const vdouble3 axes[3] = {vector_at(region + 3), vector_at(region + 6), vector_at(region + 9)};
    const vdouble3 start = vd3_add_scaled(vd3_sub(ray->origin, vector_at(cell)), ray->direction, at->t);
    at->xi = vd3_add(vector_at(region), combine(axes, vd3_add_scaled(at->start, at->heading, at->t)));
    unsigned active = lanes_within(at->xi, 3) & ((1U << group->count) - 1), converged = 0;
    jet_lanes f = {0};
    int steps = 0;
    do {
        jet_lanes jets[4];
        vdouble3 tangents[3];
        sum_four_columns(group, &at->xi, 0, jets);
        if (first->formula == PR_AS_IT_IS)
            f = jets[3];
        else
            apply_formula(group, first, &at->xi, active, &f);
        find_tangents(jets, tangents);
        active &= invert_tangents(tangents, gradients);
        const vdouble3 to_ray =
            vd3_apply(gradients, vd3_sub(vd3_add_scaled(start, ray->direction, moved), position_of(jets)));
        const vdouble3 along = vd3_apply(gradients, ray->direction);
        dt = (level - f.value - vd3_dot(f.slope, to_ray)) / vd3_dot(f.slope, along);
        step = vd3_add_scaled(to_ray, along, dt);
        converged |= active & lanes_within(step, last_step);
        active &= ~converged & lanes_within(vd3_add(at->xi, step), 3);
        at->xi = vd3_blend(vdmask_of(active), vd3_add(at->xi, step), at->xi);
        moved = vd_blend(vdmask_of(active), moved + dt, moved);
    } while (active && ++steps < LEVEL_STEPS);
    at->xi = vd3_add(at->xi, step);
    at->t += moved + dt;
    at->gradient = combine(gradients, f.slope);
    return converged;
}

INLINE void solve_level_group(const map_lanes *group, pr_level_solve *solves)
{
    const double *rays[VDLANES];
    double *rows[VDLANES], spare[PR_COUNT_OF(((level_lanes *)0)->columns)];
    for (unsigned lane = 0; lane < VDLANES; lane++) {
        rays[lane] = (const double *)solves[group->places[lane]].ray;
        rows[lane] = &solves[group->places[lane]].start.x;
    }
    ray_lanes ray;
    level_lanes at;
    vd_gather(rays, 0, PR_COUNT_OF(ray.columns), ray.columns);
    vd_gather((const double *const *)rows, 0, FRAMED_COLUMNS, at.columns);
    const unsigned converged = find_crossings(group, solves, &ray, &at);
    for (unsigned lane = 0; lane < VDLANES; lane++)
        if (lane < group->count)
            solves[group->places[lane]].outcome = converged >> lane & 1 ? PR_RAY_CROSSES : PR_RAY_DIVERGES;
        else
            rows[lane] = spare;
    vd_scatter(rows, PR_COUNT_OF(at.columns), at.columns);
}

void PR_FOR_THIS_ISA(pr_solve_levels)(pr_level_solve *solves, size_t count)
{
    const pr_cell_map *maps[PR_MAX_SOLVES];
    uint64_t pending = 0;
    for (size_t first = 0; first < count; first += VDLANES)
        pending |= (uint64_t)frame_group(solves + first, count - first) << first;
    for (uint64_t rest = pending; rest; rest &= rest - 1) {
        const int i = __builtin_ctzll(rest);
        maps[i] = &solves[i].cell->map;
        pr_prefetch(maps[i]->coefficients, 40 * sizeof(double)); /* all those of a ten-node cell */
    }
    while (pending) {
        map_lanes group;
        take_maps(maps, &pending, &group);
        solve_level_group(&group, solves);
    }
}
