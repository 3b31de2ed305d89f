/* How finely a peer must cut a patch into flat faces. */
#pragma once

#include "lib/patch/patch.h"

typedef struct {
    int along_u, along_v; /* equal for a triangle */
} dicing;

/* The fewest cells that keep within `tolerance` of the patch. Sliding along the surface is no error. */
dicing dice(const pr_patch *patch, double tolerance);
