#include "scene/skin/fit.h"

#include "lib/base/box.h"
#include "scene/skin/dicing.h"
#include "scene/skin/mesh.h"

#include <float.h>

static const double default_tolerance = 1e-4;

/* A tolerance as a distance, and no finer than the coordinates can show. */
static double allowed_distance(pr_box box, double tolerance)
{
    const double rounding = 256 * DBL_EPSILON * pr_max(pr_max_norm(box.min), pr_max_norm(box.max));
    return pr_max(tolerance * pr_box_diagonal(box), pr_max(rounding, 1e-150));
}

static pr_status choose_tiles(pr_mesh *mesh, pr_box box, double tolerance, pr_face_tile *tiles, pr_error *error)
{
    const pr_status status = pr_dicing_choose(&mesh->true_faces.list, allowed_distance(box, tolerance), mesh->threads,
                                              tiles, &mesh->fit_error, error);
    if (status != PR_BAD_INPUT || tolerance >= default_tolerance || mesh->fit_use == PR_FIT_TO_WRITE)
        return status;
    if (error)
        *error = (pr_error){0};
    PR_TRY(pr_dataset_warn(&mesh->dataset, error,
                           "the tolerance %g would add more than %d patches, so they are numbered as for %g", tolerance,
                           PR_MAX_FITTED_PATCHES, default_tolerance));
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
    mesh->sources[to] = mesh->sources[from];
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
    const uint8_t edges = mesh->sources[patch].edges;
    do {
        const pr_bezier stand_in = pr_fit_tile(face, tile);
        copy_entry(mesh, patch, first);
        pr_mesh_set_patch(mesh, first, &stand_in);
        mesh->sources[first].edges = (uint8_t)(edges & border_edges(face->kind, tile));
        mesh->true_faces.stand_ins[first++] = pr_tile_stand_in(number, tile);
    } while (pr_next_tile(face->kind, &tile));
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
    mesh->sources = enlarge(mesh->sources, end, sizeof *mesh->sources, &done);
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
