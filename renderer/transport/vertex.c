#include "renderer/transport/vertex.h"

#include "lib/base/transform.h"
#include "renderer/image/texture.h"
#include "renderer/transport/glyph_color.h"
#include "renderer/transport/texture_filter.h"
#include "scene/dataset/file_appearance.h"

/* A shading normal may face away from the viewer, or so nearly that all light would glance off. It is turned toward
 * the viewer until it has this share of the true normal's cosine. */
static const double LEAST_COSINE_SHARE = 0.25;

static uint32_t find_material(const pr_scene *scene, const pr_intersection *hit)
{
    if (hit->kind == PR_ON_PATCH)
        return pr_scene_patch_material(scene, hit->object, hit->patch);
    const pr_mesh *mesh = pr_scene_mesh(scene, hit->object);
    if (hit->patch == PR_NO_INDEX && mesh->dataset.appearance && mesh->dataset.appearance->materials.count > 0 &&
        mesh->patch_count > 0)
        return pr_scene_patch_material(scene, hit->object, 0); /* a section of a prop */
    const pr_cell *cells = mesh->dataset.cell_set.cells.items;
    return pr_scene_material(scene, hit->object, hit->patch != PR_NO_INDEX ? cells[hit->patch].groups : 0);
}

static pr_mesh_point texture_point(const pr_prepared_scene *prepared, const pr_intersection *hit, pr_vec3 position)
{
    pr_mesh_point at = {
        .mesh = pr_scene_mesh(prepared->scene, hit->object), .patch = hit->patch, .u = hit->u, .v = hit->v};
    if (hit->kind != PR_ON_PATCH) {
        at.patch = PR_NO_INDEX;
        at.position = pr_transform_point(&prepared->cutaway->interior->prober.objects[hit->object].inverse, position);
    }
    return at;
}

/* Beside a field, a colour that the user didn't choose for this place mustn't be one that could be read from the bar.
 * An object's own material wasn't chosen for its sections if the field hides it elsewhere. */
static bool is_blank(const pr_renderer *renderer, const pr_vertex *vertex)
{
    const pr_quantity *quantities = renderer->field.quantities;
    const pr_object *object = &renderer->prepared->scene->objects.items[vertex->location.object];
    return quantities && (vertex->material == 0 || (vertex->location.is_inside && quantities[object->mesh].field &&
                                                    vertex->material == object->material));
}

static void choose_material(const pr_renderer *renderer, const pr_intersection *hit, pr_mesh_point at,
                            pr_vertex *vertex)
{
    const pr_prepared_scene *prepared = renderer->prepared;
    const pr_quantity *quantities = renderer->field.quantities;
    vertex->material = find_material(prepared->scene, hit);
    const pr_material_images *images = &prepared->images.textures.items[vertex->material];
    vertex->material += pr_turns_to_metal(&prepared->scene->materials.items[vertex->material], images, at);
    const pr_material *material = &prepared->scene->materials.items[vertex->material];
    vertex->shows_field =
        pr_location_has_value(prepared->scene, quantities, &vertex->location) && material->kind != PR_EMITTER;
    if (vertex->shows_field) {
        vertex->value = pr_location_value(prepared->scene, quantities, hit, &vertex->location, NULL);
        vertex->color = pr_value_scale_color(&renderer->field.scale, vertex->value);
    } else if (material->kind != PR_EMITTER && is_blank(renderer, vertex)) {
        vertex->color = renderer->field.scale.blank;
    } else if (renderer->filters_textures) {
        vertex->color = pr_filtered_color(&renderer->lens, material, images, at, &vertex->point);
    } else {
        vertex->color = pr_hit_color(material, images, at);
    }
    const bool keeps_finish = !vertex->shows_field || material->kind == PR_DIFFUSE;
    vertex->finish = keeps_finish ? &prepared->finishes[vertex->material] : &prepared->field_finish;
    vertex->roughness = pr_material_roughness(material, images, at);
}

static pr_vec3 shading_normal(const pr_prepared_scene *prepared, const pr_intersection *hit, pr_vertex *vertex)
{
    const pr_patch_normals *patches = prepared->smoothing.objects[hit->object].patches;
    vertex->tilt = patches && hit->kind == PR_ON_PATCH ? patches[hit->patch].tilt : 0;
    if (vertex->tilt == 0)
        return vertex->facing;
    const pr_mesh *mesh = pr_scene_mesh(prepared->scene, hit->object);
    const pr_vec3 normal =
        pr_transform_normal(&prepared->scene->objects.items[hit->object].transform,
                            pr_smooth_normal(mesh, hit->patch, &patches[hit->patch], hit->u, hit->v));
    const double agreement = pr_dot(normal, vertex->facing);
    return fabs(agreement) > 0.1 ? pr_scale(normal, copysign(1, agreement)) : vertex->facing;
}

/* Bumps rise on the front of a surface, and so are hollows from behind. */
static void add_bumps(const pr_prepared_scene *prepared, const pr_intersection *hit, pr_mesh_point at,
                      pr_vertex *vertex)
{
    const pr_material *material = &prepared->scene->materials.items[vertex->material];
    if (!pr_has_bumps(material) || hit->kind != PR_ON_PATCH || vertex->shows_field)
        return;
    const double side = copysign(1, pr_dot(hit->normal, vertex->facing));
    vertex->normal = pr_scale(pr_bumped_normal(material, &prepared->images.textures.items[vertex->material], at,
                                               &vertex->point, pr_scale(vertex->normal, side)),
                              side);
}

void pr_vertex_at(const pr_renderer *renderer, const pr_ray *ray, const pr_intersection *hit, pr_vertex *vertex)
{
    vertex->point = pr_locate_hit(renderer->prepared->cutaway, ray, hit, &vertex->location);
    vertex->facing = pr_scale(hit->normal, -copysign(1, pr_dot(hit->normal, ray->direction)));
    const pr_mesh_point at = texture_point(renderer->prepared, hit, vertex->point.position);
    choose_material(renderer, hit, at, vertex);
    if (pr_is_on_glyph(hit))
        pr_color_glyph(renderer, hit, vertex);
    vertex->normal = shading_normal(renderer->prepared, hit, vertex);
    add_bumps(renderer->prepared, hit, at, vertex);
    const double lack = pr_dot(pr_add_scaled(vertex->normal, vertex->facing, -LEAST_COSINE_SHARE), ray->direction);
    if (lack > 0)
        vertex->normal = pr_normalize(pr_add_scaled(vertex->normal, ray->direction, -lack));
}
