/* What the progressive renderer is asked for, and what it gives back. */
#pragma once

#include "renderer/film/setup.h"
#include "renderer/image/picture.h"
#include "renderer/transport/prepared_scene.h"

/* A picture to make. */
typedef struct {
    pr_view *view;        /* held, and prepared; NULL for no request */
    pr_settings settings; /* at the window's size, with the camera placed and the field's range found */
    uint64_t number;      /* later requests have higher ones */
} pr_frame_request;

/* A request's picture, as far as it has come. */
typedef struct {
    pr_picture picture; /* of the request's size, with its colour bar; empty if `failure` says why */
    uint64_t request;
    bool transparent;
    unsigned samples, all_samples; /* for each pixel; a coarse pass has 0 so far */
    bool finished;
    double rays_per_second;
    pr_error failure;
} pr_preview_frame;
