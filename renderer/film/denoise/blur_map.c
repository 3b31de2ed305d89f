#include "renderer/film/denoise/blur_map.h"

#include <string.h>

#include "lib/base/threads.h"
#include "lib/simd/vfloat.h"

enum { RAYS_IN_BATCH = 256 };

/* In pixels: the radius past which more blur changes nothing, and that of the pixel filter. */
static const float MOST_BLUR = 48, FILTER_RADIUS = 1.5f;

/* Sharp detail shows through the blurred fringe of a nearer object, so only this share of that blur counts there. */
static const float SEEN_THROUGH = 0.3f;

/* At the depth z, an aperture of radius R that is focused at f spreads a point over R (z - f) / f. The sign is kept, so
 * that a nearer surface has a lesser number. */
static float signed_radius(const pr_lens *lens, double depth)
{
    const double spread = lens->orthographic ? depth / lens->focus - 1 : 1 / lens->focus - 1 / depth;
    return (float)pr_clamp(lens->radius * spread / lens->pixel, -MOST_BLUR, MOST_BLUR);
}

static double distance_seen(const pr_renderer *renderer, const pr_ray *ray, const pr_intersection *hit)
{
    const double to_ground = (renderer->ground_height - ray->origin.z) / ray->direction.z;
    return pr_min(hit->object == PR_NO_OBJECT ? INFINITY : hit->t,
                  renderer->has_ground && to_ground > 0 ? to_ground : INFINITY);
}

static void trace_row(const pr_renderer *renderer, int y, int width, float *row)
{
    const pr_lens *lens = &renderer->lens;
    pr_ray rays[RAYS_IN_BATCH];
    pr_intersection hits[RAYS_IN_BATCH];
    for (int first = 0; first < width; first += RAYS_IN_BATCH) {
        const int count = width - first < RAYS_IN_BATCH ? width - first : RAYS_IN_BATCH;
        for (int i = 0; i < count; i++)
            rays[i] = pr_lens_ray(lens, first + i + 0.5, y + 0.5);
        pr_cutaway_trace(renderer->prepared->cutaway, rays, (size_t)count, hits);
        for (int i = 0; i < count; i++)
            row[first + i] = signed_radius(lens, distance_seen(renderer, &rays[i], &hits[i]) *
                                                     pr_dot(rays[i].direction, lens->forward));
    }
}

/* The pixels of `from` are `distance` away from those of `to`. */
static void take_nearer(const float *from, int distance, int count, float *to)
{
    for (int x = 0; x < count; x += VLANES) {
        const vfloat other = vload(from + x), own = vload(to + x);
        const vint covers = vfirst(count - x) & (vabs(other) + FILTER_RADIUS >= (float)distance) & (other < own);
        vstore(to + x, vselect(covers, other, own));
    }
}

/* Along rows and then along columns, which takes each circle for the square round it. */
void pr_map_blur(const pr_renderer *renderer, const pr_denoise_planes *planes, unsigned threads, float *radii,
                 float *own_radii, float *spare)
{
    const int width = planes->width, height = planes->height, farthest = (int)(MOST_BLUR + FILTER_RADIUS);
    const ptrdiff_t stride = planes->stride;
#pragma omp parallel num_threads(pr_thread_count(threads))
    {
#pragma omp for schedule(dynamic, 8)
        for (int y = 0; y < height; y++) {
            float *row = own_radii + y * stride, *widened = spare + y * stride;
            trace_row(renderer, y, width, row);
            memcpy(widened, row, (size_t)width * sizeof *row);
            for (int gap = 1; gap <= farthest && gap < width; gap++) {
                take_nearer(row + gap, gap, width - gap, widened);
                take_nearer(row, gap, width - gap, widened + gap);
            }
        }
#pragma omp for
        for (int y = 0; y < height; y++) {
            float *row = memcpy(radii + y * stride, spare + y * stride, (size_t)width * sizeof *row);
            for (int other = y > farthest ? y - farthest : 0; other <= y + farthest && other < height; other++)
                take_nearer(spare + other * stride, abs(other - y), width, row);
            for (int x = 0; x < width; x++)
                row[x] = fminf(fabsf(row[x]), fabsf(own_radii[y * stride + x]) + SEEN_THROUGH * fabsf(row[x]));
        }
    }
}
