#include "renderer/light/incident_light.h"

#include "lib/simd/vfloat.h"
#include "renderer/image/texture.h"
#include "scene/skin/trims.h"

/* Points are uniform in (u,v), and a unit of that spans the area |Pu x Pv|. */
static inline pr_light_point point_on_patch(const pr_surface_point *point, pr_patch_kind kind, uint32_t object,
                                            pr_color radiance, double chance)
{
    const pr_vec3 across = pr_cross(point->du, point->dv), normal = pr_normalize(across);
    const double area = (kind == PR_TRIANGLE ? 0.5 : 1) * pr_dot(across, normal);
    return (pr_light_point){.place = point->position,
                            .normal = normal,
                            .error = point->error,
                            .density = area > 0 ? chance / area : 0,
                            .color = area > 0 ? radiance : pr_grey(0),
                            .object = object,
                            .is_local = true};
}

static pr_color emitter_radiance(const pr_lighting *lighting, const pr_scene *scene, const pr_geometry *geometry,
                                 pr_emitter emitter, pr_uv at)
{
    const pr_mesh *mesh = pr_scene_mesh(scene, emitter.object);
    if (!pr_trims_keep(mesh, emitter.patch, at) ||
        !pr_geometry_exposes(geometry, emitter.object, emitter.patch, at.u, at.v))
        return pr_grey(0);
    const uint32_t material = pr_scene_patch_material(scene, emitter.object, emitter.patch);
    return pr_material_color(&scene->materials.items[material], &lighting->images->textures.items[material],
                             (pr_mesh_point){.mesh = mesh, .patch = emitter.patch, .u = at.u, .v = at.v});
}

/* These are inlined, and make each result whole, because copying one that has just been written field by field stalls
 * the processor. */
INLINE pr_light_point emitter_point(const pr_lighting *lighting, const pr_scene *scene, const pr_geometry *geometry,
                                    pr_emitter emitter, pr_uv at, double chance)
{
    const pr_patch_kind kind = pr_scene_mesh(scene, emitter.object)->patches[emitter.patch].kind;
    if (kind == PR_TRIANGLE)
        at = (pr_uv){1 - sqrt(at.u), at.v * sqrt(at.u)};
    const pr_surface_point source = pr_geometry_point(geometry, emitter.object, emitter.patch, at.u, at.v);
    const pr_color radiance = emitter_radiance(lighting, scene, geometry, emitter, at);
    return point_on_patch(&source, kind, emitter.object, radiance, chance);
}

INLINE pr_light_point environment_point(const pr_environment *environment, pr_uv at, double chance)
{
    pr_vec3 direction;
    double density;
    const pr_color radiance = pr_environment_sample(environment, at, &direction, &density);
    return (pr_light_point){.place = direction,
                            .density = density * chance,
                            .color = density > 0 ? radiance : pr_grey(0),
                            .object = PR_NO_OBJECT};
}

INLINE pr_light_point wide_point(const pr_lighting *lighting, const pr_scene *scene, const pr_geometry *geometry,
                                 pr_uv at)
{
    const size_t source = pr_distribution_choose(lighting->odds, &at.u);
    const double chance = pr_distribution_chance(lighting->odds, source);
    if (source < pr_environment_source(lighting))
        return emitter_point(lighting, scene, geometry, lighting->emitters.items[source], at, chance);
    return environment_point(&lighting->images->environment, at, chance);
}

pr_light_point pr_choose_wide_point(const pr_lighting *lighting, const pr_scene *scene, const pr_geometry *geometry,
                                    pr_uv at)
{
    return wide_point(lighting, scene, geometry, at);
}

pr_incident_light pr_sample_wide_sources(const pr_lighting *lighting, const pr_cutaway *cutaway, pr_vec3 place,
                                         pr_uv at)
{
    const pr_light_point point = wide_point(lighting, cutaway->scene, cutaway->geometry, at);
    return pr_light_is_shown(cutaway, &point) ? pr_light_at(&point, place, 0) : (pr_incident_light){0};
}

pr_light_point pr_emitter_point(const pr_lighting *lighting, const pr_scene *scene, const pr_intersection *hit,
                                const pr_surface_point *point)
{
    const size_t first = hit->kind == PR_ON_PATCH ? lighting->first_emitters[hit->object] : PR_NO_EMITTERS;
    if (first == PR_NO_EMITTERS)
        return (pr_light_point){.place = point->position, .object = hit->object, .is_local = true};
    return point_on_patch(point, pr_scene_mesh(scene, hit->object)->patches[hit->patch].kind, hit->object, pr_grey(0),
                          pr_distribution_chance(lighting->odds, first + hit->patch));
}

pr_color pr_background_radiance(const pr_lighting *lighting, pr_vec3 direction, double *density)
{
    const pr_color radiance = pr_environment_radiance(&lighting->images->environment, direction, density);
    *density *= pr_distribution_chance(lighting->odds, pr_environment_source(lighting));
    return radiance;
}
