/* A scene's floor is its largest flat object. A ray that leaves it can only hit the others, and most pass so wide of
 * those that they needn't be traced. */
#pragma once

#include <patchray/trace.h>

typedef struct {
    uint32_t object; /* PR_NO_OBJECT if there is none, or nothing else */
    pr_box others;   /* round all the other objects */
} pr_floor;

pr_floor pr_find_floor(const pr_geometry *geometry);
