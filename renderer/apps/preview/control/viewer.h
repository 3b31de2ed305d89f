/* The viewer: what the window is to show. It is a view of the world, a camera, and what the user has chosen. A choice
 * of the picture (here and in coloring.h) shows at once; one of the model (model_choices.h) when the reloader has built
 * it. */
#pragma once

#include "renderer/apps/preview/control/navigator.h"
#include "renderer/apps/preview/reload/choices.h"
#include "renderer/film/setup.h"

typedef struct {
    pr_view *view;          /* held, and prepared */
    pr_model_choices built; /* those that it was made with */
    pr_navigator navigator;
    pr_settings settings;  /* as `render` would be given them, but for the navigator's camera and size */
    pr_renderer *renderer; /* for all of the above, as of the last pr_viewer_update */
    bool stale;            /* whether they have changed since */
    uint64_t version;      /* counts the renderers */

    bool camera_is_scenes; /* while it is, a model that the scene frames is framed again for each size */
    struct {
        bool mode, edges, axes, field, colormap, range;
    } chose; /* what the user chose outlasts a reload */

    PR_ARRAY(const char *) field_names; /* one for each field of any mesh */
    size_t field;                       /* the last one tried, in those; their count for none */
    pr_strings components;              /* that it has */
    bool knows_extent;                  /* whether the renderer's extent and range are still those of `settings` */

    pr_model_choices choices; /* as the user wants them, which may be ahead of those built */
    uint64_t choice_count;
    bool is_playing;
    pr_cutaway_settings turned_off; /* the planes and the levels that were last turned off */
    pr_warp last_warp;              /* likewise */
    double warp_limit;              /* the largest scale to offer */
    pr_value_extent level_extent;   /* of the isosurface's field */

    pr_strings names; /* that choices and field_names point to, since a scene's own go with it */
} pr_viewer;

/* Takes over the caller's hold on `view`. Free the viewer whether or not this succeeds. */
pr_status pr_viewer_create(pr_view *view, unsigned width, unsigned height, pr_viewer *viewer, pr_error *error);
void pr_viewer_free(pr_viewer *viewer);

/* Makes the renderer again if it is stale. A failure leaves the old one. */
pr_status pr_viewer_update(pr_viewer *viewer, pr_error *error);

/* Takes over the caller's hold on `view`, and keeps the camera. After a failure the viewer may only be freed. */
pr_status pr_viewer_change_view(pr_viewer *viewer, pr_view *view, const pr_model_choices *built, pr_error *error);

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
void pr_viewer_switch_axes(pr_viewer *viewer);

/* A copy that lasts as long as the viewer. NULL for NULL, or if memory ran out. */
const char *pr_viewer_keep_name(pr_viewer *viewer, const char *name);

/* All that `render` needs for the picture that the choices lead to. */
pr_settings pr_viewer_settings(const pr_viewer *viewer);
