/* Further images, of what the middle of each pixel sees. They are never averaged, so their values are exact. */
#pragma once

#include "renderer/image/exr.h"
#include "renderer/transport/renderer.h"

/* A set of them is a bit for each: 1 << PR_AOV_DEPTH, and so on. */
typedef enum { PR_AOV_DEPTH, PR_AOV_NORMAL, PR_AOV_UV, PR_AOV_ID, PR_AOV_ALBEDO, PR_AOV_COUNT } pr_aov;

const char *pr_aov_name(pr_aov aov);

/* Where nothing is hit, the depth is infinite, the numbers are PR_NO_OBJECT and the rest is 0. */
typedef struct {
    float depth, normal[3], uv[2];
    uint32_t object, patch;
    pr_color albedo;
} pr_aov_pixel;

/* Returns the pixels, in rows from the top, to release with free. NULL if memory ran out. */
pr_aov_pixel *pr_trace_aovs(const pr_renderer *renderer, unsigned threads);

enum { PR_MAX_AOV_CHANNELS = 11 };

/* Lists the EXR channels of the set `aovs`, and returns how many there are. */
size_t pr_aov_channels(const pr_aov_pixel *pixels, unsigned aovs, pr_exr_channel channels[PR_MAX_AOV_CHANNELS]);

/* Fills a picture of the renderer's size, which is clear where nothing is hit. */
void pr_aov_picture(const pr_renderer *renderer, const pr_aov_pixel *pixels, pr_aov aov, pr_picture *picture);
