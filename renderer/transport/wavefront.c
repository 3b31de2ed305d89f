#include "renderer/transport/wavefront.h"

#include <stdlib.h>
#include <string.h>

/* Not on huge pages: the room for branches is seldom touched. */
pr_wavefront *pr_wavefront_create(void)
{
    pr_wavefront *wave = malloc(sizeof *wave);
    if (wave) {
        wave->current = &wave->queues[0];
        wave->next = &wave->queues[1];
        wave->shadow_count = wave->lift_count = wave->through_glass.count = 0;
        wave->caustics.count = wave->caustics.manifold.walk_count = 0;
    }
    return wave;
}

static void apply_lifts(pr_wavefront *wave)
{
    if (wave->lift_count == 0)
        return;
    pr_cutaway_trace(wave->renderer->prepared->cutaway, wave->lift_rays, wave->lift_count, wave->lift_hits);
    for (size_t i = 0; i < wave->lift_count; i++) {
        pr_ray *ray = wave->lifted[i];
        const pr_vec3 lift = pr_scale(wave->lift_rays[i].direction, pr_min(0.5 * wave->lift_hits[i].t, 1));
        ray->origin = pr_add(ray->origin, lift);
        if (ray->t_max < INFINITY) /* it still ends at its light */
            ray->direction = pr_sub(ray->direction, lift);
    }
    wave->counts->rays += wave->lift_count;
    wave->lift_count = 0;
}

void pr_wave_lift_shadow(pr_wavefront *wave, pr_vec3 lift)
{
    pr_ray *ray = wave->lifted[wave->lift_count] = &wave->shadow_rays[wave->shadow_count - 1];
    wave->lift_rays[wave->lift_count++] = (pr_ray){ray->origin, lift, 0, 2};
}

static void pass_glass(pr_wavefront *wave)
{
    pr_glass_shadows *shadows = &wave->through_glass;
    wave->counts->rays += pr_walk_glass_shadows(wave->renderer, shadows, wave->shadow_rays, wave->occluded);
    for (size_t i = 0; i < shadows->count; i++) {
        const pr_shadow_walk *walk = &shadows->walks[i];
        pr_result *gain = &wave->shadow_gains[walk->ray].gain;
        *gain = (pr_result){pr_color_multiply(gain->color, walk->transmittance),
                            gain->alpha * pr_color_mean(walk->transmittance)};
    }
    shadows->count = 0;
}

void pr_wave_trace_shadows(pr_wavefront *wave)
{
    apply_lifts(wave);
    if (wave->shadow_count == 0)
        return;
    pr_cutaway_occluded(wave->renderer->prepared->cutaway, wave->shadow_rays, wave->shadow_count, wave->occluded);
    if (wave->through_glass.count > 0)
        pass_glass(wave);
    /* Listing those that got through takes no branch, which would be hard to predict. */
    uint16_t clear[PR_WAVE_SIZE];
    size_t count = 0;
    for (size_t i = 0; i < wave->shadow_count; i++) {
        clear[count] = (uint16_t)i;
        count += !wave->occluded[i];
    }
    for (size_t i = 0; i < count; i++)
        pr_wave_add(wave, wave->shadow_gains[clear[i]].result, wave->shadow_gains[clear[i]].gain);
    wave->counts->rays += wave->shadow_count;
    wave->shadow_count = 0;
}

void pr_wave_branch(pr_wavefront *wave, pr_path *path, pr_path *branch, unsigned count)
{
    path->spare_branches = (uint8_t)(path->spare_branches - count);
    branch->spare_branches = (uint8_t)(count - 1);
    branch->result = (uint16_t)(path->result + (path->spare_branches + 1) * PR_WAVE_SIZE);
    wave->branches[branch->result % PR_WAVE_SIZE] |= (uint8_t)(1 << branch->result / PR_WAVE_SIZE);
    wave->results[branch->result] = (pr_result){0};
    wave->guides[branch->result] = (pr_guide){0};
    wave->caustics.sums[branch->result] = pr_grey(0);
}

/* In the order of their numbers, since that of their ends depends on the other paths in the wave. */
static void sum_branches(pr_wavefront *wave, uint32_t first)
{
    pr_wave_add(wave, first, (pr_result){wave->caustics.sums[first], 0});
    for (unsigned rest = wave->branches[first]; rest; rest &= rest - 1) {
        const size_t branch = first + (size_t)__builtin_ctz(rest) * PR_WAVE_SIZE;
        pr_wave_add(wave, first, wave->results[branch]);
        pr_wave_add(wave, first, (pr_result){wave->caustics.sums[branch], 0});
        pr_guide *sum = &wave->guides[first];
        if (wave->renderer->settings.image.denoise)
            *sum = (pr_guide){pr_color_add(sum->albedo, wave->guides[branch].albedo),
                              pr_color_add(sum->normal, wave->guides[branch].normal)};
    }
}

/* Highlights on clear glass would be lost where an image's colour is divided by its alpha. */
static void cover_highlights(pr_result *result)
{
    result->alpha = fmaxf(result->alpha, fminf(pr_color_max(result->color), 1));
}

static void finish_glass_paths(pr_wavefront *wave, size_t count)
{
    pr_resolve_caustics(wave->renderer, &wave->caustics);
    wave->counts->rays += wave->caustics.manifold.ray_count;
    for (uint32_t i = 0; i < count; i++) {
        sum_branches(wave, i);
        if (wave->renderer->settings.image.transparent)
            cover_highlights(&wave->results[i]);
    }
}

void pr_wave_run(pr_wavefront *wave)
{
    const pr_prepared_scene *prepared = wave->renderer->prepared;
    pr_wave_shader *shade = PR_FOR_ISA(pr_wave_shade, pr_geometry_isa(prepared->geometry));
    const size_t count = wave->current->count;
    memset(wave->branches, 0, count);
    wave->current->escape_count = 0;
    const bool has_glass = pr_has_glass(&prepared->media);
    if (has_glass)
        memset(wave->caustics.sums, 0, count * sizeof *wave->caustics.sums);
    wave->caustics.manifold.ray_count = 0;
    for (wave->depth = 0; wave->current->count + wave->current->escape_count > 0; wave->depth++) {
        pr_path_queue *queue = wave->current;
        pr_cutaway_trace(prepared->cutaway, queue->rays, queue->count, wave->hits);
        wave->counts->rays += queue->count;
        wave->next->count = wave->next->escape_count = 0;
        shade(wave);
        pr_wave_trace_shadows(wave);
        wave->current = wave->next;
        wave->next = queue;
    }
    if (has_glass)
        finish_glass_paths(wave, count);
}
