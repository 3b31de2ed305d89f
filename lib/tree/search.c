#include "lib/tree/search.h"

#include <stdlib.h>

#include "lib/base/box.h"
#include "lib/base/stretch.h"
#include "lib/kernel/geometry/geometry.h"

bool pr_tree_over(size_t count, pr_box (*box_of)(const void *context, size_t item), const void *context,
                  uint32_t leaf_size, unsigned threads, pr_tree *tree)
{
    *tree = (pr_tree){0};
    pr_box *boxes = count < INT32_MAX ? pr_allocate(count, sizeof *boxes) : NULL;
    for (size_t i = 0; boxes && i < count; i++)
        boxes[i] = box_of(context, i);
    const bool built = boxes && pr_tree_build(boxes, (uint32_t)count, leaf_size, threads, tree);
    free(boxes);
    return built;
}

/* One search of one tree. */
typedef struct {
    pr_search *search;
    const pr_tree *tree;
    const pr_transform *placement; /* takes the tree to the world; or NULL */

    const pr_disc *discs; /* or NULL */
    pr_vec3 point;        /* the search's, in the tree's coordinates */
    double least_scale;   /* a squared distance in the world is at least this times that in the tree */
} descent;

static inline double gap_squared(const descent *d, uint32_t node)
{
    const pr_box *box = &d->tree->nodes[node].box;
    const double gap = pr_box_gap_squared(d->search->box, d->placement ? pr_transform_box(d->placement, *box) : *box);
    if (!d->discs || gap > d->search->reach_squared)
        return gap;
    return pr_max(d->least_scale * pr_disc_gap_squared(&d->discs[node], d->point), gap);
}

static void search_node(const descent *d, const pr_tree_node *node)
{
    if (!node->children) {
        for (uint32_t i = 0; i < node->count; i++)
            d->search->visit(d->search, d->tree->items[node->first + i]);
        return;
    }
    const double gaps[2] = {gap_squared(d, node->children), gap_squared(d, node->children + 1)};
    const unsigned nearer = gaps[1] < gaps[0];
    for (unsigned i = 0; i < 2; i++)
        if (gaps[i ^ nearer] <= d->search->reach_squared)
            search_node(d, &d->tree->nodes[node->children + (i ^ nearer)]);
}

void pr_search_tree(const pr_tree *tree, pr_search *search)
{
    search_node(&(descent){.search = search, .tree = tree}, tree->nodes);
}

static pr_box patch_box(const void *mesh, size_t number)
{
    const pr_bezier patch = pr_patch_set_item(mesh, number);
    return pr_patch_hull_box(&patch);
}

static pr_box object_box(const void *context, size_t object)
{
    const pr_patch_index *index = context;
    const pr_instance *placed = &index->geometry->objects.items[object];
    const pr_tree_node *root = index->meshes[placed->mesh].nodes;
    return pr_transform_box(&placed->transform, root->count ? root->box : (pr_box){.min = {0, 0, 0}});
}

bool pr_patch_index_build(const pr_geometry *geometry, unsigned threads, pr_patch_index *index)
{
    *index = (pr_patch_index){geometry, .meshes = pr_allocate_zeroed(geometry->meshes.count, sizeof(pr_tree))};
    bool done = index->meshes != NULL;
    for (size_t i = 0; done && i < geometry->meshes.count; i++) {
        const pr_patch_set *mesh = &geometry->meshes.items[i];
        done = pr_tree_over(mesh->count, patch_box, mesh, 1, threads, &index->meshes[i]);
    }
    return done && pr_tree_over(geometry->objects.count, object_box, index, 1, threads, &index->objects);
}

bool pr_patch_index_add_discs(pr_patch_index *index, unsigned threads)
{
    index->discs = pr_allocate_zeroed(index->geometry->meshes.count, sizeof(pr_disc *));
    bool done = index->discs != NULL;
    for (size_t i = 0; done && i < index->geometry->meshes.count; i++) {
        pr_patch *patches = pr_patch_set_items(&index->geometry->meshes.items[i]);
        index->discs[i] = patches ? pr_discs_of(&index->meshes[i], patches, threads) : NULL;
        free(patches);
        done = index->discs[i] != NULL;
    }
    return done;
}

void pr_patch_index_free(pr_patch_index *index)
{
    for (size_t i = 0; index->meshes && i < index->geometry->meshes.count; i++) {
        pr_tree_free(&index->meshes[i]);
        free(index->discs ? index->discs[i] : NULL);
    }
    free(index->meshes);
    free(index->discs);
    pr_tree_free(&index->objects);
}

typedef struct {
    pr_search objects, *patches;
    const pr_patch_index *index;
    bool (*wants)(const pr_search *search, uint32_t object);
    bool uses_discs;
} object_search;

static void visit_object(pr_search *search, uint32_t object)
{
    const object_search *outer = (const object_search *)search;
    if (outer->wants && !outer->wants(outer->patches, object))
        return;
    const pr_instance *placed = &outer->index->geometry->objects.items[object];
    descent d = {outer->patches, &outer->index->meshes[placed->mesh], .point = search->box.min, .least_scale = 1};
    d.placement = placed->is_transformed ? &placed->transform : NULL;
    d.discs = outer->uses_discs ? outer->index->discs[placed->mesh] : NULL;
    if (d.placement && d.discs) {
        const double stretch = pr_largest_stretch(&placed->inverse);
        d.point = pr_transform_vector(&placed->inverse, pr_sub(d.point, placed->transform.translation));
        d.least_scale = 1 / (stretch * stretch);
    }
    outer->patches->object = object;
    search_node(&d, d.tree->nodes);
    search->reach_squared = outer->patches->reach_squared;
}

static void search_objects(object_search outer)
{
    outer.objects = (pr_search){outer.patches->box, outer.patches->reach_squared, visit_object, 0};
    pr_search_tree(&outer.index->objects, &outer.objects);
}

void pr_search_patches(const pr_patch_index *index, pr_search *search,
                       bool (*wants)(const pr_search *search, uint32_t object))
{
    search_objects((object_search){.patches = search, .index = index, .wants = wants});
}

void pr_search_nearest_patches(const pr_patch_index *index, pr_search *search)
{
    search_objects((object_search){.patches = search, .index = index, .uses_discs = true});
}
