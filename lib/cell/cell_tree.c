#include "lib/cell/cell_tree.h"

#include "lib/base/array.h"

bool pr_cell_tree_start(pr_cell_tree *tree, pr_box box, size_t count)
{
    const pr_vec3 origin = pr_box_is_empty(box) ? pr_vec(0, 0, 0) : pr_box_centre(box);
    const double scale =
        pr_box_is_empty(box) ? 1 : pr_bvh_scale((pr_box){pr_sub(box.min, origin), pr_sub(box.max, origin)});
    *tree = (pr_cell_tree){.bvh = {.origin = origin, .scale = scale}, .count = (uint32_t)count};
    if (count > PR_MAX_TARGET)
        return false;
    tree->boxes = pr_allocate_aligned(count, sizeof *tree->boxes);
    tree->prisms = pr_allocate_aligned(count, sizeof *tree->prisms);
    tree->links = pr_allocate(count, sizeof *tree->links);
    return tree->boxes && tree->prisms && tree->links;
}

/* The side that `slab` can best stand in for: a spare one, or else the nearest to parallel. */
static int side_to_replace(const pr_frame_slab sides[PR_SLABS], pr_shape shape, const pr_frame_slab *slab)
{
    int best = 3;
    double most = 0;
    for (int i = 0; i < PR_SLABS && pr_simplex_axes(shape) > 1; i++) {
        const double along = fabs(pr_dot(pr_normalize(sides[i].normal), slab->normal));
        best = along > most ? i : best;
        most = pr_max(along, most);
    }
    return best;
}

void pr_cell_tree_set(pr_cell_tree *tree, size_t index, uint32_t number, pr_box box, pr_shape shape,
                      const pr_part_frame *frame, const pr_frame_slab *slab)
{
    const pr_vec3 origin = tree->bvh.origin, base = pr_sub(frame->base, origin);
    const int axes = pr_simplex_axes(shape);
    pr_frame_slab sides[PR_SLABS];
    for (int i = 0; i < PR_SLABS; i++)
        sides[i] = (pr_frame_slab){i < 3 ? frame->gradients[i]
                                         : pr_gradient_of(frame->gradients, pr_vec(1, axes > 1, axes > 2)),
                                   frame->low[i], frame->high[i]};
    if (slab && pr_max_norm(slab->normal) > 0)
        sides[side_to_replace(sides, shape, slab)] = *slab;
    for (int i = 0; i < PR_SLABS; i++) {
        const double gain = 1 / pr_max_norm(sides[i].normal);
        const pr_vec3 normal = pr_scale(sides[i].normal, gain);
        const double middle = pr_dot(normal, base) + 0.5 * (sides[i].low + sides[i].high) * gain;
        pr_set_slab(&tree->prisms[index], i, normal, middle * tree->bvh.scale,
                    0.5 * (sides[i].high - sides[i].low) * gain * tree->bvh.scale);
    }
    tree->boxes[index] = (pr_box){pr_sub(box.min, origin), pr_sub(box.max, origin)};
    tree->links[index] = pr_link_to(PR_STEP_OBJECT, number);
}

static void free_items(pr_cell_tree *tree)
{
    free(tree->boxes);
    free(tree->prisms);
    free(tree->links);
    *tree = (pr_cell_tree){.bvh = tree->bvh};
}

bool pr_cell_tree_build(pr_cell_tree *tree, unsigned threads)
{
    const pr_bvh_items items = {tree->bvh.origin, tree->bvh.scale, tree->boxes, tree->prisms, tree->links, tree->count};
    const bool built = pr_bvh_build(&items, pr_isa_resolve(PR_ISA_BEST), threads, &tree->bvh);
    free_items(tree);
    return built;
}

void pr_cell_tree_free(pr_cell_tree *tree)
{
    free_items(tree);
    free(tree->bvh.block);
}
