/* The images that one render writes: a still, or numbered frames of a turntable. */
#ifndef PR_JOB_FRAMES_H
#define PR_JOB_FRAMES_H

#include "renderer/cli/arguments/options.h"

enum { PR_MAX_FRAMES = 10000 };

typedef struct {
    bool given;
    unsigned first, last;
} pr_frame_range;

pr_option_parser pr_option_frames; /* pr_frame_range */

typedef struct {
    unsigned turntable;   /* frames in a whole turn; 0 for a still, which counts as frame 0 */
    unsigned first, last; /* those to render */
    char *name;           /* of a still, or of the frames before they are numbered */
} pr_frames;

/* With no `output`, the name comes from that of `input`. Free the frames whether or not this succeeds. */
pr_status pr_frames_create(const char *input, const char *output, unsigned turntable, pr_frame_range range,
                           pr_frames *frames, pr_error *error);
void pr_frames_free(pr_frames *frames);

/* To release with free. NULL if memory ran out. */
char *pr_frame_path(const pr_frames *frames, unsigned frame);

/* Whether the file of every frame from the first until `end` exists. */
bool pr_frames_exist_until(const pr_frames *frames, unsigned end);

#endif
