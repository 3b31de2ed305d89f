#include "scene/dataset/reading/join.h"

#include "scene/dataset/components.h"

static bool is_separator(char c)
{
    return c != '\0' && strchr("_ .:-", c);
}

static bool is_taken(const pr_dataset *dataset, pr_span name, pr_field_location location)
{
    for (size_t i = 0; i < dataset->fields.count; i++)
        if (dataset->fields.items[i].location == location && pr_span_is(name, dataset->fields.items[i].name))
            return true;
    return false;
}

pr_status pr_join_values(const pr_dataset *dataset, pr_allowance allowance, pr_field *joined, pr_error *error)
{
    const pr_field *first = &dataset->fields.items[joined->parts[0]];
    const size_t count = joined->components, rows = first->rows;
    pr_error refusal;
    if (pr_afford(allowance, rows, count * sizeof(double), &refusal) != PR_OK)
        return pr_field_spoil(joined, error, "%s", refusal.message);
    if (!(joined->values = pr_allocate(rows, count * sizeof(double))))
        return PR_FAIL_MEMORY(error);
    joined->rows = rows;
    joined->location = first->location;
    for (size_t k = 0; k < count; k++) {
        const pr_field *part = &dataset->fields.items[joined->parts[k]];
        if (!part->values || part->rows != rows || part->location != first->location || part->scheme)
            return pr_field_spoil(joined, error, "%s: %s", part->name,
                                  part->fault ? part->fault : "it is not stored as the other components are");
        for (size_t row = 0; row < rows; row++)
            joined->values[row * count + k] = part->values[row];
        PR_TRY(pr_strings_append(&joined->warnings, &part->warnings, error));
        PR_TRY(pr_strings_append(&joined->files, &part->files, error));
    }
    return PR_OK;
}

typedef struct {
    pr_dataset *dataset;
    pr_field_location location;
    pr_strings names; /* of the fields, and not owned; empty for one that is no scalar there, or has been joined */
    bool is_flat[3];
    pr_error *error;
} joiner;

static char unusable[] = "";

/* `order` lists the places in the family, as digits. */
static pr_status add_joined(joiner *j, const pr_family *family, const char *order)
{
    pr_dataset *dataset = j->dataset;
    pr_span name = family->stem;
    while (name.length > 0 && is_separator(name.text[name.length - 1]))
        name.length--;
    uint32_t parts[PR_MAX_FIELD_PARTS];
    size_t count = 0;
    for (; *order; order++)
        if (family->members[*order - '0'] >= 0) {
            parts[count] = (uint32_t)family->members[*order - '0'];
            j->names.items[parts[count++]] = unusable;
        }
    if (name.length == 0 || is_taken(dataset, name, j->location) || dataset->fields.count == PR_MAX_FIELDS)
        return PR_OK;
    pr_field *joined;
    PR_TRY(pr_builder_field(&(pr_dataset_builder){.dataset = dataset, .error = j->error}, name, j->location, count,
                            &joined));
    for (size_t k = 0; k < count; k++) {
        const pr_field *part = &dataset->fields.items[parts[k]];
        joined->parts[joined->part_count++] = parts[k];
        joined->step_count = part->step_count > joined->step_count ? part->step_count : joined->step_count;
        joined->has_time |= part->has_time;
        joined->out_of_step |= part->out_of_step;
        joined->time = k == 0 || part->out_of_step ? part->time : joined->time;
        PR_TRY(pr_strings_add(&joined->component_names, pr_span_of(part->name + family->stem.length), j->error));
        for (char *letter = joined->component_names.items[k]; *letter; letter++)
            *letter = pr_to_lower(*letter);
    }
    return PR_OK;
}

/* Off a plane, missing entries need not be 0, so derived values would be wrong. But a plate's tensor lacks only zz. */
static pr_status join_tensor(joiner *j, size_t first)
{
    pr_family tensor;
    if (!pr_tensor_family(&j->names, first, false, &tensor))
        return PR_OK;
    const int *members = tensor.members;
    const bool has_all_shears = (members[2] >= 0 || members[6] >= 0) && (members[5] >= 0 || members[7] >= 0);
    if (!has_all_shears && !j->is_flat[2] && !(pr_is_radial(&tensor) && members[8] >= 0))
        return PR_OK;
    int count = 0;
    for (int entry = 0; entry < 9; entry++)
        count += members[entry] >= 0;
    const bool by_rows = count == 9 || (count == 4 && members[1] >= 0 && members[3] >= 0);
    return add_joined(j, &tensor, by_rows ? "012345678" : "048135726");
}

/* A vector may lack only the axis along which the model is flat. Numbered scalars are seldom one vector. */
static pr_status join_vector(joiner *j, size_t first)
{
    pr_family vector;
    const pr_span name = pr_span_of(j->names.items[first]);
    const bool ends_in_two_axes = name.length > 3 && is_separator(name.text[name.length - 3]) &&
                                  strchr("xyzr", pr_to_lower(name.text[name.length - 2]));
    if (ends_in_two_axes || pr_vector_family(&j->names, first, &vector) < 2 || pr_is_digit(vector.axes[0]))
        return PR_OK;
    if (pr_is_radial(&vector))
        return vector.members[1] >= 0 && (j->is_flat[1] || j->is_flat[2]) ? add_joined(j, &vector, "012") : PR_OK;
    for (int axis = 0; axis < 3; axis++)
        if (vector.members[axis] < 0 && !j->is_flat[axis])
            return PR_OK;
    return add_joined(j, &vector, "012");
}

pr_status pr_join_scalars(pr_dataset *dataset, pr_error *error)
{
    char *names[PR_MAX_FIELDS];
    joiner j = {dataset, .names = {.items = names, .count = dataset->fields.count}, .error = error};
    for (int axis = 0; axis < 3 && j.names.count > 1; axis++)
        j.is_flat[axis] = pr_is_flat_along(&dataset->cell_set.nodes, axis);
    for (j.location = PR_FIELD_POINT; j.location <= PR_FIELD_ELEMENT_NODE; j.location++) {
        for (size_t i = 0; i < j.names.count; i++) {
            const pr_field *field = &dataset->fields.items[i];
            names[i] = field->components == 1 && field->location == j.location ? field->name : unusable;
        }
        /* Tensors come first, since stress_xx, stress_xy and stress_xz also look like a vector. */
        for (size_t i = 0; i < j.names.count; i++)
            PR_TRY(join_tensor(&j, i));
        for (size_t i = 0; i < j.names.count; i++)
            PR_TRY(join_vector(&j, i));
    }
    return PR_OK;
}
