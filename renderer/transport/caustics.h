/* The light that small sources send through smooth glass.
 *
 * A surface searches for it with walks (manifold.h). One starts straight toward the light, which finds the only way
 * through a pane. Curved glass may offer several, and sends light outside its shadow, so some samples also start walks
 * all over the glass, and count each way that they find once (Zeltner, Georgiev and Jakob, "Specular manifold
 * sampling", 2020).
 *
 * A path may find a light that has a size by the same way. The search is then run for the point that it found: if that
 * gives the path's own way, the two share the light, and otherwise the path has it all. So nothing is lost where a
 * search fails, and nothing is counted twice. */
#pragma once

#include "renderer/material/finish.h"
#include "renderer/transport/manifold.h"
#include "renderer/transport/path.h"

/* A light is small if the points that are chosen on it are denser than this in each unit of solid angle, as on a disc
 * that is 25 degrees across. Paths find a larger one sooner by themselves. */
#define PR_SMALL_DENSITY 6.7f

/* At most one sample in this many searches all over the glass. */
enum { PR_SEARCH_PERIOD = 8 };

/* Where a path last left a surface that samples the lights. */
typedef struct {
    pr_receiver receiver;
    pr_vec3 direction;
    float density;
} pr_departure;

/* What it takes to make the BSDF of one lane again. */
typedef struct {
    const pr_finish *finish;
    const pr_microfacets *facets;
    pr_color color;
    float roughness, eta, draws;
    pr_axes frame;
    pr_vec3 out;
} pr_scatterer;

typedef struct {
    pr_departure departure; /* with a density of 0, unless a path has found the light */
    pr_scatterer scatterer; /* if none has */
    pr_light_point light;
    pr_color gain; /* the path's throughput or, if it has found the light, all that it would gain */
    uint16_t result;
    uint16_t first_walk, walk_count;
    float straight_weight, wide_weight; /* of ways that the straight walk finds, if there is one, and of others */
} pr_search;

typedef struct {
    size_t count;
    pr_search searches[PR_MAX_WALKS];
    pr_manifold manifold;

    /* For each result. Searches may be resolved at any time, so they have sums of their own, which round alike. */
    pr_color sums[PR_MAX_PATHS];
    pr_departure departures[PR_MAX_PATHS];
} pr_caustics;

/* The studio's own lamps are all large. */
static inline bool pr_has_caustics(const pr_renderer *renderer)
{
    const pr_prepared_scene *prepared = renderer->prepared;
    return prepared->media.box_count > 0 && renderer->settings.image.mode == PR_MODE_PATH &&
           (prepared->lighting.has_wide_sources || prepared->scene->lights.count > 0);
}

/* A pixel's samples take turns at the costly searches, so that every run of them has just its share. */
uint32_t pr_search_turn(const pr_path *path, unsigned depth);

/* Queues a search for the light that a point sends to a path's vertex through glass, if the light is small. */
void pr_seek_caustic(const pr_renderer *renderer, pr_caustics *caustics, const pr_path *path,
                     const pr_receiver *receiver, const pr_scatterer *scatterer, const pr_light_point *light);

/* For a path whose chain is refracted, and that has found a point of a light. If the light is small, takes charge of
 * the path's gain and returns true. */
bool pr_weigh_caustic(const pr_renderer *renderer, pr_caustics *caustics, const pr_path *path,
                      const pr_light_point *light, pr_color gain);

/* Runs the searches that are waiting, and adds their light to the sums. */
void pr_resolve_caustics(const pr_renderer *renderer, pr_caustics *caustics);
