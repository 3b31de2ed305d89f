#include "scene/flow/arrows.h"

static int compare_speeds(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

/* A tenth of the arrows may be longer than their spacing, so that a narrow peak doesn't shrink all the others. Those
 * that stand out from a surface have more room. */
double pr_fitting_arrow_scale(const pr_flow_sites *sites)
{
    const size_t count = sites->list.count;
    double *speeds = pr_allocate(count, sizeof *speeds);
    if (!speeds)
        return NAN;
    for (size_t i = 0; i < count; i++)
        speeds[i] = pr_max(pr_speed_of(sites->list.items[i].tangent), pr_speed_of(sites->list.items[i].vector) / 2);
    qsort(speeds, count, sizeof *speeds, compare_speeds);
    const double usual = count > 0 ? pr_max(speeds[count * 9 / 10], speeds[count - 1] / 2.5) : 0;
    free(speeds);
    return usual > 1e-200 ? 0.92 * sites->spacing / usual : 0;
}

static bool is_seen_from_behind(const pr_flow_site *site)
{
    const pr_flow_domain *domain = site->domain;
    return !domain->is_cap && site->location.side < 0 && domain->kind != PR_DOMAIN_VOLUME;
}

/* An arrow is centred on its site, and then raised until its tail or its tip is on the surface. A slice or a shell may
 * be seen from either side, so it has the arrow on both, unless that lies in it. */
static pr_status add_arrow(const pr_flow_site *site, pr_vec3 span, double width, pr_glyphs *glyphs, pr_error *error)
{
    const pr_vec3 tail = pr_add_scaled(site->position, span, -0.5);
    const double rise = 0.5 * fabs(pr_dot(span, site->normal));
    if (rise < 0.1 * width)
        return pr_glyphs_add_arrow(glyphs, site, tail, span, width, error);
    if (is_seen_from_behind(site))
        PR_TRY(pr_glyphs_add_arrow(glyphs, site, pr_add_scaled(tail, site->normal, -rise), span, width, error));
    return pr_glyphs_add_arrow(glyphs, site, pr_add_scaled(tail, site->normal, rise), span, width, error);
}

/* A short arrow is stouter than a long one, so that it still shows. */
pr_status pr_add_arrows(const pr_flow_sites *sites, double scale, double least_length, pr_glyphs *glyphs,
                        pr_error *error)
{
    for (const pr_flow_site *site = sites->list.items; site < sites->list.items + sites->list.count; site++) {
        const double length = scale * pr_speed_of(site->vector);
        if (!(length <= 1e4 * sites->spacing))
            return PR_FAIL(error, PR_BAD_INPUT, "at a scale of %g an arrow is %g long, and they are only %g apart",
                           scale, length, sites->spacing);
        const double width = pr_min(0.27 * sqrt(pr_min(length / sites->spacing, 1.5)) * sites->spacing, 0.6 * length);
        if (length > least_length)
            PR_TRY(add_arrow(site, pr_scale(site->vector, scale), width, glyphs, error));
    }
    return PR_OK;
}
