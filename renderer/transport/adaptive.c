#include "renderer/transport/adaptive.h"

enum { BLOCK_SIDE = 4, FIRST_TEST = 16 };

/* Below this the screen's curve is taken to grow no steeper. */
static const double DARKEST_LEVEL = 0.01;

/* The first count after `sample` at which pixels may stop: 16, 24, 32, 48 and so on, where Sobol's points are well
 * spread. */
static uint32_t next_test(uint32_t sample)
{
    if (sample < FIRST_TEST)
        return FIRST_TEST;
    const uint32_t step = 1u << (30 - __builtin_clz(sample));
    return (sample / step + 1) * step;
}

static const double *sums_at(const pr_tile_job *job, unsigned x, unsigned y)
{
    return job->sums + (y * PR_TILE_SIDE + x) * job->channels;
}

/* The variance of one sample as a screen shows it over a white page, taking the screen's curve for a square root. */
static float shown_variance(const pr_renderer *renderer, const double *sums, unsigned channels)
{
    const double samples = sums[channels - 1], gain = renderer->display.gain, *color = sums + PR_FILM_COLOR;
    const double shown = (gain * (color[0] + color[1] + color[2]) / 3 - sums[PR_FILM_ALPHA]) / samples + 1;
    return (float)(gain * gain * pr_level_variance(sums, channels, samples) / (4 * pr_max(shown, DARKEST_LEVEL)));
}

/* A pixel's own samples may all have missed something rare, so its variance is the mean of those round it. */
static float pooled_variance(const float *variances, pr_tile tile, unsigned x, unsigned y)
{
    float sum = 0, count = 0;
    for (unsigned j = y > 0 ? y - 1 : 0; j <= y + 1 && j < tile.height; j++)
        for (unsigned i = x > 0 ? x - 1 : 0; i <= x + 1 && i < tile.width; i++, count++)
            sum += variances[j * PR_TILE_SIDE + i];
    return sum / count;
}

static void drop_converged(const pr_renderer *renderer, const pr_tile_job *job, uint32_t samples, pr_pixel_list *list)
{
    float variances[PR_TILE_PIXELS];
    for (unsigned y = 0; y < list->tile.height; y++)
        for (unsigned x = 0; x < list->tile.width; x++)
            variances[y * PR_TILE_SIDE + x] = shown_variance(renderer, sums_at(job, x, y), job->channels);
    /* Stratified samples bring the error down as n^(-3/4), where random ones would as n^(-1/2). */
    const double noise = renderer->settings.image.noise, most = noise * noise * samples * sqrt(samples);
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        const uint16_t pixel = list->pixels[kept] = list->pixels[i];
        kept += pooled_variance(variances, list->tile, pixel % PR_TILE_SIDE, pixel / PR_TILE_SIDE) > most;
    }
    list->count = kept;
}

static void list_all(pr_tile tile, pr_pixel_list *list)
{
    list->tile = tile;
    list->count = 0;
    for (unsigned top = 0; top < tile.height; top += BLOCK_SIDE)
        for (unsigned left = 0; left < tile.width; left += BLOCK_SIDE)
            for (unsigned y = top; y < top + BLOCK_SIDE && y < tile.height; y++)
                for (unsigned x = left; x < left + BLOCK_SIDE && x < tile.width; x++)
                    list->pixels[list->count++] = (uint16_t)(y * PR_TILE_SIDE + x);
}

/* Keeps the pixels that have just `samples`. Returns the next count of any that are ahead, as in a reopened film. */
static uint32_t keep_level(const pr_tile_job *job, uint32_t samples, pr_pixel_list *list)
{
    uint32_t next = PR_FOR_GOOD;
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        const uint32_t count = (uint32_t)job->sums[(list->pixels[i] + 1u) * job->channels - 1];
        list->pixels[kept] = list->pixels[i];
        kept += count == samples;
        next = count > samples && count < next ? count : next;
    }
    list->count = kept;
    return next;
}

uint32_t pr_choose_pixels(const pr_renderer *renderer, const pr_tile_job *job, uint32_t sample, pr_pixel_list *list)
{
    const pr_image_settings *image = &renderer->settings.image;
    list_all(pr_tile_at(image->width, image->height, job->tile), list);
    if (!pr_is_adaptive(job->channels))
        return PR_FOR_GOOD;
    const uint32_t next = keep_level(job, sample, list);
    if (image->noise == 0)
        return next;
    if (sample > 0 && next_test(sample - 1) == sample)
        drop_converged(renderer, job, sample, list);
    return list->count > 0 && next_test(sample) < next ? next_test(sample) : next;
}
