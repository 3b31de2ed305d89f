/* Choosing where streamlines start. */
#pragma once

#include "scene/flow/sites.h"
#include "scene/flow/streamline.h"

typedef struct {
    PR_ARRAY(pr_streamline) lines;
    size_t point_count;
    bool is_full; /* more lines were wanted than there is room for */
} pr_streamlines;

void pr_streamlines_free(pr_streamlines *lines);

/* Adds at most `count` lines, each from the site that is furthest from the others, until none is `gap` from them.
 * Seeds that are within `wall_gap` of a wall count as nearer than they are. These return false if memory ran out. */
bool pr_seed_evenly(const pr_flow_sites *sites, const pr_streamline_limits *limits, size_t count, double gap,
                    double wall_gap, pr_streamlines *lines);

/* Adds the line through a point in each domain of the sites. The point is moved onto a plane or a surface. */
bool pr_seed_at(const pr_flow_sites *sites, const pr_streamline_limits *limits, pr_vec3 point, pr_streamlines *lines);
