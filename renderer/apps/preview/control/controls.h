/* What the mouse and the keys do to a viewer. */
#pragma once

#include "renderer/apps/preview/control/input.h"
#include "renderer/apps/preview/control/plane_handle.h"

/* What an input asks for that is beyond the viewer. */
typedef enum {
    PR_ACTION_NONE,
    PR_ACTION_PICK,   /* at the input's place */
    PR_ACTION_NOTICE, /* show why a key did nothing */
    PR_ACTION_KEY,    /* the input's, which may be for the window */
    PR_ACTION_QUIT,
} pr_action;

/* Zeroed, no button is down. */
typedef struct {
    enum { PR_IDLE, PR_CLICKING, PR_ORBITING, PR_PANNING, PR_HOLDING_KNOB } gesture;
    bool twice;
    double x, y;  /* as far as the gesture has been followed; with a knob, where it began */
    double depth; /* of what a pan holds */
    pr_knob knob;
    pr_plane plane; /* as it was when its knob was taken */
} pr_controls;

/* The viewer must be up to date, and may be left stale. `notice` is set for PR_ACTION_NOTICE. */
pr_action pr_controls_apply(pr_controls *controls, const pr_input *input, pr_viewer *viewer, pr_error *notice);

/* Lines of a control, a tab, and what it does. */
extern const char pr_controls_help[];
