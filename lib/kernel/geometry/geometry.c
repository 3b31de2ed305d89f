/* Filling a geometry, and reading back what it holds. */
#include "lib/kernel/geometry/geometry.h"

#include "lib/base/error.h"
#include "lib/base/transform.h"
#include "lib/patch/patch.h"

#include <stdlib.h>
#include <string.h>

#define MAX_COORDINATE 1e100

/* Links must be able to number the objects, and 32 bits a mesh's control points. */
enum { MAX_COUNT = PR_MAX_TARGET / 2 };

pr_status pr_geometry_create(pr_geometry **geometry, pr_error *error)
{
    *geometry = pr_allocate_zeroed(1, sizeof **geometry);
    return *geometry ? PR_OK : PR_FAIL_MEMORY(error);
}

void pr_geometry_destroy(pr_geometry *geometry)
{
    if (!geometry)
        return;
    pr_geometry_uncommit(geometry);
    for (size_t i = 0; i < geometry->meshes.count; i++)
        pr_patch_set_free(&geometry->meshes.items[i]);
    free(geometry->meshes.items);
    free(geometry->objects.items);
    free(geometry->solids);
    free(geometry);
}

static bool is_in_range(pr_vec3 point)
{
    return fabs(point.x) <= MAX_COORDINATE && fabs(point.y) <= MAX_COORDINATE && fabs(point.z) <= MAX_COORDINATE;
}

static pr_status check_room(const pr_geometry *geometry, size_t count, const char *things, pr_error *error)
{
    if (geometry->kernel)
        return PR_FAIL(error, PR_BAD_CALL, "the geometry is committed, so nothing can be added");
    if (count > MAX_COUNT)
        return PR_FAIL(error, PR_BAD_INPUT, "%zu %s are more than the limit of %d", count, things, MAX_COUNT);
    return PR_OK;
}

static pr_status check_patch(const pr_patch *patch, const double *weights, size_t number, pr_error *error)
{
    if (patch->kind != PR_TRIANGLE && patch->kind != PR_QUAD)
        return PR_FAIL(error, PR_BAD_INPUT, "patch %zu: has %d control points, but needs 6 or 9", number,
                       (int)patch->kind);
    for (int i = 0; i < pr_point_count(patch); i++)
        if (!is_in_range(patch->points[i]))
            return PR_FAIL(error, PR_BAD_INPUT, "patch %zu: control point %d is not finite, or is beyond 1e100", number,
                           i);
    const pr_status status = weights ? pr_check_weights(weights, pr_point_count(patch), error) : PR_OK;
    if (status != PR_OK)
        pr_error_prefix(error, "patch %zu", number);
    return status;
}

pr_status pr_geometry_add_mesh(pr_geometry *geometry, const pr_patch *patches, size_t count, uint32_t *mesh,
                               pr_error *error)
{
    return pr_geometry_add_rational_mesh(geometry, patches, NULL, count, mesh, error);
}

pr_status pr_geometry_add_rational_mesh(pr_geometry *geometry, const pr_patch *patches, const double *weights,
                                        size_t count, uint32_t *mesh, pr_error *error)
{
    return pr_geometry_add_stand_ins(geometry, patches, weights, &(pr_true_faces){0}, count, mesh, error);
}

static pr_status check_faces(const pr_face *faces, size_t count, pr_error *error)
{
    for (size_t i = 0; i < count; i++) {
        const pr_status status = pr_check_face(&faces[i], error);
        if (status != PR_OK) {
            pr_error_prefix(error, "face %zu", i);
            return status;
        }
    }
    return PR_OK;
}

/* Makes one patch of each face, and keeps those of higher degree. False if memory ran out. */
static bool list_patches(const pr_face *faces, size_t count, pr_patch *patches, double *weights, pr_true_faces *kept)
{
    for (size_t i = 0; i < count; i++) {
        const bool exact = pr_face_is_patch(&faces[i]);
        const pr_bezier patch = exact ? pr_face_as_patch(&faces[i]) : pr_fit_tile(&faces[i], PR_WHOLE_FACE);
        patches[i] = pr_without_weights(&patch);
        for (int k = 0; k < PR_QUAD; k++)
            weights[PR_QUAD * i + (size_t)k] = pr_weight(&patch, k);
        kept->stand_ins[i] = pr_tile_stand_in(exact ? PR_NO_FACE : (uint32_t)kept->list.faces.count, PR_WHOLE_FACE);
        if (!exact && !pr_face_list_add(&kept->list, &faces[i]))
            return false;
    }
    return true;
}

pr_status pr_geometry_add_faces(pr_geometry *geometry, const pr_face *faces, size_t count, uint32_t *mesh,
                                pr_error *error)
{
    PR_TRY(check_room(geometry, count, "faces in a mesh", error));
    PR_TRY(check_faces(faces, count, error));
    pr_patch *patches = pr_allocate(count, sizeof *patches);
    double *weights = pr_allocate(count, PR_QUAD * sizeof *weights);
    pr_true_faces kept = {.stand_ins = pr_allocate(count, sizeof *kept.stand_ins)};
    const pr_status status = patches && weights && kept.stand_ins && list_patches(faces, count, patches, weights, &kept)
                                 ? pr_geometry_add_stand_ins(geometry, patches, weights, &kept, count, mesh, error)
                                 : PR_FAIL_MEMORY(error);
    free(patches);
    free(weights);
    pr_true_faces_free(&kept);
    return status;
}

pr_status pr_geometry_add_stand_ins(pr_geometry *geometry, const pr_patch *patches, const double *weights,
                                    const pr_true_faces *faces, size_t count, uint32_t *mesh, pr_error *error)
{
    PR_TRY(check_faces(faces->list.faces.items, faces->list.faces.count, error));
    PR_TRY(check_room(geometry, count, "patches in a mesh", error));
    PR_TRY(check_room(geometry, geometry->meshes.count + 1, "meshes", error));
    for (size_t i = 0; i < count; i++)
        PR_TRY(check_patch(&patches[i], weights ? &weights[9 * i] : NULL, i, error));
    pr_patch_set set;
    if (!pr_patch_set_create(patches, weights, faces, (uint32_t)count, &set) || !PR_PUSH(&geometry->meshes, set)) {
        pr_patch_set_free(&set);
        return PR_FAIL_MEMORY(error);
    }
    if (mesh)
        *mesh = (uint32_t)geometry->meshes.count - 1;
    return PR_OK;
}

pr_status pr_geometry_trim_mesh(pr_geometry *geometry, const pr_trim_list *trims, const pr_chart *charts,
                                unsigned threads, pr_error *error)
{
    pr_patch_set *set = &geometry->meshes.items[geometry->meshes.count - 1];
    if (pr_trim_patches(trims, charts, set->count, threads, &set->trimmed))
        return PR_OK;
    pr_trimmed_patches_free(&set->trimmed);
    return PR_FAIL_MEMORY(error);
}

static bool is_identity(const pr_transform *map)
{
    const pr_transform identity = pr_transform_identity();
    return pr_equal(map->rows[0], identity.rows[0]) && pr_equal(map->rows[1], identity.rows[1]) &&
           pr_equal(map->rows[2], identity.rows[2]) && pr_equal(map->translation, identity.translation);
}

pr_status pr_geometry_add_object(pr_geometry *geometry, uint32_t mesh, const pr_transform *transform, uint32_t *object,
                                 pr_error *error)
{
    PR_TRY(check_room(geometry, geometry->objects.count + 1, "objects", error));
    if (mesh >= geometry->meshes.count)
        return PR_FAIL(error, PR_BAD_CALL, "there is no mesh %u", mesh);
    pr_instance placed = {.mesh = mesh, .transform = transform ? *transform : pr_transform_identity()};
    placed.is_transformed = !is_identity(&placed.transform);
    if (!pr_transform_invert(&placed.transform, &placed.inverse))
        return PR_FAIL(error, PR_BAD_INPUT, "the transform flattens the object, or is not finite");
    const pr_patch_set *set = &geometry->meshes.items[mesh];
    if (set->count > 0 && placed.is_transformed) {
        const pr_box box = pr_transform_box(&placed.transform, set->hull);
        if (!is_in_range(box.min) || !is_in_range(box.max))
            return PR_FAIL(error, PR_BAD_INPUT, "the transform takes the object beyond 1e100");
    }
    if (!PR_PUSH(&geometry->objects, placed))
        return PR_FAIL_MEMORY(error);
    if (object)
        *object = (uint32_t)geometry->objects.count - 1;
    return PR_OK;
}

uint32_t pr_geometry_object_count(const pr_geometry *geometry)
{
    return (uint32_t)geometry->objects.count;
}

uint32_t pr_geometry_patch_count(const pr_geometry *geometry, uint32_t object)
{
    return object < geometry->objects.count ? pr_object_patches(geometry, object)->count : 0;
}

pr_bezier pr_geometry_bezier(const pr_geometry *geometry, uint32_t object, uint32_t patch)
{
    const pr_instance *placed = &geometry->objects.items[object];
    const pr_bezier own = pr_patch_set_item(pr_object_patches(geometry, object), patch);
    return placed->is_transformed ? pr_patch_transformed(&own, &placed->transform) : own;
}

pr_patch pr_geometry_patch(const pr_geometry *geometry, uint32_t object, uint32_t patch)
{
    const pr_bezier placed = pr_geometry_bezier(geometry, object, patch);
    return pr_without_weights(&placed);
}

bool pr_geometry_weights(const pr_geometry *geometry, uint32_t object, uint32_t patch, double weights[9])
{
    const pr_bezier own = pr_patch_set_item(pr_object_patches(geometry, object), patch);
    for (int i = 0; i < 9; i++)
        weights[i] = pr_weight(&own, i);
    return own.rational;
}

size_t pr_geometry_bytes(const pr_geometry *geometry)
{
    size_t bytes = sizeof *geometry + geometry->meshes.capacity * sizeof(pr_patch_set) +
                   geometry->objects.capacity * sizeof(pr_instance) + geometry->bvh.bytes;
    if (geometry->views)
        bytes += (geometry->objects.count + 1) * sizeof(pr_instance_view);
    for (size_t i = 0; i < geometry->meshes.count; i++)
        bytes += pr_patch_set_bytes(&geometry->meshes.items[i]);
    return bytes;
}

pr_isa pr_geometry_isa(const pr_geometry *geometry)
{
    return geometry->kernel ? geometry->isa : PR_ISA_BEST;
}
