/* The keywords that give sections. */
#include "scene/formats/abaqus/reader.h"
#include "scene/io/number.h"

/* `*section` is NULL if the keyword names no set. */
static pr_status add_section(pr_inp_reader *reader, const pr_cursor *parameters, pr_inp_line_reader *read,
                             pr_inp_section **section)
{
    pr_inp_part *part = pr_inp_current_part(reader);
    pr_span set;
    *section = NULL;
    if (!pr_inp_find_parameter(*parameters, "Elset", &set))
        return PR_OK;
    PR_TRY(pr_builder_spend(reader->deck.builder, 1, sizeof **section));
    PR_TRY(pr_strings_add(&part->section_sets, set, parameters->error));
    const pr_inp_section added = {part->section_sets.items[part->section_sets.count - 1], .direction = {0, 0, -1}};
    if (!PR_PUSH(&part->sections, added))
        return PR_FAIL_MEMORY(parameters->error);
    *section = &part->sections.items[part->sections.count - 1];
    reader->block.read = read;
    reader->block.spoil = pr_inp_spoil_section;
    return PR_OK;
}

static double read_offset(const pr_cursor *parameters, const char *name, pr_inp_section *section)
{
    pr_span value;
    double offset = 0;
    if (!pr_inp_find_parameter(*parameters, name, &value))
        return 0;
    if (pr_span_is_among(value, "SPOS SNEG"))
        return pr_span_is(value, "SPOS") ? 0.5 : -0.5;
    if (pr_parse_double(value.text, &offset) == value.text + value.length && isfinite(offset))
        return offset;
    section->lacks = "its offset, which is no number";
    return 0;
}

pr_status pr_inp_start_beam_section(pr_inp_reader *reader, const pr_cursor *parameters)
{
    pr_inp_section *section;
    pr_span shape;
    PR_TRY(add_section(reader, parameters, pr_inp_read_beam_section, &section));
    if (!section)
        return PR_OK;
    if (!pr_inp_find_parameter(*parameters, "SECtion", &shape) || shape.length == 0)
        shape = pr_span_of("GENERAL");
    for (size_t i = 0, length = 0; i < shape.length && length + 1 < sizeof section->shape; i++)
        if (!pr_is_space(shape.text[i]))
            section->shape[length++] = shape.text[i];
    section->offset = (pr_uv){read_offset(parameters, "OFFSET1", section), read_offset(parameters, "OFFSET2", section)};
    if (pr_inp_find_parameter(*parameters, "NODalthickness", &shape) ||
        pr_inp_find_parameter(*parameters, "TAPer", &shape))
        section->lacks = "its change in size";
    return PR_OK;
}

pr_status pr_inp_start_section_offset(pr_inp_reader *reader, const pr_cursor *parameters)
{
    const pr_inp_part *part = pr_inp_current_part(reader);
    (void)parameters;
    if (part->sections.count > 0)
        part->sections.items[part->sections.count - 1].lacks = "its *BEAM SECTION OFFSET";
    return PR_OK;
}

pr_status pr_inp_start_solid_section(pr_inp_reader *reader, const pr_cursor *parameters)
{
    pr_inp_section *section;
    PR_TRY(add_section(reader, parameters, pr_inp_read_first_size, &section));
    if (section)
        strcpy(section->shape, "TRUSS");
    return PR_OK;
}

pr_status pr_inp_start_shell_section(pr_inp_reader *reader, const pr_cursor *parameters)
{
    pr_inp_section *section;
    pr_span value;
    PR_TRY(add_section(reader, parameters, pr_inp_read_first_size, &section));
    if (!section)
        return PR_OK;
    section->is_composite = pr_inp_find_parameter(*parameters, "COMposite", &value);
    section->offset.u = read_offset(parameters, "Offset", section);
    if (pr_inp_find_parameter(*parameters, "NODalthickness", &value) ||
        pr_inp_find_parameter(*parameters, "SHELLthickness", &value))
        section->lacks = "its change in thickness";
    if (!section->is_composite && !pr_inp_find_parameter(*parameters, "Material", &value))
        return pr_inp_spoil_section(reader, "it gives a stiffness, and no thickness");
    return PR_OK;
}

pr_status pr_inp_start_normals(pr_inp_reader *reader, const pr_cursor *parameters)
{
    pr_span type;
    if (!pr_inp_find_parameter(*parameters, "Type", &type) || pr_inp_spells(type, "Element")) {
        reader->block.read = pr_inp_read_normal;
        reader->block.spoil = pr_inp_spoil_normals;
    }
    return PR_OK;
}
