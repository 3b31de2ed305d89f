/* Abaqus and CalculiX input decks: their keywords and included files. */
#include "lib/base/transform.h"
#include "lib/os/file.h"
#include "scene/formats/abaqus/reader.h"
#include "scene/io/path.h"
#include "scene/io/text.h"

#include <stdlib.h>
#include <string.h>

enum { DEEPEST_INCLUDE = 32, MOST_INCLUDES = 10000 };

static pr_status read_text(pr_inp_reader *reader, uint32_t file, pr_bytes *bytes);

static pr_status require_parameter(const pr_cursor *parameters, const char *name, pr_span *value)
{
    if (pr_inp_find_parameter(*parameters, name, value) && pr_span_unquote(*value).length > 0)
        return PR_OK;
    char lower[16] = "";
    for (size_t i = 0; name[i]; i++)
        lower[i] = pr_to_lower(name[i]);
    return PR_CURSOR_FAIL(parameters, PR_BAD_INPUT, "this keyword needs '%s='", lower);
}

/* Looks beside the including file, then beside the deck, which is where solvers look. NULL if memory ran out. */
static char *find_include(const pr_inp_reader *reader, pr_span name)
{
    char *path = pr_path_named_in(pr_inp_file_name(&reader->deck, reader->open_file->file), name);
    if (path && reader->deck.builder->opens_files && pr_file_status_of(path).kind == PR_NO_FILE) {
        free(path);
        path = pr_path_named_in(reader->deck.builder->name, name);
    }
    return path;
}

static pr_status open_include(pr_inp_reader *reader, const char *path, pr_bytes *bytes, uint32_t *file)
{
    pr_dataset_builder *builder = reader->deck.builder;
    if (reader->open_file->depth == DEEPEST_INCLUDE || reader->includes++ == MOST_INCLUDES)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "past the limit of %d includes, or of %d within each other",
                       MOST_INCLUDES, DEEPEST_INCLUDE);
    PR_TRY(pr_builder_read_file(builder, path, bytes, file));
    for (const pr_inp_open_file *open_file = reader->open_file; open_file; open_file = open_file->includer)
        if (open_file->file == *file)
            return PR_FAIL(builder->error, PR_BAD_INPUT, "an include cycle: %s includes itself", path);
    return PR_OK;
}

static pr_status include(pr_inp_reader *reader, const pr_cursor *parameters)
{
    pr_span name;
    PR_TRY(require_parameter(parameters, "INPut", &name));
    char *path = find_include(reader, pr_span_unquote(name));
    if (!path)
        return PR_FAIL_MEMORY(parameters->error);
    pr_bytes bytes = {0};
    uint32_t file;
    pr_status status = pr_cursor_locate(parameters, open_include(reader, path, &bytes, &file));
    if (status == PR_OK)
        status = read_text(reader, file, &bytes);
    free(bytes.data);
    free(path);
    return status;
}

/* The data lines of a keyword that has INPUT=. Those of a set or a section may be missing. */
static pr_status include_data(pr_inp_reader *reader, const pr_cursor *parameters, pr_span name)
{
    if (!reader->block.spoil)
        return include(reader, parameters);
    char *path = find_include(reader, pr_span_unquote(name));
    if (!path)
        return PR_FAIL_MEMORY(parameters->error);
    const bool is_there = reader->deck.builder->opens_files && pr_file_status_of(path).kind == PR_REGULAR_FILE;
    free(path);
    return is_there ? include(reader, parameters) : reader->block.spoil(reader, "the file of its INPUT is missing");
}

static pr_status open_set(pr_inp_reader *reader, pr_inp_set_kind kind, pr_span name)
{
    reader->block.set_kind = kind;
    return pr_inp_set_of(&reader->deck, &pr_inp_current_part(reader)->sets[kind], name, &reader->block.set);
}

static pr_status start_nodes(pr_inp_reader *reader, const pr_cursor *parameters)
{
    pr_span system, set;
    if (pr_inp_find_parameter(*parameters, "Nset", &set) && set.length > 0)
        PR_TRY(open_set(reader, PR_INP_NODES, set));
    reader->block.read = pr_inp_read_node;
    if (!pr_inp_find_parameter(*parameters, "System", &system) || pr_inp_spells(system, "Rectangular"))
        return PR_OK;
    reader->block.coordinates = pr_inp_spells(system, "Cylindrical") ? PR_INP_CYLINDRICAL : PR_INP_SPHERICAL;
    if (pr_inp_spells(system, "Cylindrical") || pr_inp_spells(system, "Spherical"))
        return PR_OK;
    return PR_CURSOR_FAIL(parameters, PR_BAD_INPUT, "SYSTEM is '%.*s', not R, C or S", PR_QUOTE(system));
}

static pr_status start_elements(pr_inp_reader *reader, const pr_cursor *parameters)
{
    pr_inp_block *block = &reader->block;
    pr_span type, set;
    pr_element element;
    PR_TRY(require_parameter(parameters, "Type", &type));
    type = pr_span_unquote(type);
    if (!pr_inp_element_type(type, &element, &block->least_nodes))
        return PR_CURSOR_FAIL(parameters, PR_UNSUPPORTED, "the element type %.*s is not supported", PR_QUOTE(type));
    if (pr_inp_find_parameter(*parameters, "Elset", &set) && set.length > 0)
        PR_TRY(open_set(reader, PR_INP_ELEMENTS, set));
    if (element.shape == PR_SHAPE_UNDRAWN) {
        block->read = pr_inp_read_line;
        block->node_count = pr_inp_beam_node_count(type);
        block->may_be_mark =
            pr_span_starts(type, "T2D") || pr_span_starts(type, "T3D") || pr_span_is_among(type, "B31H B33H");
        return PR_OK;
    }
    block->read = pr_inp_read_element;
    block->node_count = element.node_count;
    block->may_be_solid = pr_span_is(type, "F3D4");
    block->is_shell = pr_inp_is_shell_type(type);
    return pr_builder_type(reader->deck.builder, &element, &block->type);
}

static pr_status start_set(pr_inp_reader *reader, const pr_cursor *parameters, pr_inp_set_kind kind, pr_span name)
{
    pr_inp_block *block = &reader->block;
    PR_TRY(open_set(reader, kind, name));
    pr_inp_current_part(reader)->sets[kind].items.items[block->set].internal =
        pr_inp_find_parameter(*parameters, "INTernal", &name);
    block->read = pr_inp_find_parameter(*parameters, "Generate", &name) ? pr_inp_read_range : pr_inp_read_members;
    block->spoil = kind == PR_INP_ELEMENTS ? NULL : pr_inp_spoil_set;
    if (!pr_inp_find_parameter(*parameters, "INStance", &name))
        return PR_OK;
    block->instance = pr_inp_find_name(&reader->deck.instance_names, name);
    if (block->instance != PR_NO_INDEX)
        return PR_OK;
    if (block->spoil)
        return block->spoil(reader, "its instance is not defined");
    return PR_CURSOR_FAIL(parameters, PR_BAD_INPUT, "no instance is called '%.*s'", PR_QUOTE(name));
}

static pr_status start_element_set(pr_inp_reader *reader, const pr_cursor *parameters)
{
    pr_span name;
    PR_TRY(require_parameter(parameters, "Elset", &name));
    return start_set(reader, parameters, PR_INP_ELEMENTS, name);
}

static pr_status start_node_set(pr_inp_reader *reader, const pr_cursor *parameters)
{
    pr_span name;
    if (!pr_inp_find_parameter(*parameters, "Nset", &name) || name.length == 0)
        return PR_OK;
    PR_TRY(start_set(reader, parameters, PR_INP_NODES, name));
    if (pr_inp_find_parameter(*parameters, "Elset", &name))
        return pr_inp_spoil_set(reader, "*NSET with ELSET is not supported; name the element set itself");
    return PR_OK;
}

static pr_status start_surface(pr_inp_reader *reader, const pr_cursor *parameters)
{
    pr_span name, type;
    if (!pr_inp_find_parameter(*parameters, "Name", &name) || name.length == 0)
        return PR_OK;
    const bool of_elements = !pr_inp_find_parameter(*parameters, "TYpe", &type) || pr_inp_spells(type, "Element");
    PR_TRY(start_set(reader, parameters, of_elements ? PR_INP_SIDES : PR_INP_NODES, name));
    reader->block.read = pr_inp_read_surface;
    if ((!of_elements && !pr_inp_spells(type, "Node")) || pr_inp_find_parameter(*parameters, "COMbine", &name) ||
        pr_inp_find_parameter(*parameters, "CROp", &name))
        return pr_inp_spoil_set(reader, "only a *SURFACE that lists elements or nodes is supported");
    return PR_OK;
}

static pr_status leave_part(pr_inp_reader *reader, const pr_cursor *parameters)
{
    (void)parameters;
    reader->part = 0;
    reader->system = pr_transform_identity();
    return PR_OK;
}

static pr_status start_part(pr_inp_reader *reader, const pr_cursor *parameters)
{
    pr_span name;
    PR_TRY(require_parameter(parameters, "Name", &name));
    reader->system = pr_transform_identity();
    return pr_inp_add_part(&reader->deck, name, &reader->part);
}

/* An instance of a part that has no mesh holds its own. */
static pr_status start_instance(pr_inp_reader *reader, const pr_cursor *parameters)
{
    pr_inp_deck *deck = &reader->deck;
    pr_span name, part_name;
    PR_TRY(require_parameter(parameters, "Name", &name));
    PR_TRY(require_parameter(parameters, "Part", &part_name));
    reader->part = pr_inp_find_name(&deck->part_names, part_name);
    if (reader->part == PR_NO_INDEX)
        return PR_CURSOR_FAIL(parameters, PR_BAD_INPUT, "no part is called '%.*s'", PR_QUOTE(part_name));
    if (pr_inp_current_part(reader)->nodes.count == 0)
        PR_TRY(pr_inp_add_part(deck, pr_span_of(""), &reader->part));
    reader->system = pr_transform_identity();
    reader->block.read = pr_inp_read_placement;
    return pr_inp_add_instance(deck, name, reader->part);
}

static pr_status start_system(pr_inp_reader *reader, const pr_cursor *parameters)
{
    (void)parameters;
    reader->system = pr_transform_identity();
    reader->block.read = pr_inp_read_system;
    return PR_OK;
}

static pr_status read_keyword(pr_inp_reader *reader, pr_cursor *line)
{
    /* Those with no function make or move nodes and elements, so to pass over them would give the wrong shape. */
    static const struct {
        const char *name;
        pr_inp_keyword_reader *start;
    } keywords[] = {{"*NODe", start_nodes},
                    {"*ELEment", start_elements},
                    {"*ELSet", start_element_set},
                    {"*NSet", start_node_set},
                    {"*SURFace", start_surface},
                    {"*PART", start_part},
                    {"*ENDPart", leave_part},
                    {"*INStance", start_instance},
                    {"*ENDInstance", leave_part},
                    {"*SYStem", start_system},
                    {"*BEAMSection", pr_inp_start_beam_section},
                    {"*BEAMGeneralsection", pr_inp_start_beam_section},
                    {"*FRAMESection", pr_inp_start_beam_section},
                    {"*BEAMSECTIONOffset", pr_inp_start_section_offset},
                    {"*SOLIDSection", pr_inp_start_solid_section},
                    {"*SHELLSection", pr_inp_start_shell_section},
                    {"*SHELLGeneralsection", pr_inp_start_shell_section},
                    {"*MEMBRANESection", pr_inp_start_shell_section},
                    {"*NORmal", pr_inp_start_normals},
                    {"*NGen", NULL},
                    {"*NFill", NULL},
                    {"*NCopy", NULL},
                    {"*NMap", NULL},
                    {"*ELGen", NULL},
                    {"*ELCopy", NULL},
                    {"*IMPOrt", NULL}};
    pr_span name, input;
    pr_inp_field(line, &name);
    if (pr_inp_spells(name, "*INCLude"))
        return include(reader, line);
    PR_TRY(pr_inp_end_block(reader, line));
    for (size_t i = 0; i < PR_COUNT_OF(keywords); i++) {
        if (!pr_inp_spells(name, keywords[i].name))
            continue;
        if (!keywords[i].start)
            return PR_CURSOR_FAIL(line, PR_UNSUPPORTED,
                                  "%.*s is not supported; nodes and elements must be listed in full", PR_QUOTE(name));
        PR_TRY(keywords[i].start(reader, line));
        return pr_inp_find_parameter(*line, "INPut", &input) ? include_data(reader, line, input) : PR_OK;
    }
    if (!pr_inp_find_parameter(*line, "INPut", &input))
        return PR_OK;
    char *path = find_include(reader, pr_span_unquote(input));
    return pr_cursor_locate(line, pr_builder_note_unread_file(reader->deck.builder, path));
}

/* A keyword's line that ends with a comma may go on, but many end so and are followed by data. */
static void join_parameters(pr_cursor *cursor, pr_cursor *line, uint32_t *line_number)
{
    pr_cursor ahead = *cursor, next;
    for (uint32_t lines = *line_number; line->end[-1] == ',' && pr_cursor_line(&ahead, &next);) {
        pr_span value;
        pr_cursor_trim(&next);
        lines++;
        if (next.at == next.end)
            continue;
        if (*next.at == '*' ||
            !(memchr(next.at, '=', (size_t)(next.end - next.at)) || pr_inp_find_parameter(next, "GENerate", &value) ||
              pr_inp_find_parameter(next, "INTernal", &value)))
            return;
        line->end = next.end;
        *cursor = ahead;
        *line_number = lines;
    }
}

static pr_status read_lines(pr_inp_reader *reader, pr_cursor *cursor, uint32_t *line_number)
{
    for (pr_cursor line; pr_cursor_line(cursor, &line); ++*line_number) {
        pr_cursor_trim(&line);
        pr_cursor content = line;
        if (!pr_cursor_more(&content) || (line.at[0] == '*' && line.at[1] == '*'))
            continue;
        if (line.at[0] == '*') {
            join_parameters(cursor, &line, line_number);
            PR_TRY(read_keyword(reader, &line));
        } else if (reader->block.read) {
            pr_inp_close_up_numbers(&line);
            PR_TRY(reader->block.spoil ? pr_inp_read_optional(reader, &line) : reader->block.read(reader, &line));
        }
    }
    if (reader->open_file->includer)
        return PR_OK;
    if (reader->part != 0)
        return PR_CURSOR_FAIL(cursor, PR_BAD_INPUT, "the file ends before *END PART or *END INSTANCE");
    return pr_inp_end_block(reader, cursor);
}

static pr_status read_text(pr_inp_reader *reader, uint32_t file, pr_bytes *bytes)
{
    pr_error *error = reader->deck.builder->error;
    const pr_inp_open_file *includer = reader->open_file;
    pr_inp_open_file open_file = {includer, includer ? includer->depth + 1 : 0, file, 1};
    const char *name = pr_inp_file_name(&reader->deck, file);
    PR_TRY(pr_text_decode(bytes, name, error));
    pr_cursor cursor = pr_cursor_start(bytes, name, error);
    cursor.commas = true;
    reader->open_file = &open_file;
    const pr_status status = read_lines(reader, &cursor, &open_file.line);
    reader->open_file = includer;
    return status;
}

pr_status pr_inp_read_deck(pr_dataset_builder *builder, bool is_of_calculix, pr_inp_labels *labels)
{
    if (!memchr(builder->bytes.data, '*', builder->bytes.size))
        return PR_FAIL(builder->error, PR_UNSUPPORTED,
                       "%s: has no keyword such as *NODE; only the .inp of Abaqus and CalculiX is supported",
                       builder->name);
    pr_inp_reader reader = {.deck = {builder, .is_of_calculix = is_of_calculix}, .system = pr_transform_identity()};
    pr_status status = pr_inp_add_part(&reader.deck, pr_span_of(""), &reader.part);
    if (status == PR_OK)
        status = read_text(&reader, 0, &builder->bytes);
    if (status == PR_OK)
        status = pr_inp_assemble(&reader.deck);
    for (uint32_t i = 0; labels && i < reader.deck.instances.count && status == PR_OK; i++) {
        const pr_inp_part *part = pr_inp_part_of(&reader.deck, i);
        if (!PR_APPEND(labels, part->node_labels.items, part->node_labels.count))
            status = PR_FAIL_MEMORY(builder->error);
    }
    pr_inp_deck_free(&reader.deck);
    return status;
}

static pr_status read_deck(pr_dataset_builder *builder)
{
    return pr_inp_read_deck(builder, false, NULL);
}

const pr_format pr_abaqus_format = {"Abaqus", .open = read_deck};
