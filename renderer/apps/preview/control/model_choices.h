/* The user's choice of planes, isosurfaces, a warp and a time step. These only change the viewer's `choices`, for the
 * reloader to build. A failure says why the model can't have that, and changes nothing. */
#pragma once

#include "renderer/apps/preview/control/viewer.h"
#include "scene/description/fields.h"

static inline bool pr_viewer_is_waiting(const pr_viewer *viewer)
{
    return viewer->choices.number != viewer->built.number;
}

/* The choices, for a caller that is about to change them. */
static inline pr_model_choices *pr_viewer_choose(pr_viewer *viewer)
{
    viewer->choices.number = ++viewer->choice_count;
    viewer->choices.width = viewer->navigator.width;
    viewer->choices.height = viewer->navigator.height;
    return &viewer->choices;
}

/* Goes back to the choices that are built, when the later ones could not be built. */
void pr_viewer_withdraw_choices(pr_viewer *viewer);

/* The active plane is the last clip or, with none, the last slice. False if there is neither. */
bool pr_viewer_plane(const pr_viewer *viewer, pr_plane *plane);
bool pr_viewer_plane_is_slice(const pr_viewer *viewer);

/* Of the scene's box, in round numbers. */
pr_vec3 pr_viewer_centre(const pr_viewer *viewer);

/* Moves the active plane, or makes it a clip if there is none. */
void pr_viewer_set_plane(pr_viewer *viewer, pr_vec3 point, pr_vec3 normal);

/* Turns all planes off, or on again. The first cuts away the near half, across the axis nearest the line of sight. */
void pr_viewer_switch_planes(pr_viewer *viewer);

/* These do nothing if there is no plane. */
void pr_viewer_flip_plane(pr_viewer *viewer);
void pr_viewer_switch_slice(pr_viewer *viewer);

/* Turns the isosurface off, or makes one of the quantity that is shown. The active level is its last. */
pr_status pr_viewer_switch_iso(pr_viewer *viewer, pr_error *error);
void pr_viewer_set_level(pr_viewer *viewer, double level);

/* With a number for its scale, once that is known; with no name if the model is at rest. */
pr_warp pr_viewer_warp(const pr_viewer *viewer);
/* `name` is a field's, or NULL for none. */
pr_status pr_viewer_warp_by(pr_viewer *viewer, const char *name, pr_error *error);
pr_status pr_viewer_switch_warp(pr_viewer *viewer, pr_error *error);
pr_status pr_viewer_set_warp_scale(pr_viewer *viewer, double scale, pr_error *error);
pr_status pr_viewer_scale_warp(pr_viewer *viewer, double factor, pr_error *error);

/* Another step keeps the range, the scales of the warp and the arrows, and the planes. Stepping and playing go round.
 */
unsigned pr_viewer_step(const pr_viewer *viewer);
pr_status pr_viewer_set_step(pr_viewer *viewer, unsigned step, pr_error *error);
pr_status pr_viewer_next_step(pr_viewer *viewer, bool backward, pr_error *error);
pr_status pr_viewer_switch_playing(pr_viewer *viewer, pr_error *error);

/* Swings the warp to and fro, warping the model first if need be; or goes back to the whole warp. That is what to play
 * for a mode, or for a warped model with one step. */
pr_status pr_viewer_switch_swinging(pr_viewer *viewer, pr_error *error);
bool pr_viewer_prefers_swinging(const pr_viewer *viewer);

/* For when the last phase is built. It stops the swing if the warp has been turned off. */
void pr_viewer_swing_on(pr_viewer *viewer, double turns);

pr_status pr_viewer_switch_undeformed(pr_viewer *viewer, pr_error *error);

/* The settings' isosurface with a field's plain name, and a component that no longer follows the colours'. */
pr_iso_settings pr_explicit_iso(const pr_viewer *viewer, const pr_settings *settings);

/* For the viewer itself, when it has a new scene. */
void pr_viewer_adopt_model(pr_viewer *viewer);
