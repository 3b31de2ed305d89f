/* Which way each visible cell is wound, and whether it is folded. */
#include "scene/skin/boundary.h"

#include "lib/base/threads.h"
#include "lib/patch/integrate.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { FOLD_STEPS = 8, MOST_NAMED = 10 };

/* A Jacobian below this share of the element's largest counts as zero: quarter-point and collapsed elements have
 * such zeros, and a file's rounded coordinates may put them on either side. */
static const double negligible = 1e-3;

typedef struct {
    int8_t winding; /* 1 for the usual way, -1 for the other, 0 if in doubt */
    bool folded;
} verdict;

/* The faces of one cell, about its first node and at about unit size. */
typedef struct {
    const pr_cell_type *type;
    pr_vec3 positions[PR_MAX_CELL_NODES];
    uint32_t slots[PR_MAX_FACES][PR_MAX_SLOTS];
    pr_patch patches[PR_MAX_FACES]; /* only near a face of degree 3 or more */
} cell_shell;

static pr_face shell_face(const cell_shell *shell, int face)
{
    return (pr_face){shell->type->faces[face].basis, shell->slots[face]};
}

static void make_shell(const pr_draft *draft, const pr_cell *cell, cell_shell *shell)
{
    const uint32_t *nodes = pr_draft_cell_nodes(draft, cell);
    const pr_vec3 origin = draft->nodes.items[nodes[0]];
    shell->type = pr_draft_cell_type(draft, cell);
    uint32_t local_nodes[PR_MAX_CELL_NODES];
    const uint32_t count = (uint32_t)shell->type->element.node_count;
    double size = 1e-300;
    for (uint32_t i = 0; i < count; i++) {
        local_nodes[i] = nodes[i] == PR_NO_INDEX ? PR_NO_INDEX : i;
        shell->positions[i] = pr_sub(nodes[i] == PR_NO_INDEX ? origin : draft->nodes.items[nodes[i]], origin);
        size = pr_max(size, pr_max_norm(shell->positions[i]));
    }
    for (uint32_t i = 0; i < count; i++)
        shell->positions[i] = pr_scale(shell->positions[i], 1 / size);
    for (int i = 0; i < shell->type->face_count; i++) {
        const pr_face face = pr_cell_face(&shell->type->faces[i], local_nodes, shell->slots[i]);
        shell->patches[i] = pr_basis_is_quadratic(face.basis) ? pr_face_patch(face, shell->positions)
                                                              : pr_face_fit(face, shell->positions, &PR_WHOLE_REGION);
    }
}

/* The derivative of a face of any degree toward `to`, by a difference. */
static pr_vec3 face_slope(const cell_shell *shell, int face, pr_uv at, pr_uv to)
{
    const double step = 1e-6;
    const pr_uv ahead = {at.u + step * (to.u - at.u), at.v + step * (to.v - at.v)};
    return pr_scale(pr_sub(pr_face_point(shell_face(shell, face), shell->positions, ahead),
                           pr_face_point(shell_face(shell, face), shell->positions, at)),
                    1 / step);
}

static pr_vec3 face_normal(const cell_shell *shell, int face, pr_uv at)
{
    if (!pr_basis_is_quadratic(shell_face(shell, face).basis))
        return pr_cross(face_slope(shell, face, at, (pr_uv){at.u + 1, at.v}),
                        face_slope(shell, face, at, (pr_uv){at.u, at.v + 1}));
    const pr_jet jet = pr_patch_jet(&shell->patches[face], at.u, at.v);
    return pr_cross(jet.du, jet.dv);
}

static pr_vec3 corner_point(const pr_patch *patch, int corner)
{
    return patch->points[pr_edge_points(patch->kind, corner % pr_edge_count(patch->kind))[0]];
}

/* Six times the signed volume between the origin and the flat or bilinear face on a patch's corners. */
static double straight_volume(const pr_patch *patch)
{
    const pr_vec3 a = corner_point(patch, 0), b = corner_point(patch, 1), c = corner_point(patch, 2);
    if (patch->kind == PR_TRIANGLE)
        return pr_dot(a, pr_cross(b, c));
    const pr_vec3 d = corner_point(patch, 3);
    return 0.25 * pr_dot(pr_add(pr_add(a, b), pr_add(c, d)), pr_cross(pr_sub(c, a), pr_sub(d, b)));
}

/* Neither volume can be trusted alone: curving may turn a sliver inside out, or set right one that was. */
static int8_t find_winding(const cell_shell *shell)
{
    double straight = 0, curved = 0;
    for (int i = 0; i < shell->type->face_count; i++) {
        straight += straight_volume(&shell->patches[i]);
        curved += shell->type->element.degree > 1 ? 3 * pr_patch_volume(&shell->patches[i]) : 0;
    }
    const double rounding = 1e-13;
    if (shell->type->element.degree == 1 || fabs(straight) < rounding)
        straight = curved = straight + curved;
    return (int8_t)((straight > rounding && curved > rounding) - (straight < -rounding && curved < -rounding));
}

/* The derivative along an edge from its start (end 0) or, backward, from its end (end 2). */
static pr_vec3 edge_tangent(const cell_shell *shell, int face, int edge, int end)
{
    const pr_patch *patch = &shell->patches[face];
    if (!pr_basis_is_quadratic(shell_face(shell, face).basis)) {
        const pr_uv ends[2] = {pr_domain_corner(patch->kind, edge),
                               pr_domain_corner(patch->kind, (edge + 1) % pr_edge_count(patch->kind))};
        return face_slope(shell, face, ends[end / 2], ends[1 - end / 2]);
    }
    const int *points = pr_edge_points(patch->kind, edge);
    return pr_scale(pr_sub(patch->points[points[1]], patch->points[points[end]]), 2);
}

static pr_vec3 corner_normal(const cell_shell *shell, int face, int corner)
{
    const int sides = pr_edge_count(shell->patches[face].kind);
    return pr_cross(edge_tangent(shell, face, corner, 0), edge_tangent(shell, face, (corner + sides - 1) % sides, 2));
}

/* The cell's Jacobian at one corner of a face: the face's normal against the edge that leaves the face there. */
static double corner_jacobian(const cell_shell *shell, int face, int corner)
{
    const int *corners = shell->type->faces[face].corners;
    const int sides = pr_edge_count(shell->patches[face].kind), before = (corner + sides - 1) % sides;
    for (int other = 0; other < shell->type->face_count; other++) {
        const int *others = shell->type->faces[other].corners, count = pr_edge_count(shell->patches[other].kind);
        for (int k = 0; k < count && other != face; k++)
            if (others[k] == corners[corner] && others[(k + 1) % count] != corners[before])
                return -pr_dot(corner_normal(shell, face, corner), edge_tangent(shell, other, k, 0));
    }
    return 0;
}

static bool volume_is_folded(const cell_shell *shell)
{
    double low = 0, high = 0;
    /* Every corner is on one of the first two faces, and a pyramid's apex has no Jacobian. */
    for (int face = 0; face < (shell->type->element.shape == PR_SHAPE_PYRAMID ? 1 : 2); face++)
        for (int corner = 0; corner < pr_edge_count(shell->patches[face].kind); corner++) {
            const double jacobian = corner_jacobian(shell, face, corner);
            low = pr_min(low, jacobian);
            high = pr_max(high, jacobian);
        }
    return pr_min(-low, high) > negligible * pr_max(-low, high) + 1e-13;
}

/* If the normals at the corners are all near the one at the centre, as in nearly every element, there is no fold. */
static bool is_gentle(const cell_shell *shell, int face)
{
    const pr_patch_kind kind = shell->patches[face].kind;
    const pr_vec3 normal = face_normal(shell, face, pr_domain_centre(kind));
    for (int corner = 0; corner < pr_edge_count(kind); corner++)
        if (pr_distance(corner_normal(shell, face, corner), normal) > 0.4 * pr_length(normal))
            return false;
    return true;
}

/* Whether the normal turns back between neighbours in a line of samples, passing over those where it vanishes. */
static bool turns_back(const pr_vec3 *normals, int stride, double least)
{
    pr_vec3 last = {0, 0, 0};
    for (int i = 0; i <= FOLD_STEPS; i++) {
        const pr_vec3 normal = normals[i * stride];
        if (pr_length(normal) <= least)
            continue;
        if (pr_dot(normal, last) < -0.5 * pr_length(normal) * pr_length(last))
            return true;
        last = normal;
    }
    return false;
}

static bool face_is_folded(const cell_shell *shell, int face)
{
    enum { ROW = FOLD_STEPS + 1 };
    if (is_gentle(shell, face))
        return false;
    pr_vec3 normals[ROW * ROW] = {{0}};
    double largest = 1e-10;
    for (int i = 0; i < ROW; i++)
        for (int j = 0; j < (shell->patches[face].kind == PR_TRIANGLE ? ROW - i : ROW); j++) {
            normals[i * ROW + j] = face_normal(shell, face, (pr_uv){(double)i / FOLD_STEPS, (double)j / FOLD_STEPS});
            largest = pr_max(largest, pr_length(normals[i * ROW + j]));
        }
    for (int i = 0; i < ROW; i++)
        if (turns_back(&normals[i * ROW], 1, negligible * largest) ||
            turns_back(&normals[i], ROW, negligible * largest))
            return true;
    return false;
}

/* Judges the cell of the face at `first`, and of those after it. */
static verdict judge_cell(const pr_draft *draft, const pr_boundary *boundary, size_t first)
{
    const uint32_t cell = boundary->items[first].cell;
    cell_shell shell;
    make_shell(draft, &draft->cells.items[cell], &shell);
    verdict result = {.winding = 1};
    if (shell.type->face_count > 1)
        result = (verdict){find_winding(&shell), volume_is_folded(&shell)};
    for (size_t i = first; i < boundary->count && boundary->items[i].cell == cell; i++)
        result.folded |= face_is_folded(&shell, boundary->items[i].face);
    /* A freely drawn face of higher degree may turn more sharply than the samples can follow. */
    result.folded &= !shell.type->element.bezier || pr_basis_is_quadratic(shell.type->faces[0].basis);
    return result;
}

static bool starts_cell(const pr_boundary *boundary, size_t face)
{
    return face == 0 || boundary->items[face].cell != boundary->items[face - 1].cell;
}

/* A cell in doubt is wound as most of its type are. */
static pr_status flip_faces(const pr_draft *draft, pr_boundary *boundary, const verdict *verdicts)
{
    int64_t *votes = pr_allocate_zeroed(draft->types.count, sizeof *votes);
    if (!votes)
        return PR_FAIL_MEMORY(draft->error);
    for (size_t i = 0; i < boundary->count; i++)
        votes[draft->cells.items[boundary->items[i].cell].type] += verdicts[i].winding;
    for (size_t i = 0, first = 0; i < boundary->count; i++) {
        first = starts_cell(boundary, i) ? i : first;
        const int64_t most = votes[draft->cells.items[boundary->items[i].cell].type];
        boundary->items[i].flipped = (verdicts[first].winding != 0 ? verdicts[first].winding : most) < 0;
    }
    free(votes);
    return PR_OK;
}

static pr_status warn_of_folds(pr_draft *draft, const pr_boundary *boundary, const verdict *verdicts)
{
    char numbers[MOST_NAMED * 24] = "";
    size_t count = 0, length = 0;
    for (size_t i = 0; i < boundary->count; i++)
        if (verdicts[i].folded && count++ < MOST_NAMED)
            length += (size_t)snprintf(numbers + length, sizeof numbers - length, "%s%" PRId64, length ? ", " : "",
                                       draft->cells.items[boundary->items[i].cell].number);
    if (count == 1)
        return pr_draft_warn(draft, "element %s is folded over itself", numbers);
    if (count > 1)
        return pr_draft_warn(draft, "%zu elements are folded over themselves: %s%s", count, numbers,
                             count > MOST_NAMED ? ", ..." : "");
    return PR_OK;
}

pr_status pr_boundary_inspect(pr_draft *draft, pr_boundary *boundary)
{
    if (draft->made_curves)
        return PR_OK;
    verdict *verdicts = pr_allocate_zeroed(boundary->count, sizeof *verdicts);
    if (!verdicts)
        return PR_FAIL_MEMORY(draft->error);
#pragma omp parallel for schedule(dynamic, 1024)                                                                       \
    num_threads(pr_thread_count(draft->options->threads)) if (boundary->count > 20000)
    for (size_t i = 0; i < boundary->count; i++)
        if (starts_cell(boundary, i))
            verdicts[i] = judge_cell(draft, boundary, i);
    pr_status status = flip_faces(draft, boundary, verdicts);
    if (status == PR_OK)
        status = warn_of_folds(draft, boundary, verdicts);
    free(verdicts);
    return status;
}
