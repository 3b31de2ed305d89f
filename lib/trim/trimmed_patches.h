/* The patches of a mesh with their trims: where each lies in its surface's parameters, and what is left of it. */
#ifndef PR_TRIM_TRIMMED_PATCHES_H
#define PR_TRIM_TRIMMED_PATCHES_H

#include "lib/trim/loops.h"

/* A surface's parameter along one of a patch's own, u: with x = start + rate u, it is middle + x, or for an angle
 * middle + 2 atan x. A circular arc of angle 2h, with weights 1, cos h, 1, has x = tan(h / 2) (2 u - 1). */
typedef struct {
    double middle, start, rate;
    bool is_angle;
} pr_chart_axis;

#define PR_UNTRIMMED UINT32_MAX

/* Where a quad lies in its surface: a depends on u alone, and b on v. */
typedef struct {
    uint32_t trim; /* or PR_UNTRIMMED */
    pr_chart_axis axes[2];
} pr_chart;

static inline double pr_axis_parameter(const pr_chart_axis *axis, double u)
{
    const double x = axis->start + axis->rate * u;
    return axis->middle + (axis->is_angle ? 2 * atan(x) : x);
}

/* Its derivative by u. */
static inline double pr_axis_slope(const pr_chart_axis *axis, double u)
{
    const double x = axis->start + axis->rate * u;
    return axis->is_angle ? 2 * axis->rate / (1 + x * x) : axis->rate;
}

/* The reverse. An angle more than half a turn from the middle is taken as that far. */
static inline double pr_axis_position(const pr_chart_axis *axis, double parameter)
{
    const double offset = parameter - axis->middle;
    return ((axis->is_angle ? tan(pr_clamp(0.5 * offset, -1.57, 1.57)) : offset) - axis->start) / axis->rate;
}

static inline pr_uv pr_chart_parameters(const pr_chart *chart, pr_uv at)
{
    return (pr_uv){pr_axis_parameter(&chart->axes[0], at.u), pr_axis_parameter(&chart->axes[1], at.v)};
}

/* The changes in a and in b that each move a point of the patch by `distance`. It has these derivatives by u and v. */
static inline pr_uv pr_chart_margin(const pr_chart *chart, pr_uv at, pr_vec3 du, pr_vec3 dv, double distance)
{
    return (pr_uv){distance * fabs(pr_axis_slope(&chart->axes[0], at.u)) / pr_length(du),
                   distance * fabs(pr_axis_slope(&chart->axes[1], at.v)) / pr_length(dv)};
}

/* The box, in a and b, between two points of the patch. */
pr_box pr_chart_box(const pr_chart *chart, pr_uv from, pr_uv to);

/* A patch's domain in cells, each with a pr_trim_side in two bits. A cell that a border touches has PR_ON_TRIM. */
typedef struct {
    pr_chart chart;
    uint8_t *cells; /* NULL if they are all `side` */
    uint16_t cells_along;
    pr_trim_side side;
} pr_trimmed_patch;

/* Zeroed, nothing is trimmed. */
typedef struct {
    pr_trim_list list;
    pr_trimmed_patch *patches;
    size_t count;
} pr_trimmed_patches;

/* `charts` has one for each patch. False if memory ran out. Free the result either way. */
bool pr_trim_patches(const pr_trim_list *list, const pr_chart *charts, size_t count, unsigned threads,
                     pr_trimmed_patches *trimmed);

void pr_trimmed_patches_free(pr_trimmed_patches *trimmed);

size_t pr_trimmed_patches_bytes(const pr_trimmed_patches *trimmed);

/* Whether a loop, or its margin, may touch the patch. */
static inline bool pr_is_cut_by_trim(const pr_trimmed_patches *trimmed, size_t patch)
{
    return trimmed->patches && (trimmed->patches[patch].cells || trimmed->patches[patch].side == PR_ON_TRIM);
}

static inline bool pr_is_trimmed_away(const pr_trimmed_patches *trimmed, size_t patch)
{
    return trimmed->patches && !trimmed->patches[patch].cells && trimmed->patches[patch].side == PR_OUTSIDE_TRIM;
}

static inline pr_trim_side pr_side_of_cell(const pr_trimmed_patch *patch, int i, int j)
{
    const int cell = i * patch->cells_along + j;
    return (pr_trim_side)(patch->cells[cell / 4] >> 2 * (cell % 4) & 3);
}

/* A point that is off the patch's domain takes the nearest cell. */
static inline pr_trim_side pr_side_of_patch_point(const pr_trimmed_patches *trimmed, size_t patch, pr_uv at)
{
    if (!trimmed->patches)
        return PR_INSIDE_TRIM;
    const pr_trimmed_patch *own = &trimmed->patches[patch];
    if (!own->cells)
        return own->side;
    const double scale = own->cells_along * (1 - 0x1p-40);
    const int i = (int)(pr_clamp(at.u, 0, 1) * scale), j = (int)(pr_clamp(at.v, 0, 1) * scale);
    const pr_trim_side side = pr_side_of_cell(own, i, j);
    return side == PR_ON_TRIM ? pr_side_of_trim(&trimmed->list, own->chart.trim, pr_chart_parameters(&own->chart, at))
                              : side;
}

/* The same, with no margin taken as more than `most_margin`. */
pr_trim_side pr_side_within_margin(const pr_trimmed_patches *trimmed, size_t patch, pr_uv at, pr_uv most_margin);

/* Whether a point of the patch's domain is part of the face without its margins. */
static inline bool pr_loops_enclose(const pr_trimmed_patches *trimmed, size_t patch, pr_uv at)
{
    return !trimmed->patches || pr_side_within_margin(trimmed, patch, at, (pr_uv){0, 0}) != PR_OUTSIDE_TRIM;
}

/* The share of a region's cells that may be part of the face. If it is 0, none of the region is. */
double pr_untrimmed_share(const pr_trimmed_patches *trimmed, size_t patch, const pr_region *region);

#endif
