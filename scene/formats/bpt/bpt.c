/* Bezier patches as text: their number, then for each its two degrees and its control points, row by row. */
#include "scene/dataset/builder/builder.h"
#include "scene/io/text.h"

/* Moves to the next number, past any comments. */
static pr_cursor *next(pr_cursor *cursor)
{
    while (pr_cursor_more(cursor) && *cursor->at == '#')
        pr_cursor_skip_line(cursor);
    return cursor;
}

/* A fourth number on a point's line is its weight. */
static pr_status read_weight(pr_cursor *cursor, double *weight)
{
    pr_cursor line;
    *weight = 1;
    pr_cursor_line(cursor, &line);
    pr_cursor_cut(&line, '#');
    if (pr_cursor_more(&line))
        PR_TRY(pr_cursor_finite(&line, weight));
    if (pr_cursor_more(&line))
        return PR_CURSOR_EXPECTED(&line, "one point on the line");
    return *weight > 0 ? PR_OK : PR_CURSOR_FAIL(&line, PR_BAD_INPUT, "a weight must be positive, not %g", *weight);
}

static pr_status read_degree(pr_cursor *cursor, int *degree)
{
    int64_t value;
    PR_TRY(pr_cursor_integer(next(cursor), &value));
    if (value < 1 || value > PR_MAX_CELL_DEGREE)
        return PR_CURSOR_FAIL(cursor, PR_BAD_INPUT, "a patch's degree is %lld, not from 1 to %d", (long long)value,
                              PR_MAX_CELL_DEGREE);
    *degree = (int)value;
    return PR_OK;
}

static pr_status read_patch(pr_dataset_builder *builder, pr_cursor *cursor, size_t number)
{
    pr_element element = {.shape = PR_SHAPE_QUAD, .order = PR_ORDER_GRID, .bezier = true};
    PR_TRY(read_degree(cursor, &element.degree));
    PR_TRY(read_degree(cursor, &element.degree_v));
    element.node_count = (element.degree + 1) * (element.degree_v + 1);
    uint32_t nodes[PR_MAX_CELL_NODES];
    double weights[PR_MAX_CELL_NODES];
    for (int i = 0; i < element.node_count; i++) {
        pr_vec3 point;
        PR_TRY(pr_cursor_point(next(cursor), &point));
        /* The file doesn't say which patches are neighbours, so their points must. */
        PR_TRY(pr_cursor_locate(cursor, pr_builder_weld_node(builder, point, &nodes[i])));
        PR_TRY(read_weight(cursor, &weights[i]));
    }
    pr_cell cell = {.number = (int64_t)number, .row = (uint32_t)number};
    PR_TRY(pr_builder_type(builder, &element, &cell.type));
    PR_TRY(pr_cursor_locate(cursor, pr_builder_add_cell(builder, cell, nodes)));
    return pr_cursor_locate(cursor, pr_builder_weigh_cell(builder, weights));
}

/* Whether patches of degree 3 or more nearly enclose a volume and face into it, going by their control nets. */
static bool is_inside_out(const pr_dataset_builder *builder)
{
    const pr_vec3 *nodes = builder->nodes.items;
    pr_vec3 opening = {0, 0, 0};
    double area = 0, volume = 0;
    bool high_degree = false;
    for (size_t cell = 0; cell < builder->cells.count; cell++) {
        const pr_element *element = &pr_builder_cell_type(builder, &builder->cells.items[cell])->element;
        const uint32_t *net = pr_builder_cell_nodes(builder, &builder->cells.items[cell]);
        const int row = element->degree_v + 1;
        high_degree |= element->degree > 2 || element->degree_v > 2;
        for (int i = 0; i < element->degree * element->degree_v; i++) {
            const uint32_t *corner = &net[i + i / element->degree_v];
            const pr_vec3 normal = pr_cross(pr_sub(nodes[corner[row + 1]], nodes[corner[0]]),
                                            pr_sub(nodes[corner[1]], nodes[corner[row]]));
            opening = pr_add(opening, normal);
            area += pr_length(normal);
            volume += pr_dot(normal, pr_sub(pr_midpoint(nodes[corner[0]], nodes[corner[row + 1]]), nodes[0]));
        }
    }
    return high_degree && pr_length(opening) < 0.02 * area && volume < -0.01 * area * sqrt(area);
}

/* Reverses v in every patch. */
static void turn_over(pr_dataset_builder *builder)
{
    for (size_t cell = 0; cell < builder->cells.count; cell++) {
        const pr_cell *at = &builder->cells.items[cell];
        const pr_element *element = &pr_builder_cell_type(builder, at)->element;
        const uint32_t last = (uint32_t)element->degree_v;
        for (uint32_t row = at->first; row < at->first + (uint32_t)element->node_count; row += last + 1)
            for (uint32_t a = row, b = row + last; a < b; a++, b--) {
                pr_swap_nodes(&builder->connectivity.items[a], &builder->connectivity.items[b]);
                if (!at->rational)
                    continue;
                const double kept = builder->weights.items[a];
                builder->weights.items[a] = builder->weights.items[b];
                builder->weights.items[b] = kept;
            }
    }
}

static pr_status read_file(pr_dataset_builder *builder)
{
    PR_TRY(pr_text_decode(&builder->bytes, builder->name, builder->error));
    pr_cursor cursor = pr_cursor_start(&builder->bytes, builder->name, builder->error);
    size_t count;
    PR_TRY(pr_cursor_count(next(&cursor), "patches", &count));
    for (size_t i = 0; i < count; i++)
        PR_TRY(read_patch(builder, &cursor, i));
    builder->dataset->faces_as_given = true;
    if (pr_cursor_more(next(&cursor)))
        return PR_CURSOR_FAIL(&cursor, PR_BAD_INPUT, "the file goes on after the %zu patches that it promises", count);
    /* Writers differ on which of u and v runs fastest, and the teapot as it is passed round faces inward. */
    if (!is_inside_out(builder))
        return PR_OK;
    turn_over(builder);
    const pr_chart turned = {PR_UNTRIMMED, {{.rate = 1}, {.start = 1, .rate = -1}}};
    for (size_t i = 0; i < count; i++)
        if (!PR_PUSH(&builder->dataset->charts, turned))
            return PR_FAIL_MEMORY(builder->error);
    return PR_OK;
}

const pr_format pr_bpt_format = {"BPT", .open = read_file};
