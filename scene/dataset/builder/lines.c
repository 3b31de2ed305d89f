#include "scene/dataset/builder/lines.h"

/* About what a part takes of the dataset's memory. */
enum { BYTES_PER_PART = 512 };

pr_status pr_builder_add_line(pr_dataset_builder *builder, pr_line line, const uint32_t *nodes)
{
    const size_t count = line.degree + 1u;
    if (builder->lines.count == PR_MAX_CELLS || builder->line_nodes.count + count >= PR_NO_INDEX)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "more than the limit of %d lines", PR_MAX_CELLS);
    PR_TRY(pr_builder_spend(builder, 1, sizeof line));
    line.first = (uint32_t)builder->line_nodes.count;
    bool done = PR_PUSH(&builder->lines, line);
    for (size_t i = 0; i < count && done; i++) /* in their order along it */
        done = PR_PUSH(&builder->line_nodes, (pr_line_node){nodes[i == 0 ? 0 : i == line.degree ? 1 : i + 1], 1});
    return done ? PR_OK : PR_FAIL_MEMORY(builder->error);
}

pr_status pr_builder_add_polyline(pr_dataset_builder *builder, pr_line line, const uint32_t *nodes, size_t count)
{
    line.degree = 1;
    for (size_t i = 1; i < count; i++)
        PR_TRY(pr_builder_add_line(builder, line, &nodes[i - 1]));
    return PR_OK;
}

pr_status pr_builder_weigh_line(pr_dataset_builder *builder, const double *weights)
{
    const pr_line *line = &builder->lines.items[builder->lines.count - 1];
    PR_TRY(pr_check_weights(weights, line->degree + 1, builder->error));
    for (size_t i = 0; i <= line->degree; i++)
        builder->line_nodes.items[line->first + i].weight = weights[i == 0 ? 0 : i == line->degree ? 1 : i + 1];
    return PR_OK;
}

pr_status pr_builder_name_line(pr_dataset_builder *builder, uint32_t *names, pr_span name)
{
    uint32_t place;
    PR_TRY(pr_groups_add(&builder->line_names, name, &place, builder->error));
    return pr_groups_join(&builder->line_names, names, place, &builder->dataset->allowance, builder->error);
}

static bool has_tube(pr_sweeps *sweeps)
{
    return sweeps->profiles.count > 0 || PR_PUSH(&sweeps->profiles, (pr_profile){.part_count = 1, .drawn_parts = 1});
}

pr_status pr_builder_profile(pr_dataset_builder *builder, const pr_profile *profile, uint32_t *place)
{
    pr_sweeps *sweeps = &builder->sweeps;
    const unsigned char *bytes = (const unsigned char *)profile;
    uint64_t key = 0;
    for (size_t i = 0; i < sizeof *profile; i++)
        key = 31 * key + bytes[i];
    PR_INDEX_MAP_FIND(&builder->profile_places, key, *place,
                      memcmp((const unsigned char *)&sweeps->profiles.items[*place], bytes, sizeof *profile) == 0);
    if (*place != PR_NO_INDEX)
        return PR_OK;
    if (!has_tube(sweeps))
        return PR_FAIL_MEMORY(builder->error);
    *place = (uint32_t)sweeps->profiles.count;
    const bool done =
        PR_APPEND(&sweeps->profiles, profile, 1) && pr_index_map_put(&builder->profile_places, key, *place);
    return done ? PR_OK : PR_FAIL_MEMORY(builder->error);
}

pr_status pr_builder_warn_of_beams(pr_dataset_builder *builder, const char *format, ...)
{
    enum { MOST_WARNINGS = 100 };
    pr_strings *warnings = &builder->sweeps.warnings;
    pr_error warning;
    va_list arguments;
    va_start(arguments, format);
    pr_error_set_list(&warning, PR_OK, format, arguments);
    va_end(arguments);
    if (warnings->count == MOST_WARNINGS || pr_strings_have(warnings, warning.message))
        return PR_OK;
    return pr_strings_add(warnings, pr_span_of(warning.message), builder->error);
}

typedef struct {
    pr_dataset_builder *builder;
    pr_cell_list lines; /* of the beams that have no host */
    pr_index_map beams; /* their places in that list, by a hash of their nodes and profiles */
    pr_cell_list names; /* of one line */
    size_t tubes;
} beam_maker;

static double chord_of(const pr_dataset_builder *builder, const pr_line *line)
{
    const pr_line_node *nodes = pr_builder_line_nodes(builder, line);
    return pr_distance(builder->nodes.items[nodes[0].node], builder->nodes.items[nodes[line->degree].node]);
}

/* The name that was given last stays at the head of the list, where it decides the material. */
static pr_status join_names(beam_maker *m, uint32_t names, uint32_t *groups)
{
    pr_dataset_builder *builder = m->builder;
    const pr_groups *given = &builder->line_names;
    for (m->names.count = 0; names != 0; names = given->links.items[names].next)
        if (!PR_PUSH(&m->names, given->links.items[names].group))
            return PR_FAIL_MEMORY(builder->error);
    PR_TRY(pr_builder_spend(builder, m->names.count, 1));
    for (size_t i = m->names.count; i-- > 0;)
        PR_TRY(pr_builder_join_named(builder, groups, pr_span_of(given->names.items[m->names.items[i]])));
    return PR_OK;
}

/* Gmsh 2.2 writes an element once for each of its physical groups. Such repeats are one beam. */
static pr_status find_beam(beam_maker *m, uint32_t index, uint32_t *beam)
{
    pr_dataset_builder *builder = m->builder;
    pr_sweeps *sweeps = &builder->sweeps;
    const pr_line *line = &builder->lines.items[index];
    uint64_t key = line->profile;
    for (size_t i = 0; i <= line->degree; i++)
        key = pr_mix_bits(key + 1) + pr_builder_line_nodes(builder, line)[i].node;
    uint32_t place = pr_index_map_get(&m->beams, key);
    if (place >= m->lines.count) {
        place = (uint32_t)m->lines.count;
        if (!PR_PUSH(&sweeps->beams, (pr_beam){line->profile, 0, PR_NO_INDEX, line->direction}) ||
            !PR_PUSH(&m->lines, index) || !pr_index_map_put(&m->beams, key, place))
            return PR_FAIL_MEMORY(builder->error);
        m->tubes += line->profile == 0;
    }
    *beam = (uint32_t)(sweeps->beams.count - m->lines.count) + place;
    uint32_t *groups = &builder->lines.items[m->lines.items[place]].groups;
    PR_TRY(pr_groups_join_all(&builder->dataset->groups, groups, line->groups, &builder->dataset->allowance,
                              builder->error));
    return join_names(m, line->names, groups);
}

static pr_status list_beams(beam_maker *m)
{
    pr_dataset_builder *builder = m->builder;
    pr_sweeps *sweeps = &builder->sweeps;
    size_t next_row = 0;
    for (size_t i = 0; i < builder->cells.count; i++)
        next_row = builder->cells.items[i].row >= next_row ? builder->cells.items[i].row + 1u : next_row;
    sweeps->first_group = builder->dataset->groups.names.count;
    sweeps->first_row = SIZE_MAX;
    for (uint32_t i = 0; i < builder->lines.count; i++) {
        pr_line *line = &builder->lines.items[i];
        const pr_line_node *nodes = pr_builder_line_nodes(builder, line);
        uint32_t beam = PR_NO_INDEX;
        if (line->row == PR_NO_INDEX) {
            sweeps->first_row = next_row;
            line->row = (uint32_t)(next_row + i);
        }
        if (!line->is_mark && nodes[0].node != nodes[line->degree].node) {
            builder->undrawn_lines += chord_of(builder, line) == 0;
            PR_TRY(chord_of(builder, line) > 0 ? find_beam(m, i, &beam) : PR_OK);
        }
        if (!PR_PUSH(&sweeps->beam_of_line, beam))
            return PR_FAIL_MEMORY(builder->error);
    }
    sweeps->line_beams = m->lines.count;
    return PR_OK;
}

/* Slender beside both the model and its members, which run from one joint or free end to the next. 0 if memory ran
 * out. */
static double choose_radius(const beam_maker *m)
{
    const pr_dataset_builder *builder = m->builder;
    uint8_t *uses = pr_allocate_zeroed(builder->nodes.count, 1);
    if (!uses)
        return 0;
    double length = 0, members = 0;
    for (size_t i = 0; i < 2 * m->lines.count; i++) {
        const pr_line *line = &builder->lines.items[m->lines.items[i / 2]];
        uint8_t *count = &uses[pr_builder_line_nodes(builder, line)[i % 2 * line->degree].node];
        *count = (uint8_t)(*count + (*count < UINT8_MAX));
        length += chord_of(builder, line) / 2;
    }
    pr_box box = pr_box_empty();
    for (size_t i = 0; i < builder->nodes.count; i++) {
        members += uses[i] == 2 ? 0 : uses[i] / 2.0;
        box = pr_box_include(box, builder->nodes.items[i]);
    }
    free(uses);
    const double radius = pr_min(0.006 * pr_box_diagonal(box), 0.06 * length / pr_max(members, 1));
    const double unit = pow(10, floor(log10(radius)) - 1); /* two digits, so that the warning gives it exactly */
    return unit > 1e-300 ? round(radius / unit) * unit : 1e-300;
}

static pr_status make_tube(const beam_maker *m)
{
    pr_dataset_builder *builder = m->builder;
    const double given = builder->beam_radius, radius = given > 0 ? given : choose_radius(m);
    if (radius == 0)
        return PR_FAIL_MEMORY(builder->error);
    const double sizes[PR_MAX_PROFILE_SIZES] = {2 * pr_clamp(radius, 1e-150, 1e89), 2 * pr_clamp(radius, 1e-150, 1e89)};
    pr_make_profile(PR_ELLIPSE_PROFILE, sizes, (pr_uv){0, 0}, builder->sweeps.profiles.items);
    if (given > 0)
        return PR_OK;
    return pr_builder_warn_of_beams(builder,
                                    "%zu line %s of radius %g for want of a section; --beam-radius sets another",
                                    m->tubes, m->tubes == 1 ? "element is a tube" : "elements are tubes", radius);
}

static pr_status warn_of_lines(const beam_maker *m)
{
    pr_dataset_builder *builder = m->builder;
    const size_t count = builder->undrawn_lines;
    if (builder->beam_radius > 0 && m->tubes == 0)
        PR_TRY(PR_BUILDER_WARN(builder, "--beam-radius has no effect, since no line element lacks a section"));
    if (builder->thickness && builder->sweeps.shells.count == 0)
        PR_TRY(PR_BUILDER_WARN(builder, "--thickness has no effect, since no shell has a section in a deck"));
    if (count == 0)
        return PR_OK;
    return PR_BUILDER_WARN(builder, "%zu %s not drawn: a line needs 2 to 16 nodes, with its ends apart", count,
                           count == 1 ? "line element is" : "line elements are");
}

static pr_status make_sweeps(beam_maker *m)
{
    pr_dataset_builder *builder = m->builder;
    pr_sweeps *sweeps = &builder->sweeps;
    PR_TRY(pr_builder_find_marks(builder));
    PR_TRY(list_beams(m));
    PR_TRY(warn_of_lines(m));
    if (!has_tube(sweeps))
        return PR_FAIL_MEMORY(builder->error);
    PR_TRY(m->tubes > 0 ? make_tube(m) : PR_OK);
    size_t parts = sweeps->shells.count;
    for (size_t i = 0; i < sweeps->beams.count; i++)
        parts += (size_t)pr_beam_part_count(sweeps, &sweeps->beams.items[i]);
    pr_error refusal;
    if (pr_afford(builder->allowance, parts, BYTES_PER_PART, &refusal) == PR_OK)
        return pr_builder_add_parts(builder, m->lines.items);
    if (builder->cells.count == 0)
        return PR_FAIL(builder->error, refusal.status, "%s", refusal.message);
    pr_sweeps_free(sweeps);
    return PR_BUILDER_WARN(builder, "beams and the thickness of shells are left out: %s", refusal.message);
}

pr_status pr_builder_finish_sweeps(pr_dataset_builder *builder)
{
    beam_maker m = {.builder = builder};
    const bool has_any = builder->lines.count + builder->sweeps.beams.count + builder->sweeps.shells.count > 0;
    pr_status status = has_any ? make_sweeps(&m) : warn_of_lines(&m);
    for (size_t i = 0; i < builder->sweeps.warnings.count && builder->thickness && !has_any && status == PR_OK; i++)
        status = PR_BUILDER_WARN(builder, "%s", builder->sweeps.warnings.items[i]); /* they say why it has no effect */
    builder->sweeps.is_always_shown = builder->thickness;
    free(m.lines.items);
    free(m.names.items);
    pr_index_map_free(&m.beams);
    return status;
}
