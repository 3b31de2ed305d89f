/* From the names that a user gives to the quantities that they mean in a scene. That takes in NAME:COMPONENT, and the
 * scene's defined fields, names of components and frame. */
#pragma once

#include "scene/description/scene.h"

/* Gives an array, to free, with the quantity in each mesh; one that lacks the field has none. Fails unless some mesh
 * has the field, and each that has it has the component. The error lists the choices. Free the array either way. */
pr_status pr_scene_quantities(const pr_scene *scene, const char *name, const char *component, pr_quantity **quantities,
                              pr_error *error);

/* The same in each file's own axes, whatever the frame. */
pr_status pr_scene_file_quantities(const pr_scene *scene, const char *name, const char *component,
                                   pr_quantity **quantities, pr_error *error);

/* In a frame, the copies of one mesh differ. */
static inline const pr_quantity *pr_object_quantity(const pr_scene *scene, const pr_quantity *quantities,
                                                    uint32_t object)
{
    const pr_quantity *own = &quantities[scene->objects.items[object].mesh];
    return own->by_object ? &own->by_object[object] : own;
}

/* The first of them that has a field. */
static inline const pr_quantity *pr_first_quantity(const pr_quantity *quantities)
{
    while (!quantities->field)
        quantities++;
    return quantities;
}

/* It points into itself, so it can't be copied. */
typedef struct {
    const char *field, *component;
    char room[512];
} pr_quantity_name;

/* A field's own name may hold a colon, so what follows the last one is a component only if it must be. */
void pr_split_name(const pr_scene *scene, const char *name, const char *component, pr_quantity_name *split);

bool pr_is_defined_field(const pr_scene *scene, const char *name);

/* Fails if a definition or the names of components are wrong, whether they are used or not. */
pr_status pr_check_quantity_settings(const pr_scene *scene, pr_error *error);

enum { PR_MAX_COLUMNS = 128 };

/* The one quantity that a field and a component mean or, for the component "all", each of the field's. */
typedef struct {
    size_t count;
    pr_quantity *items[PR_MAX_COLUMNS]; /* each as from pr_scene_quantities */
} pr_columns;

/* Free them whether or not this succeeds. */
pr_status pr_scene_columns(const pr_scene *scene, const char *name, const char *component, pr_columns *columns,
                           pr_error *error);
void pr_columns_free(pr_columns *columns);

/* Of the field that `name` means. */
pr_status pr_count_components(const pr_scene *scene, const char *name, size_t *count, pr_error *error);
