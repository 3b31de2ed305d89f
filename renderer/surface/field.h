/* A result field as it is shown: one number, and one colour, at each point of the surface. */
#ifndef PR_RENDERER_SURFACE_FIELD_H
#define PR_RENDERER_SURFACE_FIELD_H

#include <patchray/trace.h>

#include "renderer/surface/value_scale.h"
#include "scene/scene.h"

typedef struct {
    const pr_scene *scene;
    pr_quantity *quantities; /* for each mesh; NULL if no field is shown */
    pr_value_scale scale;
} pr_field_view;

/* If `settings` has no range, gives it that of the surface's nodes. Free the view whether or not this succeeds. */
pr_status pr_field_view_create(const pr_scene *scene, pr_field_settings *settings, pr_field_view *view,
                               pr_error *error);
void pr_field_view_free(pr_field_view *view);

static inline bool pr_field_view_covers(const pr_field_view *view, uint32_t object)
{
    return view->quantities && view->quantities[view->scene->objects.items[object].mesh].field;
}

/* For a hit on an object that the view covers. Also stores the gradient in the world, unless that is NULL. */
double pr_field_view_at(const pr_field_view *view, const pr_hit *hit, pr_vec3 *gradient);

#endif
