/* Branch and bound. The control values of a part of a portion bound the quantity there, and the part with the highest
 * bound is halved until none passes the best value that has been seen. A part's control values come from samples. That
 * is exact for polynomials; anything else gets more samples, and a margin from the misfit between them.
 *
 * Along a ridge, or on a plateau with noise, the parts that may pass are too many to settle. The halving then stops,
 * and the most promising portions are climbed by line searches. */
#include "scene/report/extremes.h"

#include <float.h>

#include "lib/base/threads.h"
#include "scene/dataset/cell_nets.h"
#include "scene/dataset/expression.h"
#include "scene/report/layouts.h"

/* Work is counted as the functions of a basis that are evaluated. */
enum { SPARE_WORK = 500000, FEWEST_HALVINGS = 100, MOST_CLIMBS = 24, MOST_ROUNDS = 12, GOLDEN_STEPS = 42 };

typedef struct {
    double bound;
    uint32_t portion;
    int edge;    /* to halve; negative until the portion has been sampled */
    int stalls;  /* halvings in a row that have hardly lowered the bound */
    pr_vec3 eta; /* of its best sample */
    pr_cell_region region;
} candidate;

/* A part's samples. Each has its value, and then any operands. */
typedef struct {
    const pr_net_layout *layout;
    int stride;
    bool is_complete; /* all are finite, and only then do the controls mean anything */
    double margin;
    double values[PR_MAX_BASIS_SIZE];
    double controls[PR_MAX_BASIS_SIZE * (1 + PR_MAX_ENCLOSED_OPERANDS)];
} sampled_part;

typedef struct {
    pr_loaded_portion loaded;
    sampled_part part;
} workspace;

/* It seeks the greatest of `sign` times the quantity. */
typedef struct {
    const pr_portions *portions;
    const pr_quantity *quantities;
    pr_layout_cache *layouts;
    workspace *room;
    size_t loaded_index;
    double sign, best, tolerance;
    uint32_t best_portion;
    pr_vec3 best_eta;
    PR_ARRAY(candidate) heap;
    double work;
    bool lacks_memory;
} search;

static double value_at(const pr_loaded_portion *loaded, pr_vec3 eta, double *operands)
{
    return pr_portion_value(loaded, pr_portion_xi(loaded, eta, NULL), operands);
}

static int sampling_degree(const pr_loaded_portion *loaded, bool *is_exact)
{
    int degree = pr_highest_degree(loaded->field_basis);
    *is_exact = loaded->is_constant || (loaded->is_direct && !loaded->facet && !loaded->field_weights.of_nodes);
    if (!*is_exact)
        degree = pr_stand_in_degree(degree);
    else if (degree == 1 && loaded->formula != PR_AS_IT_IS) /* so that the samples show where it bends */
        degree = 2;
    for (; pr_basis_size(pr_uniform_basis(loaded->shape, degree)) > PR_MAX_BASIS_SIZE; degree--)
        *is_exact = false;
    return degree;
}

/* Of the samples' polynomial, at points that are on no lattice. */
static double find_misfit(const pr_loaded_portion *loaded, const pr_cell_region *region, const sampled_part *part)
{
    static const pr_vec3 places[] = {{0.071, 0.083, 0.059}, {0.37, 0.29, 0.19}, {0.113, 0.811, 0.047}};
    double misfit = 0;
    for (size_t i = 0; i < PR_COUNT_OF(places); i++) {
        const pr_vec3 at = {places[i].x, places[i].y * (loaded->dimension > 1), places[i].z * (loaded->dimension > 2)};
        pr_scalar_jet weights[PR_MAX_BASIS_SIZE];
        double operands[PR_MAX_ENCLOSED_OPERANDS];
        const int size = pr_basis_weights(part->layout->basis, at, weights),
                  first = part->stride - loaded->operand_count;
        const double value = value_at(loaded, pr_region_point(region, at), operands);
        for (int k = 0; k < loaded->operand_count; k++)
            operands[k] = pr_weighted_sum(weights, size, part->controls + first + k, part->stride).value;
        misfit = fmax(misfit, fabs(value - pr_formula_value(loaded->formula, operands, loaded->operand_count, NULL)));
    }
    return misfit;
}

/* False if memory ran out. */
static bool sample_part(pr_layout_cache *layouts, const pr_loaded_portion *loaded, const pr_cell_region *region,
                        sampled_part *part)
{
    bool is_exact;
    const pr_net_layout *layout = part->layout =
        pr_cached_layout(layouts, loaded->shape, loaded->dimension, sampling_degree(loaded, &is_exact));
    if (!layout)
        return false;
    const int first = loaded->formula != PR_AS_IT_IS;
    part->stride = first + loaded->operand_count;
    part->is_complete = true;
    pr_lattice_point point = {{0}};
    for (int i = 0; i < layout->size; i++, pr_lattice_next(layout->basis, &point)) {
        double *row = &part->controls[i * part->stride];
        part->values[i] = value_at(loaded, pr_region_point(region, pr_layout_position(layout, point)), row + first);
        row[0] = part->values[i];
        part->is_complete &= isfinite(part->values[i]);
    }
    part->margin = is_exact || !part->is_complete ? 0 : 4 * find_misfit(loaded, region, part);
    pr_convert_to_controls(layout, part->controls, part->stride);
    return true;
}

/* Gives a candidate that has its region the bound and the best place. Returns the value there, or -INFINITY. */
static double bound_part(const pr_loaded_portion *loaded, const sampled_part *part, double sign, candidate *found)
{
    const pr_net_layout *layout = part->layout;
    double best = -INFINITY, operands[PR_MAX_ENCLOSED_OPERANDS];
    pr_lattice_point point = {{0}}, best_point = point;
    for (int i = 0; i < layout->size; i++, pr_lattice_next(layout->basis, &point))
        if (isfinite(part->values[i]) && sign * part->values[i] > best)
            best = sign * part->values[i], best_point = point;
    found->eta = pr_region_point(&found->region, pr_layout_position(layout, best_point));
    found->bound = best;
    if (!part->is_complete)
        return best;
    if (loaded->formula != PR_AS_IT_IS)
        value_at(loaded, found->eta, operands);
    const double bound = part->margin + pr_formula_bound(loaded->formula, loaded->operand_count, part->controls,
                                                         layout->size, part->stride, sign, operands);
    found->bound = isfinite(bound) ? pr_max(bound, best) : best;
    return best;
}

/* The edge along which `sign` times the samples arch the most, unless that is far too little to explain the `gap`. The
 * sign 0 gives the longest. */
static int edge_to_halve(const sampled_part *part, const pr_cell_region *region, double sign, double gap)
{
    const pr_net_layout *layout = part->layout;
    double longest = 0, most = -1;
    for (int i = 0; i < layout->edge_count; i++)
        longest = pr_max(longest, pr_edge_length(region, &layout->edges[i]));
    int chosen = 0;
    for (int i = 0; i < layout->edge_count; i++) {
        const pr_net_edge *edge = &layout->edges[i];
        const uint16_t *line = edge->points;
        double bend = 0;
        for (int k = 0; k < edge->line_count; line += edge->lengths[k++])
            for (int j = 2; j < edge->lengths[k]; j++)
                bend = pr_max(
                    bend, sign * (2 * part->values[line[j - 1]] - part->values[line[j]] - part->values[line[j - 2]]));
        const double score = bend * edge->degree + 0.2 * gap * pr_edge_length(region, edge) / longest;
        chosen = score > most ? i : chosen;
        most = pr_max(score, most);
    }
    return chosen;
}

/* The first pass. */

/* Bounds on minus the quantity, and on the quantity. */
typedef struct {
    double of[2];
} portion_bounds;

/* By the control values of the portion's whole cell. Returns their unit, or NaN if they can't be had. */
static double bound_cell(const pr_cell_nets *nets, uint32_t cell, double *controls, portion_bounds *bounds)
{
    const pr_quantity *quantity = &nets->quantity;
    const int stride = quantity->operand_count + (quantity->formula != PR_AS_IT_IS);
    const double unit = pr_load_scalar(nets, cell, controls, stride);
    if (isnan(unit))
        return NAN;
    const pr_net_layout *layout = pr_layout_of(nets, cell);
    pr_convert_to_controls(layout, controls, stride);
    for (int end = 0; end < 2; end++)
        bounds->of[end] = unit * pr_formula_bound(quantity->formula, quantity->operand_count, controls, layout->size,
                                                  stride, end ? 1 : -1, NULL);
    return unit;
}

static bool bound_by_samples(const search *s, size_t index, workspace *room, portion_bounds *bounds)
{
    candidate whole = {.region = PR_WHOLE_SHAPE};
    pr_load_portion(s->portions, index, s->quantities, &room->loaded);
    if (!sample_part(s->layouts, &room->loaded, &whole.region, &room->part))
        return false;
    for (int end = 0; end < 2; end++) {
        bound_part(&room->loaded, &room->part, end ? 1 : -1, &whole);
        bounds->of[end] = whole.bound;
    }
    return true;
}

/* For the portions of one object. Raises `*unit` to the size of the operands. */
static bool bound_object(const search *s, size_t first, size_t end, portion_bounds *bounds, double *unit)
{
    const pr_scene *scene = s->portions->scene;
    const uint32_t object = s->portions->items.items[first].object;
    const pr_cell_set *set = &pr_scene_mesh(scene, object)->dataset.cell_set;
    pr_cell_nets nets = {set, set, .quantity = *pr_object_quantity(scene, s->quantities, object)};
    const bool prepared = nets.quantity.expression || pr_cell_nets_prepare(&nets);
    bool done = prepared;
    double largest = *unit;
#pragma omp parallel num_threads(pr_thread_count(scene->threads)) if (end - first > 1000) reduction(&& : done) reduction(max : largest)
    {
        workspace *room = prepared ? pr_allocate(1, sizeof *room) : NULL;
        done = room != NULL;
#pragma omp for schedule(dynamic, 256)
        for (size_t i = first; i < end; i++) {
            const uint32_t cell = s->portions->items.items[i].cell;
            const double found = done && pr_is_direct(set, &nets.quantity, cell)
                                     ? bound_cell(&nets, cell, room->part.controls, &bounds[i])
                                     : NAN;
            largest = fmax(largest, found);
            done = done && (!isnan(found) || bound_by_samples(s, i, room, &bounds[i]));
        }
        free(room);
    }
    pr_cell_nets_free(&nets);
    *unit = largest;
    return done;
}

/* The search. */

static void push(search *s, const candidate *item)
{
    if (!PR_PUSH(&s->heap, *item)) {
        s->lacks_memory = true;
        return;
    }
    size_t at = s->heap.count - 1;
    for (; at > 0 && s->heap.items[(at - 1) / 2].bound < item->bound; at = (at - 1) / 2)
        s->heap.items[at] = s->heap.items[(at - 1) / 2];
    s->heap.items[at] = *item;
}

static candidate pop(search *s)
{
    candidate *items = s->heap.items;
    const candidate top = items[0], last = items[--s->heap.count];
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < s->heap.count; at = child) {
        child += child + 1 < s->heap.count && items[child + 1].bound > items[child].bound;
        if (items[child].bound <= last.bound)
            break;
        items[at] = items[child];
    }
    items[at] = last;
    return top;
}

static bool has_hope(const search *s)
{
    return !s->lacks_memory && s->heap.count > 0 && s->heap.items[0].bound > s->best + s->tolerance;
}

static const pr_loaded_portion *load(search *s, uint32_t portion)
{
    if (s->loaded_index != portion)
        pr_load_portion(s->portions, s->loaded_index = portion, s->quantities, &s->room->loaded);
    return &s->room->loaded;
}

/* A gain that is all rounding would take the extreme off the node that it is at. */
static bool is_better(double value, double best)
{
    return isfinite(value) && (isinf(best) || value > best + 8 * DBL_EPSILON * fabs(best));
}

static void offer(search *s, double value, uint32_t portion, pr_vec3 eta)
{
    if (is_better(value, s->best))
        s->best = value, s->best_portion = portion, s->best_eta = eta;
}

static void examine(search *s, candidate item)
{
    const pr_loaded_portion *loaded = load(s, item.portion);
    sampled_part *part = &s->room->part;
    if (!sample_part(s->layouts, loaded, &item.region, part)) {
        s->lacks_memory = true;
        return;
    }
    const double before = item.bound, best = bound_part(loaded, part, s->sign, &item);
    item.stalls = item.edge >= 0 && before - item.bound < 0.1 * (item.bound - best) ? item.stalls + 1 : 0;
    offer(s, best, item.portion, item.eta);
    s->work +=
        item.edge < 0 ? 0 : part->layout->size * loaded->field_size * (loaded->is_direct && !loaded->facet ? 1 : 2);
    if (item.bound > s->best + s->tolerance) {
        item.edge = edge_to_halve(part, &item.region, item.stalls > 2 ? 0 : s->sign, item.bound - best);
        push(s, &item);
    }
}

static const pr_net_layout *edges_of(search *s, const pr_loaded_portion *loaded)
{
    const pr_net_layout *layout = pr_cached_layout(s->layouts, loaded->shape, loaded->dimension, 1);
    s->lacks_memory |= !layout;
    return layout;
}

/* It goes on past `most_work` for a few halvings, and stops short if no bound passes the best by more than `gap`. */
static void branch(search *s, double most_work, double gap)
{
    for (size_t halvings = 0; has_hope(s) && s->heap.items[0].bound > s->best + gap;) {
        const candidate top = s->heap.items[0];
        if (top.edge >= 0 && ++halvings > FEWEST_HALVINGS && s->work > most_work)
            return;
        pop(s);
        const pr_net_layout *layout = edges_of(s, load(s, top.portion));
        for (int half = 0; layout && half < (top.edge < 0 ? 1 : 2); half++) {
            candidate part = top;
            if (top.edge >= 0)
                pr_halve_region(&part.region, layout->basis.shape, &layout->edges[top.edge], half);
            examine(s, part);
        }
    }
}

typedef struct {
    const pr_loaded_portion *loaded;
    double sign, value;
    pr_vec3 eta;
} climber;

static double try_point(climber *c, pr_vec3 eta)
{
    double operands[PR_MAX_ENCLOSED_OPERANDS];
    eta = pr_shape_clamp(c->loaded->shape, eta);
    const double value = c->sign * value_at(c->loaded, eta, operands);
    if (is_better(value, c->value))
        c->value = value, c->eta = eta;
    return isfinite(value) ? value : -INFINITY;
}

/* By golden section, over a short stretch of the line that is within the shape. */
static void climb_line(climber *c, pr_vec3 direction)
{
    static const double golden = 0.6180339887498949;
    if (!(pr_max_norm(direction) > 0))
        return;
    direction = pr_normalize(direction);
    const pr_vec3 start = c->eta;
    pr_cell_side sides[PR_MAX_CELL_SIDES];
    double low = -0.25, high = 0.25;
    for (int i = pr_cell_sides(c->loaded->shape, start, PR_WHOLE_SHAPE.axes, sides); i-- > 0;) {
        const double rate = pr_dot(sides[i].gradient, direction);
        low = rate > 1e-9 ? pr_max(low, -sides[i].margin / rate) : low;
        high = rate < -1e-9 ? pr_min(high, -sides[i].margin / rate) : high;
    }
    if (!(high > low))
        return;
    try_point(c, pr_add_scaled(start, direction, low));
    try_point(c, pr_add_scaled(start, direction, high));
    double kept = low + golden * (high - low), kept_value = try_point(c, pr_add_scaled(start, direction, kept));
    for (int step = 0; step < GOLDEN_STEPS; step++) { /* `low` is the end that is farther from `kept` */
        const double next = high + golden * (low - high), value = try_point(c, pr_add_scaled(start, direction, next));
        if (value > kept_value) {
            high = kept, kept = next, kept_value = value;
        } else {
            low = high, high = next;
        }
    }
}

/* The edges' directions lead along any face or edge that the point is on. Each round's whole move follows a ridge. */
static void climb(search *s, uint32_t portion, pr_vec3 eta)
{
    climber c = {load(s, portion), s->sign, -INFINITY, eta};
    const pr_net_layout *layout = edges_of(s, c.loaded);
    try_point(&c, eta);
    for (int round = 0; layout && round < MOST_ROUNDS; round++) {
        const climber before = c;
        for (int i = 0; i < layout->edge_count; i++)
            if (layout->edges[i].degree > 0)
                climb_line(&c, pr_edge_direction(&layout->edges[i]));
        climb_line(&c, pr_sub(c.eta, before.eta));
        s->work += (layout->edge_count + 1) * GOLDEN_STEPS * c.loaded->field_size;
        if (!(c.value > before.value + 1e-3 * s->tolerance))
            break;
    }
    offer(s, c.value, portion, c.eta);
}

static void climb_candidates(search *s)
{
    uint32_t climbed[MOST_CLIMBS] = {s->best_portion};
    s->work = 0;
    climb(s, s->best_portion, s->best_eta);
    for (int count = 1; has_hope(s) && count < MOST_CLIMBS && s->work < SPARE_WORK;) {
        const candidate top = pop(s);
        int known = 0;
        while (known < count && climbed[known] != top.portion)
            known++;
        if (known == count && top.edge >= 0)
            climb(s, climbed[count++] = top.portion, top.eta);
    }
}

static void seed(search *s, const portion_bounds *bounds, int end)
{
    uint32_t top = 0;
    for (uint32_t i = 1; i < s->portions->items.count; i++)
        top = bounds[i].of[end] > bounds[top].of[end] ? i : top;
    s->tolerance = INFINITY; /* so that it is not kept */
    s->loaded_index = SIZE_MAX;
    examine(s, (candidate){.portion = top, .edge = -1, .region = PR_WHOLE_SHAPE});
}

static void finish(search *s, const portion_bounds *bounds, int end, bool exactly, double visible,
                   pr_found_extreme *found)
{
    s->loaded_index = SIZE_MAX;
    for (uint32_t i = 0; i < s->portions->items.count; i++)
        if (bounds[i].of[end] > s->best + s->tolerance)
            push(s, &(candidate){bounds[i].of[end], i, -1, .region = PR_WHOLE_SHAPE});
    branch(s, 0, 0);
    if (has_hope(s) && isfinite(s->best)) /* the better the value, the more parts it rules out */
        climb(s, s->best_portion, s->best_eta);
    branch(s, 4 * SPARE_WORK + 100.0 * (double)s->portions->items.count, visible);
    branch(s, 4 * SPARE_WORK / (1 + (double)s->portions->items.count / 20000), 0);
    const pr_expression *formula = pr_first_quantity(s->quantities)->expression;
    const double ceiling = s->sign < 0 && formula && pr_is_never_negative(formula) ? 0 : INFINITY;
    const double bound = has_hope(s) ? pr_min(s->heap.items[0].bound, ceiling) : s->best;
    if (isinf(s->best))
        return;
    if (exactly || has_hope(s))
        climb_candidates(s);
    const pr_loaded_portion *loaded = load(s, s->best_portion);
    found->object = loaded->portion.object;
    found->point = (pr_cell_point){loaded->portion.cell, pr_portion_xi(loaded, s->best_eta, NULL)};
    found->value = pr_quantity_at(loaded->set, loaded->quantity, found->point).value;
    found->value = isfinite(found->value) ? found->value : s->sign * s->best;
    found->doubt = bound - s->best > visible ? bound - s->best : 0;
}

static bool search_both(search searches[2], portion_bounds *bounds, bool exactly, pr_found_extreme ends[2])
{
    const pr_portions *portions = searches->portions;
    double unit = 0;
    for (size_t first = 0, end = 0; first < portions->items.count; first = end) {
        while (end < portions->items.count && portions->items.items[end].object == portions->items.items[first].object)
            end++;
        if (!bound_object(searches, first, end, bounds, &unit))
            return false;
    }
    for (int end = 0; end < 2; end++)
        seed(&searches[end], bounds, end);
    const double low = -searches[0].best, high = searches[1].best;
    /* Halved, since a whole span may overflow. */
    const double span = isfinite(low) && isfinite(high) ? pr_max(0.5 * high - 0.5 * low, 1e-3 * fmax(-low, high)) : 0;
    const double visible = pr_max(PR_EXTREME_TOLERANCE * span, PR_SOLVER_NOISE * unit);
    for (int end = 0; end < 2; end++) {
        searches[end].tolerance = exactly ? 1e-10 * span + 1e-13 * unit : visible;
        finish(&searches[end], bounds, end, exactly, 2 * visible, &ends[end]);
    }
    return !searches[0].lacks_memory && !searches[1].lacks_memory;
}

bool pr_find_extremes(const pr_portions *portions, const pr_quantity *quantities, bool exactly,
                      pr_found_extreme ends[2])
{
    ends[0] = ends[1] = (pr_found_extreme){.value = NAN};
    if (portions->items.count == 0)
        return true;
    pr_layout_cache layouts = {{{NULL}}};
    workspace *room = pr_allocate(1, sizeof *room);
    portion_bounds *bounds = pr_allocate_zeroed(portions->items.count, sizeof *bounds);
    search searches[2];
    for (int end = 0; end < 2; end++)
        searches[end] = (search){portions, quantities, &layouts, room, .sign = end ? 1 : -1, .best = -INFINITY};
    const bool done = room && bounds && search_both(searches, bounds, exactly, ends);
    free(searches[0].heap.items);
    free(searches[1].heap.items);
    free(bounds);
    free(room);
    pr_layout_cache_free(&layouts);
    return done;
}
