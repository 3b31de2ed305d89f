#include "renderer/light/incident_light.h"

#include "renderer/image/texture.h"
#include "scene/skin/trims.h"

static pr_color weighed(pr_color radiance, double weight)
{
    return (pr_color){(float)(radiance.r * weight), (float)(radiance.g * weight), (float)(radiance.b * weight)};
}

pr_incident_light pr_point_lamp_light(const pr_lamp *lamp, pr_vec3 point)
{
    const pr_vec3 offset = pr_sub(lamp->position, point);
    const double squared = pr_dot(offset, offset);
    return (pr_incident_light){pr_normalize(offset), weighed(lamp->strength, squared > 0 ? 1 / squared : 0), 0, true,
                               lamp->position};
}

/* Points are uniform in (u,v). A unit of that area spans the solid angle |(Pu x Pv) . direction| / distance^2. */
static double patch_density(pr_patch_kind kind, const pr_surface_point *point, pr_vec3 direction, double distance)
{
    const double domain = kind == PR_TRIANGLE ? 0.5 : 1;
    return distance * distance / (domain * fabs(pr_dot(pr_cross(point->du, point->dv), direction)));
}

/* `rarity` is 1 over the chance of choosing the source. It is passed down, and not applied afterwards, because copying
 * a result that has just been written field by field stalls the processor. */
static pr_incident_light sample_emitter(const pr_lighting *lighting, const pr_cutaway *cutaway, pr_emitter emitter,
                                        pr_vec3 point, pr_uv at, double rarity)
{
    const pr_mesh *mesh = pr_scene_mesh(cutaway->scene, emitter.object);
    const pr_patch_kind kind = mesh->patches[emitter.patch].kind;
    if (kind == PR_TRIANGLE)
        at = (pr_uv){1 - sqrt(at.u), at.v * sqrt(at.u)};
    const pr_surface_point source = pr_geometry_point(cutaway->geometry, emitter.object, emitter.patch, at.u, at.v);
    const pr_vec3 offset = pr_sub(source.position, point), direction = pr_normalize(offset);
    const double density = patch_density(kind, &source, direction, pr_dot(offset, direction)) / rarity;
    if (!(density > 0 && density < INFINITY) || !pr_cutaway_keeps(cutaway, emitter.object, source.position) ||
        !pr_trims_keep(mesh, emitter.patch, at) ||
        !pr_geometry_exposes(cutaway->geometry, emitter.object, emitter.patch, at.u, at.v))
        return (pr_incident_light){.direction = direction};
    const uint32_t material = pr_scene_patch_material(cutaway->scene, emitter.object, emitter.patch);
    const pr_color radiance =
        pr_material_color(&cutaway->scene->materials.items[material], &lighting->images->textures.items[material],
                          (pr_mesh_point){.mesh = mesh, .patch = emitter.patch, .u = at.u, .v = at.v});
    const pr_ray back = pr_spawn_ray(&source, pr_normalize(pr_cross(source.du, source.dv)), pr_scale(direction, -1));
    return (pr_incident_light){direction, weighed(radiance, 1 / density), density, true, back.origin};
}

static pr_incident_light sample_environment(const pr_environment *environment, pr_uv at, double rarity)
{
    pr_vec3 direction;
    double density;
    const pr_color radiance = pr_environment_sample(environment, at, &direction, &density);
    return (pr_incident_light){.direction = direction,
                               .weight = weighed(radiance, density > 0 ? rarity / density : 0),
                               .density = density / rarity};
}

pr_incident_light pr_sample_wide_sources(const pr_lighting *lighting, const pr_cutaway *cutaway, pr_vec3 point,
                                         pr_uv at)
{
    const size_t source = pr_distribution_choose(lighting->odds, &at.u);
    const double rarity = 1 / pr_distribution_chance(lighting->odds, source);
    if (source < pr_environment_source(lighting))
        return sample_emitter(lighting, cutaway, lighting->emitters.items[source], point, at, rarity);
    return sample_environment(&lighting->images->environment, at, rarity);
}

double pr_emitter_density(const pr_lighting *lighting, const pr_cutaway *cutaway, const pr_ray *ray,
                          const pr_intersection *hit, const pr_surface_point *point)
{
    const size_t first = hit->kind == PR_ON_PATCH ? lighting->first_emitters[hit->object] : PR_NO_EMITTERS;
    const double chance = first == PR_NO_EMITTERS ? 0 : pr_distribution_chance(lighting->odds, first + hit->patch);
    if (chance == 0)
        return 0;
    const pr_patch_kind kind = pr_scene_mesh(cutaway->scene, hit->object)->patches[hit->patch].kind;
    return chance * patch_density(kind, point, ray->direction, hit->t);
}

pr_color pr_background_radiance(const pr_lighting *lighting, pr_vec3 direction, double *density)
{
    const pr_color radiance = pr_environment_radiance(&lighting->images->environment, direction, density);
    *density *= pr_distribution_chance(lighting->odds, pr_environment_source(lighting));
    return radiance;
}
