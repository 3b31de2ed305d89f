#include "renderer/film/save.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/film/develop.h"
#include "scene/io/output.h"
#include "scene/io/path.h"

static bool is_exr(const pr_image_target *target)
{
    return target->path && pr_path_has_extension(target->path, ".exr");
}

static bool has_own_file(const pr_image_target *target, pr_aov aov)
{
    return !is_exr(target) && (target->aovs >> aov & 1);
}

/* To release with free. NULL if memory ran out. */
static char *aov_path(const char *path, pr_aov aov)
{
    char *name;
    const int stem = (int)(strlen(path) - strlen(pr_path_extension(path)));
    return asprintf(&name, "%.*s.%s.png", stem, path, pr_aov_name(aov)) < 0 ? NULL : name;
}

static pr_status check_name(const pr_image_target *target, pr_error *error)
{
    if (pr_path_is_standard(target->path))
        return target->aovs ? PR_FAIL(error, PR_BAD_CALL, "AOVs need a file's name, not standard output") : PR_OK;
    if (*pr_path_extension(target->path) && !is_exr(target) && !pr_path_has_extension(target->path, ".png"))
        return PR_FAIL(error, PR_BAD_CALL, "%s: an image is written as .png or .exr", target->path);
    return PR_OK;
}

static pr_status check_file(const char *path, const pr_inputs *inputs, pr_error *error)
{
    PR_TRY(pr_inputs_check(inputs, path, error));
    return pr_output_check(path, error);
}

pr_status pr_check_image_target(const pr_image_target *target, const pr_inputs *inputs, pr_error *error)
{
    PR_TRY(check_name(target, error));
    if (pr_path_is_standard(target->path))
        return PR_OK;
    pr_status status = check_file(target->path, inputs, error);
    for (pr_aov aov = 0; aov < PR_AOV_COUNT && status == PR_OK; aov++)
        if (has_own_file(target, aov)) {
            char *path = aov_path(target->path, aov);
            status = path ? check_file(path, inputs, error) : PR_FAIL_MEMORY(error);
            free(path);
        }
    return status;
}

static pr_status save_pngs(const pr_renderer *renderer, const pr_film *film, const pr_aov_pixel *aovs,
                           const pr_image_target *target, pr_error *error)
{
    pr_picture picture;
    pr_status status = pr_picture_create(film->width, film->height, &picture, error);
    if (status == PR_OK)
        status = pr_develop_picture(renderer, film, target->threads, &picture, error);
    if (status == PR_OK)
        status = pr_png_write(target->path, &picture, renderer->settings.image.transparent,
                              renderer->settings.image.dpi, error);
    for (pr_aov aov = 0; aov < PR_AOV_COUNT && status == PR_OK; aov++)
        if (has_own_file(target, aov)) {
            pr_aov_picture(renderer, aovs, aov, &picture);
            char *path = aov_path(target->path, aov);
            status =
                path ? pr_png_write(path, &picture, true, renderer->settings.image.dpi, error) : PR_FAIL_MEMORY(error);
            free(path);
        }
    pr_picture_free(&picture);
    return status;
}

static pr_status write_exr(const float *pixels, const pr_aov_pixel *aovs, unsigned width, unsigned height,
                           const pr_image_target *target, pr_error *error)
{
    static const char *const names[PR_PLAIN_CHANNELS] = {"R", "G", "B", "A"};
    pr_exr_channel channels[PR_PLAIN_CHANNELS + PR_MAX_AOV_CHANNELS];
    for (size_t i = 0; i < PR_PLAIN_CHANNELS; i++)
        channels[i] = (pr_exr_channel){names[i], false, pixels + i, PR_PLAIN_CHANNELS * sizeof *pixels};
    const size_t count =
        PR_PLAIN_CHANNELS + (aovs ? pr_aov_channels(aovs, target->aovs, channels + PR_PLAIN_CHANNELS) : 0);
    return pr_exr_write(target->path, width, height, channels, count, error);
}

static pr_status save_exr(const pr_renderer *renderer, const pr_film *film, const pr_aov_pixel *aovs,
                          const pr_image_target *target, pr_error *error)
{
    float *pixels = pr_allocate((size_t)film->width * film->height, PR_PLAIN_CHANNELS * sizeof *pixels);
    pr_status status =
        pixels ? pr_develop_linear(renderer, film, target->threads, pixels, error) : PR_FAIL_MEMORY(error);
    if (status == PR_OK)
        status = write_exr(pixels, aovs, film->width, film->height, target, error);
    free(pixels);
    return status;
}

pr_status pr_save_developed(const float *pixels, unsigned width, unsigned height, pr_bytes png, const char *path,
                            pr_error *error)
{
    const pr_image_target target = {.path = path};
    return is_exr(&target) ? write_exr(pixels, NULL, width, height, &target, error) : pr_png_save(path, png, error);
}

pr_status pr_save_image(const pr_renderer *renderer, const pr_film *film, const pr_image_target *target,
                        pr_error *error)
{
    PR_TRY(check_name(target, error));
    pr_aov_pixel *aovs = target->aovs ? pr_trace_aovs(renderer, target->threads) : NULL;
    if (target->aovs && !aovs)
        return PR_FAIL_MEMORY(error);
    const pr_status status =
        is_exr(target) ? save_exr(renderer, film, aovs, target, error) : save_pngs(renderer, film, aovs, target, error);
    free(aovs);
    return status;
}
