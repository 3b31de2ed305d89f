/* A quick way to a vertex, for an object that looks the same all over: one material of one colour that doesn't emit, no
 * field, no lines and no smoothing. The point is taken along the ray, so the patch isn't even read. */
#pragma once

#include "lib/kernel/geometry/geometry.h"
#include "renderer/transport/lines.h"

/* What the vertices of one object share. */
typedef struct {
    uint32_t object;
    bool is_plain;
    uint32_t material;
    pr_color color;
    float roughness;
    pr_hit_error error;
} object_look;

static inline object_look look_of(const pr_renderer *renderer, uint32_t number)
{
    const pr_prepared_scene *prepared = renderer->prepared;
    const pr_object *object = &prepared->scene->objects.items[number];
    const pr_material *material = &prepared->scene->materials.items[object->material];
    const bool is_plain =
        !object->group_materials && pr_is_uniform(material) && material->kind != PR_EMITTER &&
        !prepared->cutaway->interior &&
        !(renderer->field.quantities && (renderer->field.quantities[object->mesh].field || object->material == 0)) &&
        !pr_has_lines(&renderer->settings) && !prepared->smoothing.objects[number].patches;
    return (object_look){number,
                         is_plain,
                         object->material,
                         pr_color_limit(material->color.colors[0], 1),
                         (float)material->roughness,
                         pr_hit_error_of(prepared->geometry, number)};
}

/* As pr_vertex_at, for a hit that an implicit equation gave, but with no derivatives. */
static inline void plain_vertex_at(const pr_renderer *renderer, const object_look *look, const pr_ray *ray,
                                   const pr_intersection *hit, pr_vertex *vertex)
{
    vertex->point.position = pr_add_scaled(ray->origin, ray->direction, hit->t);
    vertex->point.error = pr_hit_error_at(&look->error, vertex->point.position, hit->t);
    vertex->facing = vertex->normal = pr_scale(hit->normal, -copysign(1, pr_dot(hit->normal, ray->direction)));
    vertex->tilt = 0;
    vertex->material = look->material;
    vertex->finish = &renderer->prepared->finishes[look->material];
    vertex->color = look->color;
    vertex->roughness = look->roughness;
}
