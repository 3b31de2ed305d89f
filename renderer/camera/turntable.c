#include "renderer/camera/turntable.h"

#include "lib/base/transform.h"

pr_turntable pr_turntable_make(const pr_camera *camera, const pr_framing *framing)
{
    const pr_camera first = pr_camera_place(*camera, framing);
    if (camera->has_position)
        return (pr_turntable){first, first.look_at, first.up};
    return (pr_turntable){first, camera->has_look_at ? first.look_at : pr_box_centre(framing->box), {0, 0, 1}};
}

pr_camera pr_turntable_camera(const pr_turntable *turntable, unsigned frame, unsigned frame_count)
{
    pr_camera camera = turntable->first;
    if (frame == 0)
        return camera;
    const pr_transform turn = pr_transform_rotation(turntable->axis, -360.0 * frame / frame_count);
    camera.position = pr_add(turntable->pivot, pr_transform_vector(&turn, pr_sub(camera.position, turntable->pivot)));
    camera.look_at = pr_add(turntable->pivot, pr_transform_vector(&turn, pr_sub(camera.look_at, turntable->pivot)));
    camera.up = pr_transform_vector(&turn, camera.up);
    return camera;
}
