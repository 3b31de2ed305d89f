/* Filling named sets. A model is of use without its sets, so a fault in one spoils only that set. */
#pragma once

#include "scene/dataset/builder/builder.h"

/* Errors give no place. */
typedef pr_status pr_set_filler(void *context, pr_named_set *set);

/* Finds or adds a set, and has `fill` add to it. Sets have an allowance of their own. */
pr_status pr_builder_fill_set(pr_dataset_builder *builder, pr_span name, pr_set_filler *fill, void *context);

pr_status pr_set_add_node(pr_dataset_builder *builder, pr_named_set *set, uint32_t node);
pr_status pr_set_add_side(pr_dataset_builder *builder, pr_named_set *set, pr_set_side side);

/* A format's faces of each volume shape, in its order: words of corners, such as "012 013 123 023". */
typedef const char *const pr_side_order[PR_SHAPE_UNDRAWN];

/* Adds the side that a format counts from 1: a face of a volume cell, or an edge of a surface cell. */
pr_status pr_set_add_numbered_side(pr_dataset_builder *builder, pr_named_set *set, uint32_t cell, size_t number,
                                   pr_side_order order);
