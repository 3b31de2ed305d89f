#include "renderer/surface/vertex.h"

#include "lib/base/transform.h"
#include "renderer/surface/texture.h"

/* The least cosine between the shading normal and the way to the viewer. */
static const double LEAST_COSINE = 1e-7;

static void choose_material(const pr_renderer *renderer, const pr_hit *hit, pr_vertex *vertex)
{
    const pr_prepared_scene *prepared = renderer->prepared;
    vertex->material = pr_scene_patch_material(prepared->scene, hit->object, hit->patch);
    const pr_material *material = &prepared->scene->materials.items[vertex->material];
    vertex->shows_field = pr_field_view_covers(&renderer->field, hit->object) && material->kind != PR_EMITTER;
    if (vertex->shows_field) {
        vertex->color = pr_value_scale_color(&renderer->field.scale, pr_field_view_at(&renderer->field, hit).value);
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
    pr_vec3 normal = shading_normal(renderer->prepared, hit, vertex);
    const double cosine = -pr_dot(normal, ray->direction);
    if (cosine < LEAST_COSINE)
        normal = pr_normalize(pr_add_scaled(normal, ray->direction, cosine - 2 * LEAST_COSINE));
    vertex->frame = pr_axes_about(normal);
}

/* Shading normals stand for a smooth surface that bulges past the true one, by about size * tilt / 4. A ray that
 * grazes the true surface would be stopped at the next crease, which makes the edge of the shadow jagged, so it starts
 * above that bulge. Steeper rays need no help, and get none, so that contact shadows stay in place. */
pr_ray pr_vertex_reflect(const pr_vertex *vertex, pr_vec3 direction)
{
    const double rise = pr_dot(direction, vertex->facing);
    if (rise > 0 && rise >= 4 * vertex->tilt)
        return pr_spawn_ray(&vertex->point, vertex->facing, direction);
    const pr_vec3 clear = pr_spawn_ray(&vertex->point, vertex->facing, vertex->facing).origin;
    const double size = pr_max(pr_length(vertex->point.du), pr_length(vertex->point.dv));
    const double lift = 0.5 * size * pr_min(vertex->tilt, 2 * vertex->tilt - 0.5 * rise);
    return (pr_ray){pr_add_scaled(clear, vertex->facing, lift), direction, 0, INFINITY};
}
