/* The built-in denoiser: passes of regression, each over the result of the last and knowing how much noise is left. */
#include <stdlib.h>

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "lib/base/threads.h"
#include "lib/base/vec3.h"
#include "renderer/film/denoise/defocus.h"
#include "renderer/film/denoise/denoise.h"
#include "renderer/film/denoise/regression.h"

enum { FEWEST_FOR_VARIANCE = 4 };

/* The first pass takes out the grain, the second reaches wide for blotches, and the third evens out what that leaves.
 */
static const pr_denoise_pass passes[] = {
    {.radius = 4, .step = 1, .patch_radius = 1, .tolerance = 1, .normal_tolerance = 0.75f, .least_kept = 0.04f},
    {.radius = 4, .step = 3, .tolerance = 4, .normal_tolerance = 0.06f, .least_kept = 0.3f},
    {.radius = 2, .step = 1, .tolerance = 12, .normal_tolerance = 0.12f},
};

/* Added to the albedo before light is divided by it, since a highlight shows on the darkest paint too. */
static const float LEAST_ALBEDO = 0.25f;

/* Keeps the squares and sums of any light finite. */
static const double MOST_LIGHT = 1e12;

/* A glint can be thousands of times as bright as white, and any share of that would whiten its neighbours. So a pixel
 * is filtered as if it had at most this many times white. A glint then gets its own value back. */
static const float BRIGHTEST = 8;

/* The display's, or the picture's typical level if that is more, as it may be in one that is never to be displayed. */
static float white_of(const pr_renderer *renderer, const pr_film *film)
{
    enum { STRIDE = 4 };
    double roots = 0, count = 0;
    for (unsigned y = 0; y < film->height; y += STRIDE)
        for (unsigned x = 0; x < film->width; x += STRIDE, count++) {
            float means[3];
            pr_film_means(pr_film_at(film, x, y), 3, means);
            roots += sqrt(pr_clamp(means[1], 0, MOST_LIGHT));
        }
    return (float)pr_max(pr_min(1 / renderer->display.gain, MOST_LIGHT), roots * roots / (count * count));
}

static float brightest_channel(const float *means)
{
    return pr_color_max((pr_color){means[0], means[1], means[2]});
}

static float share_filtered(const float *means, float white)
{
    const float most = brightest_channel(means);
    return most > BRIGHTEST * white ? BRIGHTEST * white / most : 1;
}

/* The variance is negative if the pixel has too few samples to tell. */
static void load_row(const pr_film *film, const pr_denoise_planes *planes, float white, int y)
{
    for (int x = 0; x < planes->width; x++) {
        const ptrdiff_t at = y * planes->stride + x;
        const pr_film_pixel pixel = pr_film_at(film, (unsigned)x, (unsigned)y);
        float means[PR_GUIDED_CHANNELS];
        pr_film_means(pixel, PR_GUIDED_CHANNELS, means);
        const double share = share_filtered(means, white);
        for (int i = 0; i < PR_PLAIN_CHANNELS; i++)
            planes->current.channels[i][at] =
                (float)pr_clamp((i == PR_FILM_ALPHA ? 1 : share) * means[i], 0, MOST_LIGHT);
        for (int i = 0; i < PR_GUIDE_PLANES; i++)
            planes->guides[i][at] = means[PR_FILM_ALBEDO + i];
        double variance = pixel.samples > 0 ? -1 : 0;
        if (pixel.samples >= FEWEST_FOR_VARIANCE)
            variance =
                pr_min(share * share * pr_level_variance(pixel.sums, film->channels, pixel.samples) / pixel.samples,
                       MOST_LIGHT * MOST_LIGHT);
        planes->next.variance[at] = (float)variance;
    }
}

static float square(float x)
{
    return x * x;
}

static float brightness_at(const pr_denoise_planes *planes, ptrdiff_t at)
{
    float *const *channels = planes->current.channels;
    return (channels[0][at] + channels[1][at] + channels[2][at]) / 3;
}

/* A pixel's own variance is itself noisy, so it is pooled with those of like pixels round it, or else taken from their
 * spread. */
static float pooled_variance(const pr_denoise_planes *planes, ptrdiff_t own)
{
    const float *variances = planes->next.variance, *alphas = planes->current.channels[PR_FILM_ALPHA];
    const int radius = variances[own] < 0 ? 2 : 1;
    float sum = 0, weights = 0;
    for (int j = -radius; j <= radius; j++)
        for (int i = -radius; i <= radius; i++) {
            const ptrdiff_t other = own + j * planes->stride + i;
            float guide_distance = 0;
            for (int k = 0; k < PR_GUIDE_PLANES; k++)
                guide_distance += square(planes->guides[k][other] - planes->guides[k][own]);
            const float gap = brightness_at(planes, other) + alphas[other] - brightness_at(planes, own) - alphas[own];
            const float variance = variances[other] < 0 ? 0.5f * square(gap) : variances[other];
            const float weight = 1 / (1 + 16 * guide_distance);
            sum += weight * variance;
            weights += weight;
        }
    return fmaxf(sum / weights, variances[own]);
}

/* Noise scales a pixel's colour, so each channel has a share of it that goes by its square. */
static void divide_row(const pr_denoise_planes *planes, int y)
{
    const float tiny = 1e-20f;
    for (ptrdiff_t at = y * planes->stride; at < y * planes->stride + planes->width; at++) {
        float squared = tiny;
        for (int i = 0; i < 3; i++) {
            const float light = planes->light.channels[i][at] =
                planes->current.channels[i][at] / (planes->guides[i][at] + LEAST_ALBEDO);
            squared += light * light;
        }
        planes->light.channels[PR_FILM_ALPHA][at] = planes->current.channels[PR_FILM_ALPHA][at];
        const float brightness = brightness_at(planes, at);
        planes->light.variance[at] =
            planes->current.variance[at] * (squared / (brightness * brightness + tiny)) + 1e-6f * squared;
    }
}

static void load(const pr_film *film, const pr_denoise_planes *planes, float white, unsigned threads)
{
#pragma omp parallel for num_threads(pr_thread_count(threads))
    for (int y = 0; y < planes->height; y++)
        load_row(film, planes, white, y);
    for (int i = 0; i < PR_GUIDE_PLANES; i++)
        pr_fill_margin(planes, planes->guides[i]);
    for (int i = 0; i < PR_PLAIN_CHANNELS; i++)
        pr_fill_margin(planes, planes->current.channels[i]);
    pr_fill_margin(planes, planes->next.variance);
#pragma omp parallel for num_threads(pr_thread_count(threads))
    for (int y = 0; y < planes->height; y++)
        for (ptrdiff_t at = y * planes->stride; at < y * planes->stride + planes->width; at++)
            planes->film_variance[at] = planes->current.variance[at] = pooled_variance(planes, at);
}

static bool may_go_on(const pr_denoise_job *job)
{
    return !job->may_go_on || job->may_go_on(job->context);
}

static void run_pass(pr_denoise_planes *planes, const pr_denoise_pass *pass, pr_isa isa, const pr_denoise_job *job)
{
#pragma omp parallel for num_threads(pr_thread_count(job->threads))
    for (int y = 0; y < planes->height; y++)
        divide_row(planes, y);
    pr_fill_margins(planes, &planes->current);
    pr_fill_margins(planes, &planes->light);
    pr_row_filter *filter = PR_FOR_ISA(pr_regress_row, isa);
#pragma omp parallel for schedule(dynamic, 8) num_threads(pr_thread_count(job->threads))
    for (int y = 0; y < planes->height; y++)
        if (may_go_on(job))
            filter(planes, pass, y);
    const pr_estimate_planes spare = planes->current;
    planes->current = planes->next;
    planes->next = spare;
}

/* The second brightest of the pixels round one. */
static float second_brightest(const pr_film *film, int x, int y)
{
    float first = 0, second = 0;
    for (int j = y > 0 ? y - 1 : 0; j <= y + 1 && j < (int)film->height; j++)
        for (int i = x > 0 ? x - 1 : 0; i <= x + 1 && i < (int)film->width; i++) {
            float means[3];
            pr_film_means(pr_film_at(film, (unsigned)i, (unsigned)j), 3, means);
            const float level = i == x && j == y ? 0 : brightest_channel(means);
            second = fmaxf(second, fminf(first, level));
            first = fmaxf(first, level);
        }
    return second;
}

/* A glint is still white after filtering, or has neighbours that stand out too. A firefly is neither. */
static void store_row(const pr_film *film, const pr_denoise_planes *planes, float white, int y, float *pixels)
{
    for (int x = 0; x < planes->width; x++, pixels += PR_PLAIN_CHANNELS) {
        for (int channel = 0; channel < PR_PLAIN_CHANNELS; channel++)
            pixels[channel] = planes->current.channels[channel][y * planes->stride + x];
        float means[3];
        pr_film_means(pr_film_at(film, (unsigned)x, (unsigned)y), 3, means);
        double kept = pr_clamp(2 * brightest_channel(means) / (BRIGHTEST * white) - 1, 0, 1);
        if (kept > 0) {
            const double level = brightest_channel(pixels);
            kept *= pr_clamp(pr_max(level / white, second_brightest(film, x, y) / pr_max(0.5 * white, 4 * level)) - 1,
                             0, 1);
        }
        for (int channel = 0; channel < 3 && kept > 0; channel++)
            pixels[channel] += (float)(kept * (pr_clamp(means[channel], 0, MOST_LIGHT) - pixels[channel]));
    }
}

pr_status pr_denoise_builtin(const pr_renderer *renderer, const pr_film *film, const pr_denoise_job *job, float *pixels,
                             pr_error *error)
{
    const pr_isa isa = job->isa == PR_ISA_BEST ? pr_geometry_isa(renderer->prepared->geometry) : job->isa;
    pr_denoise_planes planes;
    PR_TRY(pr_denoise_planes_create(film->width, film->height, &planes, error));
    const float white = white_of(renderer, film);
    load(film, &planes, white, job->threads);
    for (size_t i = 0; i < PR_COUNT_OF(passes) && may_go_on(job); i++)
        run_pass(&planes, &passes[i], isa, job);
    if (renderer->lens.radius > 0 && may_go_on(job))
        pr_smooth_defocus(renderer, &planes, job->threads);
    const bool is_whole = may_go_on(job);
    for (int y = 0; y < planes.height && is_whole; y++)
        store_row(film, &planes, white, y, pixels + (size_t)y * film->width * PR_PLAIN_CHANNELS);
    free(planes.memory);
    return is_whole ? PR_OK : PR_FAIL(error, PR_STOPPED, "denoising was stopped");
}
