/* Starting searches for the light that reaches a batch of vertices through glass. */
#pragma once

#include "renderer/transport/shading/vertex_batch.h"

/* The point of the source that gave a lane's light. */
static inline pr_light_point source_point(const light_query *query, size_t source, const vlight *light, unsigned lane)
{
    const pr_lamp *lamp = source_lamp(query, source);
    const pr_uv at = sample_in_lane(&query->sample, lane);
    if (!lamp)
        return pr_choose_wide_point(query->lighting, query->cutaway->scene, query->cutaway->geometry, at);
    if (lamp->kind != PR_LIGHT_DISTANT)
        return pr_lamp_point(lamp, at);
    return (pr_light_point){.place = pr_normalize(v3_vector(&light->direction, lane)),
                            .density = light->density[lane],
                            .color = lamp->drop > 0 ? lamp->radiance : lamp->strength,
                            .object = PR_NO_OBJECT};
}

static inline pr_scatterer scatterer_at(const vertex_batch *batch, unsigned lane)
{
    return (pr_scatterer){
        batch->finish,
        batch->facets,
        v3_color(&batch->material.color, lane),
        batch->material.roughness[lane],
        batch->material.eta[lane],
        batch->material.draws[lane],
        {v3_vector(&batch->frame.x, lane), v3_vector(&batch->frame.y, lane), v3_vector(&batch->frame.z, lane)},
        v3_vector(&batch->out, lane)};
}

/* The tests here only spare the work of asking for a search that would be refused. */
static inline void seek_caustics(pr_wavefront *wave, const vertex_batch *batch, const light_query *query, size_t source,
                                 const vlight *light)
{
    const pr_media *media = &wave->renderer->prepared->media;
    FOR_LANES (lane, query->active & ((light->density == 0) | (light->density > 0.99f * PR_SMALL_DENSITY))) {
        const pr_path *path = batch->paths.paths[lane];
        const pr_ray ray = {batch->positions[lane], v3_vector(&light->direction, lane), 0, INFINITY};
        const bool may_be_wide = !path->is_diffused && pr_search_turn(path, wave->depth) % PR_SEARCH_PERIOD == 0;
        if (!may_be_wide && !pr_ray_meets_box(&ray, media->box))
            continue;
        const pr_light_point point = source_point(query, source, light, lane);
        const pr_receiver receiver = receiver_at(wave, batch, lane);
        const pr_scatterer scatterer = scatterer_at(batch, lane);
        if (pr_light_is_shown(query->cutaway, &point))
            pr_seek_caustic(wave->renderer, &wave->caustics, path, &receiver, &scatterer, &point);
    }
}
