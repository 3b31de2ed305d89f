/* Placing a camera: filling in what a scene leaves open, and framing the model. */
#pragma once

#include "scene/interior/cutaway.h"

/* What a camera has to fit in its picture. */
typedef struct {
    const pr_cutaway *cutaway;
    bool with_skin;                /* see pr_cutaway_support */
    const pr_scene *undeformed;    /* which is to fit too; or NULL */
    pr_box box;                    /* round the scene; not empty */
    double aspect;                 /* the picture's width over its height */
    double margins[PR_SIDE_COUNT]; /* the share of the picture to keep clear on each side, under a half */
    bool has_legend;               /* in one of them */
    bool tight;                    /* whether the model is to fill what is left, or to have air round it */
    bool turns;                    /* the model needs room to turn about z, through `look_at` or else its own centre */

    /* Unless NULL, raises supports (see pr_scene_support) to those of other shapes that are to fit too. */
    void (*add_supports)(void *context, const pr_vec3 *directions, int count, double *supports);
    void *context;
} pr_framing;

/* `camera` with nothing left open: it has a position, a point to look at, an `up` across its line of sight and, if
 * orthographic, a height. Only a camera with no position, or one that may widen, costs a pass over the scene. */
pr_camera pr_camera_place(pr_camera camera, const pr_framing *framing);

/* As pr_camera_place for a camera with no position, seen along the unit vector `forward` in place of its `view`. */
pr_camera pr_camera_frame(pr_camera camera, pr_vec3 forward, const pr_framing *framing);

/* The cameras of a turntable, which sees the model turn once, anticlockwise from above. */
typedef struct {
    pr_camera first; /* placed */
    pr_vec3 pivot, axis;
} pr_turntable;

/* A camera with a position circles the point that it looks at, about its `up`. One without circles the model's centre,
 * about z, from where the model fits at every angle, as the framing `turns`. */
pr_turntable pr_turntable_make(const pr_camera *camera, const pr_framing *framing);

pr_camera pr_turntable_camera(const pr_turntable *turntable, unsigned frame, unsigned frame_count);
