/* The sections of a deck's beams, trusses and shells. A model is of use without them, so their faults are warnings. */
#include "lib/base/transform.h"
#include "scene/dataset/builder/lines.h"
#include "scene/formats/abaqus/reader.h"

static pr_inp_section *current_section(const pr_inp_reader *reader)
{
    const pr_inp_part *part = pr_inp_current_part(reader);
    return &part->sections.items[part->sections.count - 1];
}

pr_status pr_inp_spoil_section(pr_inp_reader *reader, const char *fault)
{
    reader->block.read = NULL;
    char **kept = &current_section(reader)->fault;
    return *kept || (*kept = strdup(fault)) ? PR_OK : PR_FAIL_MEMORY(reader->deck.builder->error);
}

/* The sizes, and then the first direction. */
pr_status pr_inp_read_beam_section(pr_inp_reader *reader, pr_cursor *line)
{
    pr_inp_section *section = current_section(reader);
    double values[10] = {0};
    size_t count = 0;
    PR_TRY(pr_inp_read_reals(line, values, PR_COUNT_OF(values), &count));
    if (reader->block.number_count++ == 0) {
        memcpy(section->sizes, values, sizeof section->sizes);
        return PR_OK;
    }
    if (pr_max_norm(pr_vec(values[0], values[1], values[2])) > 0)
        section->direction = pr_normalize(pr_vec(values[0], values[1], values[2]));
    reader->block.read = NULL;
    return PR_OK;
}

/* A thickness or an area comes first. A composite has a line for each layer. */
pr_status pr_inp_read_first_size(pr_inp_reader *reader, pr_cursor *line)
{
    pr_inp_section *section = current_section(reader);
    double size = 0;
    if (*line->at != ',')
        PR_TRY(pr_cursor_finite(line, &size));
    section->sizes[0] += size;
    reader->block.read = section->is_composite ? reader->block.read : NULL;
    return PR_OK;
}

typedef struct {
    pr_inp_deck *deck;
    const pr_inp_section *section;
    uint32_t profile;
    pr_index_map shells; /* their places, by cell */
} section_user;

static pr_status warn(const section_user *u, const char *consequence, const char *cause)
{
    const pr_span set = pr_span_unquote(pr_span_of(u->section->set));
    return pr_builder_warn_of_beams(u->deck->builder, "the section of '%.*s' %s%s", PR_QUOTE(set), consequence, cause);
}

/* Abaqus gives a circle's radius, and CalculiX the two widths of an ellipse, of which the second may be left out. */
static pr_status size_circle(const section_user *u, double *sizes)
{
    if (sizes[1] > 0)
        return PR_OK;
    sizes[1] = sizes[0] *= u->deck->is_of_calculix ? 1 : 2;
    if (u->deck->is_of_calculix || u->deck->parts.count > 1)
        return PR_OK;
    return warn(u, "has one size, which is taken as a radius, as in Abaqus; CalculiX takes it as a diameter", "");
}

/* The sizes are the area, I11, I12 and I22. A rectangle has I11 / I22 = (height / width)^2. */
static pr_status size_general(const section_user *u, double *sizes)
{
    const double area = sizes[0], aspect = sqrt(sizes[1] / sizes[3]);
    memset(sizes, 0, PR_MAX_PROFILE_SIZES * sizeof *sizes);
    sizes[0] = sqrt(area / aspect);
    sizes[1] = sqrt(area * aspect);
    return warn(u, "has no shape, and is shown as a rectangle with its area and its ratio of I11 to I22", "");
}

static pr_status size_truss(const section_user *u, double *sizes)
{
    sizes[1] = sizes[0] = 2 * sqrt(sizes[0] / PR_PI);
    return warn(u, "has no shape, and is shown as a circle of its area", "");
}

static pr_status size_rectangle(const section_user *u, double *sizes)
{
    (void)u;
    sizes[1] = sizes[1] > 0 ? sizes[1] : sizes[0];
    return PR_OK;
}

static const struct {
    const char *names;
    pr_profile_kind kind;
    pr_status (*resize)(const section_user *u, double *sizes); /* or NULL */
} shapes[] = {
    {"RECT", PR_RECTANGLE_PROFILE, size_rectangle},
    {"CIRC", PR_ELLIPSE_PROFILE, size_circle},
    {"PIPE THICKPIPE ELBOW", PR_PIPE_PROFILE, NULL},
    {"BOX", PR_BOX_PROFILE, NULL},
    {"HEX", PR_HEXAGON_PROFILE, NULL},
    {"I", PR_I_PROFILE, NULL},
    {"L", PR_L_PROFILE, NULL},
    {"TRAPEZOID", PR_TRAPEZOID_PROFILE, NULL},
    {"GENERAL NONLINEARGENERAL", PR_RECTANGLE_PROFILE, size_general},
    {"TRUSS", PR_ELLIPSE_PROFILE, size_truss},
};

/* It stays a tube unless all is well. */
static pr_status find_profile(section_user *u)
{
    const pr_inp_section *section = u->section;
    size_t i = 0;
    while (i < PR_COUNT_OF(shapes) && !pr_span_is_among(pr_span_of(section->shape), shapes[i].names))
        i++;
    u->profile = 0;
    if (i == PR_COUNT_OF(shapes))
        return warn(u, "is left out, since its shape is not supported: ", section->shape);
    if (section->fault)
        return warn(u, "is left out: ", section->fault);
    double sizes[PR_MAX_PROFILE_SIZES];
    memcpy(sizes, section->sizes, sizeof sizes);
    PR_TRY(shapes[i].resize && sizes[0] > 0 ? shapes[i].resize(u, sizes) : PR_OK);
    pr_profile profile;
    if (!pr_make_profile(shapes[i].kind, sizes, section->offset, &profile))
        return warn(u, "is left out, since its sizes make no ", section->shape);
    PR_TRY(section->lacks ? warn(u, "is shown without ", section->lacks) : PR_OK);
    return pr_builder_profile(u->deck->builder, &profile, &u->profile);
}

static pr_status give_profile(void *context, uint32_t instance, size_t place, const pr_inp_range *range)
{
    section_user *u = context;
    const pr_inp_instance *placed = &u->deck->instances.items[instance];
    pr_line *line = &u->deck->builder->lines.items[placed->first_line + place];
    (void)range;
    PR_TRY(u->profile == PR_NO_INDEX ? find_profile(u) : PR_OK);
    line->profile = u->profile;
    line->is_structural = true;
    if (pr_max_norm(line->direction) == 0)
        line->direction = pr_transform_vector(&placed->placement, u->section->direction);
    return PR_OK;
}

static pr_status give_thickness(void *context, uint32_t instance, size_t place, const pr_inp_range *range)
{
    section_user *u = context;
    pr_dataset_builder *builder = u->deck->builder;
    const pr_inp_section *section = u->section;
    const pr_thick_shell shell = {(uint32_t)(u->deck->instances.items[instance].first_cell + place), section->sizes[0],
                                  section->offset.u};
    (void)range;
    if (pr_builder_cell_type(builder, &builder->cells.items[shell.cell])->face_count > 1 ||
        pr_index_map_get(&u->shells, shell.cell) != PR_NO_INDEX)
        return PR_OK;
    const bool is_sound = !section->fault && shell.thickness > 0 && shell.thickness * (1 + fabs(shell.offset)) < 1e90;
    if (u->profile == PR_NO_INDEX && !is_sound)
        PR_TRY(warn(u, "is left out: ", section->fault ? section->fault : "it gives no thickness"));
    else if (u->profile == PR_NO_INDEX && section->lacks)
        PR_TRY(warn(u, "is shown without ", section->lacks));
    u->profile = 0;
    const bool done =
        !is_sound || (pr_index_map_put(&u->shells, shell.cell, 0) && PR_PUSH(&builder->sweeps.shells, shell));
    return done ? PR_OK : PR_FAIL_MEMORY(builder->error);
}

static pr_status apply_sections(section_user *u, uint32_t instance)
{
    const pr_dataset_builder *builder = u->deck->builder;
    const pr_inp_part *part = pr_inp_part_of(u->deck, instance);
    const pr_inp_sets *sets = &part->sets[PR_INP_ELEMENTS];
    for (size_t i = 0; i < part->sections.count; i++) {
        u->section = &part->sections.items[i];
        u->profile = PR_NO_INDEX;
        const bool of_shells = u->section->shape[0] == '\0';
        const uint32_t set = pr_inp_find_name(&sets->names, pr_span_of(u->section->set));
        if (set != PR_NO_INDEX && (of_shells ? builder->thickness : builder->lines.count > 0))
            PR_TRY(pr_inp_visit_set(u->deck, instance, &sets->items.items[set],
                                    of_shells ? PR_AMONG_ELEMENTS : PR_AMONG_LINES,
                                    of_shells ? give_thickness : give_profile, u));
    }
    return PR_OK;
}

pr_status pr_inp_apply_sections(pr_inp_deck *deck)
{
    section_user u = {.deck = deck};
    pr_status status = PR_OK;
    for (uint32_t i = 0; i < deck->instances.count && status == PR_OK; i++)
        status = apply_sections(&u, i);
    pr_index_map_free(&u.shells);
    return status;
}
