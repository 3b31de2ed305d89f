/* Paths that have hit surfaces of one finish, and the rays that leave those. */
#pragma once

#include "renderer/material/bsdf.h"
#include "renderer/transport/shading/path_batch.h"
#include "renderer/transport/shading/shadow_box.h"

/* Each lane has the members of a pr_vertex. */
typedef struct {
    path_batch paths;
    vfloat3 facing, normal;
    vmaterial material;
    vfloat3 grooves; /* their direction, on brushed metal */
    vfloat tilt;
    vint on_floor;
    vfloat3 places; /* of those lanes, by the box */

    /* Set by vertex_batch_orient. */
    vaxes frame;
    vfloat3 out; /* the way back along the ray, in that frame */

    pr_vec3 positions[VLANES];
    double errors[VLANES];
    double squared_sizes[VLANES]; /* of the patch, where it has a tilt */
    pr_media_list beyond[VLANES]; /* what a path is in once it has crossed, if this is glass */

    /* For all lanes. */
    const pr_finish *finish;
    const pr_microfacets *facets; /* one of its two */
    bool is_specular;
    shadow_box box;
} vertex_batch;

/* Returns the lane. */
static inline unsigned vertex_batch_push(vertex_batch *batch, pr_path *path, const pr_ray *ray, const pr_vertex *vertex,
                                         bool on_floor)
{
    const unsigned lane = batch_push(&batch->paths, path, ray);
    const pr_surface_point *point = &vertex->point;
    v3_set_vector(&batch->facing, lane, vertex->facing);
    v3_set_vector(&batch->normal, lane, vertex->normal);
    v3_set_color(&batch->material.color, lane, vertex->color);
    vset(&batch->material.roughness, lane, vertex->roughness);
    vset(&batch->tilt, lane, (float)vertex->tilt);
    batch->positions[lane] = point->position;
    batch->errors[lane] = point->error;
    ((int32_t *)&batch->on_floor)[lane] = -on_floor;
    if (on_floor)
        set_place(&batch->box, &batch->places, lane, point->position);
    if (vertex->tilt > 0)
        batch->squared_sizes[lane] = pr_max(pr_dot(point->du, point->du), pr_dot(point->dv, point->dv));
    return lane;
}

static inline vfloat3 v3_cross(vfloat3 a, vfloat3 b)
{
    return (vfloat3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline void vertex_batch_orient(vertex_batch *batch)
{
    const float least_cosine = 1e-6f;
    batch->frame = axes_about(batch->normal);
    if (batch->finish->stretch != 1) {
        batch->frame.y = batch->grooves;
        batch->frame.x = v3_cross(batch->grooves, batch->normal);
    }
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

/* A lane as a place that light may reach through glass. */
static inline pr_receiver receiver_at(const pr_wavefront *wave, const vertex_batch *batch, unsigned lane)
{
    return (pr_receiver){batch->positions[lane],
                         v3_vector(&batch->facing, lane),
                         batch->errors[lane],
                         {batch->paths.paths[lane]->inside, batch->beyond[lane]},
                         batch->finish->kind == PR_GLASS,
                         batch->paths.paths[lane]->is_diffused,
                         wave->depth};
}

/* Shading normals stand for a smooth surface that bulges past the true one, by about size * tilt / 4. A shadow ray that
 * grazes the true surface would be stopped at the next crease, which makes the edge of the shadow jagged, so it starts
 * above that bulge. Steeper rays need no help, and get none, so that contact shadows stay in place. This gives the
 * height, as a share of the patch's size. */
static inline vfloat lift_for(const vertex_batch *batch, vfloat3 direction)
{
    return 0.5f * vmin(batch->tilt, 2 * batch->tilt - 0.5f * v3_dot(direction, batch->facing));
}

/* In a scene with glass: the light may lie beyond a rough surface of it, or within some that absorbs. */
static inline void queue_shadow_near_glass(pr_wavefront *wave, const vertex_batch *batch, const vlight *light,
                                           unsigned lane, pr_color gain)
{
    const pr_renderer *renderer = wave->renderer;
    const pr_path *path = batch->paths.paths[lane];
    const bool is_fast = renderer->settings.image.mode == PR_MODE_FAST;
    const bool crosses = batch->finish->kind == PR_GLASS &&
                         pr_dot(v3_vector(&light->direction, lane), v3_vector(&batch->normal, lane)) < 0;
    const pr_media_list inside = crosses ? batch->beyond[lane] : path->inside;
    const pr_ray ray = shadow_ray(clear_point(batch, lane, crosses ? -1 : 1), light, lane);
    if (light->is_local[lane] && !is_fast)
        gain = pr_absorb(renderer->prepared, inside, pr_length(ray.direction), gain);
    *pr_wave_queue_shadow(wave, path->result, (pr_result){gain, 0}) = ray;
    if (is_fast)
        pr_wave_let_through_glass(wave, inside);
}

/* Queues a shadow ray for each lane that stands to gain by one. If the paths have queued none yet, light that
 * is sure to arrive may be added now. */
static inline void add_if_unoccluded(pr_wavefront *wave, const vertex_batch *batch, const vlight *light, vfloat3 gain,
                                     bool may_add_now)
{
    const vfloat lift = lift_for(batch, light->direction);
    const vint gains = batch_active(&batch->paths) & (v3_max(gain) > 0);
    const bool has_glass = pr_has_glass(&wave->renderer->prepared->media);
    const vint is_clear = may_add_now ? is_sure_to_escape(batch, light->direction) : (vint){0};
    FOR_LANES (lane, gains & is_clear)
        pr_wave_add(wave, batch->paths.paths[lane]->result, (pr_result){v3_color(&gain, lane), 0});
    FOR_LANES (lane, gains & ~is_clear) {
        if (has_glass)
            queue_shadow_near_glass(wave, batch, light, lane, v3_color(&gain, lane));
        else
            *pr_wave_queue_shadow(wave, batch->paths.paths[lane]->result, (pr_result){v3_color(&gain, lane), 0}) =
                shadow_ray(clear_point(batch, lane, 1), light, lane);
        if (lift[lane] > 0 && batch->finish->kind != PR_GLASS)
            pr_wave_lift_shadow(
                wave, pr_scale(v3_vector(&batch->facing, lane), lift[lane] * sqrt(batch->squared_sizes[lane])));
    }
}
