#include "scene/fields.h"

#include "scene/io/number.h"
#include "scene/io/span.h"
#include "scene/io/suggest.h"

#include <string.h>

static const pr_field *best_match(const pr_mesh *mesh, const char *name, bool cells_only)
{
    const pr_field *best = NULL;
    int best_rank = -1;
    for (size_t i = 0; i < mesh->fields.count; i++) {
        const pr_field *field = &mesh->fields.items[i];
        const bool on_cells = field->location == PR_FIELD_CELL;
        const int rank = 2 * (strcmp(field->name, name) == 0) + !on_cells;
        if (pr_span_is(pr_span_of(field->name), name) && (on_cells || !cells_only) && rank > best_rank) {
            best = field;
            best_rank = rank;
        }
    }
    return best;
}

const pr_field *pr_mesh_field(const pr_mesh *mesh, const char *name)
{
    static const char prefix[] = "cell:";
    const pr_field *field = best_match(mesh, name, false);
    if (!field && pr_span_starts(pr_span_of(name), prefix))
        return best_match(mesh, name + strlen(prefix), true);
    return field;
}

static pr_status refuse_unknown(const pr_scene *scene, const char *name, pr_error *error)
{
    pr_suggestion suggestion = {.word = name};
    for (size_t i = 0; i < scene->meshes.count; i++) {
        const pr_mesh *mesh = scene->meshes.items[i];
        for (size_t j = 0; j < mesh->fields.count; j++)
            if (pr_mesh_field(mesh, mesh->fields.items[j].name) == &mesh->fields.items[j])
                pr_suggestion_offer(&suggestion, mesh->fields.items[j].name);
    }
    return PR_FAIL(error, PR_BAD_INPUT, "there is no field \"%.100s\"; %s", name,
                   pr_suggestion_text(&suggestion, "fields"));
}

/* The steps that may be asked of `field`. One with a single step holds for as long as any other runs. */
static size_t steps_covered(const pr_scene *scene, const pr_field *field)
{
    size_t steps = field->steps.count;
    for (size_t i = 0; field->steps.count == 1 && i < scene->meshes.count; i++) {
        const pr_mesh *mesh = scene->meshes.items[i];
        for (size_t j = 0; j < mesh->fields.count; j++)
            if (mesh->fields.items[j].steps.count > steps)
                steps = mesh->fields.items[j].steps.count;
    }
    return steps;
}

pr_status pr_scene_check_field(const pr_scene *scene, const char *name, pr_error *error)
{
    bool found = false;
    for (size_t i = 0; i < scene->meshes.count; i++) {
        const pr_field *field = pr_mesh_field(scene->meshes.items[i], name);
        found = found || field;
        if (field && scene->step != PR_LAST_STEP && scene->step >= steps_covered(scene, field))
            return PR_FAIL(error, PR_BAD_INPUT,
                           "the field \"%.100s\" has no step %u; the last, counting from 0, is %zu", name, scene->step,
                           steps_covered(scene, field) - 1);
    }
    return found ? PR_OK : refuse_unknown(scene, name, error);
}

size_t pr_field_step_of(const pr_scene *scene, const pr_field *field)
{
    return scene->step == PR_LAST_STEP || field->steps.count == 1 ? field->steps.count - 1 : scene->step;
}

pr_status pr_field_component(const pr_field *field, const char *name, size_t *component, pr_error *error)
{
    static const char *const axes[] = {"x", "y", "z"};
    *component = !name[0] && field->components == 1 ? 0 : PR_MAGNITUDE;
    if (!name[0] || pr_span_is(pr_span_of(name), "magnitude"))
        return PR_OK;

    pr_suggestion suggestion = {.word = name};
    pr_suggestion_offer(&suggestion, "magnitude");
    const size_t named = field->component_names.count;
    const size_t axis_count = field->components > 1 && field->components <= 3 ? field->components : 0;
    for (size_t i = 0; i < named + axis_count; i++) {
        const char *known = i < named ? field->component_names.items[i] : axes[i - named];
        *component = i < named ? i : i - named;
        if (pr_span_is(pr_span_of(known), name))
            return PR_OK;
        pr_suggestion_offer(&suggestion, known);
    }
    int64_t number;
    const char *end = pr_parse_integer(name, &number);
    if (end && !*end && number >= 0 && (uint64_t)number < field->components) {
        *component = (size_t)number;
        return PR_OK;
    }
    return PR_FAIL(error, PR_BAD_INPUT, "the field \"%.100s\" has no component \"%s\"; %s, or a number from 0 to %zu",
                   field->name, name, pr_suggestion_text(&suggestion, "components"), field->components - 1);
}
