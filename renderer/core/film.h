/* The film: for each pixel, the plain sums of its samples.
 *
 * It is kept tile by tile, and a tile is its sample count and one block of sums. So tiles can be rendered, saved and
 * sent apart from each other, and a render can stop and go on after any sample of any tile. */
#pragma once

#include <patchray/base.h>

#include "scene/io/color.h"

enum { PR_TILE_SIDE = 32, PR_TILE_PIXELS = PR_TILE_SIDE * PR_TILE_SIDE };

/* Where each sum is in a pixel. Colour is premultiplied by alpha. */
enum {
    PR_FILM_COLOR = 0,
    PR_FILM_ALPHA = 3,
    PR_PLAIN_CHANNELS = 4,
    /* A guided film, which is one to be denoised, has these. */
    PR_FILM_ALBEDO = 4,
    PR_FILM_NORMAL = 7,
    PR_GUIDED_CHANNELS = 11,
    PR_MOST_CHANNELS = 12,
};

/* Any film but a plain one goes on with the square of each sample's level, which is the mean of red, green and blue,
 * plus alpha. An adaptive film, whose pixels stop on their own, ends with each one's count of samples. */
static inline unsigned pr_film_channels(bool guided, bool adaptive)
{
    return guided ? PR_GUIDED_CHANNELS + (adaptive ? 1u : 0u) : PR_PLAIN_CHANNELS + (adaptive ? 2u : 0u);
}

static inline bool pr_is_guided(unsigned channels)
{
    return channels >= PR_GUIDED_CHANNELS;
}

static inline bool pr_is_adaptive(unsigned channels)
{
    return channels == pr_film_channels(pr_is_guided(channels), true);
}

static inline unsigned pr_square_channel(unsigned channels)
{
    return channels - 1 - pr_is_adaptive(channels);
}

/* The variance of one sample's level, from the sums of a pixel that has a square and more than one sample. */
static inline double pr_level_variance(const double *sums, unsigned channels, double samples)
{
    const double *color = sums + PR_FILM_COLOR, level = (color[0] + color[1] + color[2]) / 3 + sums[PR_FILM_ALPHA];
    const double spread = sums[pr_square_channel(channels)] - level * level / samples;
    return spread > 0 ? spread / (samples - 1) : 0;
}

typedef struct {
    unsigned width, height, channels;
    unsigned tiles_across, tile_count; /* tiles count in rows from the top left */
    uint32_t *samples;                 /* for each tile, which any pixel that hasn't stopped has; 0 starts it again */
    double *sums;                      /* a tile's are undefined while it has no samples */
} pr_film;

/* The pixels of a tile. Those at the right and the bottom may be cut short, but their blocks are of full size. */
typedef struct {
    unsigned x, y, width, height;
} pr_tile;

/* Free the film whether or not this succeeds. */
pr_status pr_film_create(unsigned width, unsigned height, unsigned channels, pr_film *film, pr_error *error);
void pr_film_free(pr_film *film);

/* Starts the film again with other channels. On failure it is unchanged. */
pr_status pr_film_set_channels(pr_film *film, unsigned channels, pr_error *error);

/* Starts every tile again. */
void pr_film_clear(pr_film *film);

/* A tile of any film of this width and height. */
pr_tile pr_tile_at(unsigned width, unsigned height, unsigned tile);

/* How many doubles a tile's block holds: PR_TILE_SIDE rows of PR_TILE_SIDE pixels of `channels` sums. */
static inline size_t pr_film_block_length(const pr_film *film)
{
    return (size_t)PR_TILE_PIXELS * film->channels;
}

static inline double *pr_film_block(const pr_film *film, unsigned tile)
{
    return film->sums + tile * pr_film_block_length(film);
}

/* The fewest samples that any tile has. */
uint32_t pr_film_least_samples(const pr_film *film);

/* In an adaptive film, sets each tile back to its pixel with the fewest samples. A render with no noise limit then
 * takes up every pixel where it stopped. */
void pr_film_reopen(pr_film *film);

/* A pixel's sums, which are undefined if it has no samples. */
typedef struct {
    double *sums;
    double samples;
} pr_film_pixel;

static inline pr_film_pixel pr_film_at(const pr_film *film, unsigned x, unsigned y)
{
    const unsigned tile = y / PR_TILE_SIDE * film->tiles_across + x / PR_TILE_SIDE;
    double *sums = pr_film_block(film, tile) + (y % PR_TILE_SIDE * PR_TILE_SIDE + x % PR_TILE_SIDE) * film->channels;
    const bool has_count = pr_is_adaptive(film->channels) && film->samples[tile] > 0;
    return (pr_film_pixel){sums, has_count ? sums[film->channels - 1] : film->samples[tile]};
}

/* The means of a pixel's first `count` channels, which are 0 where there is no sample yet. */
static inline void pr_film_means(pr_film_pixel pixel, unsigned count, float *means)
{
    const double share = 1 / pixel.samples;
    for (unsigned channel = 0; channel < count; channel++)
        means[channel] = pixel.samples > 0 ? (float)(pixel.sums[channel] * share) : 0;
}
