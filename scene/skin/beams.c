/* Sweeping profiles along line elements, after any warp. A profile stands square to the line at each of degree + 1
 * even steps, and is interpolated between those. Where a beam goes on into another, both end in the plane that halves
 * the angle, and share their points there. */
#include "lib/patch/sweep.h"
#include "scene/dataset/match.h"
#include "scene/skin/swept_shape.h"

enum { MOST_STEPS = PR_MAX_CELL_DEGREE + 1, MOST_PAIRED = 64, FAR_CORNER = 4 };

/* The cosines of the greatest turns that are mitred: where two beams meet, and where more do. */
static const double CORNER_COSINE = -0.2, THROUGH_COSINE = 0.94;

typedef struct {
    int degree;
    pr_control controls[MOST_STEPS];
} axis_curve;

/* End 2 i is the start of beam i, and 2 i + 1 its other end. */
typedef struct {
    pr_section_frame frame;
    pr_vec3 outward;
    uint32_t partner; /* or PR_NO_INDEX */
    bool has_frame, is_joined;
} beam_end;

typedef struct {
    pr_swept_shape *swept;
    const pr_beam *beams; /* those of lines */
    uint32_t count;
    beam_end *ends;
    pr_control_matrix matrix; /* for `degree` */
    int degree;
} sweeper;

static const pr_profile *profile_of(const sweeper *s, uint32_t beam)
{
    return &s->swept->sweeps->profiles.items[s->beams[beam].profile];
}

static axis_curve load_axis(const sweeper *s, const pr_cell_set *set, uint32_t beam)
{
    const pr_cell_set *given = &s->swept->mesh->dataset.cell_set;
    const uint32_t cell = s->beams[beam].first_part;
    const pr_rational_weights weights = pr_weights_of(given, cell);
    pr_vec3 points[9 * MOST_STEPS];
    pr_load_part(s->swept, set, cell, points);
    axis_curve axis = {.degree = pr_type_of(given, cell)->element.degree_w};
    for (int i = 0; i <= axis.degree; i++)
        axis.controls[i] = (pr_control){points[i], weights.of_nodes ? weights.of_nodes[weights.nodes[i]] : 1};
    return axis;
}

/* The unit tangent at a step. Also gives the sum of the weights there, unless `weight` is NULL. */
static pr_vec3 tangent_at(const axis_curve *axis, int step, double *weight)
{
    const double t = (double)step / axis->degree;
    axis_curve left = *axis;
    for (int count = axis->degree; count > 1; count--)
        for (int i = 0; i < count; i++)
            left.controls[i] = pr_control_mix(left.controls[i], left.controls[i + 1], t);
    if (weight)
        *weight = pr_control_mix(left.controls[0], left.controls[1], t).weight;
    const pr_vec3 chord = pr_sub(axis->controls[axis->degree].point, axis->controls[0].point);
    const pr_vec3 velocity = pr_sub(left.controls[1].point, left.controls[0].point);
    if (pr_max_norm(velocity) > 1e-6 * pr_max_norm(chord))
        return pr_normalize(velocity);
    return pr_max_norm(chord) > 0 ? pr_normalize(chord) : pr_vec(0, 0, 1);
}

static pr_section_frame frame_across(pr_vec3 tangent, pr_vec3 direction)
{
    pr_vec3 x, y = pr_cross(tangent, pr_normalize(direction));
    if (pr_max_norm(y) < 1e-6)
        pr_complete_basis(tangent, &x, &y);
    y = pr_normalize(y);
    return (pr_section_frame){.x = pr_cross(y, tangent), .y = y};
}

/* The frames of a profile that has a direction. A warp turns each with the tangent. */
static void orient_frames(const sweeper *s, uint32_t beam, const axis_curve *axis, pr_section_frame *frames)
{
    const axis_curve rest = load_axis(s, &s->swept->mesh->dataset.cell_set, beam);
    for (int i = 0; i <= axis->degree; i++) {
        const pr_section_frame own = frame_across(tangent_at(&rest, i, NULL), s->beams[beam].direction);
        frames[i] = pr_carry_frame(&own, own.centre, tangent_at(axis, i, NULL));
    }
}

/* The frames of a round profile, whose x is given at one end. */
static void carry_frames(const axis_curve *axis, bool from_start, pr_vec3 x, pr_section_frame *frames)
{
    pr_section_frame frame = frame_across(tangent_at(axis, from_start ? 0 : axis->degree, NULL), x);
    for (int k = 0; k <= axis->degree; k++) {
        const int i = from_start ? k : axis->degree - k;
        frames[i] = frame = pr_carry_frame(&frame, frame.centre, tangent_at(axis, i, NULL));
    }
}

static void set_end_frames(const sweeper *s, uint32_t beam, const axis_curve *axis, const pr_section_frame *frames)
{
    for (int side = 0; side < 2; side++) {
        beam_end *end = &s->ends[2 * beam + (uint32_t)side];
        end->frame = frames[side * axis->degree];
        end->frame.centre = axis->controls[side * axis->degree].point;
        end->has_frame = true;
    }
}

static void start_ends(const sweeper *s, uint32_t beam)
{
    const axis_curve axis = load_axis(s, &s->swept->mesh->shape, beam);
    pr_section_frame frames[MOST_STEPS] = {0};
    beam_end *ends = &s->ends[2 * (size_t)beam];
    ends[0] = (beam_end){.outward = pr_scale(tangent_at(&axis, 0, NULL), -1), .partner = PR_NO_INDEX};
    ends[1] = (beam_end){.outward = tangent_at(&axis, axis.degree, NULL), .partner = PR_NO_INDEX};
    if (!profile_of(s, beam)->is_round)
        orient_frames(s, beam, &axis, frames);
    set_end_frames(s, beam, &axis, frames);
    ends[0].has_frame = ends[1].has_frame = !profile_of(s, beam)->is_round;
}

static void offer_ends(void *context, pr_matcher *matcher)
{
    const sweeper *s = context;
    for (uint32_t end = 0; end < 2 * s->count; end++) {
        const uint32_t cell = s->beams[end / 2].first_part;
        if (pr_cell_is_shown(s->swept->mesh, cell))
            pr_match_offer(
                matcher,
                (pr_match_key){.node = pr_nodes_of(&s->swept->mesh->dataset.cell_set, cell)[end % 2 * FAR_CORNER]},
                end);
    }
}

/* A mitre takes radius tan(turn / 2) from the inside of the bend, and must leave room for one at the other end. */
static bool has_room_for_mitre(const sweeper *s, uint32_t end, double cosine)
{
    const double length = pr_distance(s->ends[end].frame.centre, s->ends[end ^ 1].frame.centre);
    return profile_of(s, end / 2)->radius * sqrt(pr_max(1 - cosine, 0) / (1 + cosine)) < 0.5 * length;
}

/* The straightest way on from an end, among those at its node; or PR_NO_INDEX. */
static uint32_t find_partner(const sweeper *s, uint32_t end, const pr_match_entry *run, size_t count)
{
    uint32_t best = PR_NO_INDEX;
    double most = count == 2 ? CORNER_COSINE : THROUGH_COSINE;
    for (size_t i = 0; i < count; i++) {
        const uint32_t other = run[i].item;
        const double cosine = -pr_dot(s->ends[end].outward, s->ends[other].outward);
        if (cosine > most && s->beams[other / 2].profile == s->beams[end / 2].profile &&
            pr_equal(s->ends[other].frame.centre, s->ends[end].frame.centre) && has_room_for_mitre(s, end, cosine)) {
            best = other;
            most = cosine;
        }
    }
    return best;
}

static bool pair_ends(void *context, const pr_match_entry *run, size_t count)
{
    const sweeper *s = context;
    for (size_t i = 0; i < count && count <= MOST_PAIRED; i++) {
        const uint32_t partner = find_partner(s, run[i].item, run, count);
        if (partner != PR_NO_INDEX && find_partner(s, partner, run, count) == run[i].item)
            s->ends[run[i].item].partner = partner;
    }
    return true;
}

static void turn_round_beam(const sweeper *s, uint32_t end, pr_vec3 x)
{
    const axis_curve axis = load_axis(s, &s->swept->mesh->shape, end / 2);
    pr_section_frame frames[MOST_STEPS];
    carry_frames(&axis, end % 2 == 0, x, frames);
    set_end_frames(s, end / 2, &axis, frames);
}

/* Turns the round beams that follow an end so that none twists against the one before. */
static void turn_chain(const sweeper *s, uint32_t end)
{
    for (uint32_t next; (next = s->ends[end].partner) != PR_NO_INDEX && !s->ends[next].has_frame; end = next ^ 1) {
        const pr_section_frame leaving = frame_across(s->ends[end].outward, s->ends[end].frame.x);
        turn_round_beam(s, next, pr_carry_frame(&leaving, leaving.centre, pr_scale(s->ends[next].outward, -1)).x);
    }
}

/* Slides a frame's axes along the beam, into the plane that has this normal. */
static pr_section_frame mitre(const beam_end *end, pr_vec3 normal)
{
    const pr_section_frame *frame = &end->frame;
    const pr_vec3 slide = pr_scale(end->outward, -1 / pr_dot(end->outward, normal));
    return (pr_section_frame){frame->centre, pr_add_scaled(frame->x, slide, pr_dot(frame->x, normal)),
                              pr_add_scaled(frame->y, slide, pr_dot(frame->y, normal))};
}

/* The two may run against each other if the profile is its own mirror image. */
static void join(beam_end *a, beam_end *b, const pr_profile *profile)
{
    const pr_vec3 normal = pr_sub(a->outward, b->outward);
    const pr_section_frame first = mitre(a, normal), second = mitre(b, normal);
    const double sign_x = pr_dot(first.x, second.x) < 0 ? -1 : 1, sign_y = pr_dot(first.y, second.y) < 0 ? -1 : 1;
    const pr_vec3 x = pr_scale(second.x, sign_x), y = pr_scale(second.y, sign_y);
    a->is_joined = b->is_joined = (sign_x > 0 || profile->mirrors[0]) && (sign_y > 0 || profile->mirrors[1]) &&
                                  pr_distance(first.x, x) + pr_distance(first.y, y) < 0.2;
    if (a->is_joined) {
        a->frame = (pr_section_frame){first.centre, pr_midpoint(first.x, x), pr_midpoint(first.y, y)};
        b->frame = (pr_section_frame){first.centre, pr_scale(a->frame.x, sign_x), pr_scale(a->frame.y, sign_y)};
    } else if (profile->is_round) {
        a->frame = first;
        b->frame = second;
    }
}

/* The frames at the control points, from those at the steps. They are interpolated with the weights of the axis, so
 * that a beam along a circle keeps its profile all the way. */
static void find_controls(const sweeper *s, const axis_curve *axis, const pr_section_frame *frames,
                          pr_section_frame *controls)
{
    double weights[MOST_STEPS];
    for (int k = 0; k <= axis->degree; k++)
        tangent_at(axis, k, &weights[k]);
    controls[0] = frames[0];
    controls[axis->degree] = frames[axis->degree];
    for (int i = 1; i < axis->degree; i++) {
        controls[i] = (pr_section_frame){.centre = axis->controls[i].point};
        for (int k = 0; k <= axis->degree; k++) {
            const double share = s->matrix[i][k] * weights[k] / axis->controls[i].weight;
            controls[i].x = pr_add_scaled(controls[i].x, frames[k].x, share);
            controls[i].y = pr_add_scaled(controls[i].y, frames[k].y, share);
        }
    }
}

static bool add_part(const sweeper *s, const pr_profile_part *part, const axis_curve *axis,
                     const pr_section_frame *controls)
{
    pr_vec3 points[9 * MOST_STEPS];
    double weights[9 * MOST_STEPS];
    int count = 0;
    for (int i = 0; i < 3; i += 2 / part->degrees[0])
        for (int j = 0; j < 3; j += 2 / part->degrees[1])
            for (int k = 0; k <= axis->degree; k++, count++) {
                points[count] = pr_frame_point(&controls[k], part->points[i][j].u, part->points[i][j].v);
                weights[count] = part->weights[i][j] * axis->controls[k].weight;
            }
    return pr_add_part(s->swept, points, weights);
}

static bool add_beam(sweeper *s, uint32_t beam)
{
    const axis_curve axis = load_axis(s, &s->swept->mesh->shape, beam);
    const pr_profile *profile = profile_of(s, beam);
    const beam_end *ends = &s->ends[2 * (size_t)beam];
    pr_section_frame frames[MOST_STEPS], controls[MOST_STEPS];
    if (axis.degree != s->degree && !pr_find_control_matrix(s->degree = axis.degree, s->matrix))
        return false;
    if (profile->is_round)
        carry_frames(&axis, true, ends[0].frame.x, frames);
    else
        orient_frames(s, beam, &axis, frames);
    frames[0] = ends[0].frame;
    frames[axis.degree] = ends[1].frame;
    find_controls(s, &axis, frames, controls);
    const bool is_joined[2] = {ends[0].is_joined, ends[1].is_joined};
    bool done = true;
    for (int k = 0; k < profile->part_count && done; k++)
        done = add_part(s, &profile->parts[k], &axis, controls) &&
               pr_add_beam_faces(s->swept, &s->beams[beam], k, is_joined);
    return done;
}

static bool sweep(sweeper *s)
{
    for (uint32_t beam = 0; beam < s->count; beam++)
        start_ends(s, beam);
    if (pr_match(s->swept->mesh->dataset.cell_set.nodes.count, offer_ends, pair_ends, s, NULL) != PR_OK)
        return false;
    for (uint32_t end = 0; end < 2 * s->count; end += 2)
        if (!s->ends[end].has_frame) {
            turn_round_beam(s, end, pr_vec(0, 0, 1));
            turn_chain(s, end);
            turn_chain(s, end + 1);
        }
    for (uint32_t end = 0; end < 2 * s->count; end++)
        if (s->ends[end].partner < end)
            join(&s->ends[end], &s->ends[s->ends[end].partner], profile_of(s, end / 2));
    bool done = true;
    for (uint32_t beam = 0; beam < s->count && done; beam++)
        done = add_beam(s, beam);
    return done;
}

bool pr_sweep_lines(pr_swept_shape *swept)
{
    const pr_sweeps *sweeps = swept->sweeps;
    if (sweeps->line_beams == 0)
        return true;
    sweeper s = {swept, &sweeps->beams.items[sweeps->beams.count - sweeps->line_beams], (uint32_t)sweeps->line_beams,
                 .ends = pr_allocate_zeroed(sweeps->line_beams, 2 * sizeof *s.ends)};
    const bool done = s.ends && sweep(&s);
    free(s.ends);
    return done;
}
