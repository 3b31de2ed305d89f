/* The parts, instances and sets of a deck, and their names. */
#include "scene/formats/abaqus/abaqus.h"

#include "lib/base/transform.h"

#include <stdlib.h>

uint32_t pr_inp_find_name(const pr_inp_names *names, pr_span name)
{
    uint64_t key;
    return pr_look_up_name(&names->names, &names->numbers, name, true, &key);
}

pr_status pr_inp_add_name(pr_inp_names *names, pr_span name, pr_error *error)
{
    PR_TRY(pr_strings_add(&names->names, name, error));
    const uint32_t number = (uint32_t)names->names.count - 1;
    uint64_t key;
    pr_look_up_name(&names->names, &names->numbers, pr_span_of(names->names.items[number]), true, &key);
    return pr_index_map_put(&names->numbers, key, number) ? PR_OK : PR_FAIL_MEMORY(error);
}

pr_status pr_inp_group(pr_inp_deck *deck, pr_span name, uint32_t *group)
{
    pr_inp_names *names = &deck->group_names;
    const uint32_t known = pr_inp_find_name(names, name);
    if (known == PR_NO_INDEX)
        PR_TRY(pr_inp_add_name(names, name, deck->builder->error));
    char *bare = strdup(names->names.items[known == PR_NO_INDEX ? names->names.count - 1 : known]);
    if (!bare)
        return PR_FAIL_MEMORY(deck->builder->error);
    size_t length = 0;
    for (const char *c = bare; *c; c++)
        if (*c != '"')
            bare[length++] = *c;
    const pr_status status = pr_builder_group(deck->builder, (pr_span){bare, length}, group);
    free(bare);
    return status;
}

static void free_names(pr_inp_names *names)
{
    pr_strings_free(&names->names);
    pr_index_map_free(&names->numbers);
}

pr_status pr_inp_add_part(pr_inp_deck *deck, pr_span name, uint32_t *part)
{
    *part = (uint32_t)deck->parts.count;
    PR_TRY(pr_inp_add_name(&deck->part_names, name, deck->builder->error));
    return PR_PUSH(&deck->parts, (pr_inp_part){0}) ? PR_OK : PR_FAIL_MEMORY(deck->builder->error);
}

pr_status pr_inp_add_instance(pr_inp_deck *deck, pr_span name, uint32_t part)
{
    PR_TRY(pr_inp_add_name(&deck->instance_names, name, deck->builder->error));
    const pr_inp_instance instance = {.part = part, .placement = pr_transform_identity()};
    return PR_PUSH(&deck->instances, instance) ? PR_OK : PR_FAIL_MEMORY(deck->builder->error);
}

pr_status pr_inp_set_of(pr_inp_deck *deck, pr_inp_sets *sets, pr_span name, uint32_t *set)
{
    *set = pr_inp_find_name(&sets->names, name);
    if (*set != PR_NO_INDEX)
        return PR_OK;
    *set = (uint32_t)sets->items.count;
    PR_TRY(pr_inp_add_name(&sets->names, name, deck->builder->error));
    return PR_PUSH(&sets->items, (pr_inp_set){0}) ? PR_OK : PR_FAIL_MEMORY(deck->builder->error);
}

static bool continues(const pr_inp_range *range, const pr_inp_range *before)
{
    return before->instance == range->instance && before->step == 1 && range->step == 1 &&
           before->last == range->first - 1 && before->side.letter == range->side.letter &&
           before->side.number == range->side.number;
}

pr_status pr_inp_add_range(pr_inp_deck *deck, pr_inp_set *set, pr_inp_range range)
{
    if (set->ranges.count > 0 && continues(&range, &set->ranges.items[set->ranges.count - 1])) {
        set->ranges.items[set->ranges.count - 1].last = range.last;
        return pr_builder_spend(deck->builder, 1, 1);
    }
    PR_TRY(pr_builder_spend(deck->builder, 2, sizeof range));
    return PR_PUSH(&set->ranges, range) ? PR_OK : PR_FAIL_MEMORY(deck->builder->error);
}

/* Goes through the range or through the part's numbers, whichever is shorter. */
static pr_status visit_range(pr_inp_deck *deck, uint32_t instance, const pr_inp_range *range, pr_inp_set_kind among,
                             pr_inp_member_visitor *visit, void *context)
{
    const pr_inp_part *part = pr_inp_part_of(deck, instance);
    const bool of_nodes = among == PR_INP_NODES;
    const pr_index_map *places = of_nodes ? &part->node_places : &part->element_places;
    const size_t count = of_nodes ? part->nodes.count : part->elements.count;
    const bool by_range = pr_inp_range_length(range) < count;
    const size_t steps = by_range ? (size_t)pr_inp_range_length(range) : count;
    PR_TRY(pr_builder_spend(deck->builder, steps + 1, 2));
    for (size_t i = 0; i < steps; i++) {
        int64_t number = range->first + (int64_t)(by_range ? i : 0) * range->step;
        if (!by_range)
            number = of_nodes ? part->node_labels.items[i] : part->elements.items[i].number;
        const size_t place = by_range || of_nodes ? pr_index_map_get(places, (uint64_t)number) : i;
        if (place != PR_NO_INDEX && number >= range->first && number <= range->last &&
            (number - range->first) % range->step == 0)
            PR_TRY(visit(context, instance, place, range));
    }
    return PR_OK;
}

pr_status pr_inp_visit_set(pr_inp_deck *deck, uint32_t instance, const pr_inp_set *set, pr_inp_set_kind among,
                           pr_inp_member_visitor *visit, void *context)
{
    for (size_t i = 0; i < set->ranges.count; i++) {
        const pr_inp_range *range = &set->ranges.items[i];
        PR_TRY(visit_range(deck, range->instance == PR_NO_INDEX ? instance : range->instance, range, among, visit,
                           context));
    }
    return PR_OK;
}

static void free_sets(pr_inp_sets *sets)
{
    for (size_t i = 0; i < sets->items.count; i++) {
        free(sets->items.items[i].ranges.items);
        free(sets->items.items[i].fault);
    }
    free(sets->items.items);
    free_names(&sets->names);
}

static void free_part(pr_inp_part *part)
{
    free(part->node_labels.items);
    free(part->nodes.items);
    free(part->elements.items);
    free(part->node_numbers.items);
    free(part->truss_ends.items);
    pr_index_map_free(&part->node_places);
    pr_index_map_free(&part->element_places);
    for (int kind = 0; kind < PR_INP_SET_KINDS; kind++)
        free_sets(&part->sets[kind]);
}

void pr_inp_deck_free(pr_inp_deck *deck)
{
    for (size_t i = 0; i < deck->parts.count; i++)
        free_part(&deck->parts.items[i]);
    free(deck->parts.items);
    free(deck->instances.items);
    free_names(&deck->part_names);
    free_names(&deck->group_names);
    free_names(&deck->instance_names);
}
