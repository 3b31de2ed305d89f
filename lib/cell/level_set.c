#include "lib/cell/level_set.h"

enum { MOST_STEPS = 12 };

/* More than neighbours disagree by, as a share of a cell's size. */
static const double seam_margin = 1e-10;

void pr_level_cell_finish(pr_level_cell *cell)
{
    const pr_net *net = &cell->net;
    double size = 0, largest = fabs(cell->level);
    for (int i = 0; i < net->layout->size; i++) {
        size = pr_max(size, pr_max_norm(pr_vec(cell->map.coefficients[i * net->stride],
                                               cell->map.coefficients[i * net->stride + 1],
                                               cell->map.coefficients[i * net->stride + 2])));
        for (int k = 3; k < net->stride - net->rational; k++)
            largest = pr_max(largest, fabs(net->controls[i * net->stride + k]));
    }
    cell->slack = seam_margin * size + pr_net_rounding(net);
    cell->value_slack = 1e-14 * largest;
    cell->noise = PR_SOLVER_NOISE * largest;
    cell->margin = cell->slack / size;
}

/* What is known of one part. */
typedef struct {
    pr_level_slab slab;
    pr_part_bounds bounds;
    bool is_planar; /* the scalar is linear, but for rounding */
    bool is_level;  /* it equals the level all over, but for rounding */
} level_bounds;

/* False if the part holds none of the level set. */
static bool bound_level_set(const pr_level_cell *cell, const pr_net *part, level_bounds *found)
{
    const pr_net_layout *layout = part->layout;
    double *values = part->controls + 3, least = INFINITY, greatest = -INFINITY;
    const double gap = pr_formula_enclose(cell->formula, cell->operand_count, values, layout->size, part->stride);
    const double doubt = gap + cell->value_slack;
    for (int i = 0; i < layout->size; i++) {
        least = pr_min(least, values[i * part->stride]);
        greatest = pr_max(greatest, values[i * part->stride]);
    }
    if (!(least - doubt <= cell->level && cell->level <= greatest + doubt))
        return false;
    found->is_level = greatest - least + gap <= cell->noise;

    pr_level_slab *slab = &found->slab;
    found->bounds = pr_bound_part(part, cell->slack);
    slab->frame = found->bounds.frame;
    double means[3][4], deviations[3];
    for (int axis = 0; axis < 3; axis++)
        pr_mean_derivative(part, &layout->edges[axis], means[axis]);
    slab->slope = isfinite(slab->frame.distortion) ? pr_vec(means[0][3], means[1][3], means[2][3]) : pr_vec(0, 0, 0);
    slab->normal = pr_gradient_of(slab->frame.gradients, slab->slope);

    pr_vec3 rests[PR_MAX_BASIS_SIZE];
    const pr_vec3 base = pr_sub(slab->frame.base, part->origin);
    least = INFINITY, greatest = -INFINITY;
    for (int i = 0; i < layout->size; i++) {
        rests[i] = pr_vec(values[i * part->stride] - cell->level -
                              pr_dot(slab->normal, pr_sub(pr_control_point(part, i), base)),
                          0, 0);
        least = pr_min(least, rests[i].x);
        greatest = pr_max(greatest, rests[i].x);
    }
    /* What a formula adds is within the gap and curves one way, so its slope is a few gaps at most. */
    for (int axis = 0; axis < 3; axis++)
        deviations[axis] = pr_largest_deviation(&layout->edges[axis], rests, pr_vec(0, 0, 0)).x + 8 * gap;
    for (int axis = 0; part->rational && axis < 3; axis++)
        deviations[axis] += pr_rational_deviation(part, axis, deviations[axis], greatest - least);
    const double pad = doubt + 2 * cell->slack * pr_max_norm(slab->normal);
    slab->deviation = pr_vec(deviations[0], deviations[1], deviations[2]);
    slab->low = -greatest - pad;
    slab->high = -least + pad;
    found->is_planar = greatest - least + gap <= cell->value_slack + 1e-3 * cell->slack * pr_max_norm(slab->normal);
    return true;
}

/* Every other halving is across the axis where the scalar bends most, which suits thin cells. The rest shrink the part.
 */
static int edge_to_halve(const pr_net *part, const level_bounds *found)
{
    const pr_vec3 bend = found->slab.deviation;
    if (part->depth % 2 == 0 || found->slab.frame.distortion > 0.5 || part->layout->basis.shape == PR_SHAPE_TETRAHEDRON)
        return pr_longest_edge(part, &found->bounds);
    return bend.z >= pr_max(bend.x, bend.y) ? 2 : bend.y > bend.x;
}

typedef struct {
    const pr_level_cell *cell;
    int depth, visits;
    pr_level_parts *parts;
    bool failed;
} level_splitter;

static int split_part(void *context, const pr_net *part)
{
    enum { MOST_VISITS = 30000 }; /* well short of where the search would end by itself */
    level_splitter *s = context;
    level_bounds found;
    s->visits++;
    if (!bound_level_set(s->cell, part, &found))
        return PR_LEAVE_PART;
    const pr_vec3 bend = found.slab.deviation;
    const bool simple =
        found.slab.frame.distortion < 0.2 && bend.x + bend.y + bend.z <= 0.15 * pr_length(found.slab.slope);
    if (!simple && part->depth < s->depth && s->visits < MOST_VISITS)
        return 2 * edge_to_halve(part, &found);
    pr_level_part kept = {part->layout->basis.shape, found.slab, part->region, s->cell, (uint8_t)part->depth, {0}};
    memcpy(kept.path, part->path, (size_t)part->depth);
    s->failed = !PR_PUSH(&s->parts->parts, kept) || !PR_PUSH(&s->parts->boxes, found.bounds.box);
    return s->failed ? PR_END_SEARCH : PR_LEAVE_PART;
}

bool pr_split_level_cell(const pr_level_cell *cell, int depth, pr_level_parts *parts)
{
    level_splitter s = {.cell = cell, .depth = depth, .parts = parts};
    pr_net_search(&cell->net, NULL, 0, split_part, &s);
    return !s.failed;
}

/* A ray in a part's frame, y = start + t heading, and the stretch of it that is within the part's bounds. */
typedef struct {
    pr_vec3 start, heading;
    double height, rate; /* slope . y = height + t rate */
    double near, far;
} framed_ray;

static inline void clip_ray(framed_ray *ray, double height, double rate, double low, double high)
{
    const double reciprocal = 1 / rate, enters = (low - height) * reciprocal, leaves = (high - height) * reciprocal;
    ray->near = pr_max(pr_min(enters, leaves), ray->near);
    ray->far = pr_min(pr_max(enters, leaves), ray->far);
}

static inline bool frame_ray(const pr_level_slab *slab, pr_shape shape, const pr_ray *ray, framed_ray *framed)
{
    const pr_part_frame *frame = &slab->frame;
    const pr_vec3 offset = pr_sub(ray->origin, frame->base);
    *framed = (framed_ray){pr_reference_step(frame->gradients, offset),
                           pr_reference_step(frame->gradients, ray->direction),
                           pr_dot(slab->normal, offset),
                           pr_dot(slab->normal, ray->direction),
                           ray->t_min,
                           ray->t_max};
    clip_ray(framed, framed->height, framed->rate, slab->low, slab->high);
    clip_ray(framed, framed->start.x, framed->heading.x, frame->low[0], frame->high[0]);
    clip_ray(framed, framed->start.y, framed->heading.y, frame->low[1], frame->high[1]);
    clip_ray(framed, framed->start.z, framed->heading.z, frame->low[2], frame->high[2]);
    clip_ray(framed, pr_simplex_sum(shape, framed->start), pr_simplex_sum(shape, framed->heading), frame->low[3],
             frame->high[3]);
    return framed->near <= framed->far;
}

/* Between two roots, 0 = rate dt + (de/deta) . deta, and deta differs from heading dt by the distortion k times itself.
 * So there can be no two if |rate| > deviation . (|heading| + k max|heading| / (1 - k)). */
static inline bool crosses_once(const pr_level_slab *slab, const framed_ray *ray)
{
    const double k = slab->frame.distortion, stray = k * pr_max_norm(ray->heading) / (1 - k);
    return k < 0.7 &&
           fabs(ray->rate) > 1.125 * pr_dot(slab->deviation, pr_add(pr_abs(ray->heading), pr_vec(stray, stray, stray)));
}

/* The map and its fourth number in one pass, two numbers at a time. */
static pr_cell_jet sum_map(const pr_cell_map *map, const pr_scalar_jet *weights, pr_scalar_jet *fourth)
{
    typedef double pair __attribute__((vector_size(2 * sizeof(double)), aligned(sizeof(double)), may_alias));
    pair xy[4] = {{0}}, zf[4] = {{0}};
    for (int i = 0; i < map->size; i++) {
        const pair *given = (const pair *)&map->coefficients[i * map->stride];
        const double shares[4] = {weights[i].slope.x, weights[i].slope.y, weights[i].slope.z, weights[i].value};
#pragma GCC unroll 4
        for (int k = 0; k < 4; k++)
            xy[k] += shares[k] * given[0], zf[k] += shares[k] * given[1];
    }
    *fourth = (pr_scalar_jet){zf[3][1], {zf[0][1], zf[1][1], zf[2][1]}};
    return (pr_cell_jet){
        {xy[3][0], xy[3][1], zf[3][0]},
        {{xy[0][0], xy[0][1], zf[0][0]}, {xy[1][0], xy[1][1], zf[1][0]}, {xy[2][0], xy[2][1], zf[2][0]}}};
}

static pr_scalar_jet formula_at(const pr_level_cell *cell, const pr_scalar_jet *weights)
{
    const pr_cell_map *map = &cell->map;
    const double *coefficients = map->coefficients + 4;
    pr_vec3 slopes[PR_MAX_ENCLOSED_OPERANDS];
    double operands[PR_MAX_ENCLOSED_OPERANDS], partials[PR_MAX_ENCLOSED_OPERANDS];
    for (int k = 0; k < cell->operand_count; k++) {
        pr_scalar_jet sum = {0};
        for (int i = 0; i < map->size; i++) {
            sum.value += weights[i].value * coefficients[i * map->stride + k];
            sum.slope = pr_add_scaled(sum.slope, weights[i].slope, coefficients[i * map->stride + k]);
        }
        operands[k] = sum.value;
        slopes[k] = sum.slope;
    }
    return pr_formula_jet(cell->formula, operands, slopes, cell->operand_count, partials);
}

/* Newton's method on X(xi) = o + t d and f(xi) = level. With J the tangents, a step is
 *
 *     dxi = inverse(J) (o + t d - X) + dt inverse(J) d,    and dt makes f + slope . dxi the level. */
static bool solve(const pr_level_cell *cell, const pr_ray *ray, double *t, pr_level_hit *hit)
{
    const pr_vec3 start = pr_add_scaled(pr_sub(ray->origin, cell->map.origin), ray->direction, *t);
    pr_scalar_jet weights[PR_MAX_BASIS_SIZE];
    pr_vec3 gradients[3];
    double moved = 0;
    for (int i = 0; i < MOST_STEPS && pr_max_norm(hit->xi) < 3; i++) {
        pr_basis_weights(cell->map.basis, hit->xi, weights);
        if (cell->map.rational.of_nodes)
            pr_make_rational(cell->map.rational, cell->map.size, weights);
        pr_scalar_jet f;
        const pr_cell_jet jet = sum_map(&cell->map, weights, &f);
        if (cell->formula != PR_AS_IT_IS)
            f = formula_at(cell, weights);
        if (!pr_invert_tangents(jet.tangents, gradients))
            return false;
        const pr_vec3 to_ray =
            pr_reference_step(gradients, pr_sub(pr_add_scaled(start, ray->direction, moved), jet.offset));
        const pr_vec3 along = pr_reference_step(gradients, ray->direction);
        const double dt = (cell->level - f.value - pr_dot(f.slope, to_ray)) / pr_dot(f.slope, along);
        const pr_vec3 step = pr_add_scaled(to_ray, along, dt);
        hit->xi = pr_add(hit->xi, step);
        moved += dt;
        if (pr_is_finite(step) && pr_max_norm(step) < 1e-7) {
            hit->gradient = pr_gradient_of(gradients, f.slope);
            *t += moved;
            return true;
        }
    }
    return false;
}

typedef struct {
    const pr_level_cell *cell;
    pr_ray *ray;
    pr_level_hit *hit;
    bool found;
} level_search;

static void keep_hit(level_search *s, double t, pr_level_hit hit)
{
    if (!(t > s->ray->t_min && t < s->ray->t_max))
        return;
    s->ray->t_max = t;
    *s->hit = (pr_level_hit){pr_shape_clamp(s->cell->map.basis.shape, hit.xi), hit.gradient};
    s->found = true;
}

/* False if the part must be halved: Newton's method has failed, or has left for some other crossing. */
static bool settle_part(level_search *s, const pr_level_slab *slab, const pr_cell_region *region, const framed_ray *ray)
{
    if (!crosses_once(slab, ray))
        return false;
    const pr_shape shape = s->cell->map.basis.shape;
    /* Where the ray crosses the middle of the slab, as far as that is within the part's bounds. */
    double t = pr_clamp((0.5 * (slab->low + slab->high) - ray->height) / ray->rate, ray->near, ray->far);
    pr_level_hit hit = {.xi = pr_region_point(region, pr_add_scaled(ray->start, ray->heading, t))};
    if (!solve(s->cell, s->ray, &t, &hit))
        return false;
    if (pr_shape_margin(shape, hit.xi) >= -s->cell->margin)
        keep_hit(s, t, hit);
    return pr_dot(hit.gradient, s->ray->direction) * ray->rate > 0 &&
           pr_shape_margin(shape, pr_add_scaled(ray->start, ray->heading, t)) > -0.5;
}

static int trace_part(void *context, const pr_net *part)
{
    level_search *s = context;
    const pr_shape shape = part->layout->basis.shape;
    level_bounds found;
    framed_ray ray;
    if (!bound_level_set(s->cell, part, &found) || !frame_ray(&found.slab, shape, s->ray, &ray) ||
        settle_part(s, &found.slab, &part->region, &ray))
        return PR_LEAVE_PART;
    /* Halving can tell no more. A ray that runs along a plane doesn't cross it. */
    const bool is_tiny = pr_max_norm(pr_sub(found.bounds.box.max, found.bounds.box.min)) < 16 * s->cell->slack;
    if (is_tiny || found.is_level ||
        (found.is_planar && found.slab.frame.distortion < 0.7 && !crosses_once(&found.slab, &ray))) {
        const double t = 0.5 * (ray.near + ray.far);
        const pr_vec3 eta = pr_shape_clamp(shape, pr_add_scaled(ray.start, ray.heading, t));
        if (is_tiny || found.is_level)
            keep_hit(s, t, (pr_level_hit){pr_region_point(&part->region, eta), found.slab.normal});
        return PR_LEAVE_PART;
    }
    const int edge = edge_to_halve(part, &found);
    return 2 * edge + (pr_dot(pr_edge_direction(&part->layout->edges[edge]), ray.heading) < 0);
}

bool pr_level_part_trace(const pr_level_part *part, pr_ray *ray, pr_level_hit *hit)
{
    framed_ray framed;
    if (!frame_ray(&part->slab, part->shape, ray, &framed))
        return false;
    level_search s = {part->cell, ray, hit, false};
    if (!settle_part(&s, &part->slab, &part->region, &framed))
        pr_net_search(&part->cell->net, part->path, part->depth, trace_part, &s);
    return s.found;
}
