/* Paths that are shaded together, one in each lane. Lanes past the count hold any numbers at all. */
#pragma once

#include "renderer/light/sources.h"
#include "renderer/transport/strategy.h"
#include "renderer/transport/wavefront.h"

typedef struct {
    unsigned count;
    pr_path *paths[VLANES];
    vfloat3 throughput, direction; /* of the ray that has just been traced */
    vsampler sampler;
} path_batch;

static inline unsigned batch_push(path_batch *batch, pr_path *path, const pr_ray *ray)
{
    const unsigned lane = batch->count++;
    batch->paths[lane] = path;
    v3_set_color(&batch->throughput, lane, path->throughput);
    v3_set_vector(&batch->direction, lane, ray->direction);
    ((uint32_t *)&batch->sampler.seed)[lane] = path->seed;
    ((uint32_t *)&batch->sampler.index)[lane] = path->sample;
    return lane;
}

static inline vint batch_active(const path_batch *batch)
{
    return vfirst((int)batch->count);
}

/* The part of `radiance`, arriving along paths that have been scattered `depth` times, that reaches the camera. */
static inline vfloat3 batch_carry(const pr_wavefront *wave, const path_batch *batch, vfloat3 radiance, unsigned depth)
{
    const vfloat3 carried = v3_multiply(batch->throughput, radiance);
    const double clamp = wave->renderer->settings.image.clamp;
    return depth > 1 && clamp < INFINITY ? v3_limit(carried, (float)clamp) : carried;
}

static inline void batch_add(pr_wavefront *wave, const path_batch *batch, vfloat3 color, vfloat alpha)
{
    for (unsigned lane = 0; lane < batch->count; lane++)
        pr_wave_add(wave, batch->paths[lane]->result, (pr_result){v3_color(&color, lane), alpha[lane]});
}

/* A ray that is occluded just if a lane's light is hidden. The end of a local one is clear of the light's surface; the
 * margin is for the rounding of a long ray. */
static inline pr_ray shadow_ray(pr_vec3 origin, const vlight *light, unsigned lane)
{
    if (light->is_local[lane])
        return (pr_ray){origin, pr_sub(light->ends[lane], origin), 0, 1 - 1e-9};
    return (pr_ray){origin, v3_vector(&light->direction, lane), 0, INFINITY};
}
