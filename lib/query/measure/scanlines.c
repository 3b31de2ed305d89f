/* Along each line of constant v, samples and bisection find where the exposure changes. Adaptive Simpson's rule then
 * sums the lines. */
#include "lib/query/measure/measure.h"

#include "lib/query/curves/exposure.h"
#include "lib/query/solid/solids.h"

enum { SAMPLES = 47, BISECTIONS = 20, MOST_CHANGES = 3, STRIPS = 16, MOST_HALVINGS = 12 };

static const double accuracy = 1e-6; /* of the patch's area, for each strip */
static const double inset = 1e-7;    /* on a patch's very edge, other surfaces may pass */

/* A path that stays where it is, so that its border integral is the integral by u up to there. */
static pr_uv at_rest(const void *point, double s, pr_uv *at)
{
    (void)s;
    *at = *(const pr_uv *)point;
    return (pr_uv){0, 1};
}

/* Within the tolerance of a crossing, both surfaces are exposed. That band lies evenly about it, so it counts half. */
static double weight_at(const pr_placed_patch *placed, pr_uv at)
{
    const int exposure = pr_exposure(placed, NULL, at);
    if (exposure == 0)
        return 0;
    pr_intersection hit = {.u = at.u,
                           .v = at.v,
                           .normal = pr_face_normal(&placed->net.face, at),
                           .object = placed->id.object,
                           .patch = placed->id.patch};
    bool is_doubtful = false;
    pr_solid_keeps_hit(placed->geometry, &hit, &is_doubtful);
    return is_doubtful ? 0.5 * exposure : exposure;
}

static pr_content add_change(pr_content sum, const pr_face *face, pr_uv at, double before, double after)
{
    const pr_content up_to = pr_border_content(face, at_rest, &at);
    return (pr_content){sum.area + (fabs(before) - fabs(after)) * up_to.area,
                        sum.volume + (before - after) * up_to.volume};
}

static pr_content line_content(const pr_placed_patch *placed, double v)
{
    v = pr_clamp(v, inset, 1 - inset);
    double low = inset, weight = weight_at(placed, (pr_uv){low, v});
    pr_content sum = add_change((pr_content){0}, &placed->net.face, (pr_uv){0, v}, 0, weight);
    for (int i = 1; i <= SAMPLES; i++) {
        const double u = pr_min((double)i / SAMPLES, 1 - inset), next = weight_at(placed, (pr_uv){u, v});
        for (int changes = 1; weight != next; changes++) {
            double high = u;
            for (int step = 0; step < BISECTIONS; step++)
                *(weight_at(placed, (pr_uv){0.5 * (low + high), v}) == weight ? &low : &high) = 0.5 * (low + high);
            const double after = changes < MOST_CHANGES ? weight_at(placed, (pr_uv){high, v}) : next;
            sum = add_change(sum, &placed->net.face, (pr_uv){high, v}, weight, after);
            low = high, weight = after;
        }
        low = u;
    }
    return add_change(sum, &placed->net.face, (pr_uv){1, v}, weight, 0);
}

static pr_content simpson(pr_content start, pr_content middle, pr_content end, double width)
{
    return pr_content_add((pr_content){0}, pr_content_add(pr_content_add(start, end, 1), middle, 4), width / 6);
}

/* `lines` are at the strip's start, middle and end. */
static pr_content strip_content(const pr_placed_patch *placed, double from, double width, const pr_content lines[3],
                                double slack, int halvings)
{
    const pr_content finer[5] = {lines[0], line_content(placed, from + width / 4), lines[1],
                                 line_content(placed, from + 3 * width / 4), lines[2]};
    const pr_content sum = pr_content_add(simpson(finer[0], finer[1], finer[2], width / 2),
                                          simpson(finer[2], finer[3], finer[4], width / 2), 1);
    if (halvings == MOST_HALVINGS || !(fabs(sum.area - simpson(lines[0], lines[1], lines[2], width).area) > slack))
        return sum;
    return pr_content_add(strip_content(placed, from, width / 2, &finer[0], slack, halvings + 1),
                          strip_content(placed, from + width / 2, width / 2, &finer[2], slack, halvings + 1), 1);
}

pr_content pr_scanned_content(const pr_placed_patch *placed)
{
    const double slack = accuracy * pr_face_content(&placed->net.face).area, width = 1.0 / STRIPS;
    pr_content sum = {0}, lines[3] = {[2] = line_content(placed, 0)};
    for (int i = 0; i < STRIPS; i++) {
        lines[0] = lines[2];
        lines[1] = line_content(placed, (i + 0.5) * width);
        lines[2] = line_content(placed, (i + 1) * width);
        sum = pr_content_add(sum, strip_content(placed, i * width, width, lines, slack, 0), 1);
    }
    return sum;
}
