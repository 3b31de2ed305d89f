/* The steps that put a scene together, whether from a scene file or from a bare mesh. */
#pragma once

#include "scene/description/scene.h"

/* A scene with the default settings and material, and no objects. Free it whether or not this succeeds.
 * It also applies to `options` the overrides that they have of their own members. */
pr_status pr_scene_create(const char *name, pr_read_options *options, pr_scene **scene, pr_error *error);

/* Applies the other overrides, once the scene's own settings are known. */
pr_status pr_scene_override(pr_scene *scene, const pr_read_options *options, pr_error *error);

/* Takes over the caller's hold on `mesh`, even on failure. */
pr_status pr_scene_add_mesh(pr_scene *scene, pr_mesh *mesh, uint32_t *number, pr_error *error);

/* For a scene whose overrides have been applied. */
pr_mesh_options pr_mesh_options_from(const pr_scene *scene, const pr_read_options *options);

/* The turn that takes `up` to z. */
pr_transform pr_upright(pr_up_axis up);
