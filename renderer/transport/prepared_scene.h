/* The prepared scene: all that rendering needs from a view whatever the camera, the size and the shading. It is the
 * costly part, is made once, and never changes. */
#pragma once

#include <patchray/trace.h>

#include "renderer/light/lighting.h"
#include "renderer/material/finish.h"
#include "renderer/material/media.h"
#include "renderer/material/normals.h"
#include "scene/interior/hit_location.h"
#include "scene/world/view.h"

/* A scene's floor is its largest flat object. A ray that leaves it can only hit the others, and most pass so wide of
 * those that they needn't be traced. */
typedef struct {
    uint32_t object; /* PR_NO_OBJECT if there is none, or nothing else */
    pr_box others;   /* round all the other objects */
} pr_floor;

typedef struct {
    const pr_scene *scene;
    const pr_geometry *geometry;
    const pr_cutaway *cutaway; /* what rays hit */
    pr_cutaway with_cutouts;   /* which that points to if textures leave holes; it owns nothing */
    bool frames_skin;          /* that is cut away, because it is drawn */
    pr_box box;                /* round what is shown; a unit cube stands in for none, or for one of no size */

    /* Without the warp, if that shape is outlined; or else NULL. */
    const pr_scene *undeformed_scene;
    const pr_geometry *undeformed_geometry;

    /* For each of the scene's materials. */
    pr_finish *finishes;
    size_t finish_count;
    pr_finish field_finish; /* nearly matt, since gloss, metal or glass would hide a field's colours */

    pr_scene_images images;
    pr_floor floor;
    pr_media media;
    pr_smoothing smoothing;
    pr_lighting lighting;
} pr_prepared_scene;

/* The first call for a view prepares it, and any thread may make it. The images are read once for each source, and the
 * lighting is found once for states with the same patches. The prepared scene lasts as long as the view. */
pr_status pr_view_prepare(pr_view *view, pr_error *error);

/* For a view that has been prepared. */
static inline const pr_prepared_scene *pr_prepared_of(const pr_view *view)
{
    return view->prepared.part;
}
