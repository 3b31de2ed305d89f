/* Finding the items of a tree, or the patches of a geometry, that come near a box. */
#ifndef PR_TREE_SEARCH_H
#define PR_TREE_SEARCH_H

#include <patchray/geometry.h>

#include "lib/tree/disc.h"

/* Nearer items are visited first, and `visit` may lower the reach. A caller's own state can follow this in a struct. */
typedef struct pr_search {
    pr_box box;
    double reach_squared;
    void (*visit)(struct pr_search *search, uint32_t item);
    uint32_t object; /* for pr_search_patches: the object whose patch is being visited */
} pr_search;

/* As pr_tree_build, asking `box_of` for each item's box. After a failure the tree is zeroed, and can be freed. */
bool pr_tree_over(size_t count, pr_box (*box_of)(const void *context, size_t item), const void *context,
                  uint32_t leaf_size, unsigned threads, pr_tree *tree);

void pr_search_tree(const pr_tree *tree, pr_search *search);

/* A tree over the objects, and one over each mesh's patches. Zeroed, it can be freed. */
typedef struct {
    const pr_geometry *geometry;
    pr_tree objects, *meshes;
    pr_disc **discs; /* for each mesh, once they are added */
} pr_patch_index;

/* False if memory ran out. Free the index either way. */
bool pr_patch_index_build(const pr_geometry *geometry, unsigned threads, pr_patch_index *index);
bool pr_patch_index_add_discs(pr_patch_index *index, unsigned threads);
void pr_patch_index_free(pr_patch_index *index);

/* `wants`, unless it is NULL, picks the objects to search. */
void pr_search_patches(const pr_patch_index *index, pr_search *search,
                       bool (*wants)(const pr_search *search, uint32_t object));

/* For a search whose box is a point, and which lowers its reach as it goes. The index must have its discs. */
void pr_search_nearest_patches(const pr_patch_index *index, pr_search *search);

#endif
