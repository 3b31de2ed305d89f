/* Lines that only mark a boundary, and the sets that their names make. */
#include "scene/dataset/builder/lines.h"
#include "scene/dataset/builder/sets.h"

typedef struct {
    pr_dataset_builder *builder;
    uint32_t *ends;      /* for each node, the end of a line that it is or stands for; or PR_NO_INDEX */
    pr_index_map firsts; /* the first line between two ends */
    pr_set_side *edges;  /* for each line, the edge of a surface cell that it lies on, if `kind` says so */
    const pr_line *line; /* that is being added to its sets */
} mark_search;

static uint64_t key_of_ends(const mark_search *s, uint32_t start, uint32_t end)
{
    const uint32_t a = s->ends[start], b = s->ends[end];
    return a < b ? (uint64_t)b << 32 | a : (uint64_t)a << 32 | b;
}

static uint64_t key_of_line(const mark_search *s, const pr_line *line)
{
    const pr_line_node *nodes = pr_builder_line_nodes(s->builder, line);
    return key_of_ends(s, nodes[0].node, nodes[line->degree].node);
}

static bool is_in_doubt(const pr_line *line)
{
    return line->degree > 0 && !line->is_structural && !line->is_mark;
}

static void cover_lines(const mark_search *s, uint32_t cell)
{
    const pr_dataset_builder *builder = s->builder;
    const pr_cell_type *type = pr_builder_cell_type(builder, &builder->cells.items[cell]);
    const uint32_t *nodes = pr_builder_cell_nodes(builder, &builder->cells.items[cell]);
    const int corners = pr_shape_corner_count(type->element.shape);
    for (int i = 1; i < corners; i++)
        for (int k = 0; k < i && s->ends[nodes[i]] != PR_NO_INDEX; k++) {
            const uint32_t line = pr_index_map_get(&s->firsts, key_of_ends(s, nodes[i], nodes[k]));
            if (line == PR_NO_INDEX)
                continue;
            builder->lines.items[line].is_mark = true;
            if (type->face_count == 1 && (i - k == 1 || i - k == corners - 1) && s->edges[line].kind != PR_CELL_EDGE)
                s->edges[line] = (pr_set_side){cell, PR_CELL_EDGE, (uint16_t)(i - k == 1 ? k : i)};
        }
}

/* A boundary that is a block of its own has copies of the nodes. */
static bool add_copies_of_ends(const mark_search *s)
{
    const pr_node_array *nodes = &s->builder->nodes;
    pr_index_map places = {0};
    bool done = true;
    for (uint32_t i = 0; i < nodes->count && done; i++)
        done = s->ends[i] == PR_NO_INDEX || pr_index_map_put(&places, pr_position_hash(nodes->items[i]), i);
    for (uint32_t i = 0; i < nodes->count && done; i++)
        s->ends[i] = pr_index_map_get(&places, pr_position_hash(nodes->items[i]));
    pr_index_map_free(&places);
    return done;
}

static bool search(mark_search *s, bool by_position)
{
    const pr_dataset_builder *builder = s->builder;
    pr_line *lines = builder->lines.items;
    bool any = false, done = true;
    memset(s->ends, 0xff, builder->nodes.count * sizeof *s->ends);
    for (size_t i = 0; i < 2 * builder->lines.count; i++)
        if (is_in_doubt(&lines[i / 2])) {
            const uint32_t node = pr_builder_line_nodes(builder, &lines[i / 2])[i % 2 * lines[i / 2].degree].node;
            s->ends[node] = node;
            any = true;
        }
    if (!any || builder->cells.count == 0)
        return true;
    if (by_position && !add_copies_of_ends(s))
        return false;
    pr_index_map_free(&s->firsts);
    for (size_t i = builder->lines.count; i-- > 0 && done;)
        done = !is_in_doubt(&lines[i]) || pr_index_map_put(&s->firsts, key_of_line(s, &lines[i]), (uint32_t)i);
    for (uint32_t cell = 0; cell < builder->cells.count && done; cell++)
        cover_lines(s, cell);
    for (size_t i = 0; i < builder->lines.count && done; i++)
        if (is_in_doubt(&lines[i])) {
            const uint32_t first = pr_index_map_get(&s->firsts, key_of_line(s, &lines[i]));
            lines[i].is_mark = lines[first].is_mark;
            s->edges[i] = s->edges[first];
        }
    return done;
}

static pr_status add_to_set(void *context, pr_named_set *set)
{
    const mark_search *s = context;
    for (size_t i = 0; i <= s->line->degree; i++)
        PR_TRY(pr_set_add_node(s->builder, set, pr_builder_line_nodes(s->builder, s->line)[i].node));
    const pr_set_side edge = s->edges[s->line - s->builder->lines.items];
    return edge.kind == PR_CELL_EDGE ? pr_set_add_side(s->builder, set, edge) : PR_OK;
}

/* A set that the file has of its own under such a name stays as it is. */
static pr_status make_sets(mark_search *s)
{
    pr_dataset_builder *builder = s->builder;
    const pr_groups *names = &builder->line_names;
    const size_t own_sets = builder->sets.items.count;
    for (size_t i = 0; i < builder->lines.count; i++) {
        s->line = &builder->lines.items[i];
        const bool is_point = s->line->degree == 0 && pr_builder_line_nodes(builder, s->line)->node != PR_NO_INDEX;
        for (uint32_t link = s->line->is_mark || is_point ? s->line->names : 0, set; link != 0;
             link = names->links.items[link].next) {
            const char *name = names->names.items[names->links.items[link].group];
            if (own_sets == 0 || pr_groups_find(&builder->sets.names, name, &set, NULL) != PR_OK || set >= own_sets)
                PR_TRY(pr_builder_fill_set(builder, pr_span_of(name), add_to_set, s));
        }
    }
    return PR_OK;
}

pr_status pr_builder_find_marks(pr_dataset_builder *builder)
{
    mark_search s = {builder, pr_allocate(builder->nodes.count, sizeof *s.ends),
                     .edges = pr_allocate_zeroed(builder->lines.count, sizeof *s.edges)};
    const bool done = s.ends && s.edges && search(&s, false) && search(&s, true);
    const pr_status status = done ? make_sets(&s) : PR_FAIL_MEMORY(builder->error);
    free(s.ends);
    free(s.edges);
    pr_index_map_free(&s.firsts);
    return status;
}
