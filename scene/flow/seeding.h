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

typedef struct {
    size_t count;       /* of lines, at most */
    double seed_gap;    /* no seed is nearer to a line */
    double wall_gap;    /* a seed that is this near to a wall counts as having less room than it has */
    double merging_gap; /* a line ends where it comes this near to another; or 0 */
} pr_line_spacing;

/* Adds lines, each from the site that is furthest from the others. These return false if memory ran out. */
bool pr_seed_evenly(const pr_flow_sites *sites, const pr_streamline_limits *limits, const pr_line_spacing *spacing,
                    pr_streamlines *lines);

/* Adds the line through a point in each domain of the sites. The point is moved onto a plane or a surface. */
bool pr_seed_at(const pr_flow_sites *sites, const pr_streamline_limits *limits, pr_vec3 point, pr_streamlines *lines);
