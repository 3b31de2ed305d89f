/* Phong tessellation (Boubekeur and Alexa, 2008), with one middle node for all the faces on an edge, so that no crack
 * can open. With t_a and t_b the edge from each end to the other, projected on the tangent plane at that end,
 *
 *     middle = (a + b) / 2 + (t_a + t_b) / 8
 *
 * which is the shape factor 1/2: the one that tends to a circular arc. At a crease the projection is on the line where
 * the two tangent planes meet, so that the rim of a cylinder bends as its side does and its lid stays flat. */
#include "scene/formats/obj/curve.h"

#include "lib/base/box.h"
#include "lib/base/disjoint_sets.h"
#include "scene/dataset/match.h"

#include <stdlib.h>
#include <string.h>

/* The sine of 15 degrees. Tangent planes closer than this meet in a line too uncertain to follow. */
static const double least_crease = 0.2588;

/* A corner is 3 cell + k, and an edge has the number of the corner where it starts. */
typedef struct {
    pr_dataset_builder *builder;
    pr_vec3 *normals;
    uint32_t *parents;     /* corners that share a smoothed normal form a tree */
    double greatest_bulge; /* of an edge's middle from its chord */
    pr_status status;
} triangle_mesh;

static uint32_t next_corner(uint32_t corner)
{
    return corner % 3 == 2 ? corner - 2 : corner + 1;
}

static uint32_t *corner_node(const triangle_mesh *c, uint32_t corner)
{
    return &c->builder->connectivity.items[c->builder->cells.items[corner / 3].first + corner % 3];
}

static pr_vec3 corner_position(const triangle_mesh *c, uint32_t corner)
{
    return c->builder->nodes.items[*corner_node(c, corner)];
}

/* The corner of an edge that is at `node`. */
static uint32_t corner_at(const triangle_mesh *c, uint32_t edge, uint32_t node)
{
    return *corner_node(c, edge) == node ? edge : next_corner(edge);
}

static bool is_zero(pr_vec3 v)
{
    return pr_max_norm(v) == 0;
}

static pr_vec3 unit_or_zero(pr_vec3 v)
{
    return pr_max_norm(v) > 1e-300 ? pr_normalize(pr_scale(v, 1 / pr_max_norm(v))) : pr_vec(0, 0, 0);
}

static pr_vec3 edge_direction(const triangle_mesh *c, uint32_t edge)
{
    return unit_or_zero(pr_sub(corner_position(c, next_corner(edge)), corner_position(c, edge)));
}

static pr_vec3 face_normal(const triangle_mesh *c, uint32_t corner)
{
    return unit_or_zero(pr_cross(edge_direction(c, corner), edge_direction(c, next_corner(corner))));
}

/* One normal for a whole face says that it is flat; its own plane is then more exact than the file's digits. */
static bool is_flat(const triangle_mesh *c, uint32_t corner)
{
    const pr_vec3 *normals = &c->normals[corner - corner % 3];
    return pr_distance(normals[0], normals[1]) + pr_distance(normals[0], normals[2]) < 1e-9;
}

/* Returns whether any face is left with normals. */
static bool drop_flat_normals(const triangle_mesh *c)
{
    bool any = false;
    for (uint32_t corner = 0; corner < 3 * c->builder->cells.count; corner += 3)
        if (is_flat(c, corner))
            memset(&c->normals[corner], 0, 3 * sizeof *c->normals);
        else
            any = true;
    return any;
}

static void offer_edges(void *context, pr_matcher *matcher)
{
    const triangle_mesh *c = context;
    for (uint32_t edge = 0; edge < 3 * c->builder->cells.count; edge++)
        pr_match_offer(matcher, pr_edge_key(*corner_node(c, edge), *corner_node(c, next_corner(edge))), edge);
}

static bool join_smooth_corners(void *context, const pr_match_entry *run, size_t count)
{
    const triangle_mesh *c = context;
    const uint32_t first = run[0].item, second = run[count - 1].item;
    if (count != 2 || !is_zero(c->normals[first]) || !is_zero(c->normals[second]))
        return true;
    const double cosine = pr_dot(face_normal(c, first), face_normal(c, second));
    const bool cut = c->builder->cells.items[first / 3].inner_edges >> first % 3 & 1;
    if (cut || cosine > cos(c->builder->options->smooth_degrees * PR_PI / 180) + 1e-9)
        for (uint32_t end = 0, corner = first; end < 2; end++, corner = next_corner(corner))
            pr_sets_join(c->parents, corner, corner_at(c, second, *corner_node(c, corner)));
    return true;
}

/* Each corner without a normal gets the mean of its smooth neighbours' planes, weighted by their angles there. */
static pr_status make_normals(triangle_mesh *c, pr_vec3 *sums)
{
    const uint32_t count = (uint32_t)(3 * c->builder->cells.count);
    drop_flat_normals(c);
    pr_sets_reset(c->parents, count);
    PR_TRY(pr_match(c->builder->nodes.count, offer_edges, join_smooth_corners, c, c->builder->error));
    for (uint32_t corner = 0; corner < count; corner++) {
        const double cosine = -pr_dot(edge_direction(c, corner), edge_direction(c, next_corner(next_corner(corner))));
        pr_vec3 *sum = &sums[pr_sets_root(c->parents, corner)];
        *sum = pr_add_scaled(*sum, face_normal(c, corner), acos(pr_clamp(cosine, -1, 1)));
    }
    for (uint32_t corner = 0; corner < count; corner++)
        if (is_zero(c->normals[corner]))
            c->normals[corner] = unit_or_zero(sums[pr_sets_root(c->parents, corner)]);
    return PR_OK;
}

static pr_status smooth(triangle_mesh *c)
{
    const size_t count = 3 * c->builder->cells.count;
    pr_vec3 *sums = pr_allocate_zeroed(count, sizeof *sums);
    c->parents = pr_allocate(count, sizeof *c->parents);
    const pr_status status = sums && c->parents ? make_normals(c, sums) : PR_FAIL_MEMORY(c->builder->error);
    free(sums);
    free(c->parents);
    return status;
}

static pr_vec3 corner_normal(const triangle_mesh *c, uint32_t corner)
{
    return is_flat(c, corner) ? face_normal(c, corner) : c->normals[corner];
}

/* The tangent of an edge at `node`, whose other end lies at `chord` from it. */
static pr_vec3 end_tangent(const triangle_mesh *c, const pr_match_entry *run, size_t count, uint32_t node,
                           pr_vec3 chord)
{
    const pr_vec3 first = corner_normal(c, corner_at(c, run[0].item, node));
    pr_vec3 crease = {0, 0, 0}, sum = {0, 0, 0};
    bool meets_flat = false;
    for (size_t i = 0; i < count; i++) {
        const pr_vec3 normal = corner_normal(c, corner_at(c, run[i].item, node)), line = pr_cross(first, normal);
        crease = pr_length(line) > pr_length(crease) ? line : crease;
        sum = pr_add_scaled(sum, normal, pr_dot(sum, normal) < 0 ? -1 : 1);
        meets_flat |= is_flat(c, run[i].item);
    }
    if (pr_length(crease) > least_crease)
        return pr_scale(crease, pr_dot(crease, chord) / pr_dot(crease, crease));
    const pr_vec3 normal = unit_or_zero(sum);
    return meets_flat ? chord : pr_add_scaled(chord, normal, -pr_dot(normal, chord));
}

static bool stays_straight(const triangle_mesh *c, const pr_match_entry *run, size_t count)
{
    bool all_flat = true;
    for (size_t i = 0; i < count; i++) {
        if (is_zero(c->normals[run[i].item]) || is_zero(c->normals[next_corner(run[i].item)]))
            return true;
        all_flat &= is_flat(c, run[i].item);
    }
    return all_flat;
}

static bool bend_edge(void *context, const pr_match_entry *run, size_t count)
{
    triangle_mesh *c = context;
    if (c->status != PR_OK || stays_straight(c, run, count))
        return true;
    const uint32_t a = *corner_node(c, run[0].item), b = *corner_node(c, next_corner(run[0].item));
    const pr_vec3 start = c->builder->nodes.items[a], end = c->builder->nodes.items[b];
    const pr_vec3 bulge =
        pr_add(end_tangent(c, run, count, a, pr_sub(end, start)), end_tangent(c, run, count, b, pr_sub(start, end)));
    if (is_zero(bulge))
        return true;
    c->greatest_bulge = pr_max(c->greatest_bulge, 0.125 * pr_length(bulge));
    const uint32_t middle = (uint32_t)c->builder->nodes.count;
    c->status = pr_builder_add_node(c->builder, pr_add_scaled(pr_midpoint(start, end), bulge, 0.125));
    for (size_t i = 0; i < count; i++)
        corner_node(c, run[i].item)[3] = middle;
    return true;
}

/* Normals that were meant only to shade can swell a shape by a quarter. With --smooth, the bending was asked for. */
static pr_status bend_edges(triangle_mesh *c)
{
    pr_dataset_builder *builder = c->builder;
    const double size = pr_box_diagonal(pr_box_round(builder->nodes.items, (int)builder->nodes.count));
    PR_TRY(pr_match(builder->nodes.count, offer_edges, bend_edge, c, builder->error));
    if (c->status != PR_OK || builder->options->smooth_degrees > 0 || c->greatest_bulge <= 0.01 * size)
        return c->status;
    return PR_BUILDER_WARN(builder, "its normals bend its polygons by up to %.2g%% of its size; --flat keeps them flat",
                           100 * c->greatest_bulge / size);
}

pr_status pr_curve_triangles(pr_dataset_builder *builder, bool bends)
{
    triangle_mesh c = {.builder = builder, .normals = builder->dataset->normals.items};
    builder->dataset->made_curves = true;
    if (builder->options->smooth_degrees > 0)
        PR_TRY(smooth(&c));
    if (bends && !builder->options->flat)
        PR_TRY(bend_edges(&c));
    if (!drop_flat_normals(&c))
        builder->dataset->normals.count = 0;
    return PR_OK;
}
