/* What a ray meets at a surface of glass, and loses within it. Paths, shadow rays and searches for caustics all go by
 * these rules. */
#pragma once

#include "renderer/transport/contacts.h"
#include "renderer/transport/vertex.h"

typedef struct {
    pr_media_list beyond;
    float eta; /* the index beyond over that on the near side */
} pr_crossing;

/* For any hit in a scene with glass, which is one of the finder's, by a ray within `inside`. Returns whether the ray
 * may cross. The vertex's colour is then the tint of that crossing.
 *
 * Surfaces that touch are one boundary, which rays leave clear of them all. An opaque one takes the place of the hit
 * and its vertex; of several glasses, the roughest does. */
bool pr_cross_glass(const pr_renderer *renderer, pr_contact_finder *finder, pr_media_list inside, pr_intersection *hit,
                    pr_vertex *vertex, pr_crossing *crossing);

static inline bool pr_crosses_smoothly(const pr_vertex *vertex, const pr_crossing *crossing)
{
    return crossing->eta == 1 || (pr_is_specular(vertex->finish, vertex->roughness) && !vertex->finish->has_bumps);
}

/* Shading normals can trap light in glass for good, so in two cases the true normal takes their place. One that leans
 * away from a grazing ray reflects it flatter still, until it creeps along the surface. And since they can't be
 * retraced, they may lead a path into an orbit, which is broken by mixing the two kinds late in a path. */
static inline void pr_avoid_traps(pr_vertex *vertex, pr_vec3 direction, unsigned depth)
{
    enum { LATE_DEPTH = 16 };
    const bool halves_angle = pr_dot(vertex->normal, direction) > 0.75 * pr_dot(vertex->facing, direction);
    if (depth > 0 && (halves_angle || (depth >= LATE_DEPTH && depth % 2 == 0)))
        vertex->normal = vertex->facing;
}

/* NULL in the air. */
static inline const pr_finish *pr_finish_within(const pr_prepared_scene *prepared, pr_media_list inside)
{
    return pr_is_in_air(inside) ? NULL : &prepared->finishes[pr_material_within(&prepared->media, inside)];
}

static inline float pr_index_within(const pr_prepared_scene *prepared, pr_media_list inside)
{
    return pr_is_in_air(inside) ? 1 : pr_finish_within(prepared, inside)->ior;
}

/* Paths leave out the factor n^2 by which radiance grows in glass, since it cancels on the way out. For a local lamp
 * that lies within glass it doesn't, so they take this share of its light. */
static inline float pr_lamp_share_within(const pr_prepared_scene *prepared, pr_media_list inside)
{
    const float index = pr_index_within(prepared, inside);
    return 1 / (index * index);
}

/* What is left of `light` after `distance`, by the law of Beer and Lambert. */
static inline pr_color pr_absorb(const pr_prepared_scene *prepared, pr_media_list inside, double distance,
                                 pr_color light)
{
    const pr_finish *finish = pr_finish_within(prepared, inside);
    if (!finish || !finish->absorbs)
        return light;
    return (pr_color){light.r * expf((float)(-finish->absorption[0] * distance)),
                      light.g * expf((float)(-finish->absorption[1] * distance)),
                      light.b * expf((float)(-finish->absorption[2] * distance))};
}
