/* Out of focus, the guides are as noisy as the colour, and the regression takes that noise for detail. But the lens has
 * left no detail there that is much finer than its circle of confusion, so a filter with no guides may reach part of
 * the way across that circle. It is an edge-avoiding a-trous filter (Dammertz et al., 2010), which only mixes pixels
 * that differ by no more than the film's noise.
 *
 * A filter K widens the blur a little. Adding back K (x - K x), which Tukey calls twicing, undoes most of that. */
#include "renderer/film/denoise/defocus.h"

#include "lib/base/threads.h"
#include "lib/simd/vfloat.h"
#include "renderer/film/denoise/blur_map.h"

/* Each has taps twice as far apart as the one before. Their number is even, so that two buffers serve. */
enum { LEVELS = 4 };

/* A level starts to count where the circle's radius is this many of its steps, and counts fully at twice as many. */
static const float LEAST_STEPS = 2;

/* The squared difference, in variances, from which two pixels are not mixed. */
static const float TOLERANCE = 48;

typedef struct {
    const pr_denoise_planes *planes;
    const float *radii;
    const pr_estimate_planes *guide; /* whose differences give the weights */
    const pr_estimate_planes *from, *to;
    int step;
} defocus_level;

static vfloat share_of_level(const defocus_level *level, ptrdiff_t at)
{
    return vclamp(vload(level->radii + at) * (1 / (LEAST_STEPS * (float)level->step)) - 1, 0, 1);
}

static vfloat likeness(const defocus_level *level, ptrdiff_t own, ptrdiff_t other)
{
    vfloat squared = {0};
    for (int channel = 0; channel < PR_PLAIN_CHANNELS; channel++) {
        const vfloat gap =
            vload(level->guide->channels[channel] + other) - vload(level->guide->channels[channel] + own);
        squared += gap * gap;
    }
    const float *variance = level->planes->film_variance;
    const vfloat left =
        vclamp(1 - squared / (TOLERANCE * (vload(variance + own) + vload(variance + other)) + 1e-20f), 0, 1);
    return left * left;
}

/* Two pixels give each other the same weight, and a pixel keeps what it doesn't give, so no light is lost or made. */
static void filter_pixels(const defocus_level *level, ptrdiff_t own)
{
    const vfloat share = share_of_level(level, own);
    vfloat values[PR_PLAIN_CHANNELS], changes[PR_PLAIN_CHANNELS] = {0};
    for (int channel = 0; channel < PR_PLAIN_CHANNELS; channel++)
        values[channel] = vload(level->from->channels[channel] + own);
    for (int tap = 0; tap < 9 && vbits(share > 0); tap++) {
        const int i = tap % 3 - 1, j = tap / 3 - 1;
        if (i == 0 && j == 0)
            continue;
        const ptrdiff_t other = own + (j * level->planes->stride + i) * level->step;
        const vfloat weight = (i == 0 || j == 0 ? 0.125f : 0.0625f) * vmin(share, share_of_level(level, other)) *
                              likeness(level, own, other);
        for (int channel = 0; channel < PR_PLAIN_CHANNELS; channel++)
            changes[channel] += weight * (vload(level->from->channels[channel] + other) - values[channel]);
    }
    for (int channel = 0; channel < PR_PLAIN_CHANNELS; channel++)
        vstore(level->to->channels[channel] + own, values[channel] + changes[channel]);
}

/* The levels write to the two buffers in turn, and so end in the second. With no guide, each goes by its own input. */
static void run_levels(defocus_level level, const pr_estimate_planes *first, const pr_estimate_planes *second,
                       unsigned threads)
{
    const pr_denoise_planes *planes = level.planes;
    const pr_estimate_planes *guide = level.guide;
    for (int i = 0; i < LEVELS; i++, level.from = level.to) {
        level.step = 1 << i;
        level.guide = guide ? guide : level.from;
        level.to = i % 2 == 0 ? first : second;
        pr_fill_margins(planes, level.from);
#pragma omp parallel for schedule(dynamic, 8) num_threads(pr_thread_count(threads))
        for (int y = 0; y < planes->height; y++)
            for (int x = 0; x < planes->width; x += VLANES)
                filter_pixels(&level, y * planes->stride + x);
    }
    pr_fill_margins(planes, second);
}

void pr_smooth_defocus(const pr_renderer *renderer, pr_denoise_planes *planes, unsigned threads)
{
    const pr_estimate_planes *current = &planes->current, *smooth = &planes->light;
    float *radii = planes->guides[0];
    pr_map_blur(renderer, planes, threads, radii, planes->guides[1], planes->guides[2]);
    pr_fill_margin(planes, radii);
    pr_fill_margin(planes, planes->film_variance);
    run_levels((defocus_level){.planes = planes, .radii = radii, .from = current}, &planes->next, smooth, threads);
    const ptrdiff_t end = (planes->height - 1) * planes->stride + planes->width;
    for (int channel = 0; channel < PR_PLAIN_CHANNELS; channel++)
        for (ptrdiff_t at = 0; at < end; at++)
            current->channels[channel][at] -= smooth->channels[channel][at];
    run_levels((defocus_level){.planes = planes, .radii = radii, .guide = smooth, .from = current}, &planes->next,
               current, threads);
    /* Beside a bright highlight the correction would draw a dark ring. */
    for (int channel = 0; channel < PR_PLAIN_CHANNELS; channel++)
        for (ptrdiff_t at = 0; at < end; at++) {
            const float value = smooth->channels[channel][at], corrected = value + current->channels[channel][at];
            current->channels[channel][at] = corrected > 0.75f * value ? corrected : 0.75f * value;
        }
}
