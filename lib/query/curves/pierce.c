/* The curve and the subpatch are split until they are clear of each other, or until the curve is everywhere steeper
 * than the subpatch. Then it passes through at most once, and Newton's method finds where. */
#include "lib/query/curves/pierce.h"

#include "lib/patch/domain.h"

enum { MAX_DEPTH = 48, MAX_NODES = 4096, NEWTON_STEPS = 40 };

typedef struct {
    const pr_pierce_target *target;
    const pr_face_curve *curve;
    int nodes_left, count;
    pr_piercing *piercings;
} pierce_search;

/* De Casteljau's algorithm. Leaves the curve from t on in `rest`, and stores the part before in `first`. */
static void split_curve(pr_control *rest, int degree, double t, pr_control *first)
{
    for (int round = 0; round <= degree; round++) {
        first[round] = rest[0];
        for (int i = 0; i < degree - round; i++)
            rest[i] = pr_control_mix(rest[i], rest[i + 1], t);
    }
}

/* Returns the point at t, and stores the derivative there. */
static pr_vec3 point_on(const pr_face_curve *curve, double t, pr_vec3 *velocity)
{
    const int n = curve->degree;
    pr_control rest[n + 1], first[n + 1];
    memcpy(rest, curve->controls, sizeof rest);
    split_curve(rest, n, t, first);
    const double ratio = first[n - 1].weight / first[n].weight * (rest[1].weight / first[n].weight);
    *velocity = pr_scale(pr_sub(rest[1].point, first[n - 1].point), n * ratio);
    return first[n].point;
}

/* Each step goes to where the curve's tangent meets the patch's tangent plane. */
static bool converge(const pierce_search *s, pr_piercing *found)
{
    double last_miss = INFINITY;
    for (int step = 0; step < NEWTON_STEPS; step++) {
        const pr_jet jet = pr_face_jet(s->target->face, found->at);
        pr_vec3 tangent;
        const pr_vec3 gap = pr_sub(point_on(s->curve, found->t, &tangent), jet.position);
        const double miss = pr_max_norm(gap);
        if (miss <= s->target->tolerance && !(miss < 0.5 * last_miss))
            return true;
        last_miss = miss;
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

/* A part of the curve. */
typedef struct {
    const pr_control *controls;
    double from, to;
} stretch;

static bool may_touch(const pr_pierce_target *target, const pr_subpatch *subpatch, const pr_control *controls,
                      int degree)
{
    pr_vec3 points[degree + 1];
    for (int i = 0; i <= degree; i++)
        points[i] = controls[i].point;
    return pr_subpatch_may_touch(subpatch, points, degree + 1, target->tolerance);
}

static void try_stretch(pierce_search *s, stretch part, const pr_subpatch *subpatch, int depth);

static void try_quarters(pierce_search *s, stretch part, const pr_subpatch *subpatch, int depth)
{
    pr_vec3 room[pr_subpatch_room(s->target->face)];
    for (int i = 0; i < 4; i++) {
        const pr_subpatch quarter = pr_subpatch_quarter(s->target->face, subpatch, i, room);
        try_stretch(s, part, &quarter, depth + 1);
    }
}

static void try_halves(pierce_search *s, stretch part, const pr_subpatch *subpatch, int depth)
{
    const int degree = s->curve->degree;
    pr_control first[degree + 1], second[degree + 1];
    memcpy(second, part.controls, sizeof second);
    split_curve(second, degree, 0.5, first);
    const double middle = 0.5 * (part.from + part.to);
    try_stretch(s, (stretch){first, part.from, middle}, subpatch, depth + 1);
    try_stretch(s, (stretch){second, middle, part.to}, subpatch, depth + 1);
}

static void try_stretch(pierce_search *s, stretch part, const pr_subpatch *subpatch, int depth)
{
    const int degree = s->curve->degree;
    if (depth > MAX_DEPTH || s->nodes_left-- <= 0 || !may_touch(s->target, subpatch, part.controls, degree))
        return;
    /* The legs of the control polygon bound the slope. The chord is added so that one of no length has a direction. */
    const pr_vec3 chord = pr_sub(part.controls[degree].point, part.controls[0].point);
    double least = INFINITY, most = -INFINITY;
    for (int i = 0; i < degree; i++) {
        const pr_vec3 leg = pr_add_scaled(pr_sub(part.controls[i + 1].point, part.controls[i].point), chord, 1e-6);
        const double slope = pr_dot(subpatch->normal, pr_normalize(leg));
        least = pr_min(least, slope), most = pr_max(most, slope);
    }
    const bool steep = pr_max(least, -most) > 1.5 * subpatch->spread;
    const double middle = 0.5 * (part.from + part.to);
    pr_piercing found = {middle, pr_subpatch_centre(subpatch)};
    /* Once both are flat to within the tolerance, the curve only touches, and no split would tell more. */
    const bool is_flat = subpatch->spread * pr_box_diagonal(subpatch->box) <= s->target->tolerance;
    const bool touches = !steep && is_flat && (most - least) * pr_length(chord) <= s->target->tolerance;
    if ((steep || touches) && converge(s, &found)) {
        record(s, found);
        if (fabs(found.t - middle) <= part.to - part.from &&
            pr_subpatch_margin(subpatch, found.at) > -0.5 * pr_subpatch_side(subpatch))
            return;
    }
    if (touches)
        return;
    const bool splits_subpatch = steep ? depth % 2 == 0 : !is_flat && 1.5 * subpatch->spread > most - least;
    (splits_subpatch ? try_quarters : try_halves)(s, part, subpatch, depth);
}

static bool lies_in_surface(const pr_pierce_target *target, const pr_face_curve *curve)
{
    static const double samples[] = {0.43, 0.11, 0.68, 0.97, 0.26};
    for (size_t i = 0; i < sizeof samples / sizeof *samples; i++) {
        pr_uv at = pr_subpatch_centre(target->subpatch);
        if (!pr_surface_holds(target->face, pr_face_curve_point(curve, samples[i]), target->tolerance, &at))
            return false;
    }
    return true;
}

int pr_pierce(const pr_pierce_target *target, const pr_face_curve *curve, pr_piercing piercings[PR_MAX_PIERCINGS])
{
    const pr_control *c = curve->controls;
    if (!may_touch(target, target->subpatch, c, curve->degree) ||
        pr_distance(c[0].point, c[curve->degree].point) <= target->tolerance || lies_in_surface(target, curve))
        return 0;
    pierce_search s = {target, curve, MAX_NODES, 0, piercings};
    try_stretch(&s, (stretch){c, 0, 1}, target->subpatch, 0);
    return s.count;
}
