/* Following a vector field through the cells of a domain. */
#pragma once

#include "scene/flow/domain.h"

typedef struct {
    pr_vec3 position, direction; /* the field's, at unit length */
    double distance;             /* along the line from its seed; negative upstream */
    pr_cell_point in_cell;
} pr_streamline_point;

typedef enum {
    PR_ENDS_AT_WALL, /* or at a cut, or where the field has no value */
    PR_ENDS_AT_STANDSTILL,
    PR_ENDS_AT_LENGTH,
    PR_ENDS_CLOSED,
    PR_ENDS_MERGED,     /* with another line, as far as a picture can show */
    PR_ENDS_UNFINISHED, /* after PR_MAX_STREAMLINE_STEPS */
} pr_streamline_end;

enum { PR_MAX_STREAMLINE_STEPS = 1 << 15 };

/* Its points run downstream. Where it passes from one cell to the next, it has a point in each. */
typedef struct {
    const pr_flow_domain *domain;
    PR_ARRAY(pr_streamline_point) points;
    pr_streamline_end ends[2]; /* upstream and downstream */
} pr_streamline;

typedef struct {
    double size;        /* of the model; a step's error is at most 1e-9 of it */
    double length;      /* the most, each way from the seed */
    double least_speed; /* anything slower is a standstill */
    double closing_gap; /* a line that comes back this near to its seed is closed, and ends beside it */
} pr_streamline_limits;

/* Follows the field both ways from a seed. False if memory ran out. Free the line's points either way. */
bool pr_follow_streamline(const pr_flow_domain *domain, const pr_flow_location *seed,
                          const pr_streamline_limits *limits, pr_streamline *line);

static inline double pr_streamline_length(const pr_streamline *line)
{
    const pr_streamline_point *points = line->points.items;
    return line->points.count > 0 ? points[line->points.count - 1].distance - points[0].distance : 0;
}

/* A point between those of a line that has any, for drawing it. */
pr_streamline_point pr_streamline_at(const pr_streamline *line, double distance);

/* Makes it merge at that distance, and drops what lies beyond, toward its upstream `end`, 0, or its downstream one. */
void pr_cut_streamline(pr_streamline *line, int end, double distance);
