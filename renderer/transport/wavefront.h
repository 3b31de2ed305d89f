/* A wavefront: many paths that advance together, one bounce at a time, so that their rays are traced in batches. */
#ifndef PR_RENDERER_TRANSPORT_WAVEFRONT_H
#define PR_RENDERER_TRANSPORT_WAVEFRONT_H

#include "renderer/surface/vertex.h"
#include "renderer/transport/sampler.h"
#include "renderer/transport/tile.h"

enum { PR_WAVE_SIZE = 2 * PR_TILE_PIXELS, PR_MAX_NESTING = 3 };

/* How a path has come from the camera, which decides whether it may see the backdrop. */
typedef enum {
    PR_SIGHT_DIRECT, /* straight, or last through glass */
    PR_SIGHT_MIRRORED,
    PR_SIGHT_SCATTERED, /* by something rough, at any depth */
} pr_sight;

typedef struct {
    pr_color throughput;
    float density; /* with which a material chose the ray; 0 if there was no other choice */
    pr_sampler sampler;
    pr_uv light_sample, material_sample; /* for the end of its ray */
    uint32_t glasses[PR_MAX_NESTING];    /* the materials that the ray is inside, the innermost last */
    uint16_t result;
    uint8_t glass_count;
    uint8_t sight;    /* a pr_sight */
    bool seeks_guide; /* it has met only mirrors */
} pr_path;

/* What a path gives its pixel. */
typedef struct {
    pr_color color;
    float alpha;
} pr_result;

/* The first thing that a path meets beyond mirrors, for the denoiser. Beyond glass it would be a matter of chance. */
typedef struct {
    pr_color albedo;
    pr_vec3 normal; /* plus that of a mirror in plain sight, to tell it from the things that it shows */
} pr_guide;

/* What a result gains if a shadow ray gets through. */
typedef struct {
    pr_result gain;
    uint32_t result;
} pr_shadow_gain;

struct pr_wavefront {
    const pr_renderer *renderer;
    pr_ray_counts *counts;
    unsigned depth; /* how many times every path has been scattered */
    size_t shadow_count;

    pr_path paths[PR_WAVE_SIZE];
    pr_ray rays[PR_WAVE_SIZE];
    pr_hit hits[PR_WAVE_SIZE];
    pr_result results[PR_WAVE_SIZE];
    pr_guide guides[PR_WAVE_SIZE];

    pr_ray shadow_rays[PR_WAVE_SIZE];
    pr_shadow_gain shadow_gains[PR_WAVE_SIZE];
    bool occluded[PR_WAVE_SIZE];
};

/* The uses of a pixel's samples. All but the first come again at each depth. */
typedef enum { PR_USE_LENS, PR_USE_LIGHT, PR_USE_MATERIAL, PR_USE_ROULETTE, PR_USE_COUNT } pr_sample_use;

static inline uint32_t pr_wave_use(const pr_wavefront *wave, pr_sample_use use)
{
    return wave->depth * PR_USE_COUNT + use;
}

/* Follows the first `count` paths and rays to their ends, and fills in their results. */
void pr_wave_run(pr_wavefront *wave, size_t count);

/* Traces the shadow rays that are waiting, and adds the gains of those that get through. */
void pr_wave_trace_shadows(pr_wavefront *wave);

/* The part of `radiance`, arriving along a path that has been scattered `depth` times, that reaches the camera. */
static inline pr_color pr_path_carry(const pr_wavefront *wave, const pr_path *path, pr_color radiance, unsigned depth)
{
    const pr_color carried = pr_color_multiply(path->throughput, radiance);
    return depth > 1 ? pr_color_limit(carried, (float)wave->renderer->settings.image.clamp) : carried;
}

/* Rounding depends on the order of a sum, and shadow rays may be settled at any time. So at each depth, a path makes
 * all of its calls to pr_wave_add before any to pr_wave_add_if_unoccluded. */
static inline void pr_wave_add(pr_wavefront *wave, const pr_path *path, pr_color color)
{
    pr_result *result = &wave->results[path->result];
    result->color = pr_color_add(result->color, color);
}

static inline void pr_wave_add_if_unoccluded(pr_wavefront *wave, const pr_path *path, pr_ray shadow_ray, pr_result gain)
{
    wave->shadow_rays[wave->shadow_count] = shadow_ray;
    wave->shadow_gains[wave->shadow_count] = (pr_shadow_gain){gain, path->result};
    if (++wave->shadow_count == PR_WAVE_SIZE)
        pr_wave_trace_shadows(wave);
}

static inline void pr_wave_guide(pr_wavefront *wave, pr_path *path, pr_color albedo, pr_vec3 normal)
{
    if (!path->seeks_guide)
        return;
    pr_guide *guide = &wave->guides[path->result];
    *guide = (pr_guide){pr_color_add(guide->albedo, pr_color_multiply(path->throughput, pr_color_limit(albedo, 1))),
                        pr_add(guide->normal, normal)};
    path->seeks_guide = false;
}

#endif
