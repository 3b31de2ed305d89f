/* A camera as text for a scene file. */
#pragma once

#include "scene/description/settings/settings.h"

enum { PR_CAMERA_JSON_SIZE = 512 };

/* Writes a placed camera as the member of a scene file that gives the same view: "camera": {...}. */
void pr_camera_json(const pr_camera *camera, char text[PR_CAMERA_JSON_SIZE]);
