/* Which way each visible cell is wound, and whether it is folded. */
#include "scene/skin/boundary.h"

#include "lib/base/threads.h"
#include "lib/patch/integrate.h"
#include "scene/skin/face_shape.h"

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
} cell_finding;

/* One cell and its faces, about its first node and at about unit size. */
typedef struct {
    const pr_cell_type *type;
    pr_cell_shape shape;
    pr_bezier patches[PR_MAX_FACES]; /* only near a face of degree 3 or more */
} loaded_cell;

static void load_cell(const pr_cell_set *set, uint32_t cell, loaded_cell *loaded)
{
    pr_cell_shape_load(&loaded->shape, set, cell);
    loaded->type = loaded->shape.type;
    pr_cell_map *map = &loaded->shape.map;
    double size = 1e-300;
    for (int i = 0; i < 3 * map->size; i++)
        size = pr_max(size, fabs(map->coefficients[i]));
    for (int i = 0; i < 3 * map->size; i++)
        map->coefficients[i] *= 1 / size;
    for (int face = 0; face < loaded->type->face_count; face++) {
        pr_bezier *patch = &loaded->patches[face];
        *patch = pr_cell_face_patch(set, cell, face);
        for (int i = 0; i < pr_point_count(patch); i++)
            patch->points[i] = pr_scale(pr_sub(patch->points[i], map->origin), 1 / size);
    }
    map->origin = pr_vec(0, 0, 0);
}

/* Pu x Pv, by differences if the face is of higher degree. */
static pr_vec3 face_normal(const loaded_cell *loaded, int face, pr_uv at)
{
    if (pr_face_is_quadratic(loaded->type->faces[face].basis)) {
        const pr_jet jet = pr_patch_jet(&loaded->patches[face], at.u, at.v);
        return pr_cross(jet.du, jet.dv);
    }
    const double step = 1e-6;
    const pr_vec3 point = pr_shape_face_point(&loaded->shape, face, at);
    const pr_vec3 du = pr_sub(pr_shape_face_point(&loaded->shape, face, (pr_uv){at.u + step, at.v}), point);
    const pr_vec3 dv = pr_sub(pr_shape_face_point(&loaded->shape, face, (pr_uv){at.u, at.v + step}), point);
    return pr_scale(pr_cross(du, dv), 1 / (step * step));
}

static pr_vec3 corner_point(const pr_bezier *patch, int corner)
{
    return patch->points[pr_edge_points(patch->kind, corner % pr_edge_count(patch->kind))[0]];
}

/* Six times the signed volume between the origin and the flat or bilinear face on a patch's corners. */
static double straight_volume(const pr_bezier *patch)
{
    const pr_vec3 a = corner_point(patch, 0), b = corner_point(patch, 1), c = corner_point(patch, 2);
    if (patch->kind == PR_TRIANGLE)
        return pr_dot(a, pr_cross(b, c));
    const pr_vec3 d = corner_point(patch, 3);
    return 0.25 * pr_dot(pr_add(pr_add(a, b), pr_add(c, d)), pr_cross(pr_sub(c, a), pr_sub(d, b)));
}

/* Neither volume can be trusted alone: curving may turn a sliver inside out, or set right one that was. */
static int8_t find_winding(const loaded_cell *loaded)
{
    double straight = 0, curved = 0;
    for (int i = 0; i < loaded->type->face_count; i++) {
        straight += straight_volume(&loaded->patches[i]);
        curved += loaded->type->element.degree > 1 ? 3 * pr_patch_volume(&loaded->patches[i]) : 0;
    }
    const double rounding = 1e-13;
    if (loaded->type->element.degree == 1 || fabs(straight) < rounding)
        straight = curved = straight + curved;
    return (int8_t)((straight > rounding && curved > rounding) - (straight < -rounding && curved < -rounding));
}

/* Samples the Jacobian at the corners and, past degree 2, between them too. A pyramid's apex has none. */
static bool volume_is_folded(const loaded_cell *loaded)
{
    const pr_basis basis = loaded->shape.map.basis;
    const bool high = basis.degrees[0] > 2 || basis.degrees[1] > 2 || basis.degrees[2] > 2;
    const pr_basis samples = pr_uniform_basis(basis.shape, high ? 3 : 1);
    double low = 0, top = 0;
    pr_lattice_point point = {{0}};
    do {
        const pr_cell_jet jet = pr_map_jet(&loaded->shape.map, pr_lattice_position(samples, point));
        const double jacobian = pr_dot(jet.tangents[0], pr_cross(jet.tangents[1], jet.tangents[2]));
        low = pr_min(low, jacobian);
        top = pr_max(top, jacobian);
    } while (pr_lattice_next(samples, &point));
    return pr_min(-low, top) > negligible * pr_max(-low, top) + 1e-13;
}

/* If the normals at the corners are all near the one at the centre, as in nearly every element, there is no fold. */
static bool is_nearly_affine(const loaded_cell *loaded, int face)
{
    const pr_patch_kind kind = loaded->patches[face].kind;
    const pr_vec3 normal = face_normal(loaded, face, pr_domain_centre(kind));
    for (int corner = 0; corner < pr_edge_count(kind); corner++)
        if (pr_distance(face_normal(loaded, face, pr_domain_corner(kind, corner)), normal) > 0.4 * pr_length(normal))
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

static bool face_is_folded(const loaded_cell *loaded, int face)
{
    enum { ROW = FOLD_STEPS + 1 };
    if (is_nearly_affine(loaded, face))
        return false;
    pr_vec3 normals[ROW * ROW] = {{0}};
    double largest = 1e-10;
    for (int i = 0; i < ROW; i++)
        for (int j = 0; j < (loaded->patches[face].kind == PR_TRIANGLE ? ROW - i : ROW); j++) {
            normals[i * ROW + j] = face_normal(loaded, face, (pr_uv){(double)i / FOLD_STEPS, (double)j / FOLD_STEPS});
            largest = pr_max(largest, pr_length(normals[i * ROW + j]));
        }
    for (int i = 0; i < ROW; i++)
        if (turns_back(&normals[i * ROW], 1, negligible * largest) ||
            turns_back(&normals[i], ROW, negligible * largest))
            return true;
    return false;
}

/* Inspects the cell of the face at `first`, and of those after it. */
static cell_finding inspect_cell(const pr_cell_set *set, const pr_boundary *boundary, size_t first)
{
    const uint32_t cell = boundary->items[first].cell;
    loaded_cell loaded;
    load_cell(set, cell, &loaded);
    cell_finding result = {.winding = 1};
    if (set->cells.items[cell].inner_edges &
        PR_INNER_SIDES) /* a polyhedron's cone is made the usual way, however flat */
        return result;
    if (loaded.type->face_count > 1)
        result = (cell_finding){find_winding(&loaded), volume_is_folded(&loaded)};
    for (size_t i = first; i < boundary->count && boundary->items[i].cell == cell; i++)
        result.folded |= face_is_folded(&loaded, boundary->items[i].face);
    /* A freely drawn face of higher degree may turn more sharply than the samples can follow. */
    result.folded &= !loaded.type->element.bezier || pr_face_is_quadratic(loaded.type->faces[0].basis);
    return result;
}

static bool starts_cell(const pr_boundary *boundary, size_t face)
{
    return face == 0 || boundary->items[face].cell != boundary->items[face - 1].cell;
}

/* A cell in doubt is wound as most of its type are. */
static pr_status flip_faces(const pr_cell_set *set, pr_boundary *boundary, const cell_finding *findings,
                            pr_error *error)
{
    int64_t *votes = pr_allocate_zeroed(set->types.count, sizeof *votes);
    if (!votes)
        return PR_FAIL_MEMORY(error);
    for (size_t i = 0; i < boundary->count; i++)
        votes[set->cells.items[boundary->items[i].cell].type] += findings[i].winding;
    for (size_t i = 0, first = 0; i < boundary->count; i++) {
        first = starts_cell(boundary, i) ? i : first;
        const int64_t most = votes[set->cells.items[boundary->items[i].cell].type];
        boundary->items[i].flipped = (findings[first].winding != 0 ? findings[first].winding : most) < 0;
    }
    free(votes);
    return PR_OK;
}

static pr_status warn_of_folds(pr_dataset *dataset, const pr_boundary *boundary, const cell_finding *findings,
                               pr_error *error)
{
    char numbers[MOST_NAMED * 24] = "";
    size_t count = 0, length = 0;
    for (size_t i = 0; i < boundary->count; i++)
        if (findings[i].folded && count++ < MOST_NAMED)
            length += (size_t)snprintf(numbers + length, sizeof numbers - length, "%s%" PRId64, length ? ", " : "",
                                       dataset->cell_set.cells.items[boundary->items[i].cell].number);
    if (count == 1)
        return pr_dataset_warn(dataset, error, "element %s is folded over itself", numbers);
    if (count > 1)
        return pr_dataset_warn(dataset, error, "%zu elements are folded over themselves: %s%s", count, numbers,
                               count > MOST_NAMED ? ", ..." : "");
    return PR_OK;
}

pr_status pr_boundary_inspect(pr_mesh *mesh, bool warns_of_folds, pr_boundary *boundary, pr_error *error)
{
    const pr_cell_set *set = &mesh->dataset.cell_set;
    if (mesh->dataset.made_curves)
        return PR_OK;
    cell_finding *findings = pr_allocate_zeroed(boundary->count, sizeof *findings);
    if (!findings)
        return PR_FAIL_MEMORY(error);
#pragma omp parallel for schedule(dynamic, 256) num_threads(pr_thread_count(mesh->threads)) if (boundary->count > 2000)
    for (size_t i = 0; i < boundary->count; i++)
        if (starts_cell(boundary, i))
            findings[i] = inspect_cell(set, boundary, i);
    pr_status status = flip_faces(set, boundary, findings, error);
    if (status == PR_OK && warns_of_folds)
        status = warn_of_folds(&mesh->dataset, boundary, findings, error);
    free(findings);
    return status;
}
