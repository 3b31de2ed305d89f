#include "renderer/transport/glass_shadows.h"

#include "renderer/material/microfacets.h"

/* A ray that crosses more surfaces than this is stopped. */
enum { MOST_CROSSINGS = 64 };

/* Moves the ray's start past the hit. False if it can go no further. An unbent ray has the angle of the thinner side
 * on both, so no reflection is total. */
static bool cross(const pr_renderer *renderer, pr_contact_finder *finder, pr_shadow_walk *walk, pr_ray *ray,
                  pr_intersection *hit)
{
    pr_vertex vertex;
    pr_crossing crossing;
    pr_vertex_at(renderer, ray, hit, &vertex);
    if (!pr_cross_glass(renderer, finder, walk->inside, hit, &vertex, &crossing))
        return false;
    const float cosine = (float)fabs(pr_dot(vertex.normal, ray->direction));
    const float reflectance = fresnel(vsplat(cosine), vsplat(fmaxf(crossing.eta, 1 / crossing.eta))).reflectance[0];
    const pr_color arrived = pr_absorb(renderer->prepared, walk->inside, hit->t, walk->transmittance);
    walk->transmittance = pr_color_scale(pr_color_multiply(arrived, vertex.color), 1 - reflectance);
    walk->inside = crossing.beyond;
    ray->origin = pr_add_scaled(vertex.point.position, vertex.facing, -vertex.point.error);
    return pr_color_max(walk->transmittance) > 0;
}

static size_t start_walks(const pr_media *media, pr_glass_shadows *shadows, const pr_ray *rays, const bool *occluded)
{
    size_t count = 0;
    for (size_t i = 0; i < shadows->count; i++) {
        const pr_ray *ray = &rays[shadows->walks[i].ray];
        if (!occluded[shadows->walks[i].ray] || !pr_ray_meets_box(ray, media->box))
            continue;
        const pr_vec3 direction = pr_normalize(ray->direction);
        shadows->open[count] = (uint16_t)i;
        shadows->rays[count++] = (pr_ray){ray->origin, direction, 0, ray->t_max * pr_dot(direction, ray->direction)};
    }
    return count;
}

/* Each crossing shifts a ray a little to the side, so one that was aimed at an emitter is aimed there again. */
static void aim_again(pr_ray *ray, const pr_ray *original)
{
    if (!(original->t_max < INFINITY))
        return;
    const pr_vec3 rest = pr_sub(pr_add(original->origin, original->direction), ray->origin);
    const bool is_ahead = pr_dot(rest, original->direction) > 0;
    ray->direction = pr_normalize(rest);
    ray->t_max = is_ahead ? original->t_max * pr_dot(ray->direction, rest) : 0;
}

size_t pr_walk_glass_shadows(const pr_renderer *renderer, pr_glass_shadows *shadows, const pr_ray *rays, bool *occluded)
{
    size_t count = start_walks(&renderer->prepared->media, shadows, rays, occluded), traced = 0;
    for (int round = 0; round <= MOST_CROSSINGS && count > 0; round++) {
        pr_cutaway_trace(renderer->prepared->cutaway, shadows->rays, count, shadows->hits);
        traced += count;
        pr_contact_finder finder;
        pr_start_contacts(&finder, renderer->prepared, shadows->rays, shadows->hits, count);
        size_t left = 0;
        for (size_t i = 0; i < count; i++) {
            pr_shadow_walk *walk = &shadows->walks[shadows->open[i]];
            if (shadows->hits[i].object == PR_NO_OBJECT) {
                occluded[walk->ray] = false;
            } else if (cross(renderer, &finder, walk, &shadows->rays[i], &shadows->hits[i])) {
                aim_again(&shadows->rays[i], &rays[walk->ray]);
                shadows->open[left] = shadows->open[i];
                shadows->rays[left++] = shadows->rays[i];
            }
        }
        count = left;
    }
    return traced;
}
