/* The light that a surface gets straight from the sources. */
#pragma once

#include "renderer/light/reservoir.h"
#include "renderer/transport/shading/caustic_light.h"

/* How many fixed points a sample takes in fast mode. A lone sample needs enough to find every emitter. */
static inline unsigned fixed_point_count(const pr_lighting *lighting, unsigned samples)
{
    const size_t patches = lighting->images->environment.mean > 0 ? SIZE_MAX : lighting->emitters.count;
    return samples > 1 || patches == 1 ? 2 : patches == 2 ? 4 : 8;
}

static inline light_query query_for(const pr_wavefront *wave, const path_batch *batch, const pr_vec3 *points,
                                    vint active)
{
    const pr_renderer *renderer = wave->renderer;
    const pr_lighting *lighting = &renderer->prepared->lighting;
    const bool sharp = renderer->settings.image.mode == PR_MODE_FAST;
    const unsigned samples = renderer->settings.image.samples, count = sharp ? fixed_point_count(lighting, samples) : 1;
    return (light_query){.active = active,
                         .sample =
                             sharp ? (vsample){.u = {0}} : draw_sample(batch->sampler, pr_wave_use(wave, PR_USE_LIGHT)),
                         .lighting = lighting,
                         .studio = &renderer->studio,
                         .cutaway = renderer->prepared->cutaway,
                         .points = points,
                         .wide_count = lighting->has_wide_sources ? count : 0,
                         .sharp = sharp,
                         .sample_numbers = batch->sampler.index,
                         .pixel_points = samples > 1 ? 16 * count : count};
}

/* A local lamp that a shadow ray can reach lies in the medium that the ray starts in. */
static inline void dim_lamp_within_glass(const pr_wavefront *wave, const vertex_batch *batch, vlight *light)
{
    const vint is_beyond = v3_dot(light->direction, batch->normal) < 0;
    FOR_LANES (lane, light->is_local) {
        const bool crosses = batch->finish->kind == PR_GLASS && is_beyond[lane];
        const float share = pr_lamp_share_within(wave->renderer->prepared,
                                                 crosses ? batch->beyond[lane] : batch->paths.paths[lane]->inside);
        v3_set_color(&light->weight, lane, pr_color_scale(v3_color(&light->weight, lane), share));
    }
}

/* Path tracing. Every source is sampled, and one shadow ray is traced. The material's own sample may find the same
 * light, and the two are combined by multiple importance sampling (Veach and Guibas, 1995). */
static inline void add_sampled_light(pr_wavefront *wave, const vertex_batch *batch, const vbsdf *bsdf)
{
    const pr_lighting *lighting = &wave->renderer->prepared->lighting;
    if (!lighting->has_wide_sources && lighting->lamps.count == 0)
        return;
    const light_query query = query_for(wave, &batch->paths, batch->positions, batch_active(&batch->paths));
    reservoir choice;
    reservoir_start(&choice, query.sample.w);
    const bool has_glass = pr_has_glass(&wave->renderer->prepared->media),
               has_caustics = pr_has_caustics(wave->renderer);
    vfloat3 chosen = v3_grey(vsplat(0));
    for (size_t source = 0; source < source_count(&query); source++) {
        vlight light;
        sample_source(&query, source, &light);
        if (has_caustics)
            seek_caustics(wave, batch, &query, source, &light);
        if (has_glass && source_lamp(&query, source))
            dim_lamp_within_glass(wave, batch, &light);
        const vresponse response = bsdf_evaluate(bsdf, to_local(&batch->frame, light.direction));
        const vfloat weight =
            1 - vonly(light.density > 0, material_weight(wave->renderer, response.density, light.density));
        const vfloat3 reflected = v3_multiply(v3_scale(response.value, weight), light.weight);
        chosen = v3_select(reservoir_offer(&choice, &light, v3_mean(reflected)), reflected, chosen);
    }
    const vfloat3 all = v3_only(choice.total > 0, v3_scale(chosen, choice.total / v3_mean(chosen)));
    add_if_unoccluded(wave, batch, &choice.chosen, batch_carry(wave, &batch->paths, all, wave->depth + 1), true);
}

static inline vfloat3 reflect_source(const vertex_batch *batch, const vbsdf *bsdf, const light_query *query,
                                     size_t source, vlight *light)
{
    sample_source(query, source, light);
    return v3_multiply(bsdf_evaluate(bsdf, to_local(&batch->frame, light->direction)).value, light->weight);
}

/* Fast mode. Every source casts a sharp shadow, and a plain background casts none, so there is no noise. */
static inline void add_sharp_light(pr_wavefront *wave, const vertex_batch *batch, const vbsdf *bsdf)
{
    const pr_lighting *lighting = &wave->renderer->prepared->lighting;
    const light_query query = query_for(wave, &batch->paths, batch->positions, batch_active(&batch->paths));
    vfloat3 sum = bsdf_reflect_ambient(
        bsdf, ambient_radiance(lighting, query.studio, v3_scale(batch->frame.z, vsplat(2.0f / 3))),
        ambient_radiance(lighting, query.studio, to_world(&batch->frame, reflected_direction(batch->out))));
    vlight light;
    for (size_t source = major_source_count(&query); source < source_count(&query); source++)
        sum = v3_add(sum, reflect_source(batch, bsdf, &query, source, &light));
    batch_add(wave, &batch->paths, v3_multiply(batch->paths.throughput, sum), vsplat(0));
    /* A sharp gloss would show each fixed point as a dot. */
    vbsdf blurred = *bsdf;
    blurred.ggx.alpha = vmax(bsdf->ggx.alpha, vsplat(0.08f));
    for (size_t source = 0; source < major_source_count(&query); source++) {
        const vfloat3 reflected =
            reflect_source(batch, source < query.wide_count ? &blurred : bsdf, &query, source, &light);
        add_if_unoccluded(wave, batch, &light, v3_multiply(batch->paths.throughput, reflected), source == 0);
    }
}
