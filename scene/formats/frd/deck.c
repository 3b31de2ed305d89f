/* The sections of beams and shells, which only the job's deck has. CalculiX writes job.frd beside job.inp, and keeps
 * the elements' numbers. */
#include "lib/os/file.h"
#include "scene/dataset/builder/lines.h"
#include "scene/formats/abaqus/abaqus.h"
#include "scene/formats/frd/frd.h"
#include "scene/io/path.h"

typedef struct {
    pr_dataset_builder *results;
    pr_dataset_builder deck;
    pr_index_map lines, shells; /* the deck's, by their numbers */
    pr_index_map profiles;      /* the results' place for each of the deck's */
    size_t taken, misfits;
} deck_match;

bool pr_frd_is_expanded_beam(const size_t numbers[20])
{
    static const int first_section[] = {0, 3, 7, 4, 11, 15, 19, 12};
    bool is = true;
    for (size_t i = 0; i < PR_COUNT_OF(first_section); i++)
        is &= numbers[first_section[i]] == numbers[0] + i;
    return is;
}

static bool is_near(const deck_match *m, pr_vec3 a, pr_vec3 b, double tolerance)
{
    return pr_distance(a, b) <= tolerance + 4 * m->results->dataset->precision * pr_max_norm(a);
}

static pr_vec3 line_end(const pr_dataset_builder *builder, const pr_line *line, int end)
{
    return builder->nodes.items[pr_builder_line_nodes(builder, line)[end * line->degree].node];
}

/* The deck's line of that number, if it has a profile; or NULL. */
static const pr_line *find_line(const deck_match *m, int64_t number)
{
    const uint32_t place = pr_index_map_get(&m->lines, (uint64_t)number);
    return place == PR_NO_INDEX ? NULL : &m->deck.lines.items[place];
}

/* The deck may have been changed since it was run. */
static bool fits(deck_match *m, const pr_line *given, const pr_vec3 ends[2], double tolerance)
{
    const pr_vec3 start = line_end(&m->deck, given, 0), end = line_end(&m->deck, given, 1);
    tolerance += 1e-3 * pr_distance(start, end);
    const bool same = is_near(m, start, ends[0], tolerance) && is_near(m, end, ends[1], tolerance);
    ++*(same ? &m->taken : &m->misfits);
    return same;
}

static pr_status take_profile(deck_match *m, uint32_t given, uint32_t *profile)
{
    if ((*profile = pr_index_map_get(&m->profiles, given)) != PR_NO_INDEX)
        return PR_OK;
    PR_TRY(pr_builder_profile(m->results, &m->deck.sweeps.profiles.items[given], profile));
    return pr_index_map_put(&m->profiles, given, *profile) ? PR_OK : PR_FAIL_MEMORY(m->results->error);
}

static pr_status match_line(deck_match *m, pr_line *line)
{
    const pr_line *given = find_line(m, line->number);
    if (!given || !fits(m, given, (pr_vec3[]){line_end(m->results, line, 0), line_end(m->results, line, 1)}, 0))
        return PR_OK;
    line->direction = given->direction;
    return take_profile(m, given->profile, &line->profile);
}

/* The corners of an ellipse's bar lie on it. */
static bool has_size(const deck_match *m, const pr_profile *profile, const uint32_t *nodes)
{
    const pr_vec3 *at = m->results->nodes.items, corner = at[nodes[0]];
    const double share = profile->kind == PR_ELLIPSE_PROFILE ? sqrt(0.5) : 1;
    const double misfit = fabs(pr_distance(corner, at[nodes[4]]) - share * profile->size.u) +
                          fabs(pr_distance(corner, at[nodes[3]]) - share * profile->size.v);
    return misfit <=
           0.01 * (profile->size.u + profile->size.v) + 8 * m->results->dataset->precision * pr_max_norm(corner);
}

/* A pipe or a box is written as the solid bar round it, and an ellipse as four parabolas. */
static pr_status match_bar(deck_match *m, uint32_t index)
{
    pr_dataset_builder *results = m->results;
    const pr_cell *cell = &results->cells.items[index];
    const pr_line *given = find_line(m, cell->number);
    const pr_profile *profile = given ? &m->deck.sweeps.profiles.items[given->profile] : NULL;
    if (!profile ||
        (profile->kind != PR_PIPE_PROFILE && profile->kind != PR_BOX_PROFILE && profile->kind != PR_ELLIPSE_PROFILE))
        return PR_OK;
    const uint32_t *nodes = pr_builder_cell_nodes(results, cell);
    const pr_vec3 *at = results->nodes.items;
    const pr_vec3 ends[2] = {pr_midpoint(at[nodes[0]], at[nodes[7]]), pr_midpoint(at[nodes[1]], at[nodes[6]])};
    pr_beam beam = {.host = index};
    if (!has_size(m, profile, nodes)) {
        m->misfits++;
        return PR_OK;
    }
    if (!fits(m, given, ends, 1.01 * hypot(profile->centre.u, profile->centre.v)))
        return PR_OK;
    PR_TRY(take_profile(m, given->profile, &beam.profile));
    return PR_PUSH(&results->sweeps.beams, beam) ? PR_OK : PR_FAIL_MEMORY(results->error);
}

static pr_status match_shell(deck_match *m, uint32_t index)
{
    pr_dataset_builder *results = m->results;
    const pr_cell *cell = &results->cells.items[index];
    const uint32_t place = pr_index_map_get(&m->shells, (uint64_t)cell->number);
    if (place == PR_NO_INDEX)
        return PR_OK;
    pr_thick_shell shell = m->deck.sweeps.shells.items[place];
    const uint32_t *own = pr_builder_cell_nodes(results, cell);
    const uint32_t *given = pr_builder_cell_nodes(&m->deck, &m->deck.cells.items[shell.cell]);
    bool same = true;
    for (int i = 0; i < 3; i++)
        same &= is_near(m, results->nodes.items[own[i]], m->deck.nodes.items[given[i]], 0.01 * shell.thickness);
    ++*(same ? &m->taken : &m->misfits);
    shell.cell = index;
    return !same || PR_PUSH(&results->sweeps.shells, shell) ? PR_OK : PR_FAIL_MEMORY(results->error);
}

static pr_status match_elements(deck_match *m)
{
    pr_dataset_builder *results = m->results;
    const pr_dataset_builder *deck = &m->deck;
    bool done = true;
    for (uint32_t i = 0; i < deck->lines.count && done; i++)
        done = deck->lines.items[i].profile == 0 || deck->lines.items[i].degree == 0 ||
               pr_index_map_put(&m->lines, (uint64_t)deck->lines.items[i].number, i);
    for (uint32_t i = 0; i < deck->sweeps.shells.count && done; i++)
        done = pr_index_map_put(&m->shells, (uint64_t)deck->cells.items[deck->sweeps.shells.items[i].cell].number, i);
    if (!done)
        return PR_FAIL_MEMORY(results->error);
    for (size_t i = 0; i < results->lines.count; i++)
        PR_TRY(match_line(m, &results->lines.items[i]));
    for (uint32_t i = 0; i < results->cells.count; i++) {
        const pr_cell_type *type = pr_builder_cell_type(results, &results->cells.items[i]);
        if (type->face_count == 1)
            PR_TRY(match_shell(m, i));
        else if (type->element.node_count == 20)
            PR_TRY(match_bar(m, i));
    }
    return PR_OK;
}

static pr_status read_deck(deck_match *m, const char *path)
{
    pr_dataset_builder *results = m->results, *deck = &m->deck;
    const char *name = pr_path_name(path);
    uint32_t file;
    pr_status status = pr_builder_read_file(deck, path, &deck->bytes, &file);
    if (status == PR_OK)
        status = pr_inp_read_deck(deck, true, NULL);
    if (status == PR_NO_MEMORY || status == PR_STOPPED)
        return PR_FAIL(results->error, status, "%s", deck->error->message);
    if (status != PR_OK)
        return PR_BUILDER_WARN(results, "the sections of its deck are left out: %s", deck->error->message);
    PR_TRY(match_elements(m));
    if (m->misfits > 0)
        PR_TRY(PR_BUILDER_WARN(results,
                               "%zu elements lie elsewhere or differ in size in %.200s, so their sections are left out",
                               m->misfits, name));
    for (size_t i = 0; i < deck->sweeps.warnings.count; i++)
        PR_TRY(pr_builder_warn_of_beams(results, "in %.200s, %s", name, deck->sweeps.warnings.items[i]));
    for (size_t i = 0; i < deck->dataset->files.count && m->taken > 0; i++) {
        const char *used = deck->dataset->files.items[i];
        PR_TRY(pr_builder_note_file(results, used, (size_t)pr_file_status_of(used).size, &file));
    }
    return PR_OK;
}

bool pr_frd_may_have_deck(const pr_frd *frd)
{
    return frd->builder->opens_files && pr_path_has_extension(frd->builder->name, ".frd");
}

char *pr_frd_deck_path(const pr_frd *frd)
{
    char *path = strdup(frd->builder->name);
    if (!path)
        return NULL;
    char *extension = path + strlen(path) - 3;
    memcpy(extension, extension[0] == 'F' ? "INP" : "inp", sizeof "inp");
    return path;
}

static bool wants_deck(const pr_frd *frd)
{
    const pr_dataset_builder *builder = frd->builder;
    bool has_shells = false;
    for (size_t i = 0; i < builder->types.count; i++)
        has_shells |= builder->types.items[i].face_count == 1;
    return pr_frd_may_have_deck(frd) &&
           (builder->lines.count > 0 || frd->has_expanded_beams || (has_shells && builder->thickness));
}

pr_status pr_frd_take_sections(pr_frd *frd)
{
    pr_dataset_builder *results = frd->builder;
    if (!wants_deck(frd))
        return PR_OK;
    pr_dataset dataset = {.name = pr_frd_deck_path(frd)};
    if (!dataset.name)
        return PR_FAIL_MEMORY(results->error);
    deck_match m = {results, .deck = {dataset.name, results->options, &(pr_error){0}, .opens_files = true,
                                      .thickness = results->thickness, .allowance = results->allowance}};
    pr_builder_start(&m.deck, &dataset);
    pr_status status = PR_OK;
    if (pr_file_status_of(dataset.name).kind == PR_REGULAR_FILE)
        status = read_deck(&m, dataset.name);
    else if (results->lines.count > 0 && results->beam_radius == 0)
        status = pr_builder_warn_of_beams(
            results, "beams get their sections from the deck, but %.200s is not beside it", pr_path_name(dataset.name));
    pr_index_map_free(&m.lines);
    pr_index_map_free(&m.shells);
    pr_index_map_free(&m.profiles);
    pr_builder_free(&m.deck);
    pr_dataset_free(&dataset);
    return status;
}
