#include "lib/cell/level_set.h"

#include "lib/cell/newton.h"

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
    double pad;     /* how far from the level the control values may be, at a point of the level set */
    bool is_planar; /* the scalar is linear, but for rounding */
    bool is_level;  /* it equals the level all over, but for rounding */
} level_bounds;

/* Bounds the derivative along an edge of the function that has these control values. */
static double steepest_slope(const pr_net_edge *edge, const double *values)
{
    const uint16_t *line = edge->points;
    double largest = 0;
    for (int i = 0; i < edge->line_count; line += edge->lengths[i++])
        for (int k = 1; k < edge->lengths[i]; k++)
            largest = pr_max(largest, fabs(values[line[k]] - values[line[k - 1]]));
    return largest * edge->degree;
}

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
    pr_bound_parts(part, &cell->slack, 1, &found->bounds);
    slab->frame = found->bounds.frame;
    slab->slope = isfinite(slab->frame.distortion) ? found->bounds.slope : pr_vec(0, 0, 0);
    slab->normal = pr_gradient_of(slab->frame.gradients, slab->slope);

    double rests[PR_MAX_BASIS_SIZE];
    const pr_vec3 base = pr_sub(slab->frame.base, part->origin);
    least = INFINITY, greatest = -INFINITY;
    for (int i = 0; i < layout->size; i++) {
        rests[i] =
            values[i * part->stride] - cell->level - pr_dot(slab->normal, pr_sub(pr_control_point(part, i), base));
        least = pr_min(least, rests[i]);
        greatest = pr_max(greatest, rests[i]);
    }
    double deviations[3];
    /* What a formula adds is within the gap and curves one way, so its slope is a few gaps at most. */
    for (int axis = 0; axis < 3; axis++)
        deviations[axis] = steepest_slope(&layout->edges[axis], rests) + 8 * gap;
    for (int axis = 0; part->rational && axis < 3; axis++)
        deviations[axis] += pr_rational_deviation(part, axis, deviations[axis], greatest - least);
    const double pad = found->pad = doubt + 2 * cell->slack * pr_max_norm(slab->normal);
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
    pr_narrow_bounds(part, s->cell->level - found.pad, s->cell->level + found.pad, s->cell->slack, &found.bounds);
    found.slab.frame = found.bounds.frame;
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

static void solve_levels(pr_level_solve *solves, size_t count)
{
    const pr_isa isa = pr_isa_for_count(count);
    PR_FOR_ISA(pr_solve_levels, isa)(solves, count);
}

static void keep_hit(pr_level_search *s, double t, pr_level_hit hit)
{
    if (!(t > s->ray->t_min && t < s->ray->t_max))
        return;
    s->ray->t_max = t;
    *s->hit = (pr_level_hit){pr_shape_clamp(s->part->shape, hit.xi), hit.gradient};
    s->found = true;
}

/* False if the part must be halved: Newton's method has failed, or has left for some other crossing. */
static bool settle_part(pr_level_search *s, const pr_level_solve *solve)
{
    const pr_shape shape = s->part->shape;
    if (solve->outcome != PR_RAY_CROSSES)
        return solve->outcome == PR_RAY_PASSES_BY;
    if (pr_shape_margin(shape, solve->hit.xi) >= -solve->cell->margin)
        keep_hit(s, solve->t, solve->hit);
    return pr_dot(solve->hit.gradient, s->ray->direction) * solve->rate > 0 &&
           pr_shape_margin(shape, pr_add_scaled(solve->start, solve->heading, solve->t)) > -0.5;
}

static int trace_part(void *context, const pr_net *part)
{
    pr_level_search *s = context;
    const pr_level_cell *cell = s->part->cell;
    level_bounds found;
    if (!bound_level_set(cell, part, &found))
        return PR_LEAVE_PART;
    pr_level_solve solve = {cell, &found.slab, &part->region, s->ray, .shape = s->part->shape};
    solve_levels(&solve, 1);
    if (settle_part(s, &solve))
        return PR_LEAVE_PART;
    /* Halving can tell no more. A ray that runs along a plane doesn't cross it. */
    const bool is_tiny = pr_max_norm(pr_sub(found.bounds.box.max, found.bounds.box.min)) < 16 * cell->slack;
    if (is_tiny || found.is_level ||
        (found.is_planar && found.slab.frame.distortion < 0.7 && solve.outcome == PR_RAY_GRAZES)) {
        const double t = 0.5 * (solve.near + solve.far);
        const pr_vec3 eta = pr_shape_clamp(s->part->shape, pr_add_scaled(solve.start, solve.heading, t));
        if (is_tiny || found.is_level)
            keep_hit(s, t, (pr_level_hit){pr_region_point(&part->region, eta), found.slab.normal});
        return PR_LEAVE_PART;
    }
    const int edge = edge_to_halve(part, &found);
    return 2 * edge + (pr_dot(pr_edge_direction(&part->layout->edges[edge]), solve.heading) < 0);
}

void pr_search_level_parts(pr_level_search *searches, size_t count)
{
    pr_level_solve solves[PR_MAX_SOLVES];
    for (size_t i = 0; i < count; i++)
        pr_prefetch(searches[i].part, sizeof(pr_level_part));
    for (size_t i = 0; i < count; i++) {
        const pr_level_part *part = searches[i].part;
        solves[i].cell = part->cell, solves[i].slab = &part->slab, solves[i].region = &part->region;
        solves[i].ray = searches[i].ray, solves[i].shape = part->shape;
        pr_prefetch(part->cell, sizeof *part->cell);
    }
    solve_levels(solves, count);
    for (size_t i = 0; i < count; i++) {
        const pr_level_part *part = searches[i].part;
        searches[i].found = false;
        if (!settle_part(&searches[i], &solves[i]))
            pr_net_search(&part->cell->net, part->path, part->depth, trace_part, &searches[i]);
    }
}
