/* Finding a scene's fields by the names that a user gives. A field's values are read when it is first wanted. */
#pragma once

#include "scene/description/quantities.h"

/* The stored field of that name in the first mesh that has it, whether it has been read or not; or NULL. So may `name`
 * be. */
const pr_field *pr_scene_field(const pr_scene *scene, const char *name);

/* Reads a field in each mesh that has it, and adds its warnings to those given, which may be NULL. */
pr_status pr_scene_read_field(const pr_scene *scene, const char *name, pr_strings *warnings, pr_error *error);

/* Whether no frame is given, and `input` is along an axis that differs between the objects that have `quantities`. */
bool pr_mixes_axes(const pr_scene *scene, const pr_quantity *quantities, const pr_quantity *input);

/* Reads the fields that a name and a component use. Warns where they may not mean what the user thinks. A name that is
 * wrong, or NULL, is passed over. */
pr_status pr_scene_take_quantity(const pr_scene *scene, const char *name, const char *component, pr_strings *warnings,
                                 pr_error *error);

/* The same for a field that is used whole, as a warp's is. */
pr_status pr_scene_take_field(const pr_scene *scene, const char *name, pr_strings *warnings, pr_error *error);

/* Reads the fields that `settings` name, or `all` of them. Adds the scene's warnings and theirs, and warns where a
 * field or a component may not mean what the user thinks. Names that are wrong are passed over. */
pr_status pr_scene_read_fields(const pr_scene *scene, const pr_settings *settings, bool all, pr_strings *warnings,
                               pr_error *error);
