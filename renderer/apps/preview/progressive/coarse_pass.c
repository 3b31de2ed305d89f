#include "renderer/apps/preview/progressive/coarse_pass.h"

#include <omp.h>
#include <stdlib.h>

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "lib/base/threads.h"
#include "lib/base/vec3.h"
#include "renderer/apps/preview/progressive/pixel_mix.h"
#include "renderer/figure/outline.h"
#include "renderer/film/develop.h"

/* The two pixels of a small picture's row or column that lie round one of the large. */
typedef struct {
    uint32_t before, after;
    uint32_t weight; /* of `after`, in 256ths */
} neighbours;

static neighbours neighbours_of(unsigned index, unsigned large, unsigned small, double scale)
{
    const double at = pr_clamp((index + 0.5 - 0.5 * large) * scale + 0.5 * small - 0.5, 0, small - 1);
    const uint32_t before = (uint32_t)at;
    return (neighbours){before, before + (before + 1 < small), (uint32_t)lrint(256 * (at - before))};
}

static void widen_row(const pr_pixel *row, const neighbours *columns, unsigned width, pr_pixel *wide)
{
    for (unsigned x = 0; x < width; x++)
        wide[x] = pr_pixel_mix(row[columns[x].before], row[columns[x].after], columns[x].weight);
}

static void mix_rows(const pr_pixel *above, const pr_pixel *below, uint32_t weight, unsigned width, pr_pixel *row)
{
    for (unsigned x = 0; x < width; x++)
        row[x] = pr_pixel_mix(above[x], below[x], weight);
}

/* Fills `large` from `small`, which shows the same height and at least the same width about the same centre. Bilinear.
 * Widening goes first, so that the pass over all the pixels is the one that vectorises. */
static pr_status enlarge(const pr_picture *small, unsigned threads, pr_picture *large, pr_error *error)
{
    const size_t width = large->width;
    const double scale = (double)small->height / large->height;
    neighbours *columns = pr_allocate(width, sizeof *columns);
    pr_pixel *wide = pr_allocate(width * small->height, sizeof *wide);
    const bool has_room = columns && wide;
    for (unsigned x = 0; has_room && x < width; x++)
        columns[x] = neighbours_of(x, large->width, small->width, scale);
    if (has_room) {
#pragma omp parallel num_threads(pr_thread_count(threads))
        {
#pragma omp for
            for (size_t y = 0; y < small->height; y++)
                widen_row(small->pixels + y * small->width, columns, large->width, wide + y * width);
#pragma omp for nowait
            for (unsigned y = 0; y < large->height; y++) {
                const neighbours rows = neighbours_of(y, large->height, small->height, scale);
                mix_rows(wide + rows.before * width, wide + rows.after * width, rows.weight, large->width,
                         large->pixels + y * width);
            }
        }
    }
    free(wide);
    free(columns);
    return has_room ? PR_OK : PR_FAIL_MEMORY(error);
}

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
    settings.field.legend = false; /* its arrows are slow to find */
    return settings;
}

/* Enlarged, an outline then has about as much ink as at full size, and doesn't swamp a thin model. */
static float outline_fade(const pr_image_settings *full, const pr_image_settings *coarse)
{
    const double wanted = pr_outline_widths_for(full).silhouette / full->height;
    const double drawn = pr_outline_widths_for(coarse).silhouette / coarse->height;
    return (float)pr_clamp(1 - wanted / drawn, 0, 0.7);
}

static void develop_tiles(const pr_renderer *renderer, const pr_film *film, unsigned threads, pr_picture *picture)
{
#pragma omp parallel for num_threads(pr_thread_count(threads))
    for (unsigned tile = 0; tile < film->tile_count; tile++)
        pr_develop_tile(renderer, film, tile, picture);
}

static pr_status develop(const pr_renderer *renderer, const pr_film *film, unsigned threads, pr_picture *picture,
                         pr_error *error)
{
    if (film->height == picture->height) {
        develop_tiles(renderer, film, threads, picture);
        return PR_OK;
    }
    pr_picture small;
    pr_status status = pr_picture_create(film->width, film->height, &small, error);
    if (status == PR_OK) {
        develop_tiles(renderer, film, threads, &small);
        status = enlarge(&small, threads, picture, error);
    }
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
    renderer->outline_fade = outline_fade(&request->settings.image, &settings.image);
    renderer->filters_textures = true;
    pr_film film;
    pr_status status = render_timed(renderer, job, &film, report, error);
    if (status == PR_OK && report->whole)
        status = develop(renderer, &film, job->threads, picture, error);
    pr_film_free(&film);
    pr_renderer_destroy(renderer);
    return status;
}
