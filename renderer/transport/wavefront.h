/* A wavefront: many paths that advance together, one bounce at a time, so that their rays are traced in batches. */
#pragma once

#include "lib/simd/dispatch.h"
#include "renderer/transport/caustics.h"
#include "renderer/transport/glass_shadows.h"

/* The first `count` paths have rays to trace. The last `escape_count` have rays that are known to hit nothing. */
typedef struct {
    size_t count, escape_count;
    pr_path paths[PR_MAX_PATHS];
    pr_ray rays[PR_MAX_PATHS];
} pr_path_queue;

/* What a path gives its pixel. */
typedef struct {
    pr_color color;
    float alpha;
} pr_result;

/* The first thing that a path meets beyond mirrors and glass, for the denoiser. */
typedef struct {
    pr_color albedo;
    pr_color normal; /* plus that of a mirror or glass in plain sight, to tell it from the things that it shows */
} pr_guide;

/* What a result gains if a shadow ray gets through. */
typedef struct {
    pr_result gain;
    uint32_t result;
} pr_shadow_gain;

struct pr_wavefront {
    const pr_renderer *renderer;
    const pr_overlay *overlay; /* or NULL */
    pr_ray_counts *counts;
    unsigned depth; /* how many times every path has been scattered */
    pr_path_queue *current, *next;

    size_t shadow_count;
    pr_ray shadow_rays[PR_WAVE_SIZE];
    pr_shadow_gain shadow_gains[PR_WAVE_SIZE];
    bool occluded[PR_WAVE_SIZE];

    /* The shadow rays that are to start higher, and for each a ray along the way up. */
    size_t lift_count;
    pr_ray *lifted[PR_WAVE_SIZE];
    pr_ray lift_rays[PR_WAVE_SIZE];
    pr_intersection lift_hits[PR_WAVE_SIZE];

    pr_glass_shadows through_glass; /* the shadow rays that glass only dims */

    uint8_t branches[PR_WAVE_SIZE]; /* for each camera ray, a bit for each branch but the first that has a result */
    pr_result results[PR_MAX_PATHS];
    pr_guide guides[PR_MAX_PATHS];
    pr_intersection hits[PR_MAX_PATHS];
    pr_path_queue queues[2];
    pr_caustics caustics;
};

/* The uses of a pixel's samples. All but the first come again at each depth. */
typedef enum { PR_USE_LENS, PR_USE_LIGHT, PR_USE_MATERIAL, PR_USE_COUNT } pr_sample_use;

static inline uint32_t pr_wave_use(const pr_wavefront *wave, pr_sample_use use)
{
    return wave->depth * PR_USE_COUNT + use;
}

/* Follows the paths of the current queue to their ends. Their results and guides, which must be started, are then those
 * of all their branches. */
void pr_wave_run(pr_wavefront *wave);

/* Shades the hits of the current queue, and fills the next. */
typedef void pr_wave_shader(pr_wavefront *wave);
PR_DECLARE_FOR_EACH_ISA(pr_wave_shader, pr_wave_shade);

/* The colour of a hit in a mode that has no lights. */
pr_color pr_diagram_color(pr_mode mode, const pr_intersection *hit, const pr_vertex *vertex, const pr_ray *ray);

/* Moves the start of the last shadow ray by `lift`, or by half of the way to any surface that is within twice that. So
 * it never starts inside anything. */
void pr_wave_lift_shadow(pr_wavefront *wave, pr_vec3 lift);

/* Lets the last shadow ray go straight through glass. It starts within `inside`. */
static inline void pr_wave_let_through_glass(pr_wavefront *wave, pr_media_list inside)
{
    if (pr_has_glass(&wave->renderer->prepared->media))
        wave->through_glass.walks[wave->through_glass.count++] =
            (pr_shadow_walk){(uint16_t)(wave->shadow_count - 1), inside, {1, 1, 1}};
}

/* Traces the shadow rays that are waiting, and adds the gains of those that get through. */
void pr_wave_trace_shadows(pr_wavefront *wave);

/* Makes `branch`, a copy of `path`, a branch of its own, and gives it `count` of the path's spare numbers. */
void pr_wave_branch(pr_wavefront *wave, pr_path *path, pr_path *branch, unsigned count);

/* Rounding depends on the order of a sum, and shadow rays may be traced at any time. So at each depth, a path makes
 * all of its calls to pr_wave_add before any to pr_wave_queue_shadow. */
static inline void pr_wave_add(pr_wavefront *wave, uint32_t result, pr_result gain)
{
    pr_result *sum = &wave->results[result];
    *sum = (pr_result){pr_color_add(sum->color, gain.color), sum->alpha + gain.alpha};
}

/* Returns the ray to fill in. If it gets through, the result has the gain. */
static inline pr_ray *pr_wave_queue_shadow(pr_wavefront *wave, uint32_t result, pr_result gain)
{
    if (wave->shadow_count == PR_WAVE_SIZE)
        pr_wave_trace_shadows(wave);
    wave->shadow_gains[wave->shadow_count] = (pr_shadow_gain){gain, result};
    return &wave->shadow_rays[wave->shadow_count++];
}

static inline pr_color pr_guide_normal(pr_vec3 normal)
{
    return (pr_color){(float)normal.x, (float)normal.y, (float)normal.z};
}

/* Ends the path's search for a guide. A light's albedo is its radiance. */
static inline void pr_wave_guide(pr_wavefront *wave, pr_path *path, pr_color albedo, pr_vec3 normal)
{
    if (!path->seeks_guide)
        return;
    pr_guide *guide = &wave->guides[path->result];
    guide->albedo = pr_color_add(guide->albedo, pr_color_limit(pr_color_multiply(path->throughput, albedo), 1));
    guide->normal =
        pr_color_add(guide->normal, pr_color_scale(pr_guide_normal(normal), pr_color_max(path->throughput)));
    path->seeks_guide = false;
}
