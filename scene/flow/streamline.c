/* A streamline is integrated by its length s, in the reference coordinates of one cell at a time:
 *
 *     dxi/ds = (dX/dxi)^-1 v / |v|
 *
 * There the field is smooth, so one step of high order usually crosses the cell, and no point has to be located on the
 * way. The step is cut short just past the cell's border, and only then is the next cell sought. */
#include "scene/flow/streamline.h"

/* How far past a border a step ends, in reference coordinates. A line that runs along a face stays in one cell. */
static const double OVERSHOOT = 1e-3;

/* A line is at a standstill after so many steps in a row that each cross less than this much of a cell. That happens at
 * a sink, and on a face that the field runs into from both sides. */
enum { MOST_SHORT_STEPS = 100 };
static const double SHORT_STEP = 4e-3;

/* Dormand and Prince, "A family of embedded Runge-Kutta formulae", 1980: the stages, of which the last is the step of
 * order 5, and its difference from that of order 4. Then the last term of Shampine's interpolant. */
enum { STAGES = 7 };
static const double stage_weights[STAGES - 1][STAGES] = {
    {1.0 / 5},
    {3.0 / 40, 9.0 / 40},
    {44.0 / 45, -56.0 / 15, 32.0 / 9},
    {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
    {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
    {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}};
static const double error_weights[STAGES] = {71.0 / 57600,      0,          -71.0 / 16695, 71.0 / 1920,
                                             -17253.0 / 339200, 22.0 / 525, -1.0 / 40};
static const double quartic_weights[STAGES] = {-12715105075.0 / 11282082432,  0,
                                               87487479700.0 / 32700410799,   -10690763975.0 / 1880347072,
                                               701980252875.0 / 199316789632, -1453857185.0 / 822651844,
                                               69997945.0 / 29380423};

typedef struct {
    pr_vec3 xi, rate; /* and dxi/ds */
    pr_vec3 heading;  /* dX/ds */
    pr_flow_sample sample;
} line_state;

typedef struct {
    const pr_streamline_limits *limits;
    pr_streamline *line;
    double sense; /* 1 downstream, and -1 upstream */
    pr_flow_cell *cell;
    line_state now, seed;
    double distance, step; /* so far, and the next that the error allows */
    double entry;          /* the distance at which it came into the cell */
    int short_steps;
    bool has_ended, has_memory;
    pr_streamline_end end;
} follower;

typedef struct {
    double length;
    pr_vec3 start, rates[STAGES];
    line_state end;
} line_step;

static bool find_state(const follower *f, pr_vec3 xi, line_state *state)
{
    if (!pr_flow_sample_at(f->cell, xi, &state->sample))
        return false;
    state->xi = xi;
    state->heading = pr_scale(pr_normalize(state->sample.tangent), f->sense);
    state->rate = pr_reference_step(state->sample.gradients, state->heading);
    return true;
}

static pr_vec3 weigh_rates(const line_step *step, const double *weights, int count)
{
    pr_vec3 sum = {0};
    for (int i = 0; i < count; i++)
        sum = pr_add_scaled(sum, step->rates[i], weights[i]);
    return pr_scale(sum, step->length);
}

/* Returns the step's error, over the most that is allowed. */
static double try_step(const follower *f, double length, line_step *step)
{
    step->length = length;
    step->start = f->now.xi;
    step->rates[0] = f->now.rate;
    for (int i = 1; i < STAGES; i++) {
        if (!find_state(f, pr_add(step->start, weigh_rates(step, stage_weights[i - 1], i)), &step->end))
            return INFINITY;
        step->rates[i] = step->end.rate;
    }
    const pr_vec3 error = weigh_rates(step, error_weights, STAGES);
    return pr_max(pr_max_norm(pr_gradient_of(f->now.sample.tangents, error)) / (1e-9 * f->limits->size),
                  pr_max_norm(error) / 1e-5);
}

/* With the step's change d, and its ends' rates a and b times its length:
 *     xi(t) = start + t (d + (1 - t) (a - d + t (2 d - a - b + (1 - t) q))) */
typedef struct {
    pr_vec3 terms[5];
} step_curve;

static step_curve curve_of(const line_step *step)
{
    const pr_vec3 d = pr_sub(step->end.xi, step->start), lead = pr_sub(pr_scale(step->rates[0], step->length), d);
    return (step_curve){{step->start, d, lead, pr_sub(pr_add_scaled(d, step->rates[STAGES - 1], -step->length), lead),
                         weigh_rates(step, quartic_weights, STAGES)}};
}

static pr_vec3 curve_point(const step_curve *curve, double t)
{
    pr_vec3 sum = curve->terms[4];
    for (int i = 3; i >= 0; i--)
        sum = pr_add_scaled(curve->terms[i], sum, i % 2 ? 1 - t : t);
    return sum;
}

/* If the step goes further past the border than it should, or does so on the way, ends it there. */
static bool cut_at_border(const follower *f, line_step *step)
{
    enum { LOOKS = 4 };
    const pr_shape shape = f->cell->map.basis.shape;
    const step_curve curve = curve_of(step);
    int look = 1;
    while (look <= LOOKS && pr_shape_margin(shape, curve_point(&curve, (double)look / LOOKS)) > -OVERSHOOT)
        look++;
    if (look > LOOKS)
        return true;
    double inside = (look - 1.0) / LOOKS, outside = (double)look / LOOKS, t = outside;
    pr_vec3 xi = curve_point(&curve, t);
    for (int i = 0; i < 40 && fabs(pr_shape_margin(shape, xi) + OVERSHOOT) > 0.4 * OVERSHOOT; i++) {
        *(pr_shape_margin(shape, xi) > -OVERSHOOT ? &inside : &outside) = t;
        t = 0.5 * (inside + outside);
        xi = curve_point(&curve, t);
    }
    step->length *= t;
    return find_state(f, xi, &step->end);
}

/* Going straight on in the reference coordinates, to a little further than a step should end. */
static double distance_to_border(const follower *f)
{
    pr_cell_side sides[PR_MAX_CELL_SIDES];
    double least = INFINITY;
    for (int i = pr_cell_sides(f->cell->map.basis.shape, f->now.xi, f->now.sample.gradients, sides); i-- > 0;) {
        const double approach = -pr_dot(sides[i].gradient, f->now.heading);
        if (approach > 0)
            least = pr_min((1.1 * sides[i].margin + 4 * OVERSHOOT) / approach, least);
    }
    return least;
}

/* False at a standstill, where no step is short enough. */
static bool take_step(follower *f, line_step *step)
{
    const double most = pr_min(distance_to_border(f), pr_max(f->limits->length - f->distance, 0));
    for (;;) {
        const double length = pr_min(f->step, most), error = try_step(f, length, step);
        const double gain = error > 0 ? 0.9 * pow(error, -0.2) : INFINITY;
        if (error <= 1 && cut_at_border(f, step)) {
            f->step = pr_min(length * gain, 5 * f->step);
            return true;
        }
        f->step = length * pr_clamp(gain, 0.1, 0.8);
        if (!(f->step * pr_max_norm(f->now.rate) > 1e-9))
            return false;
    }
}

static void add_point(follower *f)
{
    const pr_streamline_point point = {f->now.sample.position,
                                       pr_scale(f->now.heading, f->sense),
                                       f->sense * f->distance,
                                       {f->cell->number, pr_shape_clamp(f->cell->map.basis.shape, f->now.xi)}};
    f->has_memory = f->has_memory && PR_PUSH(&f->line->points, point);
}

static void end_line(follower *f, pr_streamline_end end)
{
    f->has_ended = true;
    f->end = end;
}

/* Moves a short way along the line, back or on, within the cell. */
static void move_by(follower *f, double length)
{
    line_step step;
    if (isfinite(length) && try_step(f, length, &step) < INFINITY) {
        f->now = step.end;
        f->distance += length;
    }
}

static double height_over_seed(const follower *f, pr_vec3 position)
{
    return pr_dot(pr_sub(position, f->seed.sample.position), f->seed.heading);
}

/* If the step from `before` came round past the seed, ends the line in the plane across it. */
static void try_to_close(follower *f, pr_vec3 before)
{
    const pr_vec3 seed = f->seed.sample.position, after = f->now.sample.position;
    if (!(height_over_seed(f, before) < 0 && height_over_seed(f, after) >= 0) ||
        pr_distance(after, seed) > pr_distance(after, before) + f->limits->closing_gap ||
        pr_dot(f->now.heading, f->seed.heading) < 0.5)
        return;
    const line_state reached = f->now;
    const double distance = f->distance;
    for (int i = 0; i < 3; i++)
        move_by(f, -height_over_seed(f, f->now.sample.position) / pr_dot(f->now.heading, f->seed.heading));
    if (pr_distance(f->now.sample.position, seed) <= f->limits->closing_gap) {
        end_line(f, PR_ENDS_CLOSED);
        return;
    }
    f->now = reached;
    f->distance = distance;
}

/* If a cut took the step's end away, goes back to that cut by halving. */
static void stop_at_cut(follower *f, double length)
{
    if (pr_domain_keeps(f->cell->domain, f->now.sample.position))
        return;
    for (int i = 1; i <= 20; i++)
        move_by(f, ldexp(pr_domain_keeps(f->cell->domain, f->now.sample.position) ? length : -length, -i));
    end_line(f, PR_ENDS_AT_WALL);
}

static pr_cell_side nearest_side(const follower *f)
{
    pr_cell_side sides[PR_MAX_CELL_SIDES];
    int nearest = 0;
    for (int i = pr_cell_sides(f->cell->map.basis.shape, f->now.xi, f->now.sample.gradients, sides); i-- > 0;)
        nearest = sides[i].margin < sides[nearest].margin ? i : nearest;
    return sides[nearest];
}

/* By Newton's method. Near an edge the line may be past two sides, and an earlier step may have ended past one. */
static void go_back_to_wall(follower *f)
{
    for (int i = 0; i < 4; i++) {
        const pr_cell_side side = nearest_side(f);
        if (side.margin < -1e-9)
            move_by(f, pr_clamp(-side.margin / pr_dot(side.gradient, f->now.heading), f->entry - f->distance, 0));
    }
    while (f->line->points.count > 1 &&
           f->sense * f->line->points.items[f->line->points.count - 1].distance > f->distance)
        f->line->points.count--;
}

/* Where a warped quad meets two triangles, the gap between them counts as in the quad's cell. A line goes straight
 * across it. False at a wall. */
static bool find_next_cell(const follower *f, pr_flow_location *next)
{
    const pr_cell_side side = nearest_side(f);
    const pr_flow_sample *sample = &f->now.sample;
    const double past = -side.margin / pr_length(side.gradient);
    for (int i = 0; i < (f->cell->domain->kind == PR_DOMAIN_SURFACE ? 1 : 10); i++) {
        const pr_vec3 point = pr_add_scaled(sample->position, f->now.heading, past * ((1 << i) - 1));
        if (!pr_flow_locate(f->cell->domain, point, sample->normal, 1.5 * past, next))
            return false;
        if (next->point.cell != f->cell->number || next->side != f->cell->side)
            return true;
    }
    return false;
}

/* From past the border, goes on in the next cell, or else back to the wall. */
static void change_cell(follower *f)
{
    pr_flow_location next;
    if (!find_next_cell(f, &next)) {
        go_back_to_wall(f);
        add_point(f);
        end_line(f, PR_ENDS_AT_WALL);
        return;
    }
    add_point(f);
    const pr_vec3 left_at = f->now.sample.position;
    pr_flow_cell_load(f->cell->domain, &next, f->cell);
    if (!find_state(f, next.point.xi, &f->now)) {
        end_line(f, PR_ENDS_AT_WALL);
        return;
    }
    f->distance += pr_max(pr_dot(pr_sub(f->now.sample.position, left_at), f->now.heading), 0);
    f->entry = f->distance;
    add_point(f);
}

static void advance(follower *f)
{
    line_step step;
    if (!(pr_max_norm(f->now.sample.tangent) > f->limits->least_speed) || f->short_steps > MOST_SHORT_STEPS ||
        !take_step(f, &step)) {
        end_line(f, PR_ENDS_AT_STANDSTILL);
        return;
    }
    const pr_vec3 before = f->now.sample.position;
    f->short_steps = pr_max_norm(pr_sub(step.end.xi, step.start)) < SHORT_STEP ? f->short_steps + 1 : 0;
    f->now = step.end;
    f->distance += step.length;
    stop_at_cut(f, step.length);
    if (!f->has_ended)
        try_to_close(f, before);
    if (!f->has_ended && f->distance >= (1 - 1e-14) * f->limits->length)
        end_line(f, PR_ENDS_AT_LENGTH);
    if (!f->has_ended && pr_shape_margin(f->cell->map.basis.shape, f->now.xi) < -0.5 * OVERSHOOT)
        change_cell(f);
    else
        add_point(f);
}

/* Makes a line of the points from the seed on, one way. False if memory ran out. */
static bool follow(const pr_flow_location *seed, const pr_streamline_limits *limits, double sense, pr_streamline *half)
{
    pr_flow_cell cell;
    pr_flow_cell_load(half->domain, seed, &cell);
    follower f = {
        .limits = limits, .line = half, .sense = sense, .cell = &cell, .step = limits->size, .has_memory = true};
    if (find_state(&f, seed->point.xi, &f.now))
        add_point(&f);
    else
        end_line(&f, PR_ENDS_AT_WALL);
    f.seed = f.now;
    for (int i = 0; i < PR_MAX_STREAMLINE_STEPS && f.has_memory && !f.has_ended; i++)
        advance(&f);
    half->ends[0] = half->ends[1] = f.has_ended ? f.end : PR_ENDS_UNFINISHED;
    return f.has_memory;
}

bool pr_follow_streamline(const pr_flow_domain *domain, const pr_flow_location *seed,
                          const pr_streamline_limits *limits, pr_streamline *line)
{
    pr_streamline down = {.domain = domain}, up = {.domain = domain, .ends = {PR_ENDS_CLOSED}};
    bool done = follow(seed, limits, 1, &down) && (down.ends[1] == PR_ENDS_CLOSED || follow(seed, limits, -1, &up));
    *line = (pr_streamline){.domain = domain, .ends = {up.ends[0], down.ends[1]}};
    done = done && PR_RESERVE(&line->points, up.points.count + down.points.count);
    for (size_t i = up.points.count; i > 1 && done; i--)
        line->points.items[line->points.count++] = up.points.items[i - 1];
    done = done && PR_APPEND(&line->points, down.points.items, down.points.count);
    free(up.points.items);
    free(down.points.items);
    return done;
}

/* The position is on Hermite's cubic. A step bends so little that the rest are mixed linearly. */
pr_streamline_point pr_streamline_at(const pr_streamline *line, double distance)
{
    const pr_streamline_point *a = line->points.items, *b = a + line->points.count - 1;
    while (b - a > 1) {
        const pr_streamline_point *middle = a + (b - a) / 2;
        *(middle->distance <= distance ? &a : &b) = middle;
    }
    const double length = b->distance - a->distance;
    if (!(length > 0))
        return *a;
    const pr_vec3 last_xi = (a->in_cell.cell == b->in_cell.cell ? b : a)->in_cell.xi;
    const double t = pr_clamp((distance - a->distance) / length, 0, 1);
    const pr_vec3 chord = pr_sub(b->position, a->position);
    const pr_vec3 bow = pr_sub(pr_scale(pr_sub(pr_scale(a->direction, length), chord), 1 - t),
                               pr_scale(pr_sub(pr_scale(b->direction, length), chord), t));
    return (pr_streamline_point){pr_add_scaled(a->position, pr_add_scaled(chord, bow, 1 - t), t),
                                 pr_normalize(pr_add_scaled(pr_scale(a->direction, 1 - t), b->direction, t)),
                                 a->distance + t * length,
                                 {a->in_cell.cell, pr_add_scaled(a->in_cell.xi, pr_sub(last_xi, a->in_cell.xi), t)}};
}

void pr_cut_streamline(pr_streamline *line, int end, double distance)
{
    const pr_streamline_point cut = pr_streamline_at(line, distance);
    pr_streamline_point *points = line->points.items;
    size_t before = 0;
    while (before + 2 < line->points.count && points[before + 1].distance <= distance)
        before++;
    line->ends[end] = PR_ENDS_MERGED;
    line->points.count = end ? before + 2 : line->points.count - before;
    if (!end)
        memmove(points, points + before, line->points.count * sizeof *points);
    points[end ? before + 1 : 0] = cut;
}
