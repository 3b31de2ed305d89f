#include "renderer/film/develop.h"

#include <stdlib.h>

#include "lib/base/error.h"
#include "lib/base/threads.h"
#include "renderer/figure/annotate/annotations.h"
#include "renderer/film/denoise/denoise.h"

static pr_pixel shown(const pr_renderer *renderer, const float means[PR_PLAIN_CHANNELS])
{
    return pr_display_pixel(&renderer->display, (pr_color){means[0], means[1], means[2]}, means[PR_FILM_ALPHA]);
}

void pr_develop_tile(const pr_renderer *renderer, const pr_film *film, unsigned tile, pr_picture *picture)
{
    const pr_tile area = pr_tile_at(film->width, film->height, tile);
    for (unsigned y = area.y; y < area.y + area.height; y++)
        for (unsigned x = area.x; x < area.x + area.width; x++) {
            float means[PR_PLAIN_CHANNELS];
            pr_film_means(pr_film_at(film, x, y), PR_PLAIN_CHANNELS, means);
            picture->pixels[(size_t)y * picture->width + x] = shown(renderer, means);
        }
}

void pr_expose_linear(const pr_renderer *renderer, const float *pixels, unsigned threads, pr_picture *picture)
{
#pragma omp parallel for num_threads(pr_thread_count(threads))
    for (size_t i = 0; i < (size_t)picture->width * picture->height; i++)
        picture->pixels[i] = shown(renderer, &pixels[i * PR_PLAIN_CHANNELS]);
}

void pr_show_linear(const pr_renderer *renderer, const float *pixels, unsigned threads, pr_picture *picture)
{
    pr_expose_linear(renderer, pixels, threads, picture);
    pr_draw_annotations(renderer, picture);
}

static pr_status develop_denoised(const pr_renderer *renderer, const pr_film *film, unsigned threads,
                                  pr_picture *picture, pr_error *error)
{
    float *pixels = pr_allocate((size_t)film->width * film->height, PR_PLAIN_CHANNELS * sizeof *pixels);
    const pr_status status = pixels ? pr_develop_linear(renderer, film, threads, pixels, error) : PR_FAIL_MEMORY(error);
    if (status == PR_OK)
        pr_show_linear(renderer, pixels, threads, picture);
    free(pixels);
    return status;
}

pr_status pr_develop_picture(const pr_renderer *renderer, const pr_film *film, unsigned threads, pr_picture *picture,
                             pr_error *error)
{
    if (pr_is_guided(film->channels))
        return develop_denoised(renderer, film, threads, picture, error);
#pragma omp parallel for num_threads(pr_thread_count(threads))
    for (unsigned tile = 0; tile < film->tile_count; tile++)
        pr_develop_tile(renderer, film, tile, picture);
    pr_draw_annotations(renderer, picture);
    return PR_OK;
}

pr_status pr_develop_linear(const pr_renderer *renderer, const pr_film *film, unsigned threads, float *pixels,
                            pr_error *error)
{
    const bool denoises = pr_is_guided(film->channels);
    if (denoises && renderer->settings.image.denoiser == PR_DENOISER_OIDN)
        PR_TRY(pr_denoise_oidn(film, threads, pixels, error));
    else if (denoises)
        PR_TRY(pr_denoise_builtin(renderer, film, &(pr_denoise_job){.threads = threads}, pixels, error));
    for (unsigned y = 0; y < film->height; y++)
        for (unsigned x = 0; x < film->width; x++, pixels += PR_PLAIN_CHANNELS) {
            if (!denoises)
                pr_film_means(pr_film_at(film, x, y), PR_PLAIN_CHANNELS, pixels);
            pixels[PR_FILM_ALPHA] = (float)pr_clamp(pixels[PR_FILM_ALPHA], 0, 1); /* the ground's shares are rounded */
        }
    return PR_OK;
}
