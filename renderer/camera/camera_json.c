#include "renderer/camera/camera_json.h"

#include <stdio.h>

#include "scene/io/number.h"

static char *put_number(char *end, const char *before, double number)
{
    end += sprintf(end, "%s", before);
    return end + pr_format_double(number + 0.0, end); /* the sum turns -0 into 0 */
}

static char *put_vector(char *end, const char *before, pr_vec3 vector)
{
    return put_number(put_number(put_number(end, before, vector.x), ", ", vector.y), ", ", vector.z);
}

void pr_camera_json(const pr_camera *camera, char text[PR_CAMERA_JSON_SIZE])
{
    char *end = put_vector(text, "\"camera\": {\"position\": [", camera->position);
    end = put_vector(end, "], \"look_at\": [", camera->look_at);
    end = put_vector(end, "], \"up\": [", camera->up);
    if (camera->projection == PR_ORTHOGRAPHIC)
        end = put_number(end, "], \"projection\": \"orthographic\", \"height\": ", camera->height);
    else
        end = put_number(end, "], \"fov\": ", camera->fov);
    if (camera->aperture > 0)
        end = put_number(end, ", \"aperture\": ", camera->aperture);
    if (camera->focus_distance > 0)
        end = put_number(end, ", \"focus_distance\": ", camera->focus_distance);
    sprintf(end, "}");
}
