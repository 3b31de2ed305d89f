/* Coarse passes: pictures of one sample by direct light, traced at a lower resolution and enlarged. */
#pragma once

#include "renderer/apps/preview/progressive/request.h"
#include "renderer/film/tile_loop.h"

typedef struct {
    bool whole; /* if not, the job's watcher stopped it, and the picture is untouched */
    double pixels_per_second, rays_per_second;
} pr_coarse_pass_report;

/* Fills a picture of the request's size, with no annotations, from `rows` rows of pixels. */
pr_status pr_render_coarse_pass(const pr_frame_request *request, unsigned rows, const pr_render_job *job,
                                pr_picture *picture, pr_coarse_pass_report *report, pr_error *error);
