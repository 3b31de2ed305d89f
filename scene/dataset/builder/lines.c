/* Line elements, which have no surface to draw. */
#include "scene/dataset/builder/builder.h"

static uint64_t line_key(uint32_t a, uint32_t b)
{
    return a < b ? (uint64_t)b << 32 | a : (uint64_t)a << 32 | b;
}

pr_status pr_builder_add_line(pr_dataset_builder *builder, uint32_t start, uint32_t end)
{
    if (start == end)
        return PR_OK;
    PR_TRY(pr_builder_spend(builder, 4, sizeof(pr_index_entry)));
    return PR_PUSH(&builder->lines, line_key(start, end)) ? PR_OK : PR_FAIL_MEMORY(builder->error);
}

/* Sets each line that joins two corners of the cell to 0 in `loose`. */
static bool cover_lines(const pr_dataset_builder *builder, const pr_cell *cell, const bool *is_end, pr_index_map *loose)
{
    const uint32_t *nodes = pr_builder_cell_nodes(builder, cell);
    const int corners = pr_shape_corner_count(pr_builder_cell_type(builder, cell)->element.shape);
    for (int i = 1; i < corners; i++)
        for (int k = 0; k < i && is_end[nodes[i]]; k++) {
            const uint64_t key = line_key(nodes[i], nodes[k]);
            if (is_end[nodes[k]] && pr_index_map_get(loose, key) == 1 && !pr_index_map_put(loose, key, 0))
                return false;
        }
    return true;
}

static bool count_loose_lines(const pr_dataset_builder *builder, size_t *count)
{
    pr_index_map loose = {0};
    bool *is_end = pr_allocate_zeroed(builder->nodes.count, sizeof *is_end), ok = is_end != NULL;
    for (size_t i = 0; ok && i < builder->lines.count; i++) {
        const uint64_t key = builder->lines.items[i];
        is_end[key >> 32] = is_end[(uint32_t)key] = true;
        ok = pr_index_map_put(&loose, key, 1);
    }
    for (size_t i = 0; ok && i < builder->cells.count; i++)
        ok = cover_lines(builder, &builder->cells.items[i], is_end, &loose);
    for (size_t i = 0; ok && i < builder->lines.count; i++)
        *count += pr_index_map_get(&loose, builder->lines.items[i]);
    free(is_end);
    pr_index_map_free(&loose);
    return ok;
}

pr_status pr_builder_warn_of_lines(pr_dataset_builder *builder)
{
    size_t count = builder->beams;
    if (builder->lines.count > 0 && !count_loose_lines(builder, &count))
        return PR_FAIL_MEMORY(builder->error);
    if (count == 0)
        return PR_OK;
    return PR_BUILDER_WARN(builder, "%zu %s not drawn: beams, springs and other lines have no surface", count,
                           count == 1 ? "line element is" : "line elements are");
}
