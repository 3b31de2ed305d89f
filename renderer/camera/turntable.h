/* The cameras of a turntable, which sees the model turn once, anticlockwise from above. */
#pragma once

#include "renderer/camera/camera.h"

typedef struct {
    pr_camera first; /* placed */
    pr_vec3 pivot, axis;
} pr_turntable;

/* A camera with a position circles the point that it looks at, about its `up`. One without circles the model's centre,
 * about z, from where the model fits at every angle, as the framing `turns`. */
pr_turntable pr_turntable_make(const pr_camera *camera, const pr_framing *framing);

pr_camera pr_turntable_camera(const pr_turntable *turntable, unsigned frame, unsigned frame_count);
