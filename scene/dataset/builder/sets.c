#include "scene/dataset/builder/sets.h"

pr_status pr_builder_fill_set(pr_dataset_builder *builder, pr_span name, pr_set_filler *fill, void *context)
{
    pr_named_set *set;
    PR_TRY(pr_named_sets_add(&builder->sets, name, &set, builder->error));
    if (set->fault)
        return PR_OK;
    pr_error *error = builder->error, cause = {0};
    pr_allowance *allowance = &builder->dataset->allowance;
    const pr_allowance kept = *allowance;
    const size_t granted = builder->allowance.bytes;
    allowance->bytes = granted - builder->set_bytes;
    builder->error = &cause;
    const pr_status status = fill(context, set);
    builder->error = error;
    builder->set_bytes = builder->allowance.bytes - allowance->bytes;
    allowance->bytes = kept.bytes + (builder->allowance.bytes - granted); /* it may have opened further files */
    if (status == PR_OK || status == PR_NO_MEMORY || status == PR_STOPPED)
        return status == PR_OK ? PR_OK : PR_FAIL(error, status, "%s", cause.message);
    set->nodes.count = set->sides.count = 0;
    return (set->fault = strdup(cause.message)) ? PR_OK : PR_FAIL_MEMORY(error);
}

pr_status pr_set_add_node(pr_dataset_builder *builder, pr_named_set *set, uint32_t node)
{
    PR_TRY(pr_builder_spend(builder, 2, sizeof node));
    return PR_PUSH(&set->nodes, node) ? PR_OK : PR_FAIL_MEMORY(builder->error);
}

pr_status pr_set_add_side(pr_dataset_builder *builder, pr_named_set *set, pr_set_side side)
{
    PR_TRY(pr_builder_spend(builder, 8, sizeof side)); /* with its nodes */
    return PR_PUSH(&set->sides, side) ? PR_OK : PR_FAIL_MEMORY(builder->error);
}

/* A bit for each corner of word `number` of a list, counted from 1; 0 if there is none. */
static unsigned corners_of_word(const char *list, size_t number)
{
    unsigned corners = 0;
    for (size_t word = 1; *list; list++)
        if (*list == ' ')
            word++;
        else if (word == number)
            corners |= 1u << (*list - '0');
    return corners;
}

pr_status pr_set_add_numbered_side(pr_dataset_builder *builder, pr_named_set *set, uint32_t cell, size_t number,
                                   pr_side_order order)
{
    const pr_cell *at = &builder->cells.items[cell];
    const pr_cell_type *type = pr_builder_cell_type(builder, at);
    if (at->inner_edges != 0)
        return PR_FAIL(builder->error, PR_UNSUPPORTED, "the sides of polygons and polyhedra are not supported");
    if (type->face_count == 1 && number - 1 < (size_t)pr_shape_corner_count(type->element.shape))
        return pr_set_add_side(builder, set, (pr_set_side){cell, PR_CELL_EDGE, (uint16_t)(number - 1)});
    const unsigned wanted = type->face_count > 1 ? corners_of_word(order[type->element.shape], number) : 0;
    for (uint16_t face = 0; face < type->face_count; face++) {
        const int *corners = type->faces[face].corners;
        if (wanted == (1u << corners[0] | 1u << corners[1] | 1u << corners[2] | 1u << corners[3]))
            return pr_set_add_side(builder, set, (pr_set_side){cell, PR_FRONT_FACE, face});
    }
    return PR_FAIL(builder->error, PR_BAD_INPUT, "element %lld has no such side", (long long)at->number);
}
