#include "scene/flow/sites.h"

#include "lib/base/box.h"
#include "lib/base/transform.h"
#include "scene/skin/trims.h"

/* Bounds the time that is spent on a domain that fills little of its box. */
static const double MOST_TRIALS = 4e6;

bool pr_site_at(const pr_flow_domain *domain, const pr_flow_location *location, pr_flow_site *site)
{
    pr_flow_cell cell;
    pr_flow_sample sample;
    pr_flow_cell_load(domain, location, &cell);
    if (!pr_flow_sample_at(&cell, location->point.xi, &sample) || !pr_domain_keeps(domain, sample.position))
        return false;
    *site = (pr_flow_site){domain, *location, sample.position, sample.vector, sample.tangent, sample.normal};
    return true;
}

/* A grid over a domain's box, or over its shadow in the plane. */
typedef struct {
    pr_vec3 centre, axes[3];
    double sides[3], counts[3];
} site_grid;

static site_grid grid_over(const pr_flow_domain *domain, double spacing)
{
    site_grid grid = {.centre = pr_box_centre(domain->box), .axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    if (domain->kind == PR_DOMAIN_PLANE) { /* its rows are level */
        const pr_vec3 normal = domain->plane.normal;
        grid.axes[0] = pr_normalize(pr_cross(normal, fabs(normal.z) < 0.99 ? grid.axes[2] : grid.axes[1]));
        grid.axes[1] = pr_cross(normal, grid.axes[0]);
        grid.axes[2] = pr_vec(0, 0, 0);
        grid.centre = pr_add_scaled(grid.centre, normal, pr_dot(normal, pr_sub(domain->plane.point, grid.centre)));
    }
    for (int i = 0; i < 3; i++) {
        grid.sides[i] = pr_dot(pr_abs(grid.axes[i]), pr_sub(domain->box.max, domain->box.min));
        grid.counts[i] = pr_max(round(grid.sides[i] / spacing), 1);
    }
    return grid;
}

static double grid_size(const site_grid *grid)
{
    return grid->counts[0] * grid->counts[1] * grid->counts[2];
}

static bool add_grid(const pr_flow_domain *domain, pr_flow_sites *sites)
{
    const site_grid grid = grid_over(domain, sites->spacing);
    for (size_t i = 0, count = (size_t)grid_size(&grid); i < count; i++) {
        pr_vec3 point = grid.centre;
        for (size_t axis = 0, rest = i; axis < 3; rest /= (size_t)grid.counts[axis++]) {
            const double place = ((double)(rest % (size_t)grid.counts[axis]) + 0.5) / grid.counts[axis] - 0.5;
            point = pr_add_scaled(point, grid.axes[axis], place * grid.sides[axis]);
        }
        pr_flow_location location;
        pr_flow_site site;
        if (pr_domain_keeps(domain, point) && pr_flow_locate(domain, point, point, 0, &location) &&
            pr_site_at(domain, &location, &site) && !PR_PUSH(&sites->list, site))
            return false;
    }
    return true;
}

/* By the midpoint rule, which is enough to share sites out. */
static double patch_area(const pr_flow_domain *domain, size_t index)
{
    const pr_bezier patch = pr_mesh_patch(domain->mesh, index);
    const pr_uv centre = pr_domain_centre(patch.kind);
    const pr_jet jet = pr_patch_jet(&patch, centre.u, centre.v);
    const pr_vec3 du = pr_transform_vector(&domain->transform, jet.du),
                  dv = pr_transform_vector(&domain->transform, jet.dv);
    return pr_speed_of(pr_cross(du, dv)) * (patch.kind == PR_TRIANGLE ? 0.5 : 1);
}

/* One for each `share` of the area. Within a patch they follow Roberts's sequence. */
static bool add_by_area(const pr_flow_domain *domain, double share, pr_flow_sites *sites)
{
    double area = 0.5 * share, number = 0;
    for (uint32_t patch = 0; patch < domain->mesh->patch_count; patch++)
        for (area += patch_area(domain, patch); area >= share && number < MOST_TRIALS; area -= share) {
            number++;
            pr_uv at = {fmod(0.5 + number * 0.7548776662466927, 1), fmod(0.5 + number * 0.5698402909980532, 1)};
            if (pr_domain_margin(domain->mesh->patches[patch].kind, at.u, at.v) < 0)
                at = (pr_uv){1 - at.u, 1 - at.v};
            pr_flow_location location;
            pr_flow_site site;
            if (pr_flow_locate_on_patch(domain, patch, at, &location) && pr_site_at(domain, &location, &site) &&
                !PR_PUSH(&sites->list, site))
                return false;
        }
    return true;
}

/* Keeps `count` of the sites from `first` on, taking each time the one that is furthest from those taken. */
static bool keep_furthest(pr_flow_sites *sites, size_t first, size_t count)
{
    const size_t total = sites->list.count - first;
    double *gaps = pr_allocate(total, sizeof *gaps);
    if (!gaps)
        return false;
    for (size_t taken = 0; taken + 1 < count; taken++) {
        pr_flow_site *list = sites->list.items + first;
        size_t furthest = taken + 1;
        for (size_t i = taken + 1; i < total; i++) {
            const pr_vec3 offset = pr_sub(list[i].position, list[taken].position);
            gaps[i] = pr_min(taken > 0 ? gaps[i] : INFINITY, pr_dot(offset, offset));
            furthest = gaps[i] > gaps[furthest] ? i : furthest;
        }
        const pr_flow_site site = list[furthest];
        list[furthest] = list[taken + 1];
        gaps[furthest] = gaps[taken + 1];
        list[taken + 1] = site;
    }
    sites->list.count = first + count;
    free(gaps);
    return true;
}

static bool add_on_surface(const pr_flow_domain *domain, bool keep_apart, pr_flow_sites *sites)
{
    const size_t first = sites->list.count, choices = keep_apart ? 12 : 1;
    return add_by_area(domain, sites->spacing * sites->spacing / (double)choices, sites) &&
           (!keep_apart || keep_furthest(sites, first, (sites->list.count - first + choices / 2) / choices));
}

/* How many points are tried at a spacing. */
static double count_trials(const pr_flow_domains *domains, int dimension, double surface_area, double spacing)
{
    double trials = surface_area / (spacing * spacing);
    for (const pr_flow_domain *domain = domains->items; domain < domains->items + domains->count; domain++)
        if (pr_domain_dimension(domain) == dimension && domain->kind != PR_DOMAIN_SURFACE) {
            const site_grid grid = grid_over(domain, spacing);
            trials += grid_size(&grid);
        }
    return trials;
}

static bool add_all(const pr_flow_domains *domains, int dimension, bool keep_apart, pr_flow_sites *sites)
{
    sites->list.count = 0;
    bool done = true;
    for (const pr_flow_domain *domain = domains->items; domain < domains->items + domains->count && done; domain++)
        if (pr_domain_dimension(domain) == dimension)
            done =
                domain->kind == PR_DOMAIN_SURFACE ? add_on_surface(domain, keep_apart, sites) : add_grid(domain, sites);
    return done;
}

/* A grid fits its box, so its rows may be closer than the spacing that it was given. */
static double closest_rows(const pr_flow_domains *domains, int dimension, double spacing)
{
    double closest = spacing;
    for (const pr_flow_domain *domain = domains->items; domain < domains->items + domains->count; domain++) {
        if (pr_domain_dimension(domain) != dimension || domain->kind == PR_DOMAIN_SURFACE)
            continue;
        const site_grid grid = grid_over(domain, spacing);
        for (int i = 0; i < 3; i++)
            closest = grid.counts[i] > 1 ? pr_min(grid.sides[i] / grid.counts[i], closest) : closest;
    }
    return closest;
}

/* Each round tells what share of the points that are tried become sites, and so how many the next must try. */
bool pr_spread_sites(const pr_flow_domains *domains, int dimension, size_t count, bool keep_apart, pr_flow_sites *sites)
{
    *sites = (pr_flow_sites){0};
    double size = 0, area = 0;
    for (const pr_flow_domain *domain = domains->items; domain < domains->items + domains->count; domain++) {
        size = pr_domain_dimension(domain) == dimension ? pr_max(size, pr_box_diagonal(domain->box)) : size;
        for (size_t i = 0; dimension == 2 && domain->kind == PR_DOMAIN_SURFACE && i < domain->mesh->patch_count; i++)
            area += patch_area(domain, i);
    }
    double wanted = (double)count;
    for (int round = 0; round < 8 && size > 0; round++) {
        sites->spacing = 2 * size;
        while (count_trials(domains, dimension, area, sites->spacing) < 0.97 * wanted && sites->spacing > 1e-7 * size)
            sites->spacing *= 0.99;
        if (!add_all(domains, dimension, keep_apart, sites))
            return false;
        const double share = (double)sites->list.count / (double)count;
        if (fabs(share - 1) < (keep_apart ? 0.1 : 0.3) || (share < 1 && wanted == MOST_TRIALS))
            break;
        wanted = pr_min(wanted / pr_max(share, 1.0 / 16), MOST_TRIALS);
    }
    sites->spacing = closest_rows(domains, dimension, sites->spacing);
    return true;
}
