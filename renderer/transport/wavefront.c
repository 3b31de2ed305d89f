#include "renderer/transport/wavefront.h"

#include "renderer/surface/lines.h"
#include "renderer/transport/shading.h"

pr_wavefront *pr_wavefront_create(void)
{
    return pr_allocate_aligned(1, sizeof(pr_wavefront));
}

void pr_wave_trace_shadows(pr_wavefront *wave)
{
    pr_prepared_scene_occluded(wave->renderer->prepared, wave->shadow_rays, wave->shadow_count, wave->occluded);
    for (size_t i = 0; i < wave->shadow_count; i++) {
        const pr_shadow_gain *pending = &wave->shadow_gains[i];
        pr_result *result = &wave->results[pending->result];
        if (!wave->occluded[i])
            *result =
                (pr_result){pr_color_add(result->color, pending->gain.color), result->alpha + pending->gain.alpha};
    }
    wave->counts->rays += wave->shadow_count;
    wave->shadow_count = 0;
}

/* Lines are unlit, and lie over whatever the rest of the path finds. */
static void apply_ink(pr_wavefront *wave, pr_path *path, const pr_hit *hit, const pr_vertex *vertex)
{
    const float cover = pr_line_cover(wave->renderer, hit, vertex);
    const pr_color ink = pr_color_scale(wave->renderer->settings.edges.color, cover);
    pr_wave_add(wave, path, ink);
    wave->guides[path->result].albedo = ink;
    path->throughput = pr_grey(1 - cover);
}

static bool shade(pr_wavefront *wave, pr_path *path, const pr_hit *hit, pr_ray *ray)
{
    const pr_renderer *renderer = wave->renderer;
    const double ground_distance = pr_ground_distance(renderer, ray);
    if (hit->object == PR_NO_OBJECT || ground_distance < hit->t) {
        pr_shade_escape(wave, path, ray, ground_distance);
        return false;
    }
    wave->counts->hits++;
    wave->counts->implicit_hits += hit->degree > 0;
    pr_vertex vertex;
    pr_vertex_at(renderer, ray, hit, &vertex);
    if (wave->depth == 0 && pr_has_lines(&renderer->settings))
        apply_ink(wave, path, hit, &vertex);
    if (vertex.finish->kind != PR_METAL || vertex.finish->alpha > 0)
        pr_wave_guide(wave, path, vertex.color, vertex.frame.z);
    else if (wave->depth == 0)
        wave->guides[path->result].normal = vertex.frame.z;
    if (renderer->settings.image.mode == PR_MODE_PATH)
        return pr_shade_path(wave, path, hit, &vertex, ray);
    if (renderer->settings.image.mode == PR_MODE_FAST)
        return pr_shade_fast(wave, path, &vertex, ray);
    pr_shade_diagram(wave, path, hit, &vertex, ray);
    return false;
}

/* Shading is one long chain of steps that wait for each other. Drawn in a loop of their own, samples overlap instead.
 */
static void draw_samples(pr_wavefront *wave, size_t count)
{
    const pr_renderer *renderer = wave->renderer;
    const bool needs_light =
        renderer->settings.image.mode == PR_MODE_PATH || renderer->prepared->lighting.wide_share > 0;
    const bool needs_material = renderer->settings.image.mode == PR_MODE_PATH || renderer->prepared->has_specular;
    for (size_t i = 0; i < count && (needs_light || needs_material); i++) {
        pr_path *path = &wave->paths[i];
        const bool hits = wave->hits[i].object != PR_NO_OBJECT;
        if (needs_light && (hits || renderer->has_ground))
            path->light_sample = pr_sample_square(path->sampler, pr_wave_use(wave, PR_USE_LIGHT));
        if (needs_material && hits)
            path->material_sample = pr_sample_square(path->sampler, pr_wave_use(wave, PR_USE_MATERIAL));
    }
}

void pr_wave_run(pr_wavefront *wave, size_t count)
{
    wave->shadow_count = 0;
    for (wave->depth = 0; count > 0; wave->depth++) {
        pr_prepared_scene_trace(wave->renderer->prepared, wave->rays, count, wave->hits);
        wave->counts->rays += count;
        draw_samples(wave, count);
        size_t alive = 0;
        for (size_t i = 0; i < count; i++)
            if (shade(wave, &wave->paths[i], &wave->hits[i], &wave->rays[i])) {
                wave->paths[alive] = wave->paths[i];
                wave->rays[alive++] = wave->rays[i];
            }
        count = alive;
        pr_wave_trace_shadows(wave);
    }
}
