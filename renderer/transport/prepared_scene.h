/* The prepared scene: all that rendering needs from a scene whatever the camera, the size and the shading. It is the
 * costly part, is made once, and never changes. */
#ifndef PR_TRANSPORT_PREPARED_SCENE_H
#define PR_TRANSPORT_PREPARED_SCENE_H

#include <patchray/trace.h>

#include "renderer/light/lighting.h"
#include "renderer/material/finish.h"
#include "renderer/material/normals.h"
#include "renderer/transport/floor.h"
#include "scene/interior/hit_location.h"

typedef struct {
    const pr_scene *scene;
    const pr_geometry *geometry;
    pr_cutaway *cutaway; /* what rays hit */
    bool frames_skin;    /* that is cut away, because it is drawn */
    bool is_borrowed;    /* all but the cutaway */
    pr_box box;          /* round what is shown; a unit cube stands in for none, or for one of no size */

    /* For each of the scene's materials. */
    pr_finish *finishes;
    bool has_specular;      /* some finish is */
    pr_finish field_finish; /* nearly matt, since gloss, metal or glass would hide a field's colours */

    pr_scene_images images;
    pr_floor floor;
    pr_smoothing smoothing;
    pr_lighting lighting;
} pr_prepared_scene;

/* Reads the images that the scene names, and cuts it as its settings say. `scene` and its `geometry` must outlive the
 * prepared scene. */
pr_status pr_prepared_scene_create(const pr_scene *scene, const pr_geometry *geometry, pr_prepared_scene **prepared,
                                   pr_error *error);

/* The same scene with the planes and levels of other settings. It borrows all else from `base`, or from what that
 * borrows from, which must outlive it. With the same levels, this takes milliseconds. */
pr_status pr_prepared_scene_recut(const pr_prepared_scene *base, const pr_settings *settings,
                                  pr_prepared_scene **prepared, pr_error *error);

/* `prepared` may be NULL. */
void pr_prepared_scene_destroy(pr_prepared_scene *prepared);

#endif
