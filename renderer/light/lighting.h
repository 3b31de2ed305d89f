/* A scene's lights, and the odds by which one is chosen. */
#ifndef PR_RENDERER_LIGHT_LIGHTING_H
#define PR_RENDERER_LIGHT_LIGHTING_H

#include <patchray/trace.h>

#include "renderer/light/environment.h"
#include "renderer/transport/directions.h"
#include "scene/scene.h"

/* A point light or a distant one. */
typedef struct {
    pr_light_kind kind;
    pr_color strength;
    pr_vec3 position;
    pr_axes axes;      /* z points to a distant light */
    double drop;       /* 1 - cos of its angular radius; 0 if it is a single direction */
    pr_color radiance; /* within that radius */
    bool in_studio;    /* its axes are in the studio's frame, which turns with the camera */
    bool minor;        /* it casts no shadow on the ground, nor any in fast mode */
} pr_lamp;

typedef struct {
    uint32_t object, patch;
} pr_emitter;

#define PR_NO_EMITTERS SIZE_MAX

/* The sources are numbered: the emitters, then the environment (which may be absent), then the lamps, the minor ones
 * last. */
typedef struct {
    PR_ARRAY(pr_emitter) emitters; /* every patch of each object that has any that emit */
    size_t *first_emitters;        /* for each object, or PR_NO_EMITTERS */
    pr_environment environment;
    PR_ARRAY(pr_lamp) lamps;

    pr_distribution odds;
    bool has_sources;
    double wide_share;  /* of the odds, from 0, that the emitters and the environment take */
    double major_share; /* and that all but the minor lamps take */

    /* A background that isn't an image has the radiance ambient + ambient_slope * (the studio's up . direction). It
     * is so smooth that sampling the materials finds it best, and it is not a source. */
    pr_color ambient, ambient_slope;
    bool has_backdrop;
    pr_color backdrop;
} pr_lighting;

/* `images` holds each material's texture. Free the lighting whether or not this succeeds. */
pr_status pr_lighting_create(const pr_scene *scene, const pr_geometry *geometry, const pr_image *images,
                             pr_lighting *lighting, pr_error *error);
void pr_lighting_free(pr_lighting *lighting);

static inline size_t pr_environment_source(const pr_lighting *lighting)
{
    return lighting->emitters.count;
}

static inline size_t pr_lamp_source(const pr_lighting *lighting, size_t lamp)
{
    return lighting->emitters.count + 1 + lamp;
}

#endif
