/* Between a tile and a wavefront: camera rays out, and results back. */
#include "renderer/transport/tile.h"

#include <string.h>

#include "renderer/core/sampling/directions.h"
#include "renderer/core/sampling/sampler.h"
#include "renderer/transport/adaptive.h"
#include "renderer/transport/wavefront.h"

/* A pixel's samples lie together in a wave, since their rays run closer than any others. */
enum { MOST_IN_RUN = 64 };

/* Consecutive samples, which each of a list of pixels takes. */
typedef struct {
    uint32_t first, count;
    pr_vec3 offsets[MOST_IN_RUN];
} sample_run;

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

/* In fast mode, a lone sample would see the scene from one side of the lens. */
static bool is_defocused(const pr_renderer *renderer)
{
    const pr_image_settings *image = &renderer->settings.image;
    return renderer->lens.radius > 0 && (image->mode != PR_MODE_FAST || image->samples > 1);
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

static void start_paths(pr_wavefront *wave, pr_tile tile, unsigned pixel, const sample_run *run)
{
    const pr_image_settings *image = &wave->renderer->settings.image;
    const pr_lens lens = wave->renderer->lens;
    const unsigned x = tile.x + pixel % PR_TILE_SIDE, y = tile.y + pixel / PR_TILE_SIDE;
    /* In fast mode all pixels make the same choices, which leaves no grain. */
    const uint32_t place = image->mode == PR_MODE_FAST ? 0 : y * PR_MAX_IMAGE_SIDE + x;
    const pr_path path = {.throughput = {1, 1, 1},
                          .seed = pr_hash(image->seed) + place,
                          .spare_branches = PR_MAX_BRANCHES - 1,
                          .seeks_guide = image->denoise};
    pr_path_queue *queue = wave->current;
    const size_t first = queue->count;
    for (uint32_t i = 0; i < run->count; i++) {
        queue->paths[first + i] = path;
        queue->paths[first + i].sample = run->first + i;
        queue->paths[first + i].result = (uint16_t)(first + i);
        queue->rays[first + i] = pr_lens_ray(&lens, x + 0.5 + run->offsets[i].x, y + 0.5 + run->offsets[i].y);
        wave->results[first + i] = (pr_result){.alpha = 1};
    }
    queue->count += run->count;
}

static void add_color(double *sums, pr_color color)
{
    sums[0] += color.r;
    sums[1] += color.g;
    sums[2] += color.b;
}

static void lay_overlay(const pr_overlay *overlay, unsigned pixel, pr_result *result, pr_color *albedo)
{
    const float cover = overlay->covers[pixel / PR_TILE_SIDE][pixel % PR_TILE_SIDE];
    *result =
        (pr_result){pr_color_mix(result->color, overlay->ink, cover), result->alpha + cover * (1 - result->alpha)};
    *albedo = pr_color_mix(*albedo, overlay->ink, cover);
}

/* Adds a pixel's results, from `first` on, in the order of their samples. */
static void add_results(pr_wavefront *wave, size_t first, uint32_t count, unsigned pixel, pr_tile_job *job)
{
    const unsigned channels = job->channels;
    double *sums = job->sums + pixel * channels;
    double color[PR_PLAIN_CHANNELS], square = sums[pr_square_channel(channels)];
    memcpy(color, sums, sizeof color);
    for (size_t i = first; i < first + count; i++) {
        pr_result result = wave->results[i];
        if (!isfinite(pr_color_mean(result.color) + result.alpha)) {
            result = (pr_result){.alpha = 1};
            wave->counts->lost_samples++;
        }
        if (wave->overlay)
            lay_overlay(wave->overlay, pixel, &result, &wave->guides[i].albedo);
        add_color(color + PR_FILM_COLOR, result.color);
        color[PR_FILM_ALPHA] += result.alpha;
        const double level = ((double)result.color.r + result.color.g + result.color.b) * (1.0 / 3) + result.alpha;
        square += level * level;
    }
    memcpy(sums, color, sizeof color);
    for (size_t i = first; i < first + count && pr_is_guided(channels); i++) {
        add_color(sums + PR_FILM_ALBEDO, wave->guides[i].albedo);
        add_color(sums + PR_FILM_NORMAL, wave->guides[i].normal);
    }
    if (channels > PR_PLAIN_CHANNELS)
        sums[pr_square_channel(channels)] = square;
    if (pr_is_adaptive(channels))
        sums[channels - 1] += count;
}

/* As many pixels go in one wave as fit. */
static void add_run(pr_wavefront *wave, const pr_pixel_list *list, const sample_run *run, pr_tile_job *job)
{
    for (size_t first = 0, end = 0; first < list->count; first = end) {
        wave->current->count = 0;
        for (; end < list->count && wave->current->count + run->count <= PR_WAVE_SIZE; end++)
            start_paths(wave, list->tile, list->pixels[end], run);
        if (pr_is_guided(job->channels))
            memset(wave->guides, 0, wave->current->count * sizeof *wave->guides);
        if (is_defocused(wave->renderer))
            defocus(&wave->renderer->lens, wave->current);
        pr_wave_run(wave);
        for (size_t i = first; i < end; i++)
            add_results(wave, (i - first) * run->count, run->count, list->pixels[i], job);
    }
}

static void add_samples(pr_wavefront *wave, const pr_pixel_list *list, uint32_t first, uint32_t end, pr_tile_job *job)
{
    sample_run run;
    for (run.first = first; run.first < end && list->count > 0; run.first += run.count) {
        run.count = end - run.first < MOST_IN_RUN ? end - run.first : MOST_IN_RUN;
        for (uint32_t i = 0; i < run.count; i++)
            run.offsets[i] = filter_offset(&wave->renderer->settings.image, run.first + i);
        add_run(wave, list, &run, job);
    }
}

bool pr_add_path_samples(const pr_renderer *renderer, const pr_overlay *overlay, pr_wavefront *wave, pr_tile_job *job)
{
    wave->renderer = renderer;
    wave->counts = &job->counts;
    wave->overlay = overlay;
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
