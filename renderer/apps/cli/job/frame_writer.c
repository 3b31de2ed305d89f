#include "renderer/apps/cli/job/frame_writer.h"

#include <stdlib.h>

#include "renderer/apps/cli/ranks/signals.h"
#include "renderer/film/develop.h"

static pr_image_target target_at(const pr_frame_writer *writer, const char *path)
{
    return (pr_image_target){path, writer->aovs, writer->threads};
}

pr_status pr_frame_writer_check(const pr_frame_writer *writer, const pr_call *call, const pr_inputs *inputs,
                                pr_error *error)
{
    const pr_frames *frames = writer->frames;
    if (frames->is_gif && writer->aovs)
        return PR_FAIL(error, PR_BAD_CALL, "--aov needs a .png or .exr file, not %s", frames->name);
    if (frames->is_gif) {
        PR_TRY(pr_inputs_check(inputs, frames->name, error));
        return pr_call_reserve(call, "--output", frames->name, error);
    }
    pr_status status = PR_OK;
    for (unsigned frame = frames->first; frame <= frames->last && status == PR_OK; frame++) {
        char *path = pr_frame_path(frames, frame);
        const pr_image_target target = target_at(writer, path);
        status = path ? pr_check_image_target(&target, inputs, error) : PR_FAIL_MEMORY(error);
        if (status == PR_OK)
            status = pr_call_reserve(call, "--output", path, error);
        free(path);
    }
    return status;
}

pr_status pr_frame_writer_open(pr_frame_writer *writer, const pr_image_settings *image, pr_error *error)
{
    const pr_frames *frames = writer->frames;
    if (!frames->is_gif)
        return PR_OK;
    if (image->transparent)
        pr_warn("%s: a GIF's pixels are clear or opaque, so soft edges and shadows are cut at half", frames->name);
    const pr_gif_format format = {image->width, image->height, frames->per_second, image->transparent};
    return pr_gif_open(frames->name, &format, &writer->gif, error);
}

static pr_status add_to_gif(pr_frame_writer *writer, const pr_renderer *renderer, const pr_film *film, pr_error *error)
{
    pr_picture picture;
    pr_status status = pr_picture_create(film->width, film->height, &picture, error);
    if (status == PR_OK)
        status = pr_develop_picture(renderer, film, writer->threads, &picture, error);
    if (status == PR_OK)
        status = pr_gif_add(writer->gif, &picture, error);
    pr_picture_free(&picture);
    return status;
}

/* An interrupted GIF ends with its last whole frame, if it has one. */
pr_status pr_frame_writer_add(pr_frame_writer *writer, unsigned frame, const pr_renderer *renderer, const pr_film *film,
                              pr_error *error)
{
    const unsigned reached = pr_film_least_samples(film), goal = renderer->settings.image.samples;
    if (writer->gif && writer->written > 0 && reached < goal && pr_stop_signal())
        return PR_OK;
    char *path = pr_frame_path(writer->frames, frame);
    if (!path)
        return PR_FAIL_MEMORY(error);
    const pr_image_target target = target_at(writer, path);
    const pr_status status =
        writer->gif ? add_to_gif(writer, renderer, film, error) : pr_save_image(renderer, film, &target, error);
    writer->written += status == PR_OK;
    if (status == PR_OK && reached < goal && !(writer->gif && writer->unfinished++ > 0))
        pr_warn("%s: %s at %u of %u samples", path, pr_stop_signal() ? "interrupted" : "out of time", reached, goal);
    free(path);
    return status;
}

pr_status pr_frame_writer_close(pr_frame_writer *writer, pr_status status, pr_error *error)
{
    pr_gif *gif = writer->gif;
    writer->gif = NULL;
    if (!gif || status != PR_OK || writer->written == 0) {
        pr_gif_discard(gif);
        return status;
    }
    PR_TRY(pr_gif_commit(gif, error));
    const unsigned wanted = writer->frames->last - writer->frames->first + 1;
    if (writer->written < wanted)
        pr_warn("%s: interrupted at %u of %u frames", writer->frames->name, writer->written, wanted);
    return PR_OK;
}
