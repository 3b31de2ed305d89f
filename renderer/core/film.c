#include "renderer/core/film.h"

#include <stdlib.h>
#include <string.h>

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "scene/description/settings/settings.h"

static unsigned tiles_along(unsigned pixels)
{
    return (pixels + PR_TILE_SIDE - 1) / PR_TILE_SIDE;
}

pr_status pr_film_create(unsigned width, unsigned height, unsigned channels, pr_film *film, pr_error *error)
{
    *film = (pr_film){.width = width, .height = height, .channels = channels};
    PR_TRY(pr_check_image_size(width, height, error));
    film->tiles_across = tiles_along(width);
    film->tile_count = film->tiles_across * tiles_along(height);
    film->samples = pr_allocate_zeroed(film->tile_count, sizeof *film->samples);
    film->sums = pr_allocate_aligned(film->tile_count * pr_film_block_length(film), sizeof *film->sums);
    if (!film->samples || !film->sums)
        return PR_FAIL(error, PR_NO_MEMORY, "out of memory for an image of %ux%u", width, height);
    return PR_OK;
}

void pr_film_free(pr_film *film)
{
    free(film->samples);
    free(film->sums);
    *film = (pr_film){0};
}

pr_status pr_film_set_channels(pr_film *film, unsigned channels, pr_error *error)
{
    pr_film other;
    const pr_status status = pr_film_create(film->width, film->height, channels, &other, error);
    pr_film_free(status == PR_OK ? film : &other);
    if (status == PR_OK)
        *film = other;
    return status;
}

void pr_film_clear(pr_film *film)
{
    memset(film->samples, 0, film->tile_count * sizeof *film->samples);
}

pr_tile pr_tile_at(unsigned width, unsigned height, unsigned tile)
{
    const unsigned x = tile % tiles_along(width) * PR_TILE_SIDE, y = tile / tiles_along(width) * PR_TILE_SIDE;
    return (pr_tile){x, y, width - x < PR_TILE_SIDE ? width - x : PR_TILE_SIDE,
                     height - y < PR_TILE_SIDE ? height - y : PR_TILE_SIDE};
}

uint32_t pr_film_least_samples(const pr_film *film)
{
    uint32_t least = UINT32_MAX;
    for (unsigned tile = 0; tile < film->tile_count; tile++)
        least = film->samples[tile] < least ? film->samples[tile] : least;
    return least;
}

void pr_film_reopen(pr_film *film)
{
    for (unsigned tile = 0; tile < film->tile_count && pr_is_adaptive(film->channels); tile++) {
        const pr_tile area = pr_tile_at(film->width, film->height, tile);
        for (unsigned y = area.y; y < area.y + area.height; y++)
            for (unsigned x = area.x; x < area.x + area.width; x++)
                film->samples[tile] = (uint32_t)fmin(film->samples[tile], pr_film_at(film, x, y).samples);
    }
}
