/* The node sets and the side sets of an Exodus file. */
#include "scene/dataset/builder/sets.h"
#include "scene/dataset/components.h"
#include "scene/formats/exodus/exodus.h"

#include <stdio.h>

static pr_side_order side_order = {
    [PR_SHAPE_TETRAHEDRON] = "013 123 032 021",
    [PR_SHAPE_HEXAHEDRON] = "0154 1265 2376 0473 0321 4567",
    [PR_SHAPE_WEDGE] = "0143 1254 0352 021 345",
    [PR_SHAPE_PYRAMID] = "014 124 234 304 0321",
};

typedef struct {
    pr_exodus *exodus;
    size_t number; /* of the set among those of its kind, from 1 */
    bool is_flat;
    pr_numbers ids, sides;
} set_reader;

static pr_status fill_node_set(void *context, pr_named_set *set)
{
    const set_reader *r = context;
    pr_exodus *exodus = r->exodus;
    PR_TRY(pr_store_read_optional(&exodus->store, PR_STORE_PATH("node_ns%zu", r->number), SIZE_MAX, &exodus->numbers));
    for (size_t i = 0, node; i < exodus->numbers.count; i++) {
        if (!pr_as_index(exodus->numbers.items[i] - 1, exodus->mesh.node_count, &node))
            return PR_FAIL(exodus->builder->error, PR_BAD_INPUT, "it has node %.15g, but there are %zu",
                           exodus->numbers.items[i], exodus->mesh.node_count);
        PR_TRY(pr_set_add_node(exodus->builder, set, (uint32_t)(exodus->mesh.first_node + node)));
    }
    return PR_OK;
}

/* PR_NO_INDEX for the row of a line or a point. */
static uint32_t cell_of_row(const pr_cell_array *cells, size_t row)
{
    size_t low = 0;
    for (size_t high = cells->count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (cells->items[middle].row < row)
            low = middle + 1;
        else
            high = middle;
    }
    return low < cells->count && cells->items[low].row == row ? (uint32_t)low : PR_NO_INDEX;
}

/* A shell's first two sides are its faces. SEACAS takes any triangle in three dimensions for one; but libMesh gives a
 * plane mesh three coordinates too, and counts only its edges. */
static bool is_shell(const set_reader *r, const pr_cell *cell, bool has_side_past_3)
{
    const pr_exodus *exodus = r->exodus;
    size_t block = 0;
    while (cell->row >= exodus->block_starts.items[block + 1])
        block++;
    return exodus->shell_blocks.items[block] ||
           (pr_builder_cell_type(exodus->builder, cell)->element.shape == PR_SHAPE_TRIANGLE &&
            (!r->is_flat || has_side_past_3));
}

static pr_status add_side(const set_reader *r, pr_named_set *set, uint32_t cell, size_t side, bool has_side_past_3)
{
    pr_dataset_builder *builder = r->exodus->builder;
    const bool has_faces_first = is_shell(r, &builder->cells.items[cell], has_side_past_3);
    if (has_faces_first && (side == 1 || side == 2))
        return pr_set_add_side(builder, set, (pr_set_side){cell, side == 1 ? PR_FRONT_FACE : PR_BACK_FACE, 0});
    return pr_set_add_numbered_side(builder, set, cell, has_faces_first ? side - 2 : side, side_order);
}

static pr_status fill_side_set(void *context, pr_named_set *set)
{
    set_reader *r = context;
    pr_exodus *exodus = r->exodus;
    pr_dataset_builder *builder = exodus->builder;
    const pr_numbers *elements = &exodus->numbers;
    const size_t first_row = exodus->block_starts.items[0];
    PR_TRY(pr_store_read_optional(&exodus->store, PR_STORE_PATH("elem_ss%zu", r->number), SIZE_MAX, &exodus->numbers));
    PR_TRY(pr_store_read_optional(&exodus->store, PR_STORE_PATH("side_ss%zu", r->number), elements->count, &r->sides));
    bool has_side_past_3 = false; /* of a triangle */
    for (int pass = 0; pass < 2; pass++)
        for (size_t i = 0, row, side; i < elements->count; i++) {
            if (i >= r->sides.count || !pr_as_index(elements->items[i] - 1, exodus->mesh.rows - first_row, &row) ||
                !pr_as_index(r->sides.items[i], SIZE_MAX, &side))
                return PR_FAIL(builder->error, PR_BAD_INPUT, "its entry %zu names no side of an element", i + 1);
            const uint32_t cell = cell_of_row(&builder->cells, first_row + row);
            if (cell == PR_NO_INDEX)
                return PR_FAIL(builder->error, PR_UNSUPPORTED, "the sides of line elements are not supported");
            has_side_past_3 |= side > 3 && pr_builder_cell_type(builder, &builder->cells.items[cell])->element.shape ==
                                               PR_SHAPE_TRIANGLE;
            PR_TRY(pass == 0 ? PR_OK : add_side(r, set, cell, side, has_side_past_3));
        }
    return PR_OK;
}

static pr_status read_sets(set_reader *r, const char *prefix, const char *kind, pr_set_filler *fill)
{
    pr_exodus *exodus = r->exodus;
    PR_TRY(pr_store_read_optional(&exodus->store, PR_STORE_PATH("%s_prop1", prefix), SIZE_MAX, &r->ids));
    if (r->ids.count == 0)
        return PR_OK;
    PR_TRY(pr_builder_spend(exodus->builder, r->ids.count, 1024));
    PR_TRY(pr_exodus_read_names(exodus, PR_STORE_PATH("%s_names", prefix)));
    r->is_flat = pr_is_flat_along(&exodus->builder->nodes, 2);
    for (size_t i = 0; i < r->ids.count; i++) {
        char plain_name[48];
        snprintf(plain_name, sizeof plain_name, "%s %lld", kind, (long long)pr_stored_number(&r->ids, i, i + 1));
        const char *name = i < exodus->names.count && exodus->names.items[i][0] ? exodus->names.items[i] : plain_name;
        r->number = i + 1;
        PR_TRY(pr_builder_fill_set(exodus->builder, pr_span_of(name), fill, r));
    }
    return PR_OK;
}

pr_status pr_exodus_read_sets(pr_exodus *exodus)
{
    set_reader r = {.exodus = exodus};
    pr_status status = read_sets(&r, "ns", "nodeset", fill_node_set);
    if (status == PR_OK)
        status = read_sets(&r, "ss", "sideset", fill_side_set);
    free(r.ids.items);
    free(r.sides.items);
    return status;
}
