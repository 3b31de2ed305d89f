/* A deck's beams, trusses, springs and other elements that have no surface. */
#include "scene/dataset/builder/lines.h"
#include "lib/base/transform.h"
#include "scene/formats/abaqus/reader.h"

static pr_status read_nodes(const pr_inp_block *block, pr_cursor *text, pr_inp_line *line)
{
    PR_TRY(pr_inp_read_number(text, &line->number));
    int64_t nodes[4] = {0};
    int count = 0;
    for (int64_t node; pr_cursor_more(text); count++) {
        PR_TRY(pr_inp_read_number(text, &node));
        if (count < 4)
            nodes[count] = node;
    }
    /* A beam may list one more node, which gives its direction. */
    const int own = block->node_count > 0 && count == block->node_count + 1 ? block->node_count : count;
    memcpy(line->nodes, nodes, sizeof line->nodes);
    line->pointer = own < count ? nodes[own] : 0;
    line->node_count = (uint8_t)(own <= 3 ? own : 0);
    return PR_OK;
}

/* The model is of use without one that is faulty, so that is only counted. */
pr_status pr_inp_read_line(pr_inp_reader *reader, pr_cursor *text)
{
    pr_inp_part *part = pr_inp_current_part(reader);
    const pr_inp_block *block = &reader->block;
    pr_inp_line line = {.is_structural = !block->may_be_mark};
    pr_cursor quiet = *text;
    quiet.error = NULL;
    quiet.name = NULL;
    if (read_nodes(block, &quiet, &line) != PR_OK)
        line.node_count = 0;
    if (!pr_index_map_put(&part->line_places, (uint64_t)line.number, (uint32_t)part->lines.count) ||
        !PR_PUSH(&part->lines, line))
        return PR_FAIL_MEMORY(text->error);
    if (block->set == PR_NO_INDEX)
        return PR_OK;
    return pr_inp_add_members(reader, text, (pr_inp_range){line.number, line.number, 1, PR_NO_INDEX, .of_lines = true});
}

/* An element, one of its nodes, and the second direction of its profile there. The last for an element counts. */
pr_status pr_inp_read_normal(pr_inp_reader *reader, pr_cursor *text)
{
    pr_inp_part *part = pr_inp_current_part(reader);
    double values[5] = {0};
    size_t count = 0;
    PR_TRY(pr_inp_read_reals(text, values, PR_COUNT_OF(values), &count));
    const uint32_t place =
        values[0] >= 0 && values[0] < 0x1p53 ? pr_index_map_get(&part->line_places, (uint64_t)values[0]) : PR_NO_INDEX;
    if (place != PR_NO_INDEX)
        part->lines.items[place].normal = pr_normalize(pr_vec(values[2], values[3], values[4]));
    return PR_OK;
}

pr_status pr_inp_spoil_normals(pr_inp_reader *reader, const char *fault)
{
    reader->block.read = NULL;
    return pr_builder_warn_of_beams(reader->deck.builder, "the rest of a *NORMAL is left out: %s", fault);
}

static uint32_t find_node(const pr_inp_part *part, const pr_inp_instance *instance, int64_t number)
{
    const uint32_t place = pr_index_map_get(&part->node_places, (uint64_t)number);
    return place == PR_NO_INDEX ? place : (uint32_t)instance->first_node + place;
}

/* Each keeps its place, as a point with no node if it is faulty. A middle node comes between the ends. */
static pr_status place_line(pr_inp_deck *deck, uint32_t instance, const pr_inp_line *given, uint32_t names)
{
    pr_dataset_builder *builder = deck->builder;
    const pr_inp_part *part = pr_inp_part_of(deck, instance);
    const pr_inp_instance *placed = &deck->instances.items[instance];
    pr_line line = {.number = given->number, .row = PR_NO_INDEX, .is_structural = given->is_structural};
    uint32_t nodes[3];
    bool is_whole = given->node_count > 0;
    for (int i = 0; i < given->node_count; i++) {
        nodes[i] = find_node(part, placed, given->nodes[i > 0 ? given->node_count - i : 0]);
        is_whole &= nodes[i] != PR_NO_INDEX;
    }
    builder->undrawn_lines += !is_whole && given->node_count != 1;
    if (!is_whole)
        return pr_builder_add_line(builder, line, &(uint32_t){PR_NO_INDEX});
    line.degree = (uint8_t)(given->node_count - 1);
    line.names = names;
    const pr_vec3 *at = builder->nodes.items, chord = pr_sub(at[nodes[line.degree > 0]], at[nodes[0]]);
    const uint32_t pointer = given->pointer > 0 ? find_node(part, placed, given->pointer) : PR_NO_INDEX;
    line.direction = pr_cross(pr_transform_vector(&placed->placement, given->normal), chord);
    if (pr_max_norm(line.direction) == 0 && pointer != PR_NO_INDEX)
        line.direction = pr_sub(at[pointer], at[nodes[0]]);
    return pr_builder_add_line(builder, line, nodes);
}

pr_status pr_inp_place_lines(pr_inp_deck *deck, uint32_t instance, uint32_t names)
{
    const pr_inp_part *part = pr_inp_part_of(deck, instance);
    deck->instances.items[instance].first_line = deck->builder->lines.count;
    for (size_t i = 0; i < part->lines.count; i++)
        PR_TRY(place_line(deck, instance, &part->lines.items[i], names));
    return PR_OK;
}
