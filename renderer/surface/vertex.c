#include "renderer/surface/vertex.h"

#include "lib/base/transform.h"
#include "renderer/surface/texture.h"

/* A shading normal may face away from the viewer, or so nearly that all light would glance off. It is turned toward
 * the viewer until it has this share of the true normal's cosine. */
static const double LEAST_COSINE_SHARE = 0.25;

static void choose_material(const pr_renderer *renderer, const pr_hit *hit, pr_vertex *vertex)
{
    const pr_prepared_scene *prepared = renderer->prepared;
    vertex->material = pr_scene_patch_material(prepared->scene, hit->object, hit->patch);
    const pr_material *material = &prepared->scene->materials.items[vertex->material];
    vertex->shows_field = pr_field_view_covers(&renderer->field, hit->object) && material->kind != PR_EMITTER;
    if (vertex->shows_field) {
        vertex->color = pr_value_scale_color(&renderer->field.scale, pr_field_view_at(&renderer->field, hit, NULL));
    } else {
        const pr_mesh_point at = {pr_scene_mesh(prepared->scene, hit->object), hit->patch, hit->u, hit->v};
        vertex->color = pr_material_color(material, &prepared->texture_images[vertex->material], at);
    }
    const bool keeps_finish = !vertex->shows_field || material->kind == PR_DIFFUSE;
    vertex->finish = keeps_finish ? &prepared->finishes[vertex->material] : &prepared->field_finish;
}

static pr_vec3 shading_normal(const pr_prepared_scene *prepared, const pr_hit *hit, pr_vertex *vertex)
{
    const pr_patch_normals *patches = prepared->smoothing.objects[hit->object].patches;
    vertex->tilt = patches ? patches[hit->patch].tilt : 0;
    if (vertex->tilt == 0)
        return vertex->facing;
    const pr_patch_kind kind = pr_scene_mesh(prepared->scene, hit->object)->patches[hit->patch].kind;
    const pr_vec3 normal = pr_transform_normal(&prepared->scene->objects.items[hit->object].transform,
                                               pr_smooth_normal(&patches[hit->patch], kind, hit->u, hit->v));
    const double agreement = pr_dot(normal, vertex->facing);
    return fabs(agreement) > 0.1 ? pr_scale(normal, copysign(1, agreement)) : vertex->facing;
}

void pr_vertex_at(const pr_renderer *renderer, const pr_ray *ray, const pr_hit *hit, pr_vertex *vertex)
{
    vertex->point = pr_geometry_point(renderer->prepared->geometry, hit->object, hit->patch, hit->u, hit->v);
    vertex->facing = pr_scale(hit->normal, -copysign(1, pr_dot(hit->normal, ray->direction)));
    choose_material(renderer, hit, vertex);
    vertex->normal = shading_normal(renderer->prepared, hit, vertex);
    const double lack = pr_dot(pr_add_scaled(vertex->normal, vertex->facing, -LEAST_COSINE_SHARE), ray->direction);
    if (lack > 0)
        vertex->normal = pr_normalize(pr_add_scaled(vertex->normal, ray->direction, -lack));
}
