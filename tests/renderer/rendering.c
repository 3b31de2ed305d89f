#include "tests/renderer/rendering.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/film/develop.h"

rendering rendering_of_state(pr_state *state)
{
    rendering picture = {.scene = &state->scene};
    pr_error error;
    assert_ok(pr_view_create(state, &state->scene.settings, NULL, &picture.view, &error), &error);
    pr_state_release(state);
    assert_ok(pr_view_prepare(picture.view, &error), &error);
    picture.prepared = pr_prepared_of(picture.view);
    picture.geometry = picture.prepared->geometry;
    return picture;
}

rendering rendering_of_file(const char *path, pr_isa isa)
{
    const pr_read_options options = {.commit = {.isa = isa, .threads = 1}};
    pr_state *state;
    pr_error error;
    assert_ok(pr_state_load(&(pr_source_input){.name = path}, &options, &state, &error), &error);
    return rendering_of_state(state);
}

rendering rendering_of(const char *format, ...)
{
    char text[16384];
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    assert_in_range(length, 1, sizeof text - 1);
    for (char *quote = strchr(text, '\''); quote; quote = strchr(quote, '\''))
        *quote = '"';
    return rendering_of_file(scratch_file("scene.json", text, (size_t)length), PR_ISA_BEST);
}

static void free_render(rendering *picture)
{
    free(picture->pixels);
    picture->pixels = NULL;
    pr_film_free(&picture->film);
    pr_renderer_destroy(picture->renderer);
}

void rendering_prepare(rendering *picture)
{
    pr_error error;
    free_render(picture);
    assert_ok(pr_renderer_create(picture->prepared, &picture->scene->settings, &picture->renderer, &error), &error);
    picture->renderer->strategy = picture->strategy;
    assert_ok(pr_renderer_film(picture->renderer, &picture->film, &error), &error);
    picture->width = picture->film.width;
    picture->height = picture->film.height;
}

void rendering_render(rendering *picture)
{
    pr_error error;
    pr_ray_counts counts = {0};
    rendering_prepare(picture);
    assert_ok(pr_render_film(picture->renderer, &(pr_render_job){.threads = 1}, &picture->film, &counts, &error),
              &error);
    assert_int_equal(counts.lost_samples, 0);
    const size_t count = (size_t)picture->width * picture->height * PR_PLAIN_CHANNELS;
    picture->pixels = pr_allocate(count, sizeof *picture->pixels);
    assert_ok(pr_develop_linear(picture->renderer, &picture->film, 1, picture->pixels, &error), &error);
    for (size_t i = 0; i < count; i++)
        assert_true(isfinite(picture->pixels[i]) && picture->pixels[i] >= 0);
}

void rendering_free(rendering *picture)
{
    free_render(picture);
    pr_view_release(picture->view);
}

double rendering_level(const rendering *picture, unsigned x, unsigned y)
{
    const float *pixel = &picture->pixels[((size_t)y * picture->width + x) * PR_PLAIN_CHANNELS];
    return ((double)pixel[0] + pixel[1] + pixel[2]) / 3;
}

static double block_mean(const rendering *picture, pr_tile block)
{
    double sum = 0;
    for (unsigned y = block.y; y < block.y + block.height; y++)
        for (unsigned x = block.x; x < block.x + block.width; x++)
            sum += rendering_level(picture, x, y);
    return sum / (block.width * block.height);
}

double rendering_mean(const rendering *picture)
{
    return block_mean(picture, (pr_tile){0, 0, picture->width, picture->height});
}

double rendering_block_gap(const rendering *a, const rendering *b, unsigned side)
{
    double gap = 0;
    for (unsigned y = 0; y + side <= a->height; y += side)
        for (unsigned x = 0; x + side <= a->width; x += side) {
            const pr_tile block = {x, y, side, side};
            gap = pr_max(gap, fabs(block_mean(a, block) - block_mean(b, block)));
        }
    return gap;
}
