/* A cutaway: what is there for rays to hit, once a scene is clipped, sliced or reduced to its isosurfaces. With none of
 * those it is the scene's geometry. It never changes, so any number of threads may use it.
 *
 * Slices take the place of each object that has an inside, and isosurfaces of each that has their field. Arrows
 * and streamlines are added, and take the place of each object whose volume they fill. */
#pragma once

#include <patchray/locate.h>

#include "lib/kernel/geometry/intersection.h"
#include "scene/flow/flow.h"
#include "scene/interior/isosurface.h"
#include "scene/interior/planes.h"
#include "scene/interior/probe.h"

/* What is costly to make, and doesn't depend on the planes. */
typedef struct {
    _Atomic unsigned holders;
    pr_prober prober;
    pr_locator *locator; /* NULL unless an object's inside must be told from its surface */
    bool has_booleans;   /* the scene has solids other than cuts */
    bool has_flow;       /* which needs the locator too, if there are those */
    pr_iso_settings iso;
    pr_isosurface **isosurfaces; /* for each mesh, or NULL */
    pr_strings strings, warnings;
} pr_interior;

typedef struct {
    const pr_scene *scene;
    const pr_geometry *geometry;
    pr_interior *interior;       /* NULL if nothing is cut in any way */
    pr_plane_list clips, slices; /* each with its point */
    pr_flow *flow;               /* or NULL */
    pr_flow_request flow_request;
    bool *replaced;      /* for each object, whether its surface is left out; NULL if none is */
    bool shows_skin;     /* of some object */
    pr_box box;          /* round the whole scene */
    double scatter;      /* how far faces that run along a plane may stray from it; 0 unless their nodes are rounded */
    pr_strings warnings; /* of planes that miss, and the interior's */

    /* NULL, or in a renderer's copy, whether a surface that a ray has hit is there at that point. */
    bool (*stops_ray)(const void *context, const pr_intersection *hit);
    const void *context;
} pr_cutaway;

static inline bool pr_shows_inside(const pr_scene *scene, const pr_settings *settings)
{
    const pr_cutaway_settings *cutaway = &settings->cutaway;
    return cutaway->clips.count > 0 || cutaway->slices.count > 0 || cutaway->iso.name || scene->cuts.count > 0 ||
           pr_shows_flow(&settings->flow);
}

/* A surface that streamlines or arrows have taken the place of is outlined, unless the settings say otherwise. */
static inline pr_skin_style pr_cutaway_skin(const pr_cutaway *cutaway, const pr_settings *settings)
{
    return !settings->has_skin && cutaway->flow && cutaway->flow->has_within ? PR_SKIN_OUTLINE : settings->skin;
}

/* The scene and its geometry must outlive the cutaway. It shares what it can with `previous`, a cutaway of the same
 * scene or NULL, which makes moving a plane quick. Errors give no place. Destroy it whether or not this succeeds. */
pr_status pr_cutaway_create(const pr_scene *scene, const pr_geometry *geometry, const pr_settings *settings,
                            const pr_cutaway *previous, pr_cutaway **cutaway, pr_error *error);

/* `cutaway` may be NULL. */
void pr_cutaway_destroy(pr_cutaway *cutaway);

/* As pr_intersect_batch and pr_occluded_batch, on the calling thread. */
void pr_cutaway_trace(const pr_cutaway *cutaway, const pr_ray *rays, size_t count, pr_intersection *hits);
void pr_cutaway_occluded(const pr_cutaway *cutaway, const pr_ray *rays, size_t count, bool *occluded);

/* The two halves of a trace: the stretch of a ray in which the surface is shown, or false if there is none; and, where
 * there is an interior, the first hits of at most PR_POINT_BATCH rays on sections, level sets and glyphs. */
bool pr_cutaway_shorten(const pr_cutaway *cutaway, const pr_ray *ray, pr_ray *shortened);
void pr_cutaway_trace_inside(const pr_cutaway *cutaway, const pr_ray *rays, size_t count, pr_intersection *hits);

/* Whether a point of an object's surface is left in. */
bool pr_cutaway_keeps(const pr_cutaway *cutaway, uint32_t object, pr_vec3 point);

/* As pr_scene_support, for what the planes leave, to a few thousandths of the scene's size. An isosurface counts as its
 * object. `with_skin`, nothing counts as cut away. */
void pr_cutaway_support(const pr_cutaway *cutaway, bool with_skin, const pr_vec3 *directions, int count,
                        double *supports);

/* The box round the same, but for arrows and streamlines. */
pr_box pr_cutaway_box(const pr_cutaway *cutaway, bool with_skin);

/* Whether the planes leave nothing at all, to the same accuracy. */
bool pr_cutaway_is_empty(const pr_cutaway *cutaway);
