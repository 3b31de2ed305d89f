/* The images that one render writes: a still, or the frames of a turntable, of a cycle or of time steps. */
#pragma once

#include "scene/description/settings/option.h"

enum { PR_MAX_FRAMES = 10000 };

typedef struct {
    bool given;
    unsigned first, last;
} pr_frame_range;

pr_option_parser pr_option_frames; /* pr_frame_range */
pr_option_parser pr_option_steps;  /* the same, or "all", whose last is PR_LAST_STEP */

/* What the options ask for. */
typedef struct {
    unsigned turntable, cycle; /* frames in a whole turn, or 0 */
    pr_frame_range steps, frames;
    double frames_per_second; /* 0 if it is not given */
} pr_animation;

typedef struct {
    bool are_numbered;    /* a still counts as frame 0, and a step's frame has its number */
    pr_frame_range all;   /* of the animation */
    unsigned first, last; /* those to render */
    char *name;           /* of a still, or of the frames before they are numbered */
    bool is_gif;          /* one file holds them all */
    double per_second;    /* in that file */
} pr_frames;

/* With no `output`, the name comes from that of `input`, which has `step_count` steps. Free that name whether or not
 * this succeeds. */
pr_status pr_frames_create(const char *input, const char *output, const pr_animation *animation, size_t step_count,
                           pr_frames *frames, pr_error *error);

/* To release with free. NULL if memory ran out. */
char *pr_frame_path(const pr_frames *frames, unsigned frame);

/* Whether the file of every frame from the first until `end` exists. */
bool pr_frames_exist_until(const pr_frames *frames, unsigned end);
