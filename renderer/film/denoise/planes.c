#include "renderer/film/denoise/planes.h"

#include <string.h>

#include "lib/base/array.h"
#include "lib/base/error.h"

enum { PLANES = PR_GUIDE_PLANES + 3 * (PR_PLAIN_CHANNELS + 1) + 1 };

static void place_planes(float *memory, size_t plane_size, pr_denoise_planes *planes)
{
    float *plane = memory + PR_PLANE_MARGIN * (planes->stride + 1);
    for (int i = 0; i < PR_GUIDE_PLANES; i++, plane += plane_size)
        planes->guides[i] = plane;
    pr_estimate_planes *estimates[] = {&planes->current, &planes->next, &planes->light};
    for (size_t i = 0; i < PR_COUNT_OF(estimates); i++) {
        for (int channel = 0; channel < PR_PLAIN_CHANNELS; channel++, plane += plane_size)
            estimates[i]->channels[channel] = plane;
        estimates[i]->variance = plane;
        plane += plane_size;
    }
    planes->film_variance = plane;
}

pr_status pr_denoise_planes_create(unsigned width, unsigned height, pr_denoise_planes *planes, pr_error *error)
{
    /* An odd number of cache lines in a row, and of rows in a plane, keeps a window's taps out of each other's way. */
    *planes = (pr_denoise_planes){
        .width = (int)width, .height = (int)height, .stride = ((width + 15) / 16 * 16 + 2 * PR_PLANE_MARGIN) | 16};
    const size_t plane_size = (size_t)planes->stride * ((height + 2 * PR_PLANE_MARGIN) | 1);
    planes->memory = pr_allocate_aligned(plane_size, PLANES * sizeof *planes->memory);
    if (!planes->memory)
        return PR_FAIL_MEMORY(error);
    place_planes(planes->memory, plane_size, planes);
    return PR_OK;
}

/* The place in the picture that a place in the margin mirrors. */
static int mirrored(int place, int length)
{
    const int turned = (place % (2 * length) + 2 * length) % (2 * length);
    return turned < length ? turned : 2 * length - 1 - turned;
}

void pr_fill_margin(const pr_denoise_planes *planes, float *plane)
{
    for (int x = -PR_PLANE_MARGIN; x < planes->stride - PR_PLANE_MARGIN; x = x == -1 ? planes->width : x + 1) {
        const int source = mirrored(x, planes->width);
        for (int y = 0; y < planes->height; y++)
            plane[y * planes->stride + x] = plane[y * planes->stride + source];
    }
    float *rows = plane - PR_PLANE_MARGIN;
    for (int y = -PR_PLANE_MARGIN; y < planes->height + PR_PLANE_MARGIN; y = y == -1 ? planes->height : y + 1)
        memcpy(rows + y * planes->stride, rows + mirrored(y, planes->height) * planes->stride,
               (size_t)planes->stride * sizeof *rows);
}

void pr_fill_margins(const pr_denoise_planes *planes, const pr_estimate_planes *estimate)
{
    for (int channel = 0; channel < PR_PLAIN_CHANNELS; channel++)
        pr_fill_margin(planes, estimate->channels[channel]);
    pr_fill_margin(planes, estimate->variance);
}
