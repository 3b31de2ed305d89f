/* Objects as bodies: whether each is closed, and which side of each of its patches is outside. */
#pragma once

#include "lib/query/index/placed_patch.h"
#include "lib/query/solid/closure.h"

typedef struct {
    pr_closure *closure; /* its mesh's; a positive shell number means that the patch faces out */
    pr_box box;
    double tolerance; /* a point this near the surface is on it */
    double gap;       /* the part of that which is the model's own, if it has trimmed faces; the rest is rounding */
    bool mirrored;
} pr_body;

/* The size of the one block that holds a geometry's bodies. */
size_t pr_bodies_size(const pr_geometry *geometry);

/* Lays out a body for each object in `block`, none of them examined yet. */
pr_body *pr_bodies_place(const pr_geometry *geometry, void *block);

pr_status pr_body_examine(const pr_geometry *geometry, pr_body *bodies, uint32_t object, pr_error *error);

/* Places and examines them all, in a block that the caller frees. Fails if the geometry is not committed. */
pr_status pr_bodies_create(const pr_geometry *geometry, pr_body **bodies, pr_error *error);

/* Fails, and says where, unless the object is closed. */
pr_status pr_body_check_closed(const pr_geometry *geometry, const pr_body *bodies, uint32_t object, pr_error *error);

pr_vec3 pr_body_fault_point(const pr_geometry *geometry, const pr_body *bodies, uint32_t object);

static inline bool pr_body_is_closed(const pr_body *body)
{
    return body->closure->state == PR_CLOSED;
}

/* How far to step from the surface to be sure of being off it. */
static inline double pr_body_clearance(const pr_body *body)
{
    return 32 * (body->tolerance - body->gap) + PR_CLEAR_GAPS * body->gap;
}

/* 1 if a closed body's patch has Pu x Pv, in the world, pointing out; else -1. */
static inline int pr_body_facing(const pr_body *body, uint32_t patch)
{
    return (body->closure->shells[patch] > 0) != body->mirrored ? 1 : -1;
}
