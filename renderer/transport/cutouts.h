/* The holes that clear parts of textures leave in surfaces. */
#pragma once

#include "renderer/transport/prepared_scene.h"

/* If any material has such holes, gives the prepared scene a cutaway in which every ray passes through them. The scene
 * must not move afterwards. */
void pr_open_cutouts(pr_prepared_scene *prepared);
