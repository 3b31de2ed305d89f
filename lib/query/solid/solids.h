/* A geometry's solids, as the queries see them. */
#pragma once

#include <patchray/solid.h>

#include "lib/query/solid/bodies.h"

#define PR_NO_SOLID UINT32_MAX

/* A node of an expression. Its operands follow it. */
typedef struct {
    pr_solid_kind kind;
    uint32_t object;
    uint32_t end;                /* the first node after its last operand */
    pr_box box;                  /* holds what it stands for, to within rounding */
    double tolerance, clearance; /* the largest among its objects */

    pr_vec3 plane_point, plane_normal; /* of a cap */
} pr_solid_term;

typedef struct {
    uint32_t solid; /* the first node of the expression that the object is in, or PR_NO_SOLID */
    bool is_cap;
} pr_membership;

/* The arrays follow this in its block. */
struct pr_solids {
    pr_solid_term *terms;
    pr_membership *members; /* for each object */
    pr_body *bodies;        /* examined for the members */
};

static inline uint32_t pr_solid_of(const pr_geometry *geometry, uint32_t object)
{
    return geometry->solids ? geometry->solids->members[object].solid : PR_NO_SOLID;
}

static inline bool pr_is_cap(const pr_geometry *geometry, uint32_t object)
{
    return geometry->solids && geometry->solids->members[object].is_cap;
}

/* The first object that is open and is not a cap, or PR_NO_OBJECT. */
uint32_t pr_first_open_object(const pr_geometry *geometry, const pr_body *bodies);

/* The geometry's `keep_hit`: whether a hit on an object is on the surface of its solid. */
bool pr_solids_keep_hit(const pr_geometry *geometry, pr_intersection *hit);

/* The same for a hit on an object of a solid. Sets `is_doubtful` if another surface passes through the hit at an angle,
 * so that both or neither may be kept. */
bool pr_solid_keeps_hit(const pr_geometry *geometry, pr_intersection *hit, bool *is_doubtful);
