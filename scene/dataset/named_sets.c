#include "scene/dataset/named_sets.h"

void pr_named_sets_free(pr_named_sets *sets)
{
    for (size_t i = 0; i < sets->items.count; i++) {
        free(sets->items.items[i].nodes.items);
        free(sets->items.items[i].sides.items);
        free(sets->items.items[i].fault);
    }
    free(sets->items.items);
    pr_groups_free(&sets->names);
    *sets = (pr_named_sets){0};
}

pr_status pr_named_sets_add(pr_named_sets *sets, pr_span name, pr_named_set **set, pr_error *error)
{
    uint32_t place;
    PR_TRY(pr_groups_add(&sets->names, name, &place, error));
    if (place == sets->items.count && !PR_PUSH(&sets->items, (pr_named_set){0}))
        return PR_FAIL_MEMORY(error);
    *set = &sets->items.items[place];
    return PR_OK;
}

const pr_named_set *pr_find_named_set(const pr_named_sets *sets, const char *name)
{
    uint32_t place;
    return pr_groups_find(&sets->names, name, &place, NULL) == PR_OK ? &sets->items.items[place] : NULL;
}

int pr_side_nodes(const pr_cell_set *cells, pr_set_side side, uint32_t nodes[PR_MAX_SLOTS + 1])
{
    const bool is_edge = side.kind == PR_CELL_EDGE;
    const pr_face_map *face = &pr_type_of(cells, side.cell)->faces[is_edge ? 0 : side.index];
    const uint32_t *own = pr_nodes_of(cells, side.cell);
    const int first = is_edge ? (int)pr_corner_slot(face->basis, side.index) : 0;
    const int last = (int)(is_edge ? pr_corner_slot(face->basis, side.index + 1) : pr_slot_count(face->basis) - 1);
    const bool is_along_v = first / (face->basis.degree_v + 1) == last / (face->basis.degree_v + 1);
    const int steps = !is_edge ? last : is_along_v ? face->basis.degree_v : face->basis.degree_u;
    int count = 0;
    for (int i = 0; i <= steps; i++) {
        const int node = face->nodes[first + (last - first) / steps * i];
        if (node >= 0 && own[node] != PR_NO_INDEX)
            nodes[count++] = own[node];
    }
    if (!is_edge && face->bubble >= 0)
        nodes[count++] = own[face->bubble];
    return count;
}

static int compare_nodes(const void *first, const void *second)
{
    const uint32_t a = *(const uint32_t *)first, b = *(const uint32_t *)second;
    return (a > b) - (a < b);
}

static int compare_sides(const void *first, const void *second)
{
    const pr_set_side *a = first, *b = second;
    if (a->cell != b->cell)
        return a->cell < b->cell ? -1 : 1;
    return a->kind != b->kind ? a->kind - b->kind : a->index - b->index;
}

/* Returns how many are left. */
static size_t sort_distinct(void *items, size_t count, size_t size, int (*compare)(const void *, const void *))
{
    if (count == 0)
        return 0;
    char *bytes = items;
    size_t kept = 1;
    while (kept < count && compare(bytes + (kept - 1) * size, bytes + kept * size) < 0)
        kept++;
    if (kept == count)
        return count;
    qsort(items, count, size, compare);
    kept = 1;
    for (size_t i = 1; i < count; i++)
        if (compare(bytes + i * size, bytes + (kept - 1) * size) != 0)
            memmove(bytes + kept++ * size, bytes + i * size, size);
    return kept;
}

bool pr_named_sets_finish(pr_named_sets *sets, const pr_cell_set *cells)
{
    for (size_t i = 0; i < sets->items.count; i++) {
        pr_named_set *set = &sets->items.items[i];
        set->sides.count = sort_distinct(set->sides.items, set->sides.count, sizeof(pr_set_side), compare_sides);
        for (size_t k = 0, sides = set->nodes.count > 0 ? 0 : set->sides.count; k < sides; k++) {
            uint32_t nodes[PR_MAX_SLOTS + 1];
            const size_t count = (size_t)pr_side_nodes(cells, set->sides.items[k], nodes);
            if (!PR_APPEND(&set->nodes, nodes, count))
                return false;
        }
        set->nodes.count = sort_distinct(set->nodes.items, set->nodes.count, sizeof(uint32_t), compare_nodes);
    }
    return true;
}
