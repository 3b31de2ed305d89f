/* Joining arcs end to end, and laying points along them. */
#include "lib/query/curves/network.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_DEPTH = 14 };

/* Ends are numbered as pr_drop_repeated_arcs numbers them, so an arc's other end is `end ^ 1`. */
#define NO_END UINT32_MAX

typedef struct {
    const pr_geometry_pair *geometries;
    const pr_arc_list *arcs;
    double largest_sine; /* of the angle between a segment and the curve at its ends */
    uint32_t *partners;  /* for each end, the only other one at its node, or NO_END */
    bool *is_drawn;      /* for each arc */
    PR_ARRAY(pr_vec3) points;
    PR_ARRAY(pr_polyline) lines;
} joiner;

typedef struct {
    double s;
    pr_vec3 position, tangent;
} polyline_point;

static polyline_point point_at(const pr_arc_path *path, double s)
{
    const pr_arc_point point = pr_arc_at(path, s);
    return (polyline_point){s, point.position, pr_normalize(pr_arc_velocity(path, &point))};
}

/* Adds the points after `from`, up to and including `to`. */
static bool add_points(joiner *j, const pr_arc_path *path, polyline_point from, polyline_point to, int depth)
{
    const pr_vec3 chord = pr_sub(to.position, from.position);
    const double stray = pr_max(pr_length(pr_cross(chord, from.tangent)), pr_length(pr_cross(chord, to.tangent)));
    if (depth == MAX_DEPTH || stray <= j->largest_sine * pr_length(chord) + path->pair->tolerance)
        return PR_PUSH(&j->points, to.position);
    const polyline_point middle = point_at(path, 0.5 * (from.s + to.s));
    return add_points(j, path, from, middle, depth + 1) && add_points(j, path, middle, to, depth + 1);
}

static bool draw_from(joiner *j, uint32_t start)
{
    const size_t first = j->points.count;
    if (!PR_PUSH(&j->points, j->arcs->items[start / 2].ends[start % 2].position))
        return false;
    uint32_t end = start;
    do {
        pr_patch_pair pair;
        const pr_arc_path path = pr_arc_follow(j->geometries, &j->arcs->items[end / 2], &pair);
        if (!add_points(j, &path, point_at(&path, end % 2), point_at(&path, 1 - end % 2), 0))
            return false;
        j->is_drawn[end / 2] = true;
        end = j->partners[end ^ 1];
    } while (end != NO_END && end != start);
    const pr_vec3 last = j->points.items[j->points.count - 1];
    const bool closed = end == start || (j->points.count > first + 2 && pr_distance(last, j->points.items[first]) <=
                                                                            j->arcs->items[start / 2].join_radius);
    j->points.count -= closed;
    return PR_PUSH(&j->lines, (pr_polyline){NULL, j->points.count - first, closed});
}

/* Turns each end's node into its partner. A node's number is that of its first end, so it serves to pair them. */
static bool find_partners(uint32_t *nodes, size_t count)
{
    uint32_t *others = pr_allocate_zeroed(count, sizeof *others);
    if (!others)
        return false;
    for (uint32_t end = 0; end < count; end++)
        if (nodes[end] != end)
            others[nodes[end]] = others[nodes[end]] == 0 ? end : NO_END;
    for (uint32_t end = 0; end < count; end++) {
        const uint32_t other = others[nodes[end]];
        if (other == 0 || other == NO_END)
            nodes[end] = NO_END;
        else if (other != end)
            nodes[end] = other;
    }
    free(others);
    return true;
}

/* Lines that have ends are drawn first; what is left is loops. */
static bool draw_all(joiner *j)
{
    for (int pass = 0; pass < 2; pass++)
        for (uint32_t end = 0; end < 2 * j->arcs->count; end++)
            if (!j->is_drawn[end / 2] && (pass == 1 || j->partners[end] == NO_END) && !draw_from(j, end))
                return false;
    return true;
}

static bool pack(const joiner *j, pr_curves *curves)
{
    pr_polyline *lines = pr_allocate(j->lines.count * sizeof *lines + j->points.count * sizeof(pr_vec3), 1);
    if (!lines)
        return false;
    pr_vec3 *points = (pr_vec3 *)(lines + j->lines.count);
    if (j->points.count > 0)
        memcpy(points, j->points.items, j->points.count * sizeof *points);
    for (size_t i = 0; i < j->lines.count; i++) {
        lines[i] = (pr_polyline){points, j->lines.items[i].count, j->lines.items[i].closed};
        points += lines[i].count;
    }
    curves->polylines = lines;
    curves->polyline_count = j->lines.count;
    return true;
}

bool pr_join_arcs(const pr_geometry_pair *geometries, const pr_arc_list *arcs, uint32_t *nodes, double turn_degrees,
                  pr_curves *curves)
{
    joiner j = {.geometries = geometries,
                .arcs = arcs,
                .largest_sine = sin(turn_degrees * PR_PI / 360),
                .partners = nodes,
                .is_drawn = pr_allocate_zeroed(arcs->count, sizeof(bool))};
    const bool done = j.is_drawn && find_partners(nodes, 2 * arcs->count) && draw_all(&j) && pack(&j, curves);
    free(j.is_drawn);
    free(j.points.items);
    free(j.lines.items);
    return done;
}
