/* The settings of arrows and streamlines. A count or a length that is 0 is chosen to suit the model. */
#pragma once

#include "lib/base/vec3.h"
#include "scene/io/color.h"

enum { PR_MAX_ARROWS = 10000, PR_MAX_STREAMLINES = 2000, PR_MAX_SEED_ROWS = 32 };

typedef enum { PR_FLOW_AUTO, PR_FLOW_ON_SURFACE, PR_FLOW_ON_SECTION, PR_FLOW_IN_VOLUME } pr_flow_place;
#define PR_FLOW_PLACE_NAMES "auto|surface|section|volume"

/* Points at even steps from one place to another. */
typedef struct {
    pr_vec3 from, to;
    unsigned count;
} pr_point_row;

static inline pr_vec3 pr_point_in_row(const pr_point_row *row, unsigned index)
{
    return pr_add_scaled(row->from, pr_sub(row->to, row->from), index > 0 ? index / (row->count - 1.0) : 0);
}

typedef struct {
    unsigned count;
    pr_point_row items[PR_MAX_SEED_ROWS];
} pr_seed_list;

typedef struct {
    const char *name; /* NULL for none */
    unsigned count;
    double scale; /* the length for each unit of the field */
    bool has_color;
    pr_color color;
} pr_arrow_settings;

typedef struct {
    const char *name; /* NULL for none */
    unsigned count;
    pr_seed_list seeds;
    double length; /* the most, each way from a seed */
    double width;
    bool has_color;
    pr_color color;
} pr_streamline_settings;

typedef struct {
    pr_arrow_settings arrows;
    pr_streamline_settings streamlines;
    pr_flow_place place;
} pr_flow_settings;

static inline bool pr_shows_flow(const pr_flow_settings *flow)
{
    return flow->arrows.name || flow->streamlines.name;
}
