#include "renderer/transport/manifold.h"

#include "renderer/material/microfacets.h"

enum { MOST_CROSSINGS = 12, MOST_REFLECTIONS = 2, MOST_SHOTS = 16 };

/* A walk has arrived once it misses by less than this angle, and its next step would be as small. An emitter needs
 * more care, since a ray that passes beside it would reach its far side. */
static const double TOLERANCE = 5e-4, EMITTER_TOLERANCE = 1e-5;

/* On the edge of a caustic, a light with no size is focused without limit, as no real one is. What a caustic lights in
 * turn would be all sparkle, so a path that has been diffused sees it far less bright. */
static const double GREATEST_GAIN = 1e4, GREATEST_DIFFUSED_GAIN = 8;

/* False if the receiver takes no light from that direction. */
static bool shoot(pr_walk *walk)
{
    const pr_receiver *receiver = walk->receiver;
    const bool is_beyond = !(pr_dot(walk->direction, receiver->facing) > 0);
    const double offset = is_beyond ? -receiver->error : receiver->error;
    walk->ray = (pr_ray){pr_add_scaled(receiver->position, receiver->facing, offset), walk->direction, 0, INFINITY};
    walk->slopes[0].origin = walk->slopes[1].origin = pr_vec(0, 0, 0);
    pr_complete_basis(walk->direction, &walk->slopes[0].direction, &walk->slopes[1].direction);
    walk->inside = receiver->sides[is_beyond];
    walk->transmittance = pr_grey(1);
    walk->crossings = walk->reflections = 0;
    return !is_beyond || receiver->transmits;
}

static bool halve_step(pr_walk *walk)
{
    walk->step = pr_scale(walk->step, 0.5);
    return ++walk->halvings <= walk->limits.halvings;
}

/* Shoots from the base, by the step or, where that would miss the glass, by part of it. */
static bool take_step(const pr_renderer *renderer, pr_walk *walk)
{
    do {
        walk->direction = pr_normalize(pr_add(walk->base, walk->step));
        if (shoot(walk) && pr_ray_meets_box(&walk->ray, renderer->prepared->media.box))
            return ++walk->shots < MOST_SHOTS;
    } while (halve_step(walk));
    return false;
}

/* After a shot that went wrong. */
static bool step_back(const pr_renderer *renderer, pr_walk *walk)
{
    return walk->base_miss < INFINITY && halve_step(walk) && take_step(renderer, walk);
}

void pr_add_walk(pr_manifold *manifold, const pr_receiver *receiver, const pr_light_point *light, pr_vec3 direction,
                 pr_walk_limits limits)
{
    pr_walk *walk = &manifold->walks[manifold->walk_count++];
    walk->receiver = receiver;
    walk->light = light;
    walk->limits = limits;
    walk->step = pr_vec(0, 0, 0);
    walk->direction = direction;
    walk->base_miss = INFINITY;
    walk->shots = walk->halvings = 0;
    walk->has_arrived = walk->has_failed = false;
}

/* The normal that the vertex would have at another point of its patch. */
static pr_vec3 normal_at(const pr_renderer *renderer, const pr_ray *ray, const pr_intersection *hit,
                         const pr_vertex *vertex)
{
    if (vertex->tilt > 0 && !pr_equal(vertex->normal, vertex->facing)) {
        pr_vertex other;
        pr_vertex_at(renderer, ray, hit, &other);
        return other.normal;
    }
    const pr_surface_point point =
        pr_geometry_point(renderer->prepared->geometry, hit->object, hit->patch, hit->u, hit->v);
    const pr_vec3 normal = pr_normalize(pr_cross(point.du, point.dv));
    return pr_scale(normal, copysign(1, pr_dot(normal, vertex->facing)));
}

/* How the normal turns as the point moves by each of `moves`. Its derivatives are differences, taken into the patch. */
static void find_turns(const pr_renderer *renderer, const pr_ray *ray, const pr_intersection *hit,
                       const pr_vertex *vertex, const pr_vec3 moves[2], pr_vec3 turns[2])
{
    const pr_vec3 du = vertex->point.du, dv = vertex->point.dv;
    const pr_vec3 across = pr_cross(du, dv), unit = pr_normalize(across);
    const double area = pr_dot(across, unit);
    turns[0] = turns[1] = pr_vec(0, 0, 0);
    if (hit->kind != PR_ON_PATCH || !(area > 0))
        return;
    const bool is_true = pr_equal(vertex->normal, vertex->facing) || vertex->tilt == 0;
    const pr_vec3 own = is_true ? pr_scale(unit, copysign(1, pr_dot(unit, vertex->facing))) : vertex->normal;
    const pr_uv step = {hit->u < 0.4 ? 1e-4 : -1e-4, hit->v < 0.4 ? 1e-4 : -1e-4};
    pr_intersection along_u = *hit, along_v = *hit;
    along_u.u += step.u, along_v.v += step.v;
    const pr_vec3 by_u = pr_scale(pr_sub(normal_at(renderer, ray, &along_u, vertex), own), 1 / step.u);
    const pr_vec3 by_v = pr_scale(pr_sub(normal_at(renderer, ray, &along_v, vertex), own), 1 / step.v);
    for (int k = 0; k < 2; k++)
        turns[k] = pr_add_scaled(pr_scale(by_u, pr_dot(pr_cross(moves[k], dv), unit) / area), by_v,
                                 pr_dot(pr_cross(du, moves[k]), unit) / area);
}

/* With c = -d . n, the new direction is m d + s n. In refraction m = 1 / eta and s = m c - c', where c' is the cosine
 * beyond; in reflection m = 1 and s = 2 c. Returns false if a shading normal sends it to the wrong side. */
static bool bend(const pr_renderer *renderer, pr_walk *walk, const pr_intersection *hit, const pr_vertex *vertex,
                 const pr_crossing *crossing)
{
    const pr_vec3 d = walk->ray.direction, n = vertex->normal;
    pr_vec3 moves[2], turns[2];
    for (int k = 0; k < 2; k++) {
        const pr_vec3 move = pr_add_scaled(walk->slopes[k].origin, walk->slopes[k].direction, hit->t);
        moves[k] = pr_add_scaled(move, d, -pr_dot(move, vertex->facing) / pr_dot(d, vertex->facing));
    }
    find_turns(renderer, &walk->ray, hit, vertex, moves, turns);
    const double c = -pr_dot(d, n), squared = 1 - (1 - c * c) / ((double)crossing->eta * crossing->eta);
    const bool crosses = squared > 0;
    const double m = crosses ? 1.0 / crossing->eta : 1;
    const double s = crosses ? m * c - sqrt(squared) : 2 * c, s_by_c = crosses ? m - m * m * c / sqrt(squared) : 2;
    for (int k = 0; k < 2; k++) {
        const pr_vec3 swing = walk->slopes[k].direction;
        const double dc = -pr_dot(swing, n) - pr_dot(d, turns[k]);
        walk->slopes[k] =
            (pr_ray_slope){moves[k], pr_add_scaled(pr_add_scaled(pr_scale(swing, m), n, s_by_c * dc), turns[k], s)};
    }
    walk->transmittance = pr_absorb(renderer->prepared, walk->inside, hit->t, walk->transmittance);
    if (crosses) {
        const float reflectance = fresnel(vsplat((float)c), vsplat(crossing->eta)).reflectance[0];
        walk->transmittance = pr_color_scale(pr_color_multiply(walk->transmittance, vertex->color), 1 - reflectance);
        walk->inside = crossing->beyond;
    }
    const double side = crosses ? -1 : 1;
    walk->ray.origin = pr_add_scaled(vertex->point.position, vertex->facing, side * vertex->point.error);
    walk->ray.direction = pr_normalize(pr_add_scaled(pr_scale(d, m), n, s));
    walk->crossings++;
    walk->reflections += !crosses;
    return walk->reflections <= MOST_REFLECTIONS && side * pr_dot(walk->ray.direction, vertex->facing) > 0;
}

/* How the light lies from the start of a walk's ray. */
typedef struct {
    pr_vec3 direction;
    double distance; /* INFINITY for a distant light */
} light_bearing;

static light_bearing bearing_from(pr_vec3 start, const pr_light_point *light)
{
    if (!light->is_local)
        return (light_bearing){light->place, INFINITY};
    const pr_vec3 offset = pr_sub(light->place, start), direction = pr_normalize(offset);
    return (light_bearing){direction, pr_dot(offset, direction)};
}

/* The ray lands a little to one side of the chosen point, and the emitter that is there doesn't hide it. */
static bool is_hidden(const pr_walk *walk, const light_bearing *bearing, double miss, double hit_distance)
{
    if (!walk->light->is_local)
        return hit_distance < INFINITY;
    const pr_vec3 normal = walk->light->normal;
    const double slant = pr_dot(normal, bearing->direction) / pr_dot(normal, walk->ray.direction);
    const double to_light = walk->light->object != PR_NO_OBJECT ? bearing->distance * slant : bearing->distance;
    return hit_distance < to_light * (1 - miss - 1e-7) - walk->light->error;
}

static void arrive(const pr_renderer *renderer, pr_walk *walk, const light_bearing *bearing, double determinant)
{
    const pr_light_point *light = walk->light;
    const double gain = walk->receiver->is_diffused && light->density == 0 ? GREATEST_DIFFUSED_GAIN : GREATEST_GAIN;
    walk->has_arrived = true;
    walk->direction = pr_normalize(pr_add(walk->direction, walk->step));
    walk->spread = pr_max(fabs(determinant), 1 / gain);
    if (!light->is_local)
        return;
    const double straight = bearing_from(walk->receiver->position, light).distance;
    walk->spread = pr_max(fabs(determinant) * bearing->distance * bearing->distance, straight * straight / gain);
    walk->transmittance = pr_absorb(renderer->prepared, walk->inside, bearing->distance, walk->transmittance);
}

/* Limits Newton's step (a, b) along each of the two principal directions of J. Near a caustic, one of those hardly
 * moves the ray, and a long step along it can't be trusted until most of the miss along the other is gone. */
static pr_uv limited_step(const pr_vec3 columns[2], pr_uv step, double longest)
{
    const double aa = pr_dot(columns[0], columns[0]), bb = pr_dot(columns[1], columns[1]);
    const double half_gap = (aa - bb) / 2, ab = pr_dot(columns[0], columns[1]),
                 root = sqrt(half_gap * half_gap + ab * ab);
    const double cosine = root > 0 ? sqrt(pr_clamp(0.5 + 0.5 * half_gap / root, 0, 1)) : 1;
    const double sine = copysign(sqrt(1 - cosine * cosine), ab);
    const double stiff_square = (aa + bb) / 2 + root, soft_square = (aa + bb) / 2 - root;
    const double stiff = step.u * cosine + step.v * sine, soft = step.v * cosine - step.u * sine;
    const bool waits = stiff_square > 9 * soft_square && fabs(soft) > 0.1 * longest &&
                       stiff * stiff * stiff_square > soft * soft * soft_square;
    const double along = pr_clamp(stiff, -longest, longest), across = waits ? 0 : pr_clamp(soft, -longest, longest);
    return (pr_uv){along * cosine - across * sine, along * sine + across * cosine};
}

/* The ray is the shot's last. It misses the light by an angle r, and turning the first direction by (a, b) changes
 * that by a J0 + b J1. Returns whether there is another shot. */
static bool correct(const pr_renderer *renderer, pr_walk *walk, const light_bearing *bearing, double hit_distance)
{
    const pr_vec3 d = walk->ray.direction;
    const double cosine = pr_dot(bearing->direction, d);
    const pr_vec3 aside = pr_add_scaled(bearing->direction, d, -cosine);
    const double sine = sqrt(pr_dot(aside, aside)), miss = sine < 1e-3 && cosine > 0 ? sine : atan2(sine, cosine);
    /* Where the ways nearly form a ring, as round the axis of a ball, a step along it must be let miss by more. */
    if (walk->crossings == 0 || !(miss < walk->base_miss + 0.3 * sqrt(pr_dot(walk->step, walk->step))))
        return step_back(renderer, walk);
    const pr_vec3 r = pr_scale(aside, sine > 0 ? miss / sine : 0);
    pr_vec3 columns[2], first, second;
    for (int k = 0; k < 2; k++)
        columns[k] = pr_add_scaled(walk->slopes[k].direction, walk->slopes[k].origin, 1 / bearing->distance);
    const double determinant = pr_dot(pr_cross(columns[0], columns[1]), d);
    pr_complete_basis(walk->direction, &first, &second);
    const pr_uv full = {pr_dot(pr_cross(r, columns[1]), d) / determinant,
                        pr_dot(pr_cross(columns[0], r), d) / determinant};
    const pr_uv step = limited_step(columns, full, walk->limits.longest_step);
    const double length = sqrt(full.u * full.u + full.v * full.v);
    walk->step = pr_add_scaled(pr_scale(first, step.u), second, step.v);
    if (!(length < INFINITY))
        return false;
    if (miss < (walk->light->object == PR_NO_OBJECT ? TOLERANCE : EMITTER_TOLERANCE) &&
        length < TOLERANCE * pr_min(20 * walk->limits.longest_step, 1)) {
        if (!is_hidden(walk, bearing, miss, hit_distance))
            arrive(renderer, walk, bearing, determinant);
        return false;
    }
    walk->base = walk->direction;
    walk->base_miss = miss;
    return take_step(renderer, walk);
}

/* Takes a walk past the hit of its ray. Returns whether it has another ray. */
static bool advance(const pr_renderer *renderer, pr_contact_finder *finder, pr_walk *walk, pr_intersection *hit)
{
    const light_bearing bearing = bearing_from(walk->ray.origin, walk->light);
    const bool passes_light = bearing.distance < hit->t && pr_dot(bearing.direction, walk->ray.direction) > 0.7;
    if (hit->object == PR_NO_OBJECT || passes_light || !pr_is_glass_object(&renderer->prepared->media, hit->object))
        return correct(renderer, walk, &bearing, hit->t);
    pr_vertex vertex;
    pr_crossing crossing;
    pr_vertex_at(renderer, &walk->ray, hit, &vertex);
    if (!pr_cross_glass(renderer, finder, walk->inside, hit, &vertex, &crossing))
        return correct(renderer, walk, &bearing, hit->t);
    const unsigned depth = walk->receiver->depth + walk->crossings + 1;
    if (!pr_crosses_smoothly(&vertex, &crossing) || hit->kind == PR_ON_LEVEL_SET || walk->crossings == MOST_CROSSINGS ||
        depth >= renderer->settings.image.max_depth)
        return step_back(renderer, walk);
    pr_avoid_traps(&vertex, walk->ray.direction, depth);
    return bend(renderer, walk, hit, &vertex, &crossing) || step_back(renderer, walk);
}

/* Whether a walk that has just taken a step is headed where another has come nearer. Walks to one light are neighbours.
 */
static bool follows_another(const pr_manifold *manifold, const pr_walk *walk)
{
    const pr_walk *other = walk;
    while (other > manifold->walks && other[-1].light == walk->light)
        other--;
    const double nearness = 0.1 * pr_dot(walk->step, walk->step);
    for (; other < manifold->walks + manifold->walk_count && other->light == walk->light; other++) {
        const pr_vec3 gap = pr_sub(other->direction, walk->direction);
        if (!other->has_failed && other->base_miss < walk->base_miss && pr_dot(gap, gap) < nearness)
            return true;
    }
    return false;
}

void pr_run_walks(const pr_renderer *renderer, pr_manifold *manifold)
{
    size_t count = 0;
    for (size_t i = 0; i < manifold->walk_count; i++) {
        manifold->open[count] = (uint16_t)i;
        count += shoot(&manifold->walks[i]);
    }
    while (count > 0) {
        for (size_t i = 0; i < count; i++)
            manifold->rays[i] = manifold->walks[manifold->open[i]].ray;
        pr_cutaway_trace(renderer->prepared->cutaway, manifold->rays, count, manifold->hits);
        manifold->ray_count += count;
        pr_contact_finder finder;
        pr_start_contacts(&finder, renderer->prepared, manifold->rays, manifold->hits, count);
        size_t left = 0;
        for (size_t i = 0; i < count; i++) {
            pr_walk *walk = &manifold->walks[manifold->open[i]];
            const bool goes_on = advance(renderer, &finder, walk, &manifold->hits[i]) &&
                                 !(walk->limits.gives_way && walk->crossings == 0 && follows_another(manifold, walk));
            walk->has_failed = !goes_on && !walk->has_arrived;
            manifold->open[left] = manifold->open[i];
            left += goes_on;
        }
        count = left;
    }
}
