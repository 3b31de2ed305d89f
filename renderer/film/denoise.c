/* An edge-avoiding a-trous filter, steered by each pixel's variance (Schied et al., "Spatiotemporal variance-guided
 * filtering", 2017). It smooths the light with the albedo divided out, so textures, fields and lines stay sharp. */
#include "renderer/film/denoise.h"

#include <stdlib.h>

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "lib/base/threads.h"
#include "lib/base/vec3.h"

enum { FEWEST_FOR_VARIANCE = 4 };

/* The gap between the taps of each pass. Gaps that double would never mix odd columns with even ones again, and would
 * leave a grid of dots. These share no factor, and the last pass evens out what the wide ones leave. */
static const int STRIDES[] = {1, 3, 7, 1};

/* The taps of a wide pass are means that overlap, so it lowers the variance less than independent ones would. */
static const float LEAST_VARIANCE_KEPT = 1.0f / 3;

/* The differences that cut a neighbour's weight by e: in level, as deviations of the noise; in normal; in albedo. */
static const float LEVEL_TOLERANCE = 1.6f, NORMAL_TOLERANCE = 0.25f, ALBEDO_TOLERANCE = 0.25f;
static const float LEAST_ALBEDO = 0.03f;

typedef struct {
    pr_color albedo, normal;
} guide;

typedef struct {
    pr_color light;
    float alpha;
    float level;    /* its brightness over its albedo's, plus alpha: what neighbours are compared by */
    float variance; /* of its level; negative if the pixel has too few samples to tell */
} estimate;

typedef struct {
    int width, height;
    guide *guides;
    estimate *current, *next;
} denoiser;

static size_t index_of(const denoiser *work, int x, int y)
{
    return (size_t)y * (size_t)work->width + (size_t)x;
}

static bool holds(const denoiser *work, int x, int y)
{
    return x >= 0 && y >= 0 && x < work->width && y < work->height;
}

static float squared_gap(pr_color a, pr_color b)
{
    const pr_color gap = pr_color_add_scaled(a, b, -1);
    return gap.r * gap.r + gap.g * gap.g + gap.b * gap.b;
}

static void load_pixel(const pr_film *film, const denoiser *work, int x, int y)
{
    float means[PR_GUIDED_CHANNELS];
    const uint32_t samples = pr_film_means(film, (unsigned)x, (unsigned)y, means);
    const float *color = means + PR_FILM_COLOR, *albedo = means + PR_FILM_ALBEDO, *normal = means + PR_FILM_NORMAL;
    const guide features = {{albedo[0] + LEAST_ALBEDO, albedo[1] + LEAST_ALBEDO, albedo[2] + LEAST_ALBEDO},
                            {normal[0], normal[1], normal[2]}};
    const double level = ((double)color[0] + color[1] + color[2]) / 3 + means[PR_FILM_ALPHA];
    const double scale = pr_color_mean(features.albedo),
                 spread = pr_clamp(means[PR_FILM_SQUARE] - level * level, 0, 1e30);
    work->guides[index_of(work, x, y)] = features;
    work->current[index_of(work, x, y)] =
        (estimate){{color[0] / features.albedo.r, color[1] / features.albedo.g, color[2] / features.albedo.b},
                   means[PR_FILM_ALPHA],
                   (float)((level - means[PR_FILM_ALPHA]) / scale) + means[PR_FILM_ALPHA],
                   samples < FEWEST_FOR_VARIANCE ? -1 : (float)(spread / (scale * scale * (samples - 1)))};
}

/* How much a neighbour's weight falls, as an exponent, for being on another kind of surface. */
static float strangeness(const guide *own, const guide *other)
{
    return squared_gap(own->normal, other->normal) * (1 / (NORMAL_TOLERANCE * NORMAL_TOLERANCE)) +
           squared_gap(own->albedo, other->albedo) * (1 / (ALBEDO_TOLERANCE * ALBEDO_TOLERANCE));
}

/* A pixel's own variance is itself noisy, so it is pooled with those round it, or else taken from their spread. */
static estimate pool_variance(const denoiser *work, int x, int y)
{
    const size_t own = index_of(work, x, y);
    const bool known = work->current[own].variance >= 0;
    const int reach = known ? 1 : 2;
    float sum = 0, weights = 0;
    for (int j = y - reach; j <= y + reach; j++)
        for (int i = x - reach; i <= x + reach; i++) {
            if (!holds(work, i, j))
                continue;
            const estimate *other = &work->current[index_of(work, i, j)];
            const float weight = 1 / (1 + strangeness(&work->guides[own], &work->guides[index_of(work, i, j)]));
            const float gap = other->level - work->current[own].level;
            sum += weight * (known && other->variance >= 0 ? other->variance : fminf(0.5f * gap * gap, 1e30f));
            weights += weight;
        }
    estimate pooled = work->current[own];
    pooled.variance = fmaxf(sum / weights, pooled.variance);
    return pooled;
}

static estimate filter_pixel(const denoiser *work, int x, int y, int stride)
{
    static const float kernel[] = {1, 4, 6, 4, 1};
    const size_t own = index_of(work, x, y);
    const float variance = work->current[own].variance, level = work->current[own].level;
    if (variance < 1e-12f)
        return work->current[own];
    estimate sum = {0};
    float weights = 0;
    for (int j = 0; j < 5; j++)
        for (int i = 0; i < 5; i++) {
            const int column = x + (i - 2) * stride, row = y + (j - 2) * stride;
            if (!holds(work, column, row))
                continue;
            const estimate *other = &work->current[index_of(work, column, row)];
            /* Both variances count, so that a stray bright pixel is shared out and not just dropped. */
            const float gap = (other->level - level) * (1 / LEVEL_TOLERANCE);
            const float exponent = strangeness(&work->guides[own], &work->guides[index_of(work, column, row)]) +
                                   gap * gap / (variance + other->variance);
            const float weight = exponent < 16 ? kernel[i] * kernel[j] * expf(-exponent) : 0;
            sum.light = pr_color_add_scaled(sum.light, other->light, weight);
            sum.alpha += weight * other->alpha;
            sum.level += weight * other->level;
            sum.variance += weight * weight * other->variance;
            weights += weight;
        }
    return (estimate){pr_color_scale(sum.light, 1 / weights), sum.alpha / weights, sum.level / weights,
                      fmaxf(sum.variance / (weights * weights), stride > 1 ? LEAST_VARIANCE_KEPT * variance : 0)};
}

static void store_tile(const denoiser *work, pr_film *film, unsigned number)
{
    const pr_tile tile = pr_tile_at(film->width, film->height, number);
    for (unsigned y = 0; y < tile.height; y++)
        for (unsigned x = 0; x < tile.width; x++) {
            const size_t index = index_of(work, (int)(tile.x + x), (int)(tile.y + y));
            const pr_color color = pr_color_multiply(work->current[index].light, work->guides[index].albedo);
            double *sums = pr_film_block(film, number) + (y * PR_TILE_SIDE + x) * PR_PLAIN_CHANNELS;
            sums[PR_FILM_COLOR] = color.r;
            sums[PR_FILM_COLOR + 1] = color.g;
            sums[PR_FILM_COLOR + 2] = color.b;
            sums[PR_FILM_ALPHA] = work->current[index].alpha;
        }
    film->samples[number] = 1;
}

static void run(denoiser *work, const pr_film *noisy, unsigned threads, pr_film *clean)
{
#pragma omp parallel for num_threads(pr_thread_count(threads))
    for (int y = 0; y < work->height; y++)
        for (int x = 0; x < work->width; x++)
            load_pixel(noisy, work, x, y);
    for (size_t pass = 0; pass <= PR_COUNT_OF(STRIDES); pass++) {
#pragma omp parallel for schedule(dynamic, 8) num_threads(pr_thread_count(threads))
        for (int y = 0; y < work->height; y++)
            for (int x = 0; x < work->width; x++)
                work->next[index_of(work, x, y)] =
                    pass == 0 ? pool_variance(work, x, y) : filter_pixel(work, x, y, STRIDES[pass - 1]);
        estimate *spare = work->current;
        work->current = work->next;
        work->next = spare;
    }
    for (unsigned tile = 0; tile < clean->tile_count; tile++)
        store_tile(work, clean, tile);
}

pr_status pr_denoise(const pr_film *noisy, unsigned threads, pr_film *clean, pr_error *error)
{
    PR_TRY(pr_film_create(noisy->width, noisy->height, PR_PLAIN_CHANNELS, clean, error));
    const size_t count = (size_t)noisy->width * noisy->height;
    denoiser work = {(int)noisy->width, (int)noisy->height, pr_allocate_aligned(count, sizeof(guide)),
                     pr_allocate_aligned(count, sizeof(estimate)), pr_allocate_aligned(count, sizeof(estimate))};
    const bool allocated = work.guides && work.current && work.next;
    if (allocated)
        run(&work, noisy, threads, clean);
    free(work.guides);
    free(work.current);
    free(work.next);
    return allocated ? PR_OK : PR_FAIL_MEMORY(error);
}
