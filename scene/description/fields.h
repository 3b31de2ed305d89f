/* Finding a scene's fields by the names that a user gives. */
#ifndef PR_DESCRIPTION_FIELDS_H
#define PR_DESCRIPTION_FIELDS_H

#include "scene/description/scene.h"

/* Gives an array, to free, with the quantity in each mesh; one that lacks the field has none. Fails unless some mesh
 * has the field, and each that has it has the component. The error lists the choices. Free the array either way. */
pr_status pr_scene_quantities(const pr_scene *scene, const char *name, const char *component, pr_quantity **quantities,
                              pr_error *error);

/* Warns where a field and a component may not mean what the user thinks. Names that are wrong are passed over. */
pr_status pr_scene_warn_of_quantity(pr_scene *scene, const char *name, const char *component, pr_error *error);

#endif
