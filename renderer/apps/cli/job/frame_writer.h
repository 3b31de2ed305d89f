/* Writing a render's frames as they are finished: each to its own file, or all to one GIF. */
#pragma once

#include "renderer/apps/cli/arguments/command.h"
#include "renderer/apps/cli/job/frames.h"
#include "renderer/film/save.h"
#include "renderer/image/gif.h"

typedef struct {
    const pr_frames *frames;
    unsigned aovs, threads;
    pr_gif *gif; /* once it is open */
    unsigned written, unfinished;
} pr_frame_writer;

/* Fails if a file could not be written, or is an input or another output of the call. */
pr_status pr_frame_writer_check(const pr_frame_writer *writer, const pr_call *call, const pr_inputs *inputs,
                                pr_error *error);

/* For when the size is known, and before any long work. */
pr_status pr_frame_writer_open(pr_frame_writer *writer, const pr_image_settings *image, pr_error *error);

/* Warns if the film has fewer than the renderer's samples, but only once for a GIF. */
pr_status pr_frame_writer_add(pr_frame_writer *writer, unsigned frame, const pr_renderer *renderer, const pr_film *film,
                              pr_error *error);

/* Puts a GIF in place if `status`, which is the render's, is PR_OK. Returns the first failure. */
pr_status pr_frame_writer_close(pr_frame_writer *writer, pr_status status, pr_error *error);
