#include "scene/world/view.h"

#include "scene/description/fields.h"

static pr_status find_undeformed(pr_view *view, const pr_view *previous, pr_error *error)
{
    if (!view->settings.undeformed || !view->scene->warp.name)
        return PR_OK;
    pr_settings settings = view->scene->settings;
    settings.warp = (pr_warp){0};
    pr_state *earlier = previous ? previous->undeformed : NULL;
    return pr_state_create(view->state->source, &settings,
                           earlier && earlier->source == view->state->source ? earlier : view->state, &view->undeformed,
                           error);
}

/* The field of the arrows may be that of the colours too. */
static pr_status add_new_warnings(pr_strings *warnings, const pr_strings *more, pr_error *error)
{
    for (size_t i = 0; i < more->count; i++)
        if (!pr_strings_have(warnings, more->items[i]) && !pr_keep_text(warnings, more->items[i]))
            return PR_FAIL_MEMORY(error);
    return PR_OK;
}

static pr_status fill(pr_view *view, const pr_view *previous, pr_error *error)
{
    const pr_scene *scene = view->scene;
    const pr_geometry *geometry;
    PR_TRY(pr_scene_read_fields(scene, &view->settings, false, &view->warnings, error));
    PR_TRY(pr_state_geometry(view->state, &geometry, error));
    PR_TRY(find_undeformed(view, previous, error));
    const pr_cutaway *earlier = previous && previous->state == view->state ? previous->shown : NULL;
    pr_settings settings = view->settings;
    PR_TRY(
        pr_name_place(pr_cutaway_create(scene, geometry, &settings, earlier, &view->shown, error), scene->name, error));
    settings.flow = (pr_flow_settings){0};
    if (view->shown->flow)
        PR_TRY(pr_cutaway_create(scene, geometry, &settings, view->shown, &view->cutaway, error));
    else
        view->cutaway = view->shown;
    return add_new_warnings(&view->warnings, &view->shown->warnings, error);
}

pr_status pr_view_create(pr_state *state, const pr_settings *settings, const pr_view *previous, pr_view **view,
                         pr_error *error)
{
    *view = pr_allocate(1, sizeof **view);
    if (!*view)
        return PR_FAIL_MEMORY(error);
    state->holders++;
    **view = (pr_view){
        .holders = 1, .state = state, .scene = &state->scene, .settings = *settings, .prepared = PR_LAZY_START};
    const pr_status status = fill(*view, previous, error);
    if (status != PR_OK) {
        pr_view_release(*view);
        *view = NULL;
    }
    return status;
}

pr_status pr_view_of_source(pr_source *source, const pr_settings *settings, const pr_view *previous, pr_view **view,
                            pr_error *error)
{
    pr_state *state, *earlier = previous && previous->state->source == source ? previous->state : NULL;
    *view = NULL;
    PR_TRY(pr_state_create(source, settings, earlier, &state, error));
    const pr_status status = pr_view_create(state, settings, previous, view, error);
    pr_state_release(state);
    return status;
}

pr_view *pr_view_hold(pr_view *view)
{
    view->holders++;
    return view;
}

void pr_view_release(pr_view *view)
{
    if (!view || --view->holders > 0)
        return;
    pr_lazy_free(&view->prepared);
    if (view->cutaway != view->shown)
        pr_cutaway_destroy(view->cutaway);
    pr_cutaway_destroy(view->shown);
    pr_strings_free(&view->warnings);
    pr_state_release(view->undeformed);
    pr_state_release(view->state);
    free(view);
}
