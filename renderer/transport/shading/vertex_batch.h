/* Paths that have hit surfaces of one finish, and the rays that leave those. */
#pragma once

#include "renderer/material/bsdf.h"
#include "renderer/transport/shading/path_batch.h"
#include "renderer/transport/shading/shadow_box.h"

/* Each lane has the members of a pr_vertex. */
typedef struct {
    path_batch paths;
    vfloat3 facing, normal, color;
    vfloat tilt;
    vint on_floor;
    vfloat3 places; /* of those lanes, by the box */

    /* Set by vertex_batch_orient. */
    vaxes frame;
    vfloat3 out; /* the way back along the ray, in that frame */

    pr_vec3 positions[VLANES];
    double errors[VLANES];
    double squared_sizes[VLANES]; /* of the patch, where it has a tilt */
    uint32_t materials[VLANES];

    /* For all lanes. */
    const pr_finish *finish;
    const pr_microfacets *facets; /* one of its two */
    shadow_box box;
} vertex_batch;

static inline void vertex_batch_push(vertex_batch *batch, pr_path *path, const pr_ray *ray, const pr_vertex *vertex,
                                     bool on_floor)
{
    const unsigned lane = batch_push(&batch->paths, path, ray);
    const pr_surface_point *point = &vertex->point;
    v3_set_vector(&batch->facing, lane, vertex->facing);
    v3_set_vector(&batch->normal, lane, vertex->normal);
    v3_set_color(&batch->color, lane, vertex->color);
    vset(&batch->tilt, lane, (float)vertex->tilt);
    batch->positions[lane] = point->position;
    batch->errors[lane] = point->error;
    batch->materials[lane] = vertex->material;
    ((int32_t *)&batch->on_floor)[lane] = -on_floor;
    if (on_floor)
        set_place(&batch->box, &batch->places, lane, point->position);
    if (vertex->tilt > 0)
        batch->squared_sizes[lane] = pr_max(pr_dot(point->du, point->du), pr_dot(point->dv, point->dv));
}

static inline void vertex_batch_orient(vertex_batch *batch)
{
    const float least_cosine = 1e-6f;
    batch->frame = axes_about(batch->normal);
    batch->out = to_local(&batch->frame, v3_scale(batch->paths.direction, vsplat(-1)));
    batch->out.z = vmax(batch->out.z, vsplat(least_cosine));
}

/* Where a ray that leaves the surface is sure to hit nothing. */
static inline vint is_sure_to_escape(const vertex_batch *batch, vfloat3 direction)
{
    return vbits(batch->on_floor) ? batch->on_floor & ~may_meet(&batch->box, &batch->places, direction)
                                  : batch->on_floor;
}

/* A point just clear of the surface: on the side that it was seen from if `side` is 1, and beyond if it is -1. */
static inline pr_vec3 clear_point(const vertex_batch *batch, unsigned lane, double side)
{
    return pr_add_scaled(batch->positions[lane], v3_vector(&batch->facing, lane), side * batch->errors[lane]);
}

/* Shading normals stand for a smooth surface that bulges past the true one, by about size * tilt / 4. A shadow ray that
 * grazes the true surface would be stopped at the next crease, which makes the edge of the shadow jagged, so it starts
 * above that bulge. Steeper rays need no help, and get none, so that contact shadows stay in place. This gives the
 * height, as a share of the patch's size. */
static inline vfloat lift_for(const vertex_batch *batch, vfloat3 direction)
{
    return 0.5f * vmin(batch->tilt, 2 * batch->tilt - 0.5f * v3_dot(direction, batch->facing));
}

/* Queues a shadow ray for each lane that stands to gain by one. If the paths have queued none yet, light that
 * is sure to arrive may be added now. */
static inline void add_if_unoccluded(pr_wavefront *wave, const vertex_batch *batch, const vlight *light, vfloat3 gain,
                                     bool may_add_now)
{
    const vfloat lift = lift_for(batch, light->direction);
    const vint gains = batch_active(&batch->paths) & (v3_max(gain) > 0);
    const vint is_clear = may_add_now ? is_sure_to_escape(batch, light->direction) : (vint){0};
    FOR_LANES (lane, gains & is_clear)
        pr_wave_add(wave, batch->paths.paths[lane]->result, (pr_result){v3_color(&gain, lane), 0});
    FOR_LANES (lane, gains & ~is_clear) {
        pr_ray *ray =
            pr_wave_queue_shadow(wave, batch->paths.paths[lane]->result, (pr_result){v3_color(&gain, lane), 0});
        *ray = shadow_ray(clear_point(batch, lane, 1), light, lane);
        if (lift[lane] > 0)
            pr_wave_lift_shadow(
                wave, pr_scale(v3_vector(&batch->facing, lane), lift[lane] * sqrt(batch->squared_sizes[lane])));
    }
}
