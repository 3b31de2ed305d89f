/* Placing a deck's parts in the builder, and turning its element sets into groups. */
#include "scene/formats/abaqus/abaqus.h"

#include "lib/base/transform.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* A set of an instance's part, with the groups that it becomes once it proves to hold a cell. */
typedef struct {
    pr_inp_deck *deck;
    pr_inp_list among;
    uint32_t instance, set;
    double size;
    uint32_t groups[2];
} placed_set;

typedef PR_ARRAY(placed_set) placed_sets;

/* Some programs list an element again for each set that it is in. Any other use of its number is a slip. */
static pr_status refuse_second_use(const pr_inp_deck *deck, const pr_inp_part *part, const pr_inp_element *element)
{
    const pr_inp_element *last =
        &part->elements.items[pr_index_map_get(&part->element_places, (uint64_t)element->number)];
    const int64_t *numbers = part->node_numbers.items;
    const size_t size = (size_t)deck->builder->types.items[element->type].element.node_count * sizeof *numbers;
    if (last == element ||
        (last->type == element->type && memcmp(&numbers[last->first], &numbers[element->first], size) == 0))
        return PR_OK;
    return PR_FAIL(deck->builder->error, PR_BAD_INPUT,
                   "%s:%" PRIu32 ": element %" PRId64 " is defined already, at %s:%" PRIu32,
                   pr_inp_file_name(deck, last->file), last->line, last->number, pr_inp_file_name(deck, element->file),
                   element->line);
}

/* The two halves of a quad face much the same way, while two faces of a tetrahedron mostly face apart. */
static pr_status settle_solids(pr_dataset_builder *builder, const pr_inp_part *part, size_t first_cell)
{
    static const pr_element tetrahedron = {PR_SHAPE_TETRAHEDRON, 1, 4, PR_ORDER_ABAQUS, false, 0, 0};
    double flatness = 0;
    for (size_t i = 0; i < part->elements.count; i++) {
        if (!part->elements.items[i].may_be_solid)
            continue;
        const uint32_t *nodes = pr_builder_cell_nodes(builder, &builder->cells.items[first_cell + i]);
        const pr_vec3 *at = builder->nodes.items, diagonal = pr_sub(at[nodes[2]], at[nodes[0]]);
        const pr_vec3 first = pr_cross(pr_sub(at[nodes[1]], at[nodes[0]]), diagonal);
        const pr_vec3 second = pr_cross(diagonal, pr_sub(at[nodes[3]], at[nodes[0]]));
        flatness += pr_dot(first, second) >= 0.75 * pr_length(first) * pr_length(second) ? 1 : -1;
    }
    for (size_t i = 0; i < part->elements.count && flatness < 0; i++)
        if (part->elements.items[i].may_be_solid)
            PR_TRY(pr_builder_type(builder, &tetrahedron, &builder->cells.items[first_cell + i].type));
    return PR_OK;
}

static pr_status place_element(pr_inp_deck *deck, const pr_inp_part *part, const pr_inp_element *element,
                               uint32_t first_node, uint32_t groups)
{
    pr_dataset_builder *builder = deck->builder;
    const pr_element *form = &builder->types.items[element->type].element;
    uint32_t nodes[PR_MAX_CELL_NODES];
    PR_TRY(refuse_second_use(deck, part, element));
    for (int i = 0; i < form->node_count; i++) {
        const int64_t number = part->node_numbers.items[element->first + (size_t)i];
        const uint32_t place = pr_index_map_get(&part->node_places, (uint64_t)number);
        nodes[i] = place == PR_NO_INDEX ? PR_NO_INDEX : first_node + place;
        if (place == PR_NO_INDEX && (number != 0 || i < pr_shape_corner_count(form->shape)))
            return PR_FAIL(builder->error, PR_BAD_INPUT,
                           "%s:%" PRIu32 ": element %" PRId64 " uses node %" PRId64 ", which is not defined",
                           pr_inp_file_name(deck, element->file), element->line, element->number, number);
    }
    const pr_cell cell = {
        .number = element->number, .row = (uint32_t)builder->cells.count, .groups = groups, .type = element->type};
    return pr_builder_name_file(deck->builder, pr_builder_add_cell(builder, cell, nodes));
}

static pr_status place_nodes(pr_inp_deck *deck, uint32_t instance)
{
    const pr_inp_part *part = pr_inp_part_of(deck, instance);
    const pr_transform *placement = &deck->instances.items[instance].placement;
    for (size_t i = 0; i < part->nodes.count; i++)
        PR_TRY(pr_builder_add_node(deck->builder, pr_transform_point(placement, part->nodes.items[i])));
    return PR_OK;
}

static pr_status join(pr_inp_deck *deck, pr_inp_list among, uint32_t *list, uint32_t group)
{
    return pr_groups_join(pr_inp_groups(deck, among), list, group, &deck->builder->dataset->allowance,
                          deck->builder->error);
}

/* The part and the instance are groups too. */
static pr_status find_common_groups(pr_inp_deck *deck, uint32_t instance, pr_inp_list among, uint32_t *groups)
{
    const pr_inp_part *part = pr_inp_part_of(deck, instance);
    const char *names[] = {deck->part_names.names.items[deck->instances.items[instance].part],
                           deck->instance_names.names.items[instance]};
    for (size_t i = 0;
         i < PR_COUNT_OF(names) && (among == PR_AMONG_LINES ? part->lines.count : part->elements.count) > 0; i++) {
        uint32_t group;
        if (!names[i][0])
            continue;
        PR_TRY(pr_inp_group(deck, among, pr_span_of(names[i]), &group));
        PR_TRY(join(deck, among, groups, group));
    }
    return PR_OK;
}

static pr_status place_instance(pr_inp_deck *deck, uint32_t instance)
{
    const pr_inp_part *part = pr_inp_part_of(deck, instance);
    const uint32_t first_node = (uint32_t)deck->builder->nodes.count;
    uint32_t groups = 0, names = 0;
    deck->instances.items[instance].first_node = first_node;
    deck->instances.items[instance].first_cell = deck->builder->cells.count;
    PR_TRY(pr_builder_name_file(deck->builder, place_nodes(deck, instance)));
    PR_TRY(pr_builder_name_file(deck->builder, find_common_groups(deck, instance, PR_AMONG_ELEMENTS, &groups)));
    PR_TRY(pr_builder_name_file(deck->builder, find_common_groups(deck, instance, PR_AMONG_LINES, &names)));
    for (size_t i = 0; i < part->elements.count; i++)
        PR_TRY(place_element(deck, part, &part->elements.items[i], first_node, groups));
    PR_TRY(settle_solids(deck->builder, part, deck->instances.items[instance].first_cell));
    return pr_builder_name_file(deck->builder, pr_inp_place_lines(deck, instance, names));
}

/* A set of a part is the group SET in all its instances, and INSTANCE.SET in one. */
static pr_status make_groups(pr_inp_deck *deck, placed_set *set)
{
    const char *name = pr_inp_part_of(deck, set->instance)->sets[PR_INP_ELEMENTS].names.names.items[set->set];
    const char *instance = deck->instance_names.names.items[set->instance];
    PR_TRY(pr_inp_group(deck, set->among, pr_span_of(name), &set->groups[0]));
    const size_t size = strlen(instance) + strlen(name) + 2;
    PR_TRY(pr_builder_spend(deck->builder, 2, size));
    char *qualified = pr_allocate(size, 1);
    if (!qualified)
        return PR_FAIL_MEMORY(deck->builder->error);
    snprintf(qualified, size, "%s%s%s", instance, instance[0] ? "." : "", name);
    const pr_status status = pr_inp_group(deck, set->among, pr_span_of(qualified), &set->groups[1]);
    free(qualified);
    return status;
}

static pr_status join_cell(void *context, uint32_t instance, size_t place, const pr_inp_range *range)
{
    placed_set *set = context;
    pr_inp_deck *deck = set->deck;
    (void)range;
    pr_dataset_builder *builder = deck->builder;
    if (set->groups[0] == PR_NO_INDEX)
        PR_TRY(make_groups(deck, set));
    const pr_inp_instance *placed = &deck->instances.items[instance];
    uint32_t *list = set->among == PR_AMONG_LINES ? &builder->lines.items[placed->first_line + place].names
                                                  : &builder->cells.items[placed->first_cell + place].groups;
    if (*list != 0 && pr_inp_groups(deck, set->among)->links.items[*list].group == set->groups[1])
        return PR_OK;
    PR_TRY(join(deck, set->among, list, set->groups[0]));
    return join(deck, set->among, list, set->groups[1]);
}

static pr_status list_sets(pr_inp_deck *deck, uint32_t instance, pr_inp_list among, placed_sets *sets)
{
    const pr_inp_part *part = pr_inp_part_of(deck, instance);
    for (uint32_t i = 0; i < part->sets[PR_INP_ELEMENTS].items.count; i++) {
        const pr_inp_set *set = &part->sets[PR_INP_ELEMENTS].items.items[i];
        placed_set placed = {deck, among, instance, i, 0, {PR_NO_INDEX, PR_NO_INDEX}};
        PR_TRY(pr_builder_spend(deck->builder, 1, 16 * sizeof placed + set->ranges.count));
        for (size_t k = 0; k < set->ranges.count; k++)
            if (among == PR_AMONG_LINES || !set->ranges.items[k].of_lines)
                placed.size += (double)pr_inp_range_length(&set->ranges.items[k]);
        if (!set->internal && !PR_PUSH(sets, placed))
            return PR_FAIL_MEMORY(deck->builder->error);
    }
    return PR_OK;
}

static int larger_first(const void *first, const void *second)
{
    const placed_set *a = first, *b = second;
    if (a->size != b->size)
        return a->size > b->size ? -1 : 1;
    if (a->instance != b->instance)
        return a->instance < b->instance ? -1 : 1;
    return a->set < b->set ? -1 : 1;
}

/* The group that a cell joins last decides its material, so the smallest sets come last. */
static pr_status join_sets(pr_inp_deck *deck, pr_inp_list among, placed_sets *sets)
{
    sets->count = 0;
    for (uint32_t i = 0; i < deck->instances.count; i++)
        PR_TRY(list_sets(deck, i, among, sets));
    if (sets->count == 0)
        return PR_OK;
    qsort(sets->items, sets->count, sizeof *sets->items, larger_first);
    for (placed_set *placed = sets->items; placed < sets->items + sets->count; placed++) {
        const pr_inp_set *set = &pr_inp_part_of(deck, placed->instance)->sets[PR_INP_ELEMENTS].items.items[placed->set];
        PR_TRY(pr_inp_visit_set(deck, placed->instance, set, among, join_cell, placed));
    }
    return PR_OK;
}

/* Lists what is to be placed, and refuses it all at once if it is too much. */
static pr_status complete_instances(pr_inp_deck *deck)
{
    const size_t parts = deck->instances.count > 0 ? 1 : deck->parts.count;
    for (uint32_t part = 0; part < parts; part++)
        PR_TRY(pr_inp_add_instance(deck, pr_span_of(""), part));
    for (uint32_t i = 0; i < deck->instances.count; i++) {
        const pr_inp_part *part = pr_inp_part_of(deck, i);
        PR_TRY(pr_builder_spend(deck->builder, part->nodes.count, sizeof(pr_vec3)));
        PR_TRY(pr_builder_spend(deck->builder, part->elements.count, sizeof(pr_cell)));
        PR_TRY(pr_builder_spend(deck->builder, part->node_numbers.count + part->lines.count, sizeof(uint32_t)));
    }
    return PR_OK;
}

pr_status pr_inp_assemble(pr_inp_deck *deck)
{
    PR_TRY(pr_builder_name_file(deck->builder, complete_instances(deck)));
    for (uint32_t i = 0; i < deck->instances.count; i++)
        PR_TRY(place_instance(deck, i));
    placed_sets sets = {0};
    pr_status status = join_sets(deck, PR_AMONG_ELEMENTS, &sets);
    if (status == PR_OK && deck->builder->lines.count > 0)
        status = join_sets(deck, PR_AMONG_LINES, &sets);
    free(sets.items);
    if (status == PR_OK)
        status = pr_inp_apply_sections(deck);
    return pr_builder_name_file(deck->builder, status == PR_OK ? pr_inp_make_named_sets(deck) : status);
}
