/* Building what queries need: each mesh's pieces and tree, and the tree of objects. */
#include "lib/base/error.h"
#include "lib/base/transform.h"
#include "lib/kernel/geometry/batch.h"
#include "lib/kernel/geometry/geometry.h"

#include <stdlib.h>
#include <string.h>

static pr_instance_view view_of(const pr_bvh *bvh, const pr_instance *placed, const pr_patch_set *set, uint32_t object)
{
    const pr_vec3 *rows = placed->inverse.rows;
    return (pr_instance_view){{rows[0], rows[1], rows[2]},
                              placed->transform.translation,
                              bvh->origin,
                              bvh->box,
                              bvh->scale,
                              bvh,
                              set,
                              placed->is_transformed ? &placed->transform : NULL,
                              set && set->trimmed.patches ? &set->trimmed : NULL,
                              object};
}

/* Padded by the rounding of the move from the mesh's coordinates to the world's. */
static pr_box world_box(const pr_instance *placed, const pr_bvh *bvh)
{
    const pr_box own = {pr_add(bvh->origin, bvh->box.min), pr_add(bvh->origin, bvh->box.max)};
    const pr_box box = pr_transform_box(&placed->transform, own);
    const double furthest = pr_max(pr_max_norm(own.min), pr_max_norm(own.max));
    return pr_box_pad(box, 0x1p-48 * (pr_transform_stretch(&placed->transform) * furthest +
                                      pr_max_norm(placed->transform.translation)));
}

/* The box as three slabs, and a fourth that holds everything. */
static pr_prism box_as_prism(pr_box box, double scale)
{
    const pr_transform axes = pr_transform_identity();
    const pr_vec3 centre = pr_scale(pr_box_centre(box), scale), half = pr_scale(pr_sub(box.max, box.min), 0.5 * scale);
    pr_prism prism = {0};
    for (int axis = 0; axis < 3; axis++)
        pr_set_slab(&prism, axis, axes.rows[axis], pr_component(centre, axis), pr_component(half, axis));
    return prism;
}

static bool index_objects(pr_geometry *geometry, pr_isa isa, unsigned threads, pr_box *boxes, pr_prism *prisms,
                          pr_link *links)
{
    pr_box all = pr_box_empty();
    uint32_t count = 0;
    for (uint32_t object = 0; object < geometry->objects.count; object++) {
        const pr_instance *placed = &geometry->objects.items[object];
        const pr_patch_set *set = pr_object_patches(geometry, object);
        geometry->views[object] = view_of(&set->bvh, placed, set, object);
        if (set->bvh.height == 0)
            continue;
        boxes[count] = world_box(placed, &set->bvh);
        all = pr_box_union(all, boxes[count]);
        links[count++] = pr_link_to(PR_STEP_OBJECT, object);
    }
    const pr_vec3 origin = count > 0 ? pr_box_centre(all) : pr_vec(0, 0, 0);
    for (uint32_t i = 0; i < count; i++)
        boxes[i] = (pr_box){pr_sub(boxes[i].min, origin), pr_sub(boxes[i].max, origin)};
    const double scale = count > 0 ? pr_bvh_scale((pr_box){pr_sub(all.min, origin), pr_sub(all.max, origin)}) : 1;
    for (uint32_t i = 0; i < count; i++)
        prisms[i] = box_as_prism(boxes[i], scale);
    if (!pr_bvh_build(&(pr_bvh_items){origin, scale, boxes, prisms, links, count}, isa, threads, &geometry->bvh))
        return false;
    const pr_instance world = {.transform = pr_transform_identity(), .inverse = pr_transform_identity()};
    geometry->views[geometry->objects.count] = view_of(&geometry->bvh, &world, NULL, PR_NO_OBJECT);
    return true;
}

static pr_status build(pr_geometry *geometry, const pr_commit_options *options, pr_error *error)
{
    for (size_t i = 0; i < geometry->meshes.count; i++) {
        pr_patch_set *set = &geometry->meshes.items[i];
        PR_TRY(pr_patch_set_build(set, options, error));
        if (set->bvh.height > geometry->mesh_height)
            geometry->mesh_height = set->bvh.height;
    }
    const size_t count = geometry->objects.count;
    geometry->view_block = pr_allocate_aligned(count + 2, sizeof(pr_instance_view));
    geometry->views = pr_line_start(geometry->view_block);
    pr_box *boxes = pr_allocate(count, sizeof *boxes);
    pr_prism *prisms = pr_allocate(count, sizeof *prisms);
    pr_link *links = pr_allocate(count, sizeof *links);
    const bool built = geometry->views && boxes && prisms && links &&
                       index_objects(geometry, options->isa, options->threads, boxes, prisms, links);
    free(boxes);
    free(prisms);
    free(links);
    return built ? PR_OK : PR_FAIL_MEMORY(error);
}

pr_status pr_geometry_commit(pr_geometry *geometry, const pr_commit_options *options, pr_error *error)
{
    pr_commit_options chosen = {0};
    if (options && options->size < sizeof options->size)
        return PR_FAIL(error, PR_BAD_CALL, "the options' size is not set");
    if (options)
        memcpy(&chosen, options, options->size < sizeof chosen ? options->size : sizeof chosen);
    if (geometry->kernel)
        return PR_FAIL(error, PR_BAD_CALL, "the geometry is already committed");
    if (chosen.solver != PR_SOLVER_IMPLICIT && chosen.solver != PR_SOLVER_SUBDIVISION)
        return PR_FAIL(error, PR_BAD_CALL, "there is no solver %d", (int)chosen.solver);
    geometry->isa = chosen.isa = pr_isa_resolve(chosen.isa);
    if (!pr_isa_available(chosen.isa))
        return PR_FAIL(error, PR_UNSUPPORTED, "the %s instruction set is not available here", pr_isa_name(chosen.isa));
    const pr_status status = build(geometry, &chosen, error);
    if (status == PR_OK)
        geometry->kernel = PR_FOR_ISA(pr_trace_wavefront, chosen.isa);
    else
        pr_geometry_uncommit(geometry);
    return status;
}

void pr_geometry_uncommit(pr_geometry *geometry)
{
    for (size_t i = 0; i < geometry->meshes.count; i++)
        pr_patch_set_unbuild(&geometry->meshes.items[i]);
    free(geometry->bvh.block);
    free(geometry->view_block);
    geometry->kernel = NULL;
    geometry->bvh = (pr_bvh){0};
    geometry->view_block = geometry->views = NULL;
    geometry->mesh_height = 0;
}
