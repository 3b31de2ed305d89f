/* Finding which trimmed faces are neighbours, for a format that doesn't say. */
#pragma once

#include "lib/trim/trimmed_patches.h"

/* Quads that are all trimmed, and whose charts don't mirror. */
typedef struct {
    size_t count;
    const pr_chart *charts;
    void (*load)(const void *context, size_t quad, pr_face_net *net);
    const void *context;
} pr_trimmed_quads;

/* Pairs the edges that lie within 1e-5 of the model's size of each other, and widens their margins to cover the gaps.
 * Sets the list's tolerance, its shells, and whether it is closed. False if memory ran out. */
bool pr_join_trims(pr_trim_list *list, const pr_trimmed_quads *quads);
