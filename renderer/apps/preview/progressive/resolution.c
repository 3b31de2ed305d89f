#include "renderer/apps/preview/progressive/resolution.h"

#include "lib/base/vec3.h"

static const double FIRST_GUESS = 2e6;

/* To get nearer to this many rows, a pass may take this many times as long, which still makes 30 frames a second. */
static const double READABLE_ROWS = 240, MOST_STRETCH = 1.5;

/* Quick to slow down, so that a hard view costs one late picture, and slow to speed up. */
void pr_resolution_record(pr_resolution *resolution, double pixels_per_second)
{
    const double weight = pixels_per_second < resolution->pixels_per_second ? 0.7 : 0.3;
    resolution->pixels_per_second = resolution->pixels_per_second > 0 ? pow(resolution->pixels_per_second, 1 - weight) *
                                                                            pow(pixels_per_second, weight)
                                                                      : pixels_per_second;
}

unsigned pr_resolution_rows(pr_resolution *resolution, unsigned width, unsigned height)
{
    const double pixels =
        PR_COARSE_PASS_SECONDS * (resolution->pixels_per_second > 0 ? resolution->pixels_per_second : FIRST_GUESS);
    const double quick_rows = sqrt(pixels * height / width);
    const double rows = pr_clamp(READABLE_ROWS, quick_rows, sqrt(MOST_STRETCH) * quick_rows);
    /* A resolution that changed with every picture would shimmer. */
    if (fabs(rows - resolution->rows) > 0.1 * resolution->rows)
        resolution->rows = rows;
    return (unsigned)pr_min(pr_max(resolution->rows, PR_FEWEST_ROWS), height);
}
