/* Simple shapes as a few exact faces, turned outward. These functions return false if memory ran out. */
#pragma once

#include "lib/patch/stand_in.h"

/* What a profile is turned about. `direction` has unit length, and heights are measured from `origin`. */
typedef struct {
    pr_vec3 origin, direction;
} pr_lathe_axis;

typedef struct {
    double radius, height, weight;
} pr_profile_point;

/* The profile is a chain of Bezier arcs, so `count` is one more than a multiple of their degree. Where it rises, the
 * surface faces away from the axis. */
bool pr_add_lathe(pr_face_list *faces, pr_lathe_axis axis, const pr_profile_point *profile, size_t count, int degree);

bool pr_add_sphere(pr_face_list *faces, pr_vec3 centre, double radius);
bool pr_add_torus(pr_face_list *faces, pr_lathe_axis axis, double radius, double tube_radius);

/* With its flat ends. `top_radius` is 0 for a cone with a tip, and `radius` for a cylinder. */
bool pr_add_cone(pr_face_list *faces, pr_vec3 from, pr_vec3 to, double radius, double top_radius);

bool pr_add_box(pr_face_list *faces, pr_box box);
