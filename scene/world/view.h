/* The third layer of a world: a state with all its other settings, and cut as they say. See source.h. */
#pragma once

#include "scene/interior/cutaway.h"
#include "scene/world/state.h"

typedef struct {
    _Atomic unsigned holders;
    pr_state *state;
    const pr_scene *scene; /* the state's */
    pr_settings settings;
    pr_cutaway *cutaway;  /* what rays hit */
    pr_cutaway *shown;    /* what a picture shows: the same one, unless it has arrows or streamlines */
    pr_state *undeformed; /* the state with no warp, if its outline is drawn; or NULL */
    pr_strings warnings;  /* all of them: the state's, those of the fields that it uses, and those of what is shown */
    pr_lazy prepared;     /* the renderer's */
} pr_view;

/* `settings` have the state's step and warp, and the text that they point to must outlive the view. It reads the
 * fields that they name, and shares all that it can with `previous`, which may be NULL. */
pr_status pr_view_create(pr_state *state, const pr_settings *settings, const pr_view *previous, pr_view **view,
                         pr_error *error);

/* The same for settings that may have any step and warp. `previous` may be of another source. */
pr_status pr_view_of_source(pr_source *source, const pr_settings *settings, const pr_view *previous, pr_view **view,
                            pr_error *error);

pr_view *pr_view_hold(pr_view *view);
void pr_view_release(pr_view *view);
