/* The data lines that list the members of sets and surfaces. */
#include "scene/formats/abaqus/reader.h"

#include "scene/io/number.h"

static pr_inp_set *current_set(const pr_inp_reader *reader)
{
    return &pr_inp_current_part(reader)->sets[reader->block.set_kind].items.items[reader->block.set];
}

pr_status pr_inp_add_members(pr_inp_reader *reader, const pr_cursor *line, pr_inp_range range)
{
    return pr_cursor_locate(line, pr_inp_add_range(&reader->deck, current_set(reader), range));
}

/* Takes the instance from the front of INSTANCE.NAME, if there is such an instance. */
static uint32_t take_instance(const pr_inp_reader *reader, pr_span *member)
{
    const char *dot = memchr(member->text, '.', member->length);
    const pr_span head = {member->text, dot ? (size_t)(dot - member->text) : 0};
    const uint32_t instance =
        dot && reader->part == 0 ? pr_inp_find_name(&reader->deck.instance_names, head) : PR_NO_INDEX;
    if (instance == PR_NO_INDEX)
        return reader->block.instance;
    *member = (pr_span){dot + 1, member->length - head.length - 1};
    return instance;
}

static pr_status add_subset(pr_inp_reader *reader, const pr_cursor *line, pr_span name, pr_inp_range like)
{
    const pr_inp_deck *deck = &reader->deck;
    const pr_inp_set_kind kind = reader->block.set_kind;
    const pr_inp_part *part =
        like.instance == PR_NO_INDEX ? pr_inp_current_part(reader) : pr_inp_part_of(deck, like.instance);
    const pr_inp_sets *sets = &part->sets[kind == PR_INP_NODES ? PR_INP_NODES : PR_INP_ELEMENTS];
    const uint32_t set = pr_inp_find_name(&sets->names, name);
    if (set == PR_NO_INDEX && kind == PR_INP_ELEMENTS)
        return PR_BUILDER_WARN(deck->builder, "the element set '%.*s' is used before it is defined", PR_QUOTE(name));
    if (set == PR_NO_INDEX)
        return PR_CURSOR_FAIL(line, PR_BAD_INPUT, "the set '%.*s' is used before it is defined", PR_QUOTE(name));
    if (sets->items.items[set].fault)
        return PR_FAIL(line->error, PR_BAD_INPUT, "%s", sets->items.items[set].fault);
    for (size_t i = 0, count = sets->items.items[set].ranges.count; i < count; i++) {
        pr_inp_range range = sets->items.items[set].ranges.items[i];
        range.instance = like.instance == PR_NO_INDEX ? range.instance : like.instance;
        range.side = like.side;
        PR_TRY(pr_inp_add_members(reader, line, range));
    }
    return PR_OK;
}

/* A set's name, or numbers. */
static pr_status add_member(pr_inp_reader *reader, const pr_cursor *line, pr_span member, pr_inp_side side)
{
    pr_inp_range range = {.step = 1, .instance = take_instance(reader, &member), .side = side};
    pr_cursor numbers = *line;
    numbers.at = member.text;
    numbers.end = member.text + member.length;
    const char *end = pr_parse_integer(member.text, &range.first);
    if (member.length > 0 && (!end || (end < numbers.end && !pr_is_space(*end))))
        return add_subset(reader, line, member, range);
    while (pr_cursor_more(&numbers)) {
        PR_TRY(pr_inp_read_number(&numbers, &range.first));
        range.last = range.first;
        PR_TRY(pr_inp_add_members(reader, line, range));
    }
    return PR_OK;
}

pr_status pr_inp_read_members(pr_inp_reader *reader, pr_cursor *line)
{
    for (pr_span member; pr_inp_field(line, &member);)
        PR_TRY(add_member(reader, line, member, (pr_inp_side){0}));
    return PR_OK;
}

pr_status pr_inp_read_range(pr_inp_reader *reader, pr_cursor *line)
{
    pr_inp_range range = {.instance = reader->block.instance};
    PR_TRY(pr_inp_read_number(line, &range.first));
    range.last = range.first;
    if (pr_cursor_more(line))
        PR_TRY(pr_inp_read_number(line, &range.last));
    if (pr_cursor_more(line))
        PR_TRY(pr_inp_read_number(line, &range.step));
    range.step += range.step == 0;
    return range.last >= range.first ? pr_inp_add_members(reader, line, range) : PR_OK;
}

/* A node may be followed by its area, which is not needed. */
pr_status pr_inp_read_surface(pr_inp_reader *reader, pr_cursor *line)
{
    pr_span member, label;
    pr_inp_side side = {0};
    pr_inp_field(line, &member);
    pr_inp_field(line, &label);
    if (reader->block.set_kind == PR_INP_NODES || label.length == 0)
        return add_member(reader, line, member, side);
    if (pr_span_is_among(label, "SPOS SNEG SP SN"))
        side.letter = pr_to_lower(label.text[1]);
    else if (pr_span_is_among(label, "S1 S2 S3 S4 S5 S6 E1 E2 E3 E4"))
        side = (pr_inp_side){pr_to_lower(label.text[0]), (uint8_t)(label.text[1] - '0')};
    else
        return PR_CURSOR_FAIL(line, PR_UNSUPPORTED, "the side '%.*s' is not supported", PR_QUOTE(label));
    return add_member(reader, line, member, side);
}

pr_status pr_inp_spoil_set(pr_inp_reader *reader, const char *fault)
{
    pr_inp_set *set = current_set(reader);
    reader->block.read = NULL;
    return set->fault || (set->fault = strdup(fault)) ? PR_OK : PR_FAIL_MEMORY(reader->deck.builder->error);
}

pr_status pr_inp_read_optional(pr_inp_reader *reader, pr_cursor *line)
{
    pr_dataset_builder *builder = reader->deck.builder;
    pr_error *error = builder->error, cause = {0};
    builder->error = line->error = &cause;
    const pr_status status = reader->block.read(reader, line);
    builder->error = line->error = error;
    if (status == PR_OK || status == PR_NO_MEMORY || status == PR_STOPPED)
        return status == PR_OK ? PR_OK : PR_FAIL(error, status, "%s", cause.message);
    return reader->block.spoil(reader, cause.message);
}
