#include "scene/dataset/quantity.h"

#include "scene/io/number.h"
#include "scene/io/suggest.h"

static const int operand_entries[PR_TENSOR_OPERANDS] = {0, 4, 8, 1, 5, 2}; /* xx yy zz xy yz xz */

/* Pressure is linear in the components, so it needs no formula. */
static const struct {
    const char *name;
    pr_formula formula;
} derived_values[] = {{"mises", PR_MISES},    {"tresca", PR_TRESCA},  {"p1", PR_PRINCIPAL_1},
                      {"p2", PR_PRINCIPAL_2}, {"p3", PR_PRINCIPAL_3}, {"pressure", PR_AS_IT_IS}};

static void add_component(pr_operand *operand, int component, double weight)
{
    if (component < 0)
        return;
    operand->components[operand->count] = (uint16_t)component;
    operand->weights[operand->count++] = weight;
}

/* An entry, or else its mirror image, or else 0. With `symmetric`, the mean of the two. */
static pr_operand entry_operand(const pr_family *tensor, int entry, bool symmetric)
{
    const int own = tensor->members[entry], mirror = tensor->members[3 * (entry % 3) + entry / 3];
    const bool both = symmetric && own >= 0 && mirror >= 0 && own != mirror;
    pr_operand operand = {0};
    add_component(&operand, own, both ? 0.5 : 1);
    if (both || own < 0)
        add_component(&operand, mirror, both ? 0.5 : 1);
    return operand;
}

static bool find_in_tensor(const pr_field *field, const char *name, pr_quantity *quantity)
{
    pr_family tensor;
    if (pr_find_tensor(field, &tensor) == PR_NOT_FOUND)
        return false;
    const int row = pr_family_axis(&tensor, name[0]), column = row < 0 ? -1 : pr_family_axis(&tensor, name[1]);
    quantity->meaning = column >= 0 && !name[2] ? PR_TENSOR_ENTRY : PR_DERIVED_VALUE;
    if (quantity->meaning == PR_TENSOR_ENTRY) {
        quantity->entry = 3 * row + column;
        quantity->operands[0] = entry_operand(&tensor, quantity->entry, false);
        return true;
    }
    size_t found = 0;
    while (found < PR_COUNT_OF(derived_values) && !pr_span_is(pr_span_of(name), derived_values[found].name))
        found++;
    if (found == PR_COUNT_OF(derived_values))
        return false;
    quantity->formula = derived_values[found].formula;
    if (quantity->formula == PR_AS_IT_IS) {
        for (int axis = 0; axis < 3; axis++)
            add_component(&quantity->operands[0], tensor.members[4 * axis], -1.0 / 3);
        return true;
    }
    quantity->operand_count = PR_TENSOR_OPERANDS;
    for (int i = 0; i < PR_TENSOR_OPERANDS; i++)
        quantity->operands[i] = entry_operand(&tensor, operand_entries[i], true);
    return true;
}

/* In a body of revolution, x is r and y is z, as it is drawn. */
static bool find_in_vector(const pr_field *field, const char *name, pr_quantity *quantity)
{
    pr_family vector;
    if (strlen(name) != 1 || pr_find_vector(field, &vector) == PR_NOT_FOUND)
        return false;
    int axis = pr_family_axis(&vector, name[0]);
    if (axis < 0)
        axis = pr_family_axis(&(pr_family){.axes = "xy"}, name[0]);
    if (axis < 0 || vector.members[axis] < 0)
        return false;
    quantity->meaning = PR_VECTOR_AXIS;
    add_component(&quantity->operands[0], vector.members[axis], 1);
    return true;
}

/* The stored component that `name` means, or -1. */
static int find_stored(const pr_field *field, const char *name, bool exactly)
{
    for (size_t i = 0; i < field->component_names.count && name[0]; i++) {
        const char *known = field->component_names.items[i];
        if (exactly ? strcmp(known, name) == 0 : pr_span_is(pr_span_of(known), name))
            return (int)i;
    }
    if (exactly)
        return !name[0] && field->components == 1 ? 0 : -1;
    int64_t number;
    const char *end = pr_parse_integer(name, &number);
    return end && !*end && number >= 0 && (uint64_t)number < field->components ? (int)number : -1;
}

static pr_quantity magnitude_of(const pr_field *field)
{
    pr_quantity length = {.field = field, .formula = PR_MAGNITUDE};
    pr_family vector;
    const bool named = pr_find_vector(field, &vector) == PR_BY_NAMES;
    for (int axis = 0; named && axis < 3; axis++)
        if (vector.members[axis] >= 0)
            add_component(&length.operands[length.operand_count++], vector.members[axis], 1);
    return length.operand_count > 0 && (size_t)length.operand_count < field->components
               ? length
               : (pr_quantity){.field = field, .formula = PR_MAGNITUDE, .operand_count = (int)field->components};
}

bool pr_list_components(const pr_field *field, pr_strings *names)
{
    pr_family family;
    bool done = field->components == 1 || pr_keep_text(names, "magnitude"), named = false;
    for (size_t i = 0; i < field->component_names.count; i++) {
        const char *name = field->component_names.items[i];
        named |= name[0] != '\0';
        done = done && (!name[0] || pr_keep_text(names, name));
    }
    for (size_t i = 0; !named && field->components > 1 && field->components <= 3 && i < field->components; i++)
        done = done && pr_keep_text(names, (char[]){"xyz"[i], '\0'});
    const pr_finding tensor = pr_find_tensor(field, &family);
    if (tensor == PR_NOT_FOUND || (tensor == PR_BY_ORDER && field->components == 3)) /* which is more likely a vector */
        return done;
    for (size_t i = 0; tensor == PR_BY_ORDER && i < PR_TENSOR_OPERANDS; i++) {
        const int entry = operand_entries[i];
        const char name[] = {family.axes[entry / 3], family.axes[entry % 3], '\0'};
        if (entry_operand(&family, entry, false).count > 0 && find_stored(field, name, false) < 0)
            done = done && pr_keep_text(names, name);
    }
    for (size_t i = 0; i < PR_COUNT_OF(derived_values); i++)
        done = done && pr_keep_text(names, derived_values[i].name);
    return done;
}

static pr_status refuse_component(const pr_field *field, const char *name, pr_error *error)
{
    pr_strings known = {0};
    pr_suggestion suggestion = {.word = name};
    const bool listed = pr_list_components(field, &known);
    for (size_t i = 0; i < known.count; i++)
        pr_suggestion_offer(&suggestion, known.items[i]);
    if (known.count == 0)
        pr_suggestion_offer(&suggestion, "magnitude");
    pr_error_set(error, PR_BAD_INPUT, "the field \"%.100s\" has no component \"%s\"; %s, or a number from 0 to %zu",
                 field->name, name, pr_suggestion_text(&suggestion, "components"), field->components - 1);
    pr_strings_free(&known);
    return listed ? PR_BAD_INPUT : PR_FAIL_MEMORY(error);
}

pr_status pr_quantity_find(const pr_field *field, const char *component, pr_quantity *quantity, pr_error *error)
{
    *quantity = (pr_quantity){.field = field, .formula = PR_AS_IT_IS, .operand_count = 1};
    if (!field->values)
        return PR_FAIL(error, PR_BAD_INPUT, "the field \"%.100s\" can't be used: %s", field->name,
                       field->fault ? field->fault : "it has no values");
    int stored = find_stored(field, component, true);
    if (stored < 0 && (!component[0] || pr_span_is(pr_span_of(component), "magnitude"))) {
        *quantity = magnitude_of(field);
        return PR_OK;
    }
    stored = stored < 0 ? find_stored(field, component, false) : stored;
    if (stored >= 0)
        add_component(&quantity->operands[0], stored, 1);
    else if (!find_in_vector(field, component, quantity))
        return find_in_tensor(field, component, quantity) ? PR_OK : refuse_component(field, component, error);
    const pr_strings *names = &field->component_names;
    const char *name = names->count > 0 ? names->items[quantity->operands[0].components[0]] : "";
    quantity->component_name = name[0] ? name : NULL;
    return PR_OK;
}

bool pr_same_quantity(const pr_quantity *a, const pr_quantity *b)
{
    bool same =
        a->field->values == b->field->values && a->formula == b->formula && a->operand_count == b->operand_count;
    for (int i = 0; same && i < a->operand_count; i++) {
        const pr_operand one = pr_quantity_operand(a, i), other = pr_quantity_operand(b, i);
        same = one.count == other.count;
        for (int k = 0; same && k < one.count; k++)
            same = one.components[k] == other.components[k] && one.weights[k] == other.weights[k];
    }
    return same;
}
