/* Writing a render's files. Each appears whole or not at all. */
#pragma once

#include "renderer/core/film.h"
#include "renderer/film/aov.h"
#include "scene/io/inputs.h"

typedef struct {
    const char *path; /* NAME.exr or NAME.png; PNG too if it has no extension, or is "-" for standard output */
    unsigned aovs;    /* a set of pr_aov: channels of an EXR file, or files NAME.depth.png and so on beside a PNG */
    unsigned threads;
} pr_image_target;

/* Fails if a file could not be written now, or is one of the inputs: for a check before rendering. */
pr_status pr_check_image_target(const pr_image_target *target, const pr_inputs *inputs, pr_error *error);

pr_status pr_save_image(const pr_renderer *renderer, const pr_film *film, const pr_image_target *target,
                        pr_error *error);

/* Writes whichever `path` asks for: what pr_develop_linear gave, or a PNG file that is in memory. */
pr_status pr_save_developed(const float *pixels, unsigned width, unsigned height, pr_bytes png, const char *path,
                            pr_error *error);
