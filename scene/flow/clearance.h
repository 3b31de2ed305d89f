/* How far a point is from the streamlines that have been placed. */
#pragma once

#include "scene/flow/streamline.h"

/* Points at even steps along one line. */
typedef struct {
    const pr_flow_domain *domain;
    size_t first, count;
    double step;
} pr_sampled_line;

/* Zeroed but for its step, it is empty. */
typedef struct {
    double step; /* about that of each line */
    PR_ARRAY(pr_sampled_line) lines;
    PR_ARRAY(pr_vec3) points;
} pr_sampled_lines;

void pr_sampled_lines_free(pr_sampled_lines *all);

/* For a line that has points. These return false if memory ran out. */
bool pr_add_sampled_line(pr_sampled_lines *all, const pr_streamline *line);

/* Cuts a new line short, each way from its seed, where it comes within `gap` of itself or of another in its domain. */
bool pr_end_at_other_lines(pr_sampled_lines *all, double gap, pr_streamline *line);

/* The distance from a point to one of the lines, or `bound` if that is less. */
double pr_clearance_from(const pr_sampled_lines *all, const pr_sampled_line *line, pr_vec3 point, double bound);
