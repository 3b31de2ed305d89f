/* An arc is split until each part is clear of the loops, follows one, or is so short that it crosses one at most. */
#include "lib/query/curves/trimming.h"

#include <stdlib.h>

enum { LEAST_SPLITS = 2, MOST_SPLITS = 40, BISECTIONS = 24 };

/* Off the middle, so that samples don't fall in step with a row of holes. */
static const double split_share = 0.4721;

typedef struct {
    pr_arc_path path;
    int side;
    const pr_trimmed_patches *trimmed;
    double tolerance;
    pr_arc_list *parts;
    pr_arc_point start; /* of the current part */
    bool is_keeping, out_of_memory;
} arc_cutter;

typedef struct {
    double s;
    pr_arc_point point;
    pr_vec3 parameters; /* the surface's own */
    pr_uv margin;       /* the tolerance, in those */
    bool is_inside, is_near_loop;
} arc_sample;

static arc_sample sample_at(const arc_cutter *c, double s)
{
    const pr_placed_patch *placed = &c->path.pair->sides[c->side];
    arc_sample sample = {.s = s, .point = pr_arc_at(&c->path, s)};
    const pr_uv at = pr_domain_clamp(PR_QUAD, sample.point.at[c->side]);
    const pr_chart *chart = &c->trimmed->patches[placed->id.patch].chart;
    const pr_uv parameters = pr_chart_parameters(chart, at);
    const pr_jet jet = pr_face_jet(&placed->net.face, at);
    sample.margin = pr_chart_margin(chart, at, jet.du, jet.dv, c->tolerance);
    const pr_trim_side side = pr_side_within_margin(c->trimmed, placed->id.patch, at, sample.margin);
    sample.parameters = pr_vec(parameters.u, parameters.v, 0);
    sample.is_near_loop = side == PR_ON_TRIM;
    sample.is_inside =
        sample.is_near_loop ? pr_loops_enclose(c->trimmed, placed->id.patch, at) : side == PR_INSIDE_TRIM;
    return sample;
}

/* The arc is kept, or not, from this point on. */
static void keep_from(arc_cutter *c, const pr_arc_point *point, bool keeps)
{
    if (keeps && !c->is_keeping)
        c->start = *point;
    if (!keeps && c->is_keeping) {
        pr_arc part = c->path.arc;
        part.ends[0] = c->start, part.ends[1] = *point;
        c->out_of_memory |= !PR_PUSH(c->parts, part);
    }
    c->is_keeping = keeps;
}

static void cut_short_part(arc_cutter *c, arc_sample from, arc_sample to)
{
    keep_from(c, &from.point, from.is_inside);
    for (int step = 0; step < BISECTIONS && from.is_inside != to.is_inside; step++) {
        const arc_sample middle = sample_at(c, 0.5 * (from.s + to.s));
        *(middle.is_inside == from.is_inside ? &from : &to) = middle;
    }
    keep_from(c, &to.point, to.is_inside);
}

/* The arc strays from its chord by less than twice as much as its sample does. Half the margin is used, so that a
 * part that is not clear of a loop beside it is soon found to follow it. */
static bool is_clear_of_loops(const arc_cutter *c, const arc_sample *from, const arc_sample *middle,
                              const arc_sample *to)
{
    const pr_vec3 chord = pr_sub(to->parameters, from->parameters);
    const pr_vec3 stray = pr_sub(middle->parameters, pr_add_scaled(from->parameters, chord, split_share));
    const uint32_t trim = c->trimmed->patches[c->path.arc.sides[c->side].patch].chart.trim;
    return from->is_inside == to->is_inside &&
           !pr_loops_may_touch(&c->trimmed->list, trim,
                               (pr_strip){from->parameters, to->parameters, pr_scale(stray, 2)},
                               (pr_uv){middle->margin.u / 2, middle->margin.v / 2});
}

static void cut_part(arc_cutter *c, const arc_sample *from, const arc_sample *to, int splits)
{
    if (splits == MOST_SPLITS ||
        (splits >= LEAST_SPLITS && pr_distance(from->point.position, to->point.position) <= c->path.arc.join_radius)) {
        cut_short_part(c, *from, *to);
        return;
    }
    const arc_sample middle = sample_at(c, from->s + split_share * (to->s - from->s));
    if (splits >= LEAST_SPLITS && from->is_near_loop && middle.is_near_loop && to->is_near_loop) {
        keep_from(c, &from->point, true);
    } else if (splits >= LEAST_SPLITS && is_clear_of_loops(c, from, &middle, to)) {
        keep_from(c, &from->point, from->is_inside);
    } else {
        cut_part(c, from, &middle, splits + 1);
        cut_part(c, &middle, to, splits + 1);
    }
}

static bool trim_by_side(const pr_patch_pair *pair, int side, size_t first, pr_arc_list *arcs)
{
    const pr_placed_patch *placed = &pair->sides[side];
    const pr_trimmed_patches *trimmed = pr_placed_trims(placed);
    if (pr_is_trimmed_away(trimmed, placed->id.patch))
        arcs->count = first;
    if (!pr_is_cut_by_trim(trimmed, placed->id.patch))
        return true;
    pr_arc_list parts = {0};
    arc_cutter c = {.side = side, .trimmed = trimmed, .tolerance = pair->gap + 4 * pair->tolerance, .parts = &parts};
    for (size_t i = first; i < arcs->count; i++) {
        c.path = (pr_arc_path){arcs->items[i], pair};
        if (side == 1 && c.path.arc.edge != PR_NOT_AN_EDGE) {
            c.out_of_memory |= !PR_PUSH(&parts, c.path.arc);
            continue;
        }
        const arc_sample from = sample_at(&c, 0), to = sample_at(&c, 1);
        cut_part(&c, &from, &to, 0);
        keep_from(&c, &to.point, false);
    }
    arcs->count = first;
    const bool done = !c.out_of_memory && PR_APPEND(arcs, parts.items, parts.count);
    free(parts.items);
    return done;
}

bool pr_trim_arcs(const pr_patch_pair *pair, size_t first, pr_arc_list *arcs)
{
    return trim_by_side(pair, 0, first, arcs) && trim_by_side(pair, 1, first, arcs);
}
