#include "renderer/apps/preview/progressive/coarse_pass.h"

#include <omp.h>

#include "lib/base/error.h"
#include "renderer/apps/preview/progressive/enlarge.h"
#include "renderer/film/develop.h"

static pr_settings coarse_pass_settings(pr_settings settings, unsigned rows)
{
    pr_image_settings *image = &settings.image;
    settings.edges.width = pr_edge_width(&settings) * rows / image->height;
    image->width = (unsigned)(((uint64_t)image->width * rows + image->height - 1) / image->height);
    image->height = rows;
    image->samples = 1;
    image->noise = 0;
    image->mode = image->mode == PR_MODE_PATH ? PR_MODE_FAST : image->mode;
    image->denoise = false;
    settings.camera.aperture = 0;
    settings.field.legend = image->axes = image->caption = false;
    image->has_caption = true;
    return settings;
}

static pr_status develop(const pr_renderer *renderer, const pr_film *film, unsigned threads, pr_picture *picture,
                         pr_error *error)
{
    if (film->height == picture->height)
        return pr_develop_picture(renderer, film, threads, picture, error);
    pr_picture small;
    pr_status status = pr_picture_create(film->width, film->height, &small, error);
    if (status == PR_OK)
        status = pr_develop_picture(renderer, film, threads, &small, error);
    if (status == PR_OK)
        status = pr_enlarge(&small, threads, picture, error);
    pr_picture_free(&small);
    return status;
}

static pr_status render_timed(const pr_renderer *renderer, const pr_render_job *job, pr_film *film,
                              pr_coarse_pass_report *report, pr_error *error)
{
    PR_TRY(pr_renderer_film(renderer, film, error));
    pr_ray_counts counts = {0};
    const double start = omp_get_wtime();
    PR_TRY(pr_render_film(renderer, job, film, &counts, error));
    const double seconds = pr_max(omp_get_wtime() - start, 1e-6);
    unsigned done = 0;
    for (unsigned tile = 0; tile < film->tile_count; tile++)
        done += film->samples[tile];
    report->whole = done == film->tile_count;
    report->pixels_per_second = (double)film->width * film->height * done / film->tile_count / seconds;
    report->rays_per_second = (double)counts.rays / seconds;
    return PR_OK;
}

pr_status pr_render_coarse_pass(const pr_frame_request *request, unsigned rows, const pr_render_job *job,
                                pr_picture *picture, pr_coarse_pass_report *report, pr_error *error)
{
    *report = (pr_coarse_pass_report){0};
    const pr_settings settings = coarse_pass_settings(request->settings, rows);
    pr_renderer *renderer;
    PR_TRY(pr_renderer_create(pr_prepared_of(request->view), &settings, &renderer, error));
    pr_film film;
    pr_status status = render_timed(renderer, job, &film, report, error);
    if (status == PR_OK && report->whole)
        status = develop(renderer, &film, job->threads, picture, error);
    pr_film_free(&film);
    pr_renderer_destroy(renderer);
    return status;
}
