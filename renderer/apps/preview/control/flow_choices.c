#include "renderer/apps/preview/control/flow_choices.h"

#include <string.h>

#include "lib/base/error.h"
#include "renderer/apps/preview/control/model_choices.h"
#include "scene/flow/flow.h"

const char *pr_viewer_flow_field(const pr_viewer *viewer)
{
    const char *found = NULL;
    for (size_t i = 0; i < viewer->field_names.count; i++) {
        const char *name = viewer->field_names.items[i];
        if (!pr_field_can_warp(pr_scene_field(viewer->view->scene, name)))
            continue;
        if (viewer->settings.field.name && i == viewer->field)
            return name;
        found = !found || strcasestr(name, "vel") ? name : found;
    }
    return found;
}

static void choose_flow(pr_viewer *viewer, pr_flow_settings flow)
{
    flow.arrows.name = pr_viewer_keep_name(viewer, flow.arrows.name);
    flow.streamlines.name = pr_viewer_keep_name(viewer, flow.streamlines.name);
    pr_viewer_choose(viewer)->flow = flow;
    viewer->choices.has_flow = true;
}

static const pr_flow_settings *opened_flow(const pr_viewer *viewer)
{
    return &viewer->view->state->source->scene->settings.flow;
}

/* Those that the input or the command line asked for come back as they were. */
static pr_status switch_name(const pr_viewer *viewer, const char **name, const char *opened, pr_error *error)
{
    const bool was_on = *name != NULL;
    *name = was_on ? NULL : (opened ? opened : pr_viewer_flow_field(viewer));
    return was_on || *name ? PR_OK : PR_FAIL(error, PR_BAD_CALL, "this model has no vector field");
}

pr_status pr_viewer_switch_arrows(pr_viewer *viewer, pr_error *error)
{
    pr_flow_settings flow = pr_viewer_settings(viewer).flow;
    PR_TRY(switch_name(viewer, &flow.arrows.name, opened_flow(viewer)->arrows.name, error));
    flow.arrows.scale = opened_flow(viewer)->arrows.scale;
    choose_flow(viewer, flow);
    return PR_OK;
}

pr_status pr_viewer_switch_streamlines(pr_viewer *viewer, pr_error *error)
{
    pr_flow_settings flow = pr_viewer_settings(viewer).flow;
    PR_TRY(switch_name(viewer, &flow.streamlines.name, opened_flow(viewer)->streamlines.name, error));
    choose_flow(viewer, flow);
    return PR_OK;
}

void pr_viewer_hold_arrow_scale(pr_viewer *viewer)
{
    pr_flow_settings flow = pr_viewer_settings(viewer).flow;
    const pr_flow *shown = viewer->view->shown->flow;
    if (!flow.arrows.name || flow.arrows.scale > 0 || !viewer->view->settings.flow.arrows.name || !shown)
        return;
    pr_flow_field field;
    if (pr_flow_field_find(viewer->view->scene, flow.arrows.name, &field, NULL) == PR_OK && field.greatest > 0) {
        flow.arrows.scale = shown->longest_arrow / field.greatest;
        choose_flow(viewer, flow);
    }
    pr_flow_field_free(&field);
}
