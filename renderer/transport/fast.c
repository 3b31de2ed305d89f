/* Fast mode: direct light. Lamps cast sharp shadows and a plain background casts none, so there is noise only from
 * emitters, an environment and glass. Mirrors and glass are followed. */
#include "renderer/light/incident_light.h"
#include "renderer/transport/shading.h"

static pr_color reflected(const pr_path *path, const pr_vertex *vertex, const pr_bsdf *bsdf,
                          const pr_incident_light *light)
{
    const pr_response response = pr_bsdf_evaluate(bsdf, pr_to_local(&vertex->frame, light->direction));
    return pr_color_multiply(path->throughput, pr_color_multiply(response.value, light->weight));
}

static void add_unshadowed(pr_wavefront *wave, const pr_path *path, const pr_vertex *vertex, const pr_bsdf *bsdf,
                           const pr_ray *ray)
{
    const pr_renderer *renderer = wave->renderer;
    const pr_vec3 normal = vertex->frame.z, mirrored = pr_mirror(pr_scale(ray->direction, -1), normal);
    pr_color diffuse, glossy;
    pr_bsdf_albedos(bsdf, &diffuse, &glossy);
    diffuse = pr_color_multiply(diffuse, pr_ambient_radiance(renderer, pr_scale(normal, 2.0 / 3)));
    glossy = pr_color_multiply(glossy, pr_ambient_radiance(renderer, mirrored));
    pr_color sum = pr_color_multiply(path->throughput, pr_color_add(diffuse, glossy));
    for (size_t i = 0; i < renderer->prepared->lighting.lamps.count; i++) {
        const pr_lamp *lamp = &renderer->prepared->lighting.lamps.items[i];
        if (lamp->minor) {
            const pr_incident_light light = pr_lamp_incidence(renderer, lamp, vertex->point.position);
            sum = pr_color_add(sum, reflected(path, vertex, bsdf, &light));
        }
    }
    pr_wave_add(wave, path, sum);
}

static void add_shadowed(pr_wavefront *wave, const pr_path *path, const pr_vertex *vertex, const pr_bsdf *bsdf,
                         pr_incident_light light)
{
    const pr_color color = reflected(path, vertex, bsdf, &light);
    if (pr_color_max(color) > 0)
        pr_wave_add_if_unoccluded(wave, path, pr_shadow_ray(pr_vertex_reflect(vertex, light.direction), &light),
                                  (pr_result){color, 0});
}

bool pr_shade_fast(pr_wavefront *wave, pr_path *path, const pr_vertex *vertex, pr_ray *ray)
{
    const pr_renderer *renderer = wave->renderer;
    if (vertex->finish->kind == PR_EMITTER) {
        pr_wave_add(wave, path, pr_color_multiply(path->throughput, vertex->color));
        return false;
    }
    if (wave->depth >= renderer->settings.image.max_depth)
        return false;
    const pr_bsdf bsdf = pr_path_bsdf(wave, path, vertex, ray);
    if (pr_finish_is_specular(vertex->finish))
        return pr_path_scatter(path, vertex, &bsdf, ray);

    const pr_lighting *lighting = &renderer->prepared->lighting;
    const pr_vec3 point = vertex->point.position;
    add_unshadowed(wave, path, vertex, &bsdf, ray);
    for (size_t i = 0; i < lighting->lamps.count && !lighting->lamps.items[i].minor; i++)
        add_shadowed(wave, path, vertex, &bsdf, pr_lamp_incidence(renderer, &lighting->lamps.items[i], point));
    if (lighting->wide_share > 0) {
        add_shadowed(wave, path, vertex, &bsdf,
                     pr_sample_light(renderer, point, lighting->wide_share, path->light_sample));
    }
    return false;
}
