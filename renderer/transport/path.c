/* Path tracing. Each vertex samples one light and one direction, and the two are combined by multiple importance
 * sampling (Veach and Guibas, 1995). */
#include "renderer/light/incident_light.h"
#include "renderer/transport/shading.h"

/* Paths are left alone for this many bounces, and while they carry more than this. */
enum { ROULETTE_DEPTH = 2 };
static const float ROULETTE_THROUGHPUT = 0.5f;

static void add_emission(pr_wavefront *wave, const pr_path *path, const pr_hit *hit, const pr_vertex *vertex,
                         const pr_ray *ray)
{
    const double light_density = pr_emitter_density(wave->renderer, ray, hit, &vertex->point);
    const float weight = pr_material_weight(wave->renderer, path->density, light_density);
    pr_wave_add(wave, path, pr_path_carry(wave, path, pr_color_scale(vertex->color, weight), wave->depth));
}

static void sample_light(pr_wavefront *wave, const pr_path *path, const pr_vertex *vertex, const pr_bsdf *bsdf)
{
    const pr_incident_light light = pr_sample_light(wave->renderer, vertex->point.position, 1, path->light_sample);
    const pr_response response = pr_bsdf_evaluate(bsdf, pr_to_local(&vertex->frame, light.direction));
    if (response.density == 0)
        return;
    const float weight =
        light.density > 0 ? 1 - pr_material_weight(wave->renderer, response.density, light.density) : 1;
    const pr_color reflected = pr_color_multiply(pr_color_scale(response.value, weight), light.weight);
    if (pr_color_max(reflected) > 0)
        pr_wave_add_if_unoccluded(wave, path, pr_shadow_ray(pr_vertex_reflect(vertex, light.direction), &light),
                                  (pr_result){pr_path_carry(wave, path, reflected, wave->depth + 1), 0});
}

/* Russian roulette: a dim path may be ended, and one that is spared stands for those that weren't. */
static bool survives(const pr_wavefront *wave, pr_path *path)
{
    const float chance = pr_color_max(path->throughput) / ROULETTE_THROUGHPUT;
    if (wave->depth < ROULETTE_DEPTH || chance >= 1)
        return true;
    path->throughput = pr_color_scale(path->throughput, 1 / chance);
    return pr_sample_coin(path->sampler, pr_wave_use(wave, PR_USE_ROULETTE)) < chance;
}

bool pr_shade_path(pr_wavefront *wave, pr_path *path, const pr_hit *hit, const pr_vertex *vertex, pr_ray *ray)
{
    if (vertex->finish->kind == PR_EMITTER) {
        add_emission(wave, path, hit, vertex, ray);
        return false;
    }
    if (wave->depth >= wave->renderer->settings.image.max_depth)
        return false;
    const pr_bsdf bsdf = pr_path_bsdf(wave, path, vertex, ray);
    if (wave->renderer->prepared->lighting.has_sources && !pr_finish_is_specular(vertex->finish))
        sample_light(wave, path, vertex, &bsdf);
    return pr_path_scatter(path, vertex, &bsdf, ray) && survives(wave, path);
}
