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

pr_status pr_inp_group(pr_inp_deck *deck, pr_inp_list among, pr_span name, uint32_t *group)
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
    const pr_status status =
        pr_groups_add(pr_inp_groups(deck, among), (pr_span){bare, length}, group, deck->builder->error);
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
    return before->instance == range->instance && before->of_lines == range->of_lines && before->step == 1 &&
           range->step == 1 && before->last == range->first - 1 && before->side.letter == range->side.letter &&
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

static int64_t number_at(const pr_inp_part *part, pr_inp_list among, size_t place)
{
    if (among == PR_AMONG_NODES)
        return part->node_labels.items[place];
    return among == PR_AMONG_LINES ? part->lines.items[place].number : part->elements.items[place].number;
}

/* Goes through the range or through the part's numbers, whichever is shorter. */
static pr_status visit_range(pr_inp_deck *deck, uint32_t instance, const pr_inp_range *range, pr_inp_list among,
                             pr_inp_member_visitor *visit, void *context)
{
    const pr_inp_part *part = pr_inp_part_of(deck, instance);
    const pr_index_map *places =
        (const pr_index_map *[]){&part->element_places, &part->line_places, &part->node_places}[among];
    const size_t count = (size_t[]){part->elements.count, part->lines.count, part->nodes.count}[among];
    const bool by_range = pr_inp_range_length(range) < count;
    const size_t steps = by_range ? (size_t)pr_inp_range_length(range) : count;
    PR_TRY(pr_builder_spend(deck->builder, steps + 1, 2));
    for (size_t i = 0; i < steps; i++) {
        const int64_t number = by_range ? range->first + (int64_t)i * range->step : number_at(part, among, i);
        const size_t place = by_range || among == PR_AMONG_NODES ? pr_index_map_get(places, (uint64_t)number) : i;
        if (place != PR_NO_INDEX && number >= range->first && number <= range->last &&
            (number - range->first) % range->step == 0)
            PR_TRY(visit(context, instance, place, range));
    }
    return PR_OK;
}

pr_status pr_inp_visit_set(pr_inp_deck *deck, uint32_t instance, const pr_inp_set *set, pr_inp_list among,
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
    free(part->lines.items);
    for (size_t i = 0; i < part->sections.count; i++)
        free(part->sections.items[i].fault);
    free(part->sections.items);
    pr_strings_free(&part->section_sets);
    pr_index_map_free(&part->line_places);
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
