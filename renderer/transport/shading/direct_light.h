/* The light that a surface gets straight from the sources. */
#pragma once

#include "renderer/light/reservoir.h"
#include "renderer/transport/shading/vertex_batch.h"

static inline light_query query_for(const pr_wavefront *wave, const path_batch *batch, const pr_vec3 *points,
                                    vint active)
{
    const pr_renderer *renderer = wave->renderer;
    return (light_query){active,
                         draw_sample(batch->sampler, pr_wave_use(wave, PR_USE_LIGHT)),
                         &renderer->prepared->lighting,
                         &renderer->studio,
                         renderer->prepared->cutaway,
                         points,
                         renderer->settings.image.mode == PR_MODE_FAST};
}

/* Path tracing. Every source is sampled, and one shadow ray is traced. The material's own sample may find the same
 * light, and the two are combined by multiple importance sampling (Veach and Guibas, 1995). */
static inline void add_sampled_light(pr_wavefront *wave, const vertex_batch *batch, const vbsdf *bsdf)
{
    const size_t count = source_count(&wave->renderer->prepared->lighting);
    if (count == 0)
        return;
    const light_query query = query_for(wave, &batch->paths, batch->positions, batch_active(&batch->paths));
    reservoir choice;
    reservoir_start(&choice, query.sample.w);
    vfloat3 chosen = v3_grey(vsplat(0));
    for (size_t source = 0; source < count; source++) {
        vlight light;
        sample_source(&query, source, &light);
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

/* Fast mode. Lamps cast sharp shadows and a plain background casts none, so there is noise only from emitters and an
 * environment. */
static inline void add_sharp_light(pr_wavefront *wave, const vertex_batch *batch, const vbsdf *bsdf)
{
    const pr_lighting *lighting = &wave->renderer->prepared->lighting;
    const light_query query = query_for(wave, &batch->paths, batch->positions, batch_active(&batch->paths));
    vfloat3 sum = bsdf_reflect_ambient(
        bsdf, ambient_radiance(lighting, query.studio, v3_scale(batch->frame.z, vsplat(2.0f / 3))),
        ambient_radiance(lighting, query.studio, to_world(&batch->frame, reflected_direction(batch->out))));
    vlight light;
    for (size_t source = major_source_count(lighting); source < source_count(lighting); source++)
        sum = v3_add(sum, reflect_source(batch, bsdf, &query, source, &light));
    batch_add(wave, &batch->paths, v3_multiply(batch->paths.throughput, sum), vsplat(0));
    for (size_t source = 0; source < major_source_count(lighting); source++) {
        const vfloat3 reflected = reflect_source(batch, bsdf, &query, source, &light);
        add_if_unoccluded(wave, batch, &light, v3_multiply(batch->paths.throughput, reflected), source == 0);
    }
}
