/* A result field as it is shown: one number, and one colour, at each point of the surface. */
#pragma once

#include <patchray/trace.h>

#include "renderer/material/value_scale.h"
#include "scene/description/scene.h"

typedef struct {
    const pr_scene *scene;
    pr_quantity *quantities; /* for each mesh; NULL if no field is shown */
    pr_value_scale scale;
} pr_field_view;

/* If `settings` has no range, gives it that of the surface's nodes or, if the view `sees_inside`, of all nodes.
 * Free the view whether or not this succeeds. */
pr_status pr_field_view_create(const pr_scene *scene, bool sees_inside, pr_field_settings *settings,
                               pr_field_view *view, pr_error *error);
void pr_field_view_free(pr_field_view *view);
