/* Simple shapes as a few exact faces, turned outward. The functions that add them return false if memory ran out. */
#pragma once

#include "scene/dataset/wrap.h"
#include "scene/skin/mesh.h"

/* Zeroed, it is empty. */
typedef struct {
    pr_face_list list;
    pr_wraps wraps;
} pr_shape_faces;

void pr_shape_faces_free(pr_shape_faces *faces);

/* As pr_mesh_from_faces, with the wraps. */
pr_status pr_mesh_from_shape(const pr_shape_faces *faces, const pr_mesh_options *options, pr_mesh **mesh,
                             pr_error *error);

/* What a profile is turned about. `direction` has unit length, and heights are measured from `origin`. */
typedef struct {
    pr_vec3 origin, direction;
} pr_lathe_axis;

typedef struct {
    double radius, height, weight;
} pr_profile_point;

/* The profile is a chain of Bezier arcs, so `count` is one more than a multiple of their degree. Where it rises, the
 * surface faces away from the axis. */
bool pr_add_lathe(pr_shape_faces *faces, pr_lathe_axis axis, const pr_profile_point *profile, size_t count, int degree);

bool pr_add_sphere(pr_shape_faces *faces, pr_vec3 centre, double radius);
bool pr_add_torus(pr_shape_faces *faces, pr_lathe_axis axis, double radius, double tube_radius);

/* With its flat ends. `top_radius` is 0 for a cone with a tip, and `radius` for a cylinder. */
bool pr_add_cone(pr_shape_faces *faces, pr_vec3 from, pr_vec3 to, double radius, double top_radius);

bool pr_add_box(pr_shape_faces *faces, pr_box box);
