/* The data lines of an Abaqus deck. */
#include "scene/formats/abaqus/reader.h"

#include "lib/base/transform.h"
#include "scene/io/number.h"

#include <inttypes.h>
#include <string.h>

enum { LONGEST_NUMBER = 64 };

bool pr_inp_field(pr_cursor *line, pr_span *field)
{
    const char *start = line->at, *c = start;
    for (bool quoted = false; c < line->end && (quoted || *c != ','); c++)
        quoted ^= *c == '"';
    line->at = c + (c < line->end);
    *field = pr_span_trim((pr_span){start, (size_t)(c - start)});
    return start < line->end;
}

/* Copies a field without its blanks. False if it then is no number. */
static bool close_up(pr_span field, char closed[LONGEST_NUMBER])
{
    size_t length = 0;
    for (size_t i = 0; i < field.length && length + 1 < LONGEST_NUMBER; i++)
        if (!pr_is_space(field.text[i]))
            closed[length++] = field.text[i];
    closed[length] = '\0';
    return length == 0 || (length + 1 < LONGEST_NUMBER && pr_parse_double(closed, &(double){0}) == closed + length);
}

void pr_inp_close_up_numbers(pr_cursor *line)
{
    size_t commas = 0, gaps = 0;
    for (const char *c = line->at + 1; c < line->end; c++) {
        commas += *c == ',';
        gaps += pr_is_space(*c) && c[-1] != ',' && !pr_is_space(c[-1]);
    }
    if (gaps == 0 || commas < 2)
        return;
    char closed[LONGEST_NUMBER];
    pr_span field;
    for (pr_cursor fields = *line; pr_inp_field(&fields, &field);)
        if (!close_up(field, closed))
            return;
    for (pr_cursor fields = *line; pr_inp_field(&fields, &field);) {
        close_up(field, closed);
        memcpy(memset((char *)field.text, ' ', field.length), closed, strlen(closed));
    }
    pr_cursor_trim(line);
}

static void skip_blanks(pr_cursor *line)
{
    while (line->at < line->end && pr_is_space(*line->at))
        line->at++;
}

static void skip_comma(pr_cursor *line)
{
    skip_blanks(line);
    line->at += line->at < line->end && *line->at == ',';
    skip_blanks(line);
}

pr_status pr_inp_read_reals(pr_cursor *line, double *values, size_t most, size_t *count)
{
    for (pr_cursor ahead = *line; pr_cursor_more(&ahead); ahead = *line) {
        if (*count == most)
            return PR_CURSOR_EXPECTED(line, "the end of the line");
        values[*count] = 0;
        if (*line->at != ',')
            PR_TRY(pr_cursor_finite(line, &values[*count]));
        ++*count;
        skip_comma(line);
    }
    return PR_OK;
}

pr_status pr_inp_read_number(pr_cursor *line, int64_t *number)
{
    const pr_cursor start = *line;
    PR_TRY(pr_cursor_integer(line, number));
    return *number >= 0 ? PR_OK : PR_CURSOR_EXPECTED(&start, "a number that is not negative");
}

/* With decimal commas, a node's line falls into too many fields, none with a point. So does a position with a normal,
 * if all are whole numbers; but it parts them all alike, and other lines have points or its normal is a simple one. */
static bool has_decimal_commas(const pr_inp_reader *reader, pr_cursor line, const double values[6], size_t count)
{
    bool between_digits = false, before_blank = false;
    for (const char *c = line.at + 1; c < line.end; c++) {
        between_digits |= *c == ',' && pr_is_digit(c[-1]) && pr_is_digit(c[1]);
        before_blank |= *c == ',' && pr_is_space(c[1]) && c + 1 < line.end;
    }
    const bool has_normal = count == 6 && !before_blank &&
                            (reader->has_decimal_points || pr_max_norm(pr_vec(values[3], values[4], values[5])) == 1);
    return between_digits && count > 3 && !has_normal;
}

/* Cylindrical coordinates are r, theta, z. Spherical ones are r, theta and the height phi above the x-y plane. */
static pr_vec3 to_rectangular(pr_inp_coordinates coordinates, const double given[3])
{
    if (coordinates == PR_INP_RECTANGULAR)
        return pr_vec(given[0], given[1], given[2]);
    const double theta = given[1] * PR_PI / 180, phi = coordinates == PR_INP_SPHERICAL ? given[2] * PR_PI / 180 : 0;
    return pr_vec(given[0] * cos(phi) * cos(theta), given[0] * cos(phi) * sin(theta),
                  coordinates == PR_INP_SPHERICAL ? given[0] * sin(phi) : given[2]);
}

/* A later line for the same number replaces the earlier one. A position may be followed by a normal. */
pr_status pr_inp_read_node(pr_inp_reader *reader, pr_cursor *line)
{
    int64_t number;
    double values[6] = {0};
    size_t count = 0;
    PR_TRY(pr_inp_read_number(line, &number));
    skip_comma(line);
    const pr_cursor whole = *line;
    const bool has_point = memchr(line->at, '.', (size_t)(line->end - line->at)) != NULL;
    PR_TRY(pr_inp_read_reals(line, values, PR_COUNT_OF(values), &count));
    reader->has_decimal_points |= has_point;
    if (!has_point && has_decimal_commas(reader, whole, values, count))
        return PR_CURSOR_FAIL(line, PR_BAD_INPUT, "node %" PRId64 " has a decimal comma; numbers need a decimal point",
                              number);
    pr_inp_part *part = pr_inp_current_part(reader);
    const pr_vec3 position = pr_transform_point(&reader->system, to_rectangular(reader->block.coordinates, values));
    if (!pr_index_map_put(&part->node_places, (uint64_t)number, (uint32_t)part->nodes.count) ||
        !PR_PUSH(&part->nodes, position) || !PR_PUSH(&part->node_labels, number))
        return PR_FAIL_MEMORY(line->error);
    if (reader->block.set == PR_NO_INDEX)
        return PR_OK;
    return pr_inp_add_members(reader, line, (pr_inp_range){number, number, 1, .instance = PR_NO_INDEX});
}

static pr_status start_element(pr_inp_reader *reader, pr_cursor *line)
{
    pr_inp_part *part = pr_inp_current_part(reader);
    pr_inp_block *block = &reader->block;
    pr_inp_element element = {0,           part->node_numbers.count, reader->open_file->file, reader->open_file->line,
                              block->type, block->may_be_solid,      block->is_shell};
    const size_t count = (size_t)block->node_count;
    PR_TRY(pr_inp_read_number(line, &element.number));
    if (!pr_index_map_put(&part->element_places, (uint64_t)element.number, (uint32_t)part->elements.count) ||
        !PR_RESERVE(&part->node_numbers, element.first + count) || !PR_PUSH(&part->elements, element))
        return PR_FAIL_MEMORY(line->error);
    memset(&part->node_numbers.items[element.first], 0, count * sizeof *part->node_numbers.items);
    part->node_numbers.count += count;
    block->missing_nodes = block->node_count;
    if (block->set == PR_NO_INDEX)
        return PR_OK;
    return pr_inp_add_members(reader, line, (pr_inp_range){element.number, element.number, 1, .instance = PR_NO_INDEX});
}

static bool has_enough_nodes(const pr_inp_block *block)
{
    return block->node_count - block->missing_nodes >= block->least_nodes;
}

static pr_status refuse_node_count(const pr_inp_reader *reader, const pr_cursor *line)
{
    const pr_inp_part *part = pr_inp_current_part(reader);
    return PR_CURSOR_FAIL(line, PR_BAD_INPUT, "element %" PRId64 " does not have the %d nodes of its type",
                          part->elements.items[part->elements.count - 1].number, reader->block.node_count);
}

/* An element's nodes go on until there are enough, since not every writer ends a broken line with a comma. */
pr_status pr_inp_read_element(pr_inp_reader *reader, pr_cursor *line)
{
    pr_inp_part *part = pr_inp_current_part(reader);
    pr_inp_block *block = &reader->block;
    const bool starts = block->missing_nodes == 0;
    const pr_cursor whole = *line;
    bool overfull = false;
    /* After spare nodes and a comma, a line of another length holds yet more of them, and is no new element. */
    if (block->overfull_entries > 0 && pr_cursor_count_words(whole) != block->overfull_entries)
        return refuse_node_count(reader, line);
    if (starts)
        PR_TRY(start_element(reader, line));
    while (pr_cursor_more(line)) {
        int64_t node;
        PR_TRY(pr_inp_read_number(line, &node));
        if (block->missing_nodes > 0)
            part->node_numbers.items[part->node_numbers.count - (size_t)block->missing_nodes--] = node;
        else
            overfull |= node != 0;
    }
    /* CalculiX lets a second-order mesh be run as a first-order one by changing only its type. */
    if (overfull && !(starts && reader->deck.builder->types.items[block->type].element.degree == 1))
        return refuse_node_count(reader, line);
    block->overfull_entries = overfull && line->end[-1] == ',' ? pr_cursor_count_words(whole) : 0;
    reader->deck.builder->overfull_cells += overfull;
    if (has_enough_nodes(block) && line->end[-1] != ',')
        block->missing_nodes = 0;
    return PR_OK;
}

pr_status pr_inp_end_block(pr_inp_reader *reader, const pr_cursor *place)
{
    const pr_inp_part *part = pr_inp_current_part(reader);
    const pr_inp_block ended = reader->block;
    reader->block = (pr_inp_block){.set = PR_NO_INDEX, .instance = PR_NO_INDEX};
    if (has_enough_nodes(&ended) || ended.missing_nodes == 0)
        return PR_OK;
    return PR_CURSOR_FAIL(place, PR_BAD_INPUT, "element %" PRId64 " ends before it has the %d nodes of its type",
                          part->elements.items[part->elements.count - 1].number, ended.least_nodes);
}

/* Reads a line of up to `length` numbers, which follow those of the block's earlier lines. */
static pr_status read_row(pr_inp_block *block, pr_cursor *line, size_t length, size_t *count)
{
    *count = 0;
    if (length == 0)
        return PR_CURSOR_EXPECTED(line, "a keyword");
    PR_TRY(pr_inp_read_reals(line, &block->numbers[block->number_count], length, count));
    block->number_count += length;
    return PR_OK;
}

static pr_vec3 point_at(const pr_inp_block *block, size_t first)
{
    return pr_vec(block->numbers[first], block->numbers[first + 1], block->numbers[first + 2]);
}

static bool has_direction(pr_vec3 v)
{
    return pr_max_norm(v) > 1e-100 && pr_max_norm(v) < 1e100;
}

/* A translation, then a turn by an angle about the axis from one point to another. */
pr_status pr_inp_read_placement(pr_inp_reader *reader, pr_cursor *line)
{
    pr_inp_block *block = &reader->block;
    size_t count;
    PR_TRY(read_row(block, line, block->number_count == 0 ? 3 : 10 - block->number_count, &count));
    pr_transform *placement = &reader->deck.instances.items[reader->deck.instances.count - 1].placement;
    placement->translation = point_at(block, 0);
    const pr_vec3 pivot = point_at(block, 3), axis = pr_sub(point_at(block, 6), pivot);
    if (block->numbers[9] == 0)
        return PR_OK;
    if (!has_direction(axis))
        return PR_CURSOR_FAIL(line, PR_BAD_INPUT, "the two points of the instance's axis give no direction");
    *placement = pr_transform_rotation(axis, block->numbers[9]);
    placement->translation = pr_add(pivot, pr_transform_vector(placement, pr_sub(point_at(block, 0), pivot)));
    return PR_OK;
}

/* An origin and a point on the x axis, then a point on the positive y side. Without that last, z stays as it is. */
pr_status pr_inp_read_system(pr_inp_reader *reader, pr_cursor *line)
{
    pr_inp_block *block = &reader->block;
    const bool first = block->number_count == 0;
    size_t count;
    PR_TRY(read_row(block, line, first ? 6 : 9 - block->number_count, &count));
    const pr_vec3 origin = point_at(block, 0);
    pr_vec3 x = first && count <= 3 ? pr_vec(1, 0, 0) : pr_sub(point_at(block, 3), origin);
    pr_vec3 z = first ? pr_vec(0, 0, 1) : pr_cross(x, pr_sub(point_at(block, 6), origin));
    x.z = first ? 0 : x.z;
    if (first && !has_direction(x)) /* a second line may yet make sense of it */
        x = pr_vec(1, 0, 0);
    if (!has_direction(x) || !has_direction(z))
        return PR_CURSOR_FAIL(line, PR_BAD_INPUT, "the three points of the coordinate system are in line");
    x = pr_normalize(x);
    z = pr_normalize(z);
    const pr_vec3 y = pr_cross(z, x);
    reader->system = (pr_transform){{{x.x, y.x, z.x}, {x.y, y.y, z.y}, {x.z, y.z, z.z}}, origin};
    return PR_OK;
}
