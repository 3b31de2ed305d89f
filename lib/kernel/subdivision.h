/* The safety net: finding a hit by halving a piece until Newton's method is sure to find it. */
#pragma once

#include "lib/kernel/geometry/geometry.h"
#include "lib/kernel/pieces/piece.h"

/* One ray and one piece. It can't be copied. */
typedef struct {
    const pr_true_faces *faces;
    uint32_t patch;
    pr_piece_place place; /* for a piece of a face, only its anchor, scale and region are set */
    pr_patch_kind kind;
    pr_face_net net; /* the piece as a quad, where the ray is the z axis and z is its local t less `start` */
    pr_vec3 direction;
    double start, t_min, slack, coordinates;
    int crossings_left;
} pr_subdivision;

/* The ray is in the mesh's coordinates, and its direction has a length near 1. Its t_max is ignored, so that the search
 * does not depend on which pieces came first. False if it lies in the piece, and so does not cross it. */
bool pr_start_subdivision(const pr_patch_set *set, const pr_piece_tag *piece, const pr_ray *ray,
                          pr_subdivision *search);

/* Finds the crossings in order, and sets all of `hit` but its object. */
bool pr_next_crossing(pr_subdivision *search, pr_intersection *hit);
