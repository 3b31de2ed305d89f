/* Faces of high degree are cut so finely that a quadratic patch fits each tile.
 *
 * Faces that share an edge cut it into the same number of parts, or their patches would not meet. So one count serves
 * a whole strip of quads, and all three edges of a triangle. */
#include "scene/skin/fit.h"

#include <float.h>
#include <stdlib.h>

#include "lib/base/box.h"
#include "lib/base/disjoint_sets.h"
#include "lib/base/threads.h"
#include "scene/dataset/builder/builder.h"
#include "scene/skin/mesh.h"

enum { MAX_FITTED_PATCHES = 8000000 };

/* The largest distance between a face and its patches, and the largest that finer cuts along u or v would cure. */
typedef struct {
    double all, along_u, along_v;
} misfit;

/* Each face has two directions, 2 face and 2 face + 1. Those that must be cut alike form a tree of `parents`. */
typedef struct {
    const pr_face *faces;
    uint32_t count;
    uint32_t *parents;
    double *counts; /* at each root */
    misfit *misfits;
} strips;

/* Edges are known by a hash of their ends. Two that share one by chance are only cut alike without need. */
static bool link_strips(const strips *s)
{
    pr_index_map directions = {0};
    bool done = true;
    pr_sets_reset(s->parents, 2 * (size_t)s->count);
    for (uint32_t i = 0; i < s->count && done; i++) {
        const pr_face *face = &s->faces[i];
        if (face->kind == PR_TRIANGLE)
            pr_sets_join(s->parents, 2 * i, 2 * i + 1);
        for (int edge = 0; edge < pr_edge_count(face->kind) && done; edge++) {
            const uint64_t key =
                pr_position_hash(face->points[pr_face_edge_index(face, edge, 0)]) +
                pr_position_hash(face->points[pr_face_edge_index(face, edge, pr_face_edge_degree(face, edge))]);
            const uint32_t own = 2 * i + (uint32_t)edge % 2, first = pr_index_map_get(&directions, key);
            if (first == PR_NO_INDEX)
                done = pr_index_map_put(&directions, key, own);
            else
                pr_sets_join(s->parents, first, own);
        }
    }
    pr_index_map_free(&directions);
    return done;
}

/* Steps to a face's next tile. False after the last. */
static bool next_tile(pr_patch_kind kind, pr_face_tile *tile)
{
    const bool triangle = kind == PR_TRIANGLE;
    const bool ends_row = tile->j + 1 == tile->along_v - (triangle ? tile->i : 0);
    tile->turned = triangle && !tile->turned && !ends_row;
    if (!tile->turned)
        tile->j = ends_row ? 0 : tile->j + 1;
    tile->i += ends_row;
    return tile->i < tile->along_u;
}

/* A cubic strays from the quadratic through its ends and middle by a multiple of t (t - 1/2) (t - 1), which peaks at
 * t = 1/2 +- sqrt(3)/6. A cubic triangle also has the term uvw, which peaks at 1/3. */
static void measure_tile(const pr_face *face, pr_face_tile tile, misfit *found)
{
    static const double samples[] = {0, 0.5, 1, 0.21132486540518713, 0.7886751345948129, 1.0 / 3};
    enum { FITTED = 3 }; /* the patch passes through the first samples */
    const bool triangle = face->kind == PR_TRIANGLE;
    const size_t count = PR_COUNT_OF(samples) - !triangle;
    const pr_bezier patch = pr_fit_tile(face, tile);
    const pr_stand_in part = pr_tile_stand_in(0, tile);
    for (size_t i = 0; i < count; i++)
        for (size_t j = i < FITTED ? FITTED : 0; j < count; j++) {
            if (triangle && samples[i] + samples[j] > 1 + 1e-15)
                continue;
            const pr_vec3 exact = pr_face_jet(face, pr_stand_in_map(&part, (pr_uv){samples[i], samples[j]})).position;
            const double distance = pr_distance(exact, pr_bezier_point(&patch, samples[i], samples[j]));
            found->all = pr_max(found->all, distance);
            if (j < FITTED)
                found->along_u = pr_max(found->along_u, distance);
            if (i < FITTED)
                found->along_v = pr_max(found->along_v, distance);
        }
}

static misfit measure_face(const pr_face *face, pr_face_tile tile)
{
    misfit found = {0};
    do
        measure_tile(face, tile, &found);
    while (next_tile(face->kind, &tile));
    return found;
}

/* The misfit falls as the cube of the number of cuts. */
static void ask_for(const strips *s, uint32_t direction, uint32_t count, double excess)
{
    double *wanted = &s->counts[pr_sets_root(s->parents, direction)];
    if (excess > 1)
        *wanted = pr_max(*wanted, pr_max(count + 1, ceil(count * cbrt(excess))));
}

static void refine_face(const strips *s, uint32_t face, pr_face_tile cuts, double distance)
{
    const misfit found = s->misfits[face];
    const bool triangle = s->faces[face].kind == PR_TRIANGLE;
    /* The two directions share the distance, and the better one may leave most of its half to the other. */
    const double least = pr_min(pr_min(found.along_u, found.along_v), 0.5 * distance);
    const double worst = pr_max(found.along_u, found.along_v), share = distance - least;
    if (triangle || worst <= share) {
        const bool along_u = triangle || found.along_u == worst;
        ask_for(s, 2 * face + !along_u, along_u ? cuts.along_u : cuts.along_v, found.all / distance);
        return;
    }
    ask_for(s, 2 * face, cuts.along_u, found.along_u / share);
    ask_for(s, 2 * face + 1, cuts.along_v, found.along_v / share);
}

static pr_status read_counts(const strips *s, pr_face_tile *tiles, pr_error *error)
{
    double added = 0;
    for (uint32_t i = 0; i < s->count; i++) {
        const double along_u = s->counts[pr_sets_root(s->parents, 2 * i)],
                     along_v = s->counts[pr_sets_root(s->parents, 2 * i + 1)];
        added += along_u * along_v - 1;
        if (!(added <= MAX_FITTED_PATCHES))
            return PR_FAIL(error, PR_BAD_INPUT, "fitting would add more than %d patches; raise the tolerance",
                           MAX_FITTED_PATCHES);
        tiles[i] = (pr_face_tile){.along_u = (uint32_t)along_u, .along_v = (uint32_t)along_v};
    }
    return PR_OK;
}

static pr_status choose(strips *s, double distance, unsigned threads, pr_face_tile *tiles, double *largest,
                        pr_error *error)
{
    const uint32_t count = s->count;
    for (uint32_t i = 0; i < 2 * count; i++)
        s->counts[i] = 1;
    do {
        PR_TRY(read_counts(s, tiles, error));
#pragma omp parallel for schedule(dynamic, 16) num_threads(pr_thread_count(threads)) if (count > 1000)
        for (uint32_t i = 0; i < count; i++)
            s->misfits[i] = measure_face(&s->faces[i], tiles[i]);
        *largest = 0;
        for (uint32_t i = 0; i < count; i++) {
            *largest = pr_max(*largest, s->misfits[i].all);
            if (s->misfits[i].all > distance)
                refine_face(s, i, tiles[i], distance);
        }
    } while (*largest > distance);
    return PR_OK;
}

/* Stores the first tile of each face, and the largest distance between a face and its patches. Past the limit above, it
 * fails with PR_BAD_INPUT. */
static pr_status choose_dicing(const pr_face_list *list, double distance, unsigned threads, pr_face_tile *tiles,
                               double *largest, pr_error *error)
{
    /* The true peak may lie between the samples, and be this much higher. */
    const double margin = 1.125;

    const size_t count = list->faces.count;
    strips s = {list->faces.items, (uint32_t)count, pr_allocate(2 * count, sizeof *s.parents),
                pr_allocate(2 * count, sizeof *s.counts), pr_allocate(count, sizeof *s.misfits)};
    pr_status status;
    if (s.parents && s.counts && s.misfits && link_strips(&s))
        status = choose(&s, distance / margin, threads, tiles, largest, error);
    else
        status = PR_FAIL_MEMORY(error);
    *largest *= margin;
    free(s.parents);
    free(s.counts);
    free(s.misfits);
    return status;
}

static const double default_tolerance = 1e-4;

/* A tolerance as a distance, and no finer than the coordinates can show. */
static double allowed_distance(pr_box box, double tolerance)
{
    const double rounding = 256 * DBL_EPSILON * pr_max(pr_max_norm(box.min), pr_max_norm(box.max));
    return pr_max(tolerance * pr_box_diagonal(box), pr_max(rounding, 1e-150));
}

static pr_status choose_tiles(pr_mesh *mesh, pr_box box, double tolerance, pr_face_tile *tiles, pr_error *error)
{
    const pr_status status = choose_dicing(&mesh->true_faces.list, allowed_distance(box, tolerance), mesh->threads,
                                           tiles, &mesh->fit_error, error);
    if (status != PR_BAD_INPUT || tolerance >= default_tolerance || mesh->fit_use == PR_FIT_TO_WRITE)
        return status;
    if (error)
        *error = (pr_error){0};
    PR_TRY(pr_dataset_warn(&mesh->dataset, error,
                           "the tolerance %g would add more than %d patches, so they are numbered as for %g", tolerance,
                           MAX_FITTED_PATCHES, default_tolerance));
    return choose_tiles(mesh, box, default_tolerance, tiles, error);
}

/* A bit for each edge of a tile that lies on the border of its face. */
static unsigned border_edges(pr_patch_kind kind, pr_face_tile tile)
{
    const uint32_t i = tile.i, j = tile.j;
    if (tile.turned)
        return 0;
    if (kind == PR_TRIANGLE)
        return (j == 0 ? 1u : 0) | (i + j + 1 == tile.along_u ? 2u : 0) | (i == 0 ? 4u : 0);
    return (j == 0 ? 1u : 0) | (i + 1 == tile.along_u ? 2u : 0) | (j + 1 == tile.along_v ? 4u : 0) | (i == 0 ? 8u : 0);
}

/* Moves all that the mesh has for one patch, but for its shape, to a later place. */
static void copy_entry(pr_mesh *mesh, size_t from, size_t to)
{
    mesh->origins[to] = mesh->origins[from];
    mesh->true_faces.stand_ins[to] = mesh->true_faces.stand_ins[from];
    if (mesh->texture)
        mesh->texture[to] = mesh->texture[from];
    if (mesh->normals)
        memmove(&mesh->normals[3 * to], &mesh->normals[3 * from], 3 * sizeof *mesh->normals);
}

/* Puts the stand-ins for the face of one patch from `first` on. They have no weights, so none can fail to be stored. */
static void cut_face(pr_mesh *mesh, size_t patch, pr_face_tile tile, size_t first)
{
    const pr_face *face = pr_true_face(&mesh->true_faces, patch);
    const uint32_t number = mesh->true_faces.stand_ins[patch].face;
    const uint8_t edges = mesh->origins[patch].edges;
    do {
        const pr_bezier stand_in = pr_fit_tile(face, tile);
        copy_entry(mesh, patch, first);
        pr_mesh_set_patch(mesh, first, &stand_in);
        mesh->origins[first].edges = (uint8_t)(edges & border_edges(face->kind, tile));
        mesh->true_faces.stand_ins[first++] = pr_tile_stand_in(number, tile);
    } while (next_tile(face->kind, &tile));
}

/* An array that is NULL stays so. One that can't grow stays as it is, and clears `*done`. */
static void *enlarge(void *items, size_t count, size_t item_size, bool *done)
{
    void *larger = items && *done ? realloc(items, count * item_size) : NULL;
    *done &= larger || !items;
    return larger ? larger : items;
}

/* Works back from the end, so that nothing is overwritten before it is moved. */
static bool cut_faces(pr_mesh *mesh, const pr_face_tile *tiles)
{
    const size_t count = mesh->patch_count;
    size_t end = count;
    for (size_t i = 0; i < mesh->true_faces.list.faces.count; i++)
        end += (size_t)tiles[i].along_u * tiles[i].along_v - 1;
    bool done = true;
    mesh->patches = enlarge(mesh->patches, end, sizeof *mesh->patches, &done);
    mesh->weights = enlarge(mesh->weights, end, 9 * sizeof *mesh->weights, &done);
    mesh->origins = enlarge(mesh->origins, end, sizeof *mesh->origins, &done);
    mesh->texture = enlarge(mesh->texture, end, sizeof *mesh->texture, &done);
    mesh->normals = enlarge(mesh->normals, end, 3 * sizeof *mesh->normals, &done);
    mesh->true_faces.stand_ins = enlarge(mesh->true_faces.stand_ins, end, sizeof(pr_stand_in), &done);
    mesh->patch_count = done ? end : count;
    for (size_t patch = count; done && patch-- > 0;) {
        const uint32_t face = mesh->true_faces.stand_ins[patch].face;
        if (face != PR_NO_FACE) {
            end -= (size_t)tiles[face].along_u * tiles[face].along_v;
            cut_face(mesh, patch, tiles[face], end);
        } else {
            const pr_bezier exact = pr_mesh_patch(mesh, patch);
            copy_entry(mesh, patch, --end);
            pr_mesh_set_patch(mesh, end, &exact);
        }
    }
    return done;
}

pr_status pr_mesh_fit(pr_mesh *mesh, pr_box box, pr_error *error)
{
    const size_t count = mesh->true_faces.list.faces.count;
    if (count == 0)
        return PR_OK;
    const double asked = mesh->tolerance > 0 ? mesh->tolerance : default_tolerance;
    const double tolerance = mesh->fit_use == PR_FIT_TO_TRACE ? pr_max(asked, default_tolerance) : asked;
    pr_face_tile *tiles = pr_allocate(count, sizeof *tiles);
    pr_status status = tiles ? choose_tiles(mesh, box, tolerance, tiles, error) : PR_FAIL_MEMORY(error);
    if (status == PR_OK && !cut_faces(mesh, tiles))
        status = PR_FAIL_MEMORY(error);
    free(tiles);
    return status;
}
