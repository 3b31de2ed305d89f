/* OBJ's loops: the statements "trim" and "hole", which join parts of curves in a surface's parameters. */
#pragma once

#include "scene/formats/obj/spline.h"

/* A "curv2". Its control points have u and v for x and y. */
typedef struct {
    pr_spline_axis axis;
    pr_control_array controls;
} pr_obj_curve;

typedef struct {
    pr_cursor parts; /* from after the keyword */
    bool is_hole;
    size_t curves_before;
} pr_obj_loop;

/* Gives the dataset one more trim, of `count` loops in the surface that has these axes and control points. */
pr_status pr_add_obj_trim(pr_dataset_builder *builder, const pr_spline_axis axes[2], const pr_control *controls,
                          const pr_obj_loop *loops, size_t count, const pr_obj_curve *curves, size_t curve_count);
