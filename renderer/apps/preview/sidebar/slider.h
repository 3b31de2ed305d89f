/* The numbers that the sidebar lets the user drag or type. */
#pragma once

#include "renderer/apps/preview/control/viewer.h"

typedef enum {
    PR_SLIDER_LOW, /* the ends of the range */
    PR_SLIDER_HIGH,
    PR_SLIDER_PLANE,
    PR_SLIDER_LEVEL,
    PR_SLIDER_WARP,
    PR_SLIDER_STEP,
} pr_slider_kind;

typedef struct {
    double value;
    double ends[2]; /* of the track; a typed value may lie beyond them */
    bool log, whole;
} pr_slider;

/* The viewer must have the thing: a field, a plane, an isosurface or a warp. */
pr_slider pr_slider_of(const pr_viewer *viewer, pr_slider_kind kind);
pr_status pr_slider_set(pr_viewer *viewer, pr_slider_kind kind, double value, pr_error *error);

/* Between a value and its place along the track, from 0 to 1. A value has no more digits than a hand can choose. */
double pr_slider_place(const pr_slider *slider);
double pr_slider_value_at(const pr_slider *slider, double place);
