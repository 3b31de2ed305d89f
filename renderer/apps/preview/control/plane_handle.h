/* The active plane as it is seen and dragged: its outline in the scene's box, and an arrow along its normal. The knob
 * at the arrow's foot slides the plane, and the one at its tip turns it. */
#pragma once

#include "renderer/apps/preview/control/viewer.h"

typedef enum { PR_SLIDING_KNOB, PR_TURNING_KNOB, PR_NO_KNOB } pr_knob;

/* Places are in the picture's pixels, with z = 0. */
typedef struct {
    bool has_knobs; /* not if they are behind the camera */
    pr_vec3 knobs[PR_NO_KNOB];
    double radius; /* of the sliding knob */
    int side_count;
    pr_vec3 sides[6][2];
} pr_plane_handle;

/* Empty if there is no plane. */
pr_plane_handle pr_plane_handle_of(const pr_viewer *viewer);

pr_knob pr_knob_at(const pr_viewer *viewer, double x, double y);

/* Sets the plane to where `start` goes when its knob is dragged by (dx, dy) pixels. */
void pr_drag_knob(pr_viewer *viewer, pr_knob knob, const pr_plane *start, double dx, double dy);

/* A plane's place is measured along its normal or the opposite, whichever points up the nearest axis: for a plane
 * across an axis, it is that coordinate. `span` gets the places between which the plane meets the scene's box. */
double pr_plane_place(const pr_viewer *viewer, const pr_plane *plane, double span[2]);
void pr_viewer_move_plane(pr_viewer *viewer, const pr_plane *plane, double place);

/* Gives the plane another normal, about its knob; with no plane, about the scene's centre. */
void pr_viewer_turn_plane(pr_viewer *viewer, pr_vec3 normal);
