/* Animated GIF files, written a frame at a time. giflib is loaded only when one is opened. */
#pragma once

#include "renderer/image/picture.h"

/* Browsers slow down a file whose frames come faster. */
enum { PR_FASTEST_GIF = 50 };

typedef struct {
    unsigned width, height;
    double frames_per_second;
    bool transparent; /* a pixel is then clear if it is under half opaque, and any other is laid over white */
} pr_gif_format;

typedef struct pr_gif pr_gif;

/* The file plays in a loop. Every opened one must be committed or discarded. */
pr_status pr_gif_open(const char *path, const pr_gif_format *format, pr_gif **gif, pr_error *error);

/* The picture has the format's size. After a failure, the file may only be discarded. */
pr_status pr_gif_add(pr_gif *gif, const pr_picture *picture, pr_error *error);

/* Puts the file in place, as pr_output_commit does. Releases `gif` either way. */
pr_status pr_gif_commit(pr_gif *gif, pr_error *error);

/* Releases `gif`, which may be NULL, and leaves any file of that name as it was. */
void pr_gif_discard(pr_gif *gif);
