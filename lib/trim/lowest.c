/* It is a local minimum of the face, or lies on a loop. */
#include "lib/trim/lowest.h"

#include "lib/trim/spans.h"

enum { SAMPLES = 8, NARROWINGS = 12 };

typedef struct {
    const pr_face *face;
    const pr_trimmed_patches *trimmed; /* of that face alone */
    pr_vec3 slope;
    pr_minimum *best;
} lowest_search;

static bool is_in_trim(const void *context, pr_uv at)
{
    const pr_trimmed_patches *trimmed = context;
    const pr_chart *chart = &trimmed->patches->chart;
    return pr_side_of_trim(&trimmed->list, chart->trim, pr_chart_parameters(chart, at)) != PR_OUTSIDE_TRIM;
}

/* Lowers `least`, and moves `place`, if the span is lower at t. */
static void try_point(const lowest_search *s, const pr_loop_span *span, double t, pr_minimum *least, double *place)
{
    pr_minimum found;
    pr_loop_point(span, t, &found.at);
    found.value = pr_dot(s->slope, pr_face_jet(s->face, found.at).position);
    if (found.value < least->value)
        *least = found, *place = t;
}

/* Samples the span, and then halves the step about its lowest sample. */
static bool search_span(void *context, const pr_loop_span *span)
{
    const lowest_search *s = context;
    pr_minimum least = {.value = INFINITY};
    double step = (span->to - span->from) / SAMPLES, place = span->from;
    for (int i = 0; i <= SAMPLES; i++)
        try_point(s, span, span->from + i * step, &least, &place);
    for (int i = 0; i < NARROWINGS; i++) {
        const double middle = place;
        step /= 2;
        try_point(s, span, pr_max(middle - step, span->from), &least, &place);
        try_point(s, span, pr_min(middle + step, span->to), &least, &place);
    }
    if (least.value < s->best->value)
        *s->best = least;
    return true;
}

bool pr_lowest_in_trim(const pr_face *face, const pr_trim_list *list, const pr_chart *chart, pr_vec3 slope,
                       pr_minimum *best)
{
    if (chart->trim == PR_UNTRIMMED)
        return pr_face_minimize(face, &(pr_objective){.slope = slope}, best);
    const double before = best->value;
    const pr_trimmed_patches trimmed = {*list, &(pr_trimmed_patch){.chart = *chart, .side = PR_ON_TRIM}, 1};
    pr_visit_loop_spans(&trimmed, 0, search_span, &(lowest_search){face, &trimmed, slope, best});
    pr_face_minimize(face, &(pr_objective){.slope = slope, .accept = is_in_trim, .context = &trimmed}, best);
    return best->value < before;
}
