/* Finding the patches of a geometry that come near a box. */
#pragma once

#include "lib/query/index/disc.h"
#include "lib/query/index/placed_patch.h"
#include "lib/tree/search.h"

/* A tree over the objects, and one over each mesh's patches. Zeroed, it can be freed. */
typedef struct {
    const pr_geometry *geometry;
    pr_tree objects, *meshes;
    pr_disc **discs; /* NULL, or for each mesh */
} pr_patch_index;

/* With discs, it serves only to search round points. False if memory ran out. Free the index either way. */
bool pr_patch_index_build(const pr_geometry *geometry, bool with_discs, unsigned threads, pr_patch_index *index);
void pr_patch_index_free(pr_patch_index *index);

/* As a pr_search. `wants`, unless it is NULL, picks the objects to search. */
typedef struct pr_patch_search {
    pr_box box;
    double radius_squared;
    void (*visit)(struct pr_patch_search *search, pr_patch_id id);
    bool (*wants)(const struct pr_patch_search *search, uint32_t object);
} pr_patch_search;

void pr_search_patches(const pr_patch_index *index, pr_patch_search *search);
