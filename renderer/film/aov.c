#include "renderer/film/aov.h"

#include "lib/base/threads.h"
#include "renderer/material/colormap.h"
#include "renderer/transport/pick.h"

const char *pr_aov_name(pr_aov aov)
{
    static const char *const names[] = {"depth", "normal", "uv", "id", "albedo"};
    return names[aov];
}

static pr_aov_pixel pixel_of(const pr_pick *pick)
{
    const pr_intersection *hit = &pick->hit;
    if (hit->object == PR_NO_OBJECT)
        return (pr_aov_pixel){.depth = INFINITY, .object = PR_NO_OBJECT, .patch = PR_NO_OBJECT};
    return (pr_aov_pixel){(float)pick->depth,
                          {(float)hit->normal.x, (float)hit->normal.y, (float)hit->normal.z},
                          {(float)hit->u, (float)hit->v},
                          hit->object,
                          hit->patch,
                          pr_color_limit(pick->albedo, 1)};
}

static void trace_row(const pr_renderer *renderer, unsigned y, pr_aov_pixel *row)
{
    const unsigned width = renderer->settings.image.width;
    for (unsigned x = 0; x < width; x += PR_MAX_PICKS) {
        pr_pick picks[PR_MAX_PICKS];
        const size_t count = width - x < PR_MAX_PICKS ? width - x : PR_MAX_PICKS;
        pr_pick_row(renderer, x + 0.5, y + 0.5, count, picks);
        for (size_t i = 0; i < count; i++)
            row[x + i] = pixel_of(&picks[i]);
    }
}

pr_aov_pixel *pr_trace_aovs(const pr_renderer *renderer, unsigned threads)
{
    const size_t width = renderer->settings.image.width;
    const unsigned height = renderer->settings.image.height;
    pr_aov_pixel *pixels = pr_allocate(width * height, sizeof *pixels);
    if (!pixels)
        return NULL;
#pragma omp parallel for schedule(dynamic, 4) num_threads(pr_thread_count(threads))
    for (unsigned y = 0; y < height; y++)
        trace_row(renderer, y, pixels + y * width);
    return pixels;
}

size_t pr_aov_channels(const pr_aov_pixel *pixels, unsigned aovs, pr_exr_channel channels[PR_MAX_AOV_CHANNELS])
{
    const struct {
        pr_aov aov;
        const char *name;
        const void *first;
    } all[PR_MAX_AOV_CHANNELS] = {
        {PR_AOV_DEPTH, "Z", &pixels->depth},
        {PR_AOV_NORMAL, "normal.X", &pixels->normal[0]},
        {PR_AOV_NORMAL, "normal.Y", &pixels->normal[1]},
        {PR_AOV_NORMAL, "normal.Z", &pixels->normal[2]},
        {PR_AOV_UV, "uv.U", &pixels->uv[0]},
        {PR_AOV_UV, "uv.V", &pixels->uv[1]},
        {PR_AOV_ID, "id.object", &pixels->object},
        {PR_AOV_ID, "id.patch", &pixels->patch},
        {PR_AOV_ALBEDO, "albedo.R", &pixels->albedo.r},
        {PR_AOV_ALBEDO, "albedo.G", &pixels->albedo.g},
        {PR_AOV_ALBEDO, "albedo.B", &pixels->albedo.b},
    };
    size_t count = 0;
    for (size_t i = 0; i < PR_MAX_AOV_CHANNELS; i++)
        if (aovs >> all[i].aov & 1)
            channels[count++] = (pr_exr_channel){all[i].name, all[i].aov == PR_AOV_ID, all[i].first, sizeof *pixels};
    return count;
}

/* Numbers from 0 to 1, stored as they are. */
static pr_pixel data_pixel(double r, double g, double b)
{
    return (pr_pixel){(uint8_t)(255 * pr_clamp(r, 0, 1) + 0.5), (uint8_t)(255 * pr_clamp(g, 0, 1) + 0.5),
                      (uint8_t)(255 * pr_clamp(b, 0, 1) + 0.5), 255};
}

static pr_pixel show(const pr_display *display, const pr_aov_pixel *pixel, pr_aov aov, double nearness)
{
    switch (aov) {
    case PR_AOV_DEPTH:
        return data_pixel(nearness, nearness, nearness);
    case PR_AOV_NORMAL:
        return data_pixel(0.5 + 0.5 * pixel->normal[0], 0.5 + 0.5 * pixel->normal[1], 0.5 + 0.5 * pixel->normal[2]);
    case PR_AOV_UV:
        return data_pixel(pixel->uv[0], pixel->uv[1], 0);
    case PR_AOV_ID:
        return pr_display_plain(display, pr_patch_color(pixel->object, pixel->patch));
    default:
        return pr_display_plain(display, pixel->albedo);
    }
}

void pr_aov_picture(const pr_renderer *renderer, const pr_aov_pixel *pixels, pr_aov aov, pr_picture *picture)
{
    const size_t count = (size_t)picture->width * picture->height;
    double nearest = INFINITY, farthest = 0;
    for (size_t i = 0; i < count; i++)
        if (pixels[i].object != PR_NO_OBJECT) {
            nearest = pr_min(nearest, pixels[i].depth);
            farthest = pr_max(farthest, pixels[i].depth);
        }
    for (size_t i = 0; i < count; i++) {
        const double nearness = farthest > nearest ? (farthest - pixels[i].depth) / (farthest - nearest) : 1;
        picture->pixels[i] = pixels[i].object == PR_NO_OBJECT ? (pr_pixel){0, 0, 0, 0}
                                                              : show(&renderer->display, &pixels[i], aov, nearness);
    }
}
