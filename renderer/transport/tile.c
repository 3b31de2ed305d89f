/* Between a tile and a wavefront: camera rays out, and results back. */
#include "renderer/transport/tile.h"

#include <string.h>

#include "renderer/sampling/directions.h"
#include "renderer/sampling/sampler.h"
#include "renderer/transport/adaptive.h"
#include "renderer/transport/wavefront.h"

void pr_ray_counts_add(pr_ray_counts *total, const pr_ray_counts *more)
{
    total->rays += more->rays;
    total->hits += more->hits;
    total->implicit_hits += more->implicit_hits;
    total->lost_samples += more->lost_samples;
}

/* Where a sample falls, from its pixel's centre. Samples are spread as the filter is, a Gaussian cut off at 1.5 pixels,
 * so each counts once and in its own pixel alone. All pixels share the offsets, which keeps edges free of grain. */
static pr_vec3 filter_offset(const pr_image_settings *image, uint32_t sample)
{
    const double deviation = 0.42, radius = 1.5;
    if (image->samples == 1)
        return pr_vec(0, 0, 0);
    const vsample at = draw_sample((vsampler){{pr_hash(~image->seed)}, {sample}}, PR_USE_LENS);
    const double kept = 1 - exp(-0.5 * radius * radius / (deviation * deviation));
    const double distance = deviation * sqrt(-2 * log(1 - sample_in_lane(&at, 0).u * kept));
    const vfloat3 offset = on_circle(unit_of(at.v), vsplat((float)distance), vsplat(0));
    return v3_vector(&offset, 0);
}

static void defocus(const pr_lens *lens, pr_path_queue *queue)
{
    for (size_t first = 0; first < queue->count; first += VLANES) {
        const vint active = vfirst((int)(queue->count - first));
        vsampler sampler = {0};
        FOR_LANES (lane, active) {
            sampler.seed[lane] = queue->paths[first + lane].seed;
            sampler.index[lane] = queue->paths[first + lane].sample;
        }
        const vsample at = draw_sample(sampler, PR_USE_LENS);
        const vfloat3 disc = sample_cosine(unit_of(at.u), unit_of(at.v));
        FOR_LANES (lane, active)
            pr_lens_defocus(lens, v3_vector(&disc, lane), &queue->rays[first + lane]);
    }
}

static void start_paths(pr_wavefront *wave, const pr_pixel_list *list, uint32_t sample, size_t first)
{
    const pr_image_settings *image = &wave->renderer->settings.image;
    const pr_lens lens = wave->renderer->lens;
    const pr_vec3 offset = filter_offset(image, sample);
    const uint32_t seed = pr_hash(image->seed);
    for (size_t i = 0; i < list->count; i++) {
        const unsigned x = list->tile.x + list->pixels[i] % PR_TILE_SIDE;
        const unsigned y = list->tile.y + list->pixels[i] / PR_TILE_SIDE;
        const size_t slot = first + i;
        wave->current->paths[slot] = (pr_path){.throughput = {1, 1, 1},
                                               .seed = seed + y * PR_MAX_IMAGE_SIDE + x,
                                               .sample = sample,
                                               .result = (uint16_t)slot,
                                               .spare_branches = PR_MAX_BRANCHES - 1,
                                               .seeks_guide = image->denoise};
        wave->results[slot] = (pr_result){.alpha = 1};
        wave->current->rays[slot] = pr_lens_ray(&lens, x + 0.5 + offset.x, y + 0.5 + offset.y);
    }
    if (image->denoise)
        memset(&wave->guides[first], 0, list->count * sizeof *wave->guides);
}

static void add_color(double *sums, pr_color color)
{
    sums[0] += color.r;
    sums[1] += color.g;
    sums[2] += color.b;
}

static void lay_skin(const pr_skin_overlay *skin, unsigned pixel, pr_result *result, pr_color *albedo)
{
    const float cover = skin->covers[pixel / PR_TILE_SIDE][pixel % PR_TILE_SIDE];
    *result = (pr_result){pr_color_mix(result->color, PR_SKIN_INK, cover), result->alpha + cover * (1 - result->alpha)};
    *albedo = pr_color_mix(*albedo, PR_SKIN_INK, cover);
}

static void add_results(pr_wavefront *wave, const pr_pixel_list *list, size_t first, pr_tile_job *job)
{
    const unsigned channels = job->channels;
    for (size_t i = 0; i < list->count; i++) {
        pr_result result = wave->results[first + i];
        if (!isfinite(pr_color_mean(result.color) + result.alpha)) {
            result = (pr_result){.alpha = 1};
            wave->counts->lost_samples++;
        }
        if (wave->has_skin)
            lay_skin(&wave->skin, list->pixels[i], &result, &wave->guides[first + i].albedo);
        double *sums = job->sums + list->pixels[i] * channels;
        add_color(sums + PR_FILM_COLOR, result.color);
        sums[PR_FILM_ALPHA] += result.alpha;
        if (pr_is_guided(channels)) {
            add_color(sums + PR_FILM_ALBEDO, wave->guides[first + i].albedo);
            add_color(sums + PR_FILM_NORMAL, wave->guides[first + i].normal);
        }
        const double level = ((double)result.color.r + result.color.g + result.color.b) / 3 + result.alpha;
        if (channels > PR_PLAIN_CHANNELS)
            sums[pr_square_channel(channels)] += level * level;
        if (pr_is_adaptive(channels))
            sums[channels - 1]++;
    }
}

/* As many samples of the pixels go in one wave as fit. */
static void add_samples(pr_wavefront *wave, const pr_pixel_list *list, uint32_t first, uint32_t end, pr_tile_job *job)
{
    for (uint32_t sample = first; sample < end && list->count > 0;) {
        size_t count = 0;
        for (; sample < end && count + list->count <= PR_WAVE_SIZE; count += list->count)
            start_paths(wave, list, sample++, count);
        wave->current->count = count;
        if (wave->renderer->lens.radius > 0)
            defocus(&wave->renderer->lens, wave->current);
        pr_wave_run(wave);
        for (size_t done = 0; done < count; done += list->count)
            add_results(wave, list, done, job);
    }
}

bool pr_render_tile(const pr_renderer *renderer, pr_wavefront *wave, pr_tile_job *job)
{
    wave->renderer = renderer;
    wave->counts = &job->counts;
    if (job->first == 0)
        memset(job->sums, 0, sizeof *job->sums * PR_TILE_PIXELS * job->channels);
    if (renderer->settings.image.mode == PR_MODE_FIGURE) {
        pr_add_figure_samples(renderer, &wave->lattice, job->tile, job->first, job->end, job->sums, &job->counts);
        return true;
    }
    const pr_tile tile = pr_tile_at(renderer->settings.image.width, renderer->settings.image.height, job->tile);
    wave->has_skin = pr_draw_skin(renderer, &wave->lattice, tile, &job->counts, &wave->skin);
    for (uint32_t sample = job->first; sample < job->end;) {
        pr_pixel_list list;
        const uint32_t until = pr_choose_pixels(renderer, job, sample, &list);
        if (list.count == 0 && until == PR_FOR_GOOD)
            return false;
        const uint32_t end = until < job->end ? until : job->end;
        add_samples(wave, &list, sample, end, job);
        sample = end;
    }
    return true;
}
