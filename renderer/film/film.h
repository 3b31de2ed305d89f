/* The film: for each pixel, the plain sums of its samples.
 *
 * It is kept tile by tile, and a tile is its sample count and one block of sums. So tiles can be rendered, saved and
 * sent apart from each other, and a render can stop and go on after any sample of any tile. */
#ifndef PR_FILM_FILM_H
#define PR_FILM_FILM_H

#include <patchray/base.h>

#include "scene/color.h"

enum { PR_TILE_SIDE = 32, PR_TILE_PIXELS = PR_TILE_SIDE * PR_TILE_SIDE };

/* Where each sum is in a pixel. Colour is premultiplied by alpha. */
enum {
    PR_FILM_COLOR = 0,
    PR_FILM_ALPHA = 3,
    PR_PLAIN_CHANNELS = 4,
    /* Only a film that is to be denoised has these. */
    PR_FILM_ALBEDO = 4,
    PR_FILM_NORMAL = 7,
    PR_FILM_SQUARE = 10, /* of the mean of red, green and blue, plus alpha */
    PR_GUIDED_CHANNELS = 11,
};

typedef struct {
    unsigned width, height, channels;
    unsigned tiles_across, tile_count; /* tiles count in rows from the top left */
    uint32_t *samples;                 /* for each tile; set one to 0 to start its tile again */
    double *sums;                      /* a tile's are undefined while it has no samples */
} pr_film;

/* The pixels of a tile. Those at the right and the bottom may be cut short, but their blocks are of full size. */
typedef struct {
    unsigned x, y, width, height;
} pr_tile;

/* Free the film whether or not this succeeds. */
pr_status pr_film_create(unsigned width, unsigned height, unsigned channels, pr_film *film, pr_error *error);
void pr_film_free(pr_film *film);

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

/* The mean of each channel of a pixel, which is 0 where there is no sample yet. Returns the number of samples. */
uint32_t pr_film_means(const pr_film *film, unsigned x, unsigned y, float *means);

#endif
