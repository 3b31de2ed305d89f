/* The inside of a locator. */
#pragma once

#include <patchray/locate.h>

#include "lib/query/curves/arc.h"
#include "lib/query/index/patch_index.h"
#include "lib/query/solid/winding.h"

struct pr_locator {
    pr_body *bodies;
    pr_winding_target target;
    uint32_t open_object; /* or PR_NO_OBJECT */
    pr_patch_index index; /* without discs if the locator is for inside tests only */

    pr_arc_list creases; /* where the objects of a solid meet on its surface, and the loops of trimmed faces */
    pr_tree crease_tree;
};

/* For up to PR_WINDING_BATCH points. Open objects are passed over. */
void pr_locate_batch(const pr_locator *locator, const pr_vec3 *points, size_t count, pr_location *locations);
