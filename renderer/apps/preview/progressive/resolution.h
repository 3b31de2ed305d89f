/* Choosing the resolution of the next coarse pass from the speed of those before it. */
#pragma once

/* For tracing one coarse pass. Input waits for the current pass, then for its own, then for the screen. */
#define PR_COARSE_PASS_SECONDS 0.014

enum { PR_FEWEST_ROWS = 64 };

/* Zeroed, it makes a cautious guess. */
typedef struct {
    double pixels_per_second;
    double rows; /* as last chosen */
} pr_resolution;

void pr_resolution_record(pr_resolution *resolution, double pixels_per_second);

/* How many rows to trace of a picture of this size: all of them, or at least PR_FEWEST_ROWS. */
unsigned pr_resolution_rows(pr_resolution *resolution, unsigned width, unsigned height);
