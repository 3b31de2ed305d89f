/* The curve and the subpatch are split until they are clear of each other, or until the curve is everywhere steeper
 * than the subpatch. Then it passes through at most once, and Newton's method finds where. */
#include "lib/query/curves/pierce.h"

#include "lib/patch/domain.h"

enum { MAX_DEPTH = 48, MAX_NODES = 4096, NEWTON_STEPS = 40 };

typedef struct {
    const pr_pierce_target *target;
    const pr_conic *curve;
    int nodes_left, count;
    pr_piercing *piercings;
} pierce_search;

/* Each step goes to where the curve's tangent meets the patch's tangent plane. */
static bool converge(const pierce_search *s, pr_piercing *found)
{
    double last_miss = INFINITY;
    for (int step = 0; step < NEWTON_STEPS; step++) {
        const pr_jet jet = pr_patch_jet(s->target->patch, found->at.u, found->at.v);
        const pr_vec3 gap = pr_sub(pr_conic_point(s->curve, found->t), jet.position);
        const double miss = pr_max_norm(gap);
        if (miss <= s->target->tolerance && !(miss < 0.5 * last_miss))
            return true;
        last_miss = miss;
        const pr_vec3 tangent = pr_conic_velocity(s->curve, found->t);
        const pr_vec3 normal = pr_normalize(pr_cross(jet.du, jet.dv));
        const double advance = -pr_dot(normal, gap) / pr_dot(normal, tangent);
        if (!isfinite(advance))
            return miss <= s->target->tolerance;
        const pr_uv move = pr_jet_step(&jet, pr_add_scaled(gap, tangent, advance));
        *found = (pr_piercing){found->t + advance, {found->at.u + move.u, found->at.v + move.v}};
    }
    return last_miss <= s->target->tolerance;
}

static void record(pierce_search *s, pr_piercing found)
{
    if (found.t < -PR_BORDER_SLACK || found.t > 1 + PR_BORDER_SLACK ||
        pr_subpatch_margin(s->target->subpatch, found.at) < -PR_BORDER_SLACK)
        return;
    for (int i = 0; i < s->count; i++)
        if (fabs(s->piercings[i].t - found.t) < PR_BORDER_SLACK)
            return;
    if (s->count < PR_MAX_PIERCINGS)
        s->piercings[s->count++] = found;
}

static void try_stretch(pierce_search *s, double from, double to, const pr_subpatch *subpatch, int depth)
{
    const pr_vec3 points[3] = {pr_conic_point(s->curve, from), pr_conic_blossom(s->curve, from, to).point,
                               pr_conic_point(s->curve, to)};
    if (depth > MAX_DEPTH || s->nodes_left-- <= 0 || !pr_subpatch_may_touch(subpatch, points, 3, s->target->tolerance))
        return;
    /* The chord is added so that an end where the curve stands still has a direction. */
    const pr_vec3 chord = pr_sub(points[2], points[0]);
    const double first =
        pr_dot(subpatch->normal, pr_normalize(pr_add_scaled(pr_sub(points[1], points[0]), chord, 1e-6)));
    const double last =
        pr_dot(subpatch->normal, pr_normalize(pr_add_scaled(pr_sub(points[2], points[1]), chord, 1e-6)));
    const bool steep = first * last > 0 && pr_min(fabs(first), fabs(last)) > 1.5 * subpatch->spread;
    const double middle = 0.5 * (from + to);
    pr_piercing found = {middle, pr_subpatch_centre(subpatch)};
    /* Once both are flat to within the tolerance, the curve only touches, and no split would tell more. */
    const bool is_flat = subpatch->spread * pr_box_diagonal(subpatch->box) <= s->target->tolerance;
    const bool touches = !steep && is_flat && fabs(first - last) * pr_length(chord) <= s->target->tolerance;
    if ((steep || touches) && converge(s, &found)) {
        record(s, found);
        if (fabs(found.t - middle) <= to - from &&
            pr_subpatch_margin(subpatch, found.at) > -0.5 * pr_subpatch_side(subpatch))
            return;
    }
    if (touches)
        return;
    if (steep ? depth % 2 == 0 : !is_flat && 1.5 * subpatch->spread > fabs(first - last)) {
        for (int i = 0; i < 4; i++) {
            const pr_subpatch quarter = pr_subpatch_quarter(s->target->patch, subpatch, i);
            try_stretch(s, from, to, &quarter, depth + 1);
        }
    } else {
        try_stretch(s, from, middle, subpatch, depth + 1);
        try_stretch(s, middle, to, subpatch, depth + 1);
    }
}

static bool lies_in_surface(const pr_pierce_target *target, const pr_conic *curve)
{
    static const double samples[] = {0.43, 0.11, 0.68, 0.97, 0.26};
    for (size_t i = 0; i < sizeof samples / sizeof *samples; i++) {
        pr_uv at = pr_subpatch_centre(target->subpatch);
        if (!pr_surface_holds(target->patch, pr_conic_point(curve, samples[i]), target->tolerance, &at))
            return false;
    }
    return true;
}

int pr_pierce(const pr_pierce_target *target, const pr_conic *curve, pr_piercing piercings[PR_MAX_PIERCINGS])
{
    const pr_control *c = curve->controls;
    const pr_vec3 points[3] = {c[0].point, c[1].point, c[2].point};
    if (!pr_subpatch_may_touch(target->subpatch, points, 3, target->tolerance) ||
        pr_distance(points[0], points[2]) <= target->tolerance || lies_in_surface(target, curve))
        return 0;
    pierce_search s = {target, curve, MAX_NODES, 0, piercings};
    try_stretch(&s, 0, 1, target->subpatch, 0);
    return s.count;
}
