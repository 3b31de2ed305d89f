/* Whether a point of a plane is inside the model, and in which cell. */
#pragma once

#include "scene/interior/cutaway.h"

typedef struct {
    pr_vec3 point, normal; /* of the plane, in the world */
    bool is_cap;           /* the side that the normal points to is cut away, so the model must be on the other */
    uint32_t first_object, end_object; /* to look in */
} pr_section_query;

typedef struct {
    uint32_t object;     /* PR_NO_OBJECT if the point is outside */
    pr_cell_point point; /* its cell is PR_NO_INDEX inside a closed surface */
} pr_section_point;

/* For at most PR_POINT_BATCH points. Where the plane runs along the face between two cells, the one behind it is taken.
 */
void pr_find_section_points(const pr_cutaway *cutaway, const pr_section_query *queries, size_t count,
                            pr_section_point *found);

/* Whether the scene's own solids and cuts leave a point that is inside an object. */
bool pr_solids_leave(const pr_cutaway *cutaway, uint32_t object, pr_vec3 point);
