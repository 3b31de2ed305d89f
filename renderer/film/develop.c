#include "renderer/film/develop.h"

#include <string.h>

#include "lib/base/error.h"
#include "lib/base/threads.h"
#include "renderer/annotate/annotations.h"
#include "renderer/film/denoise.h"

void pr_develop_tile(const pr_renderer *renderer, const pr_film *film, unsigned tile, pr_picture *picture)
{
    const pr_tile area = pr_tile_at(film->width, film->height, tile);
    const unsigned channels = film->channels;
    const double share = film->samples[tile] > 0 ? 1.0 / film->samples[tile] : 0;
    for (unsigned y = 0; y < area.height; y++) {
        pr_pixel *row = &picture->pixels[(size_t)(area.y + y) * picture->width + area.x];
        const double *sums = pr_film_block(film, tile) + y * PR_TILE_SIDE * channels;
        if (share == 0)
            memset(row, 0, area.width * sizeof *row);
        for (unsigned x = 0; share > 0 && x < area.width; x++, sums += channels) {
            const double *color = sums + PR_FILM_COLOR;
            const pr_color mean = {(float)(color[0] * share), (float)(color[1] * share), (float)(color[2] * share)};
            row[x] = pr_display_pixel(&renderer->display, mean, (float)(sums[PR_FILM_ALPHA] * share));
        }
    }
}

/* Points `*film` at a denoised copy in `spare`, if it has guides. The caller frees `spare`. */
static pr_status clean_up(const pr_film **film, unsigned threads, pr_film *spare, pr_error *error)
{
    *spare = (pr_film){0};
    if ((*film)->channels == PR_GUIDED_CHANNELS) {
        PR_TRY(pr_denoise(*film, threads, spare, error));
        *film = spare;
    }
    return PR_OK;
}

pr_status pr_develop_picture(const pr_renderer *renderer, const pr_film *film, unsigned threads, pr_picture *picture,
                             pr_error *error)
{
    pr_film spare;
    const pr_status status = clean_up(&film, threads, &spare, error);
    if (status == PR_OK) {
#pragma omp parallel for num_threads(pr_thread_count(threads))
        for (unsigned tile = 0; tile < film->tile_count; tile++)
            pr_develop_tile(renderer, film, tile, picture);
        pr_draw_annotations(renderer, picture);
    }
    pr_film_free(&spare);
    return status;
}

pr_status pr_develop_linear(const pr_film *film, unsigned threads, float *pixels, pr_error *error)
{
    pr_film spare;
    const pr_status status = clean_up(&film, threads, &spare, error);
    for (unsigned y = 0; status == PR_OK && y < film->height; y++)
        for (unsigned x = 0; x < film->width; x++, pixels += PR_PLAIN_CHANNELS) {
            pr_film_means(film, x, y, pixels);
            pixels[PR_FILM_ALPHA] = (float)pr_clamp(pixels[PR_FILM_ALPHA], 0, 1); /* the ground's shares are rounded */
        }
    pr_film_free(&spare);
    return status;
}
