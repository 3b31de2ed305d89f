#include "lib/trim/loops.h"

#include "lib/base/box.h"
#include "lib/tree/search.h"
#include "lib/tree/visit.h"

#include <stdlib.h>

enum { MAX_ORDER = PR_MAX_FACE_DEGREE + 1, MAX_HALVINGS = 60, LEAF_CURVES = 4, AREA_STEPS = 8, MOST_WEIGHT_RATIO = 16 };

static pr_control *controls_of(const pr_trim_list *list, size_t curve)
{
    return &list->controls.items[list->curves.items[curve].first];
}

pr_face_curve pr_trim_curve_at(const pr_trim_list *list, size_t curve)
{
    pr_face_curve copy = {.degree = list->curves.items[curve].degree};
    memcpy(copy.controls, controls_of(list, curve), (size_t)(copy.degree + 1) * sizeof(pr_control));
    return copy;
}

bool pr_begin_trim(pr_trim_list *list)
{
    list->loop_start = list->curves.count;
    return PR_PUSH(&list->trims, (pr_trim){.first_curve = (uint32_t)list->curves.count});
}

static bool append_curve(pr_trim_list *list, const pr_face_curve *curve, pr_uv margin, pr_edge_role role)
{
    const pr_trim_curve added = {(uint32_t)list->controls.count, (uint8_t)curve->degree, role != PR_NO_EDGE,
                                 role == PR_REPEATED_EDGE, margin};
    return PR_APPEND(&list->controls, curve->controls, (size_t)curve->degree + 1) && PR_PUSH(&list->curves, added);
}

/* Ends the loop so far at `point`. A gap of a rounding is closed by moving its last control point. */
static bool close_gap(pr_trim_list *list, pr_vec3 point)
{
    if (list->curves.count == list->loop_start)
        return true;
    const pr_uv margin = list->curves.items[list->curves.count - 1].margin;
    pr_control *end = &list->controls.items[list->controls.count - 1];
    if (fabs(end->point.x - point.x) > margin.u / 16 || fabs(end->point.y - point.y) > margin.v / 16)
        return append_curve(list, &(pr_face_curve){1, {{end->point, 1}, {point, 1}}}, margin, PR_NO_EDGE);
    end->point = point;
    return true;
}

/* A curve with very uneven weights covers most of its length in a sliver of its parameter, which samples and
 * quadrature would miss. Halving evens them out. */
bool pr_add_trim_curve(pr_trim_list *list, const pr_face_curve *curve, pr_uv margin, pr_edge_role role)
{
    double least = INFINITY, greatest = 0;
    for (int i = 0; i <= curve->degree; i++)
        least = pr_min(least, curve->controls[i].weight), greatest = pr_max(greatest, curve->controls[i].weight);
    if (greatest <= MOST_WEIGHT_RATIO * least)
        return close_gap(list, curve->controls[0].point) && append_curve(list, curve, margin, role);
    pr_face_curve first = {.degree = curve->degree}, second = first;
    pr_halve_curve(curve->controls, curve->degree, first.controls, second.controls);
    return pr_add_trim_curve(list, &first, margin, role) && pr_add_trim_curve(list, &second, margin, role);
}

/* Twice the area inside the loop being added, if it runs anticlockwise; near enough to tell its sense. */
static double loop_area(const pr_trim_list *list)
{
    const pr_vec3 start = controls_of(list, list->loop_start)->point;
    pr_vec3 last = {0, 0, 0};
    double area = 0;
    for (size_t i = list->loop_start; i < list->curves.count; i++) {
        const pr_face_curve curve = pr_trim_curve_at(list, i);
        const int steps = curve.degree == 1 ? 1 : AREA_STEPS * curve.degree;
        for (int k = 1; k <= steps; k++) {
            const pr_vec3 next = pr_sub(pr_face_curve_point(&curve, (double)k / steps), start);
            area += pr_cross(last, next).z, last = next;
        }
    }
    return area;
}

static void reverse_loop(pr_trim_list *list)
{
    pr_trim_curve *curves = list->curves.items;
    const uint32_t first = curves[list->loop_start].first, last = (uint32_t)list->controls.count - 1;
    for (pr_control *a = &list->controls.items[first], *b = &list->controls.items[last]; a < b; a++, b--) {
        const pr_control kept = *a;
        *a = *b, *b = kept;
    }
    for (size_t i = list->loop_start; i < list->curves.count; i++)
        curves[i].first = first + last - (curves[i].first + curves[i].degree);
    for (size_t i = list->loop_start, j = list->curves.count - 1; i < j; i++, j--) {
        const pr_trim_curve kept = curves[i];
        curves[i] = curves[j], curves[j] = kept;
    }
}

bool pr_end_trim_loop(pr_trim_list *list, bool is_hole)
{
    if (list->curves.count == list->loop_start)
        return true;
    if (!close_gap(list, controls_of(list, list->loop_start)->point))
        return false;
    if ((loop_area(list) < 0) != is_hole)
        reverse_loop(list);
    pr_trim *trim = &list->trims.items[list->trims.count - 1];
    trim->curve_count = (uint32_t)list->curves.count - trim->first_curve;
    list->loop_start = list->curves.count;
    return true;
}

pr_box pr_trim_box(const pr_control *controls, int degree, pr_uv margin)
{
    pr_box box = {controls->point, controls->point};
    for (int i = 1; i <= degree; i++)
        box = pr_box_include(box, controls[i].point);
    const pr_vec3 pad = {margin.u, margin.v, 0};
    return (pr_box){pr_sub(box.min, pad), pr_add(box.max, pad)};
}

typedef struct {
    const pr_trim_list *list;
    uint32_t first_curve;
} trim_curves;

static pr_box curve_box(const void *context, size_t item)
{
    const trim_curves *of = context;
    const pr_trim_curve *curve = &of->list->curves.items[of->first_curve + item];
    return pr_trim_box(&of->list->controls.items[curve->first], curve->degree, curve->margin);
}

bool pr_index_trims(const pr_trim_list *list, pr_trim_list *indexed)
{
    *indexed =
        (pr_trim_list){.tolerance = list->tolerance, .is_closed = list->is_closed, .shell_count = list->shell_count};
    if (!PR_APPEND(&indexed->curves, list->curves.items, list->curves.count) ||
        !PR_APPEND(&indexed->controls, list->controls.items, list->controls.count) ||
        !PR_RESERVE(&indexed->trims, list->trims.count))
        return false;
    for (size_t i = 0; i < list->trims.count; i++) {
        pr_trim *trim = &indexed->trims.items[indexed->trims.count++];
        *trim = list->trims.items[i];
        if (!pr_tree_over(trim->curve_count, curve_box, &(trim_curves){list, trim->first_curve}, LEAF_CURVES, 1,
                          &trim->tree))
            return false;
    }
    return true;
}

void pr_trim_list_free(pr_trim_list *list)
{
    for (size_t i = 0; i < list->trims.count; i++)
        pr_tree_free(&list->trims.items[i].tree);
    free(list->trims.items);
    free(list->curves.items);
    free(list->controls.items);
    *list = (pr_trim_list){0};
}

void pr_halve_curve(const pr_control *controls, int degree, pr_control *first, pr_control *second)
{
    memcpy(second, controls, (size_t)(degree + 1) * sizeof *controls);
    for (int round = 0; round <= degree; round++) {
        first[round] = second[0];
        for (int i = 0; i < degree - round; i++)
            second[i] = pr_control_mix(second[i], second[i + 1], 0.5);
    }
}

/* A point is inside if the half line from it toward greater a crosses the loops an odd number of times. */
typedef struct {
    trim_curves of;
    pr_uv point, most_margin;
    bool inside;
} crossing_count;

/* Whether chord x (control point - from) is above `limit` for every control point, or below -limit for every one. */
static bool is_clear_of_line(const pr_control *controls, int degree, pr_vec3 from, pr_vec3 chord, double limit)
{
    double low = INFINITY, high = -INFINITY;
    for (int i = 0; i <= degree; i++) {
        const double height = pr_cross(chord, pr_sub(controls[i].point, from)).z;
        low = pr_min(low, height), high = pr_max(high, height);
    }
    return low > limit || high < -limit;
}

/* A curve that is wholly past the point crosses oddly if its ends lie on opposite sides of the line. One that is clear
 * of the point, seen along its chord, crosses as the chord does. Any other is halved, until it is as small as its
 * margin. Returns true if the point is on the border. */
static bool count_crossings(crossing_count *count, const pr_control *controls, int degree, pr_uv margin, int halvings)
{
    const pr_box box = pr_trim_box(controls, degree, margin);
    const pr_uv point = count->point;
    if (point.v < box.min.y || point.v > box.max.y || point.u > box.max.x)
        return false;
    const pr_vec3 start = controls[0].point, end = controls[degree].point;
    const bool straddles = (start.y > point.v) != (end.y > point.v);
    if (point.u < box.min.x) {
        count->inside ^= straddles;
        return false;
    }
    const pr_vec3 from = {point.u, point.v, 0}, chord = pr_sub(end, start);
    if (is_clear_of_line(controls, degree, from, chord, fabs(chord.x) * margin.v + fabs(chord.y) * margin.u)) {
        count->inside ^= straddles && (pr_cross(chord, pr_sub(start, from)).z < 0) == (chord.y > 0);
        return false;
    }
    /* In a box that is thin either way, the curve passes near every point between its ends. */
    if (box.max.x - box.min.x <= 2.25 * margin.u || box.max.y - box.min.y <= 2.25 * margin.v) {
        const bool is_between =
            fabs(point.u - 0.5 * (start.x + end.x)) <= 0.5 * fabs(end.x - start.x) + 1.25 * margin.u &&
            fabs(point.v - 0.5 * (start.y + end.y)) <= 0.5 * fabs(end.y - start.y) + 1.25 * margin.v;
        if (is_between)
            return true;
    }
    if (halvings == MAX_HALVINGS)
        return true;
    pr_control first[MAX_ORDER], second[MAX_ORDER];
    pr_halve_curve(controls, degree, first, second);
    return count_crossings(count, first, degree, margin, halvings + 1) ||
           count_crossings(count, second, degree, margin, halvings + 1);
}

static pr_uv narrowed_margin(const pr_trim_curve *curve, pr_uv most)
{
    return (pr_uv){pr_min(curve->margin.u, most.u), pr_min(curve->margin.v, most.v)};
}

static bool count_curve(void *context, uint32_t item)
{
    crossing_count *count = context;
    const pr_trim_list *list = count->of.list;
    const pr_trim_curve *curve = &list->curves.items[count->of.first_curve + item];
    return count_crossings(count, &list->controls.items[curve->first], curve->degree,
                           narrowed_margin(curve, count->most_margin), 0);
}

pr_trim_side pr_side_of_narrowed_trim(const pr_trim_list *list, uint32_t trim, pr_uv point, pr_uv most_margin)
{
    const pr_trim *own = &list->trims.items[trim];
    crossing_count count = {{list, own->first_curve}, point, most_margin, false};
    if (pr_tree_visit_box(&own->tree, (pr_box){{point.u, point.v, 0}, {INFINITY, point.v, 0}}, count_curve, &count))
        return PR_ON_TRIM;
    return count.inside ? PR_INSIDE_TRIM : PR_OUTSIDE_TRIM;
}

typedef struct {
    trim_curves of;
    pr_strip strip;
    pr_box box; /* round the strip */
    pr_uv most_margin;
} strip_search;

static bool may_touch_strip(const strip_search *s, const pr_control *controls, int degree, pr_uv margin, int halvings)
{
    const pr_box box = pr_trim_box(controls, degree, margin);
    const pr_vec3 chord = pr_sub(s->strip.to, s->strip.from);
    const double limit = fabs(pr_cross(chord, s->strip.stray).z) + fabs(chord.x) * margin.v + fabs(chord.y) * margin.u;
    if (is_clear_of_line(controls, degree, s->strip.from, chord, limit) || !pr_boxes_overlap(&box, &s->box))
        return false;
    if (halvings == MAX_HALVINGS ||
        2 * pr_box_diagonal(pr_trim_box(controls, degree, (pr_uv){0, 0})) <= pr_box_diagonal(s->box))
        return true;
    pr_control first[MAX_ORDER], second[MAX_ORDER];
    pr_halve_curve(controls, degree, first, second);
    return may_touch_strip(s, first, degree, margin, halvings + 1) ||
           may_touch_strip(s, second, degree, margin, halvings + 1);
}

static bool curve_may_touch_strip(void *context, uint32_t item)
{
    const strip_search *s = context;
    const pr_trim_curve *curve = &s->of.list->curves.items[s->of.first_curve + item];
    return may_touch_strip(s, &s->of.list->controls.items[curve->first], curve->degree,
                           narrowed_margin(curve, s->most_margin), 0);
}

bool pr_loops_may_touch(const pr_trim_list *list, uint32_t trim, pr_strip strip, pr_uv most_margin)
{
    const pr_trim *own = &list->trims.items[trim];
    const pr_control ends[2] = {{strip.from, 1}, {strip.to, 1}};
    const pr_box box = pr_trim_box(ends, 1, (pr_uv){fabs(strip.stray.x), fabs(strip.stray.y)});
    return pr_tree_visit_box(&own->tree, box, curve_may_touch_strip,
                             &(strip_search){{list, own->first_curve}, strip, box, most_margin});
}
