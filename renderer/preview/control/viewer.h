/* The viewer: what the window is to show. It is a loaded scene, a camera, and the settings that the user has switched.
 */
#ifndef PR_CONTROL_VIEWER_H
#define PR_CONTROL_VIEWER_H

#include "renderer/preview/control/navigator.h"
#include "renderer/preview/reload/loaded_scene.h"
#include "renderer/renderer.h"

typedef struct {
    pr_loaded_scene *loaded; /* held */
    pr_navigator navigator;
    pr_settings settings;  /* but for the camera and the size, which are the navigator's */
    pr_renderer *renderer; /* for all of the above, as of the last pr_viewer_update */
    bool stale;            /* whether they have changed since */
    uint64_t version;      /* counts the renderers */

    bool camera_is_scenes; /* while it is, a model that the scene frames is framed again for each size */
    bool chose_mode, chose_edges, chose_field; /* what the user chose outlasts a reload */
    size_t field;     /* the last one tried, in the loaded scene's field_names; their count for none */
    size_t component; /* from 1; 0 leaves it to the field */
} pr_viewer;

/* Takes over the caller's hold on `loaded`. Free the viewer whether or not this succeeds. */
pr_status pr_viewer_create(pr_loaded_scene *loaded, unsigned width, unsigned height, pr_viewer *viewer,
                           pr_error *error);
void pr_viewer_free(pr_viewer *viewer);

/* Makes the renderer again if it is stale. A failure leaves the old one. */
pr_status pr_viewer_update(pr_viewer *viewer, pr_error *error);

/* Takes over the caller's hold on `loaded`, and keeps the camera. After a failure the viewer may only be freed. */
pr_status pr_viewer_change_scene(pr_viewer *viewer, pr_loaded_scene *loaded, pr_error *error);

void pr_viewer_resize(pr_viewer *viewer, unsigned width, unsigned height);

/* The navigator, for a caller that is about to move it. */
pr_navigator *pr_viewer_move(pr_viewer *viewer);

/* Fits the model in the picture, as seen along `forward`. */
void pr_viewer_frame(pr_viewer *viewer, pr_vec3 forward);

/* Goes back to the scene's own camera. */
void pr_viewer_go_home(pr_viewer *viewer);

/* The depth of the surface at a place in the picture, or else near it, or else of the pivot. */
double pr_viewer_depth_near(const pr_viewer *viewer, double x, double y);

void pr_viewer_set_mode(pr_viewer *viewer, pr_mode mode);
void pr_viewer_switch_edges(pr_viewer *viewer);

/* Go round the fields and none, and round the field's components and its magnitude. A failure shows no field. */
pr_status pr_viewer_next_field(pr_viewer *viewer, bool backward, pr_error *error);
pr_status pr_viewer_next_component(pr_viewer *viewer, bool backward, pr_error *error);

#endif
