#include "scene/dataset/quantity.h"

#include "scene/io/number.h"
#include "scene/io/suggest.h"

static const char *const axis_names[] = {"x", "y", "z"};
static const char *const entry_names[PR_TENSOR_OPERANDS] = {"xx", "yy", "zz", "xy", "yz", "xz"};

/* Pressure is linear in the components, so it needs no formula. */
static const struct {
    const char *name;
    pr_formula formula;
} derived_values[] = {{"mises", PR_MISES},    {"tresca", PR_TRESCA},  {"p1", PR_PRINCIPAL_1},
                      {"p2", PR_PRINCIPAL_2}, {"p3", PR_PRINCIPAL_3}, {"pressure", PR_AS_IT_IS}};

static bool is_always_zero(const pr_field *field, size_t component)
{
    for (size_t row = 0; row < field->rows; row++)
        if (fabs(field->values[row * field->components + component]) > 0)
            return false;
    return true;
}

static bool always_agree(const pr_field *field, size_t a, size_t b)
{
    for (const double *row = field->values; row < field->values + field->rows * field->components;
         row += field->components)
        if (fabs(row[a] - row[b]) > 1e-5 * (fabs(row[a]) + fabs(row[b])))
            return false;
    return true;
}

/* DOLFINx pads a 2 x 2 tensor with five zeros. As a 3 x 3 one it would not be symmetric, unless both read alike. */
static bool is_padded_plane_tensor(const pr_field *field)
{
    for (size_t component = 4; component < 9; component++)
        if (!is_always_zero(field, component))
            return false;
    return !(is_always_zero(field, 2) && always_agree(field, 1, 3));
}

void pr_infer_tensor_order(pr_field *field)
{
    static const char two_by_two[] = "xx xy yx yy";
    if (field->tensor_order || !field->values)
        return;
    if (field->components == 3)
        field->tensor_order = "xx yy xy";
    else if (field->components == 4)
        field->tensor_order = always_agree(field, 1, 2) ? two_by_two : "xx yy zz xy";
    else if (field->components == 6)
        field->tensor_order = "xx yy zz xy yz xz";
    else if (field->components == 9)
        field->tensor_order = is_padded_plane_tensor(field) ? two_by_two : "xx xy xz yx yy yz zx zy zz";
}

static int axis_of(char letter)
{
    letter = pr_to_lower(letter);
    if (letter >= 'x' && letter <= 'z')
        return letter - 'x';
    return letter >= '1' && letter <= '3' ? letter - '1' : -1;
}

/* The entry, 3 row + column, that a name such as "xy", "SIXY" or "S12" ends in; or -1. */
static int entry_of(const char *name, size_t length)
{
    const int row = length >= 2 ? axis_of(name[length - 2]) : -1, column = length >= 2 ? axis_of(name[length - 1]) : -1;
    return row >= 0 && column >= 0 ? 3 * row + column : -1;
}

/* Which stored component holds each entry, or -1. */
typedef struct {
    int components[9];
    bool is_tensor, uses_order;
} tensor_layout;

/* A name that is empty or a number says nothing. */
static bool is_telling(const char *name)
{
    return name[strspn(name, "0123456789")] != '\0' || entry_of(name, strlen(name)) >= 0;
}

static tensor_layout find_layout(const pr_field *field)
{
    const pr_strings *names = &field->component_names;
    tensor_layout layout = {0};
    memset(layout.components, -1, sizeof layout.components);
    for (size_t i = names->count; i-- > 0;) {
        const int entry = entry_of(names->items[i], strlen(names->items[i]));
        if (entry >= 0)
            layout.components[entry] = (int)i;
    }
    /* Few components with other names are no tensor. Six or nine still are one, in other axes. */
    const char *order = field->tensor_order ? field->tensor_order : "";
    for (size_t i = 0; i < field->components && 3 * i < strlen(order); i++) {
        const char *name = i < names->count ? names->items[i] : "";
        const int entry = entry_of(&order[3 * i], 2);
        if (layout.components[entry] < 0 && entry_of(name, strlen(name)) < 0 &&
            (field->components > 4 || !is_telling(name))) {
            layout.components[entry] = (int)i;
            layout.uses_order = true;
        }
    }
    const int *found = layout.components;
    layout.is_tensor = found[0] >= 0 && found[4] >= 0 && (found[1] >= 0 || found[3] >= 0);
    return layout;
}

static void add_component(pr_operand *operand, int component, double weight)
{
    if (component < 0)
        return;
    operand->components[operand->count] = (uint16_t)component;
    operand->weights[operand->count++] = weight;
}

/* An entry, or else its mirror image, or else 0. With `symmetric`, the mean of the two. */
static pr_operand entry_operand(const tensor_layout *layout, int entry, bool symmetric)
{
    const int own = layout->components[entry], mirror = layout->components[3 * (entry % 3) + entry / 3];
    const bool both = symmetric && own >= 0 && mirror >= 0 && own != mirror;
    pr_operand operand = {0};
    add_component(&operand, own, both ? 0.5 : 1);
    if (both || own < 0)
        add_component(&operand, mirror, both ? 0.5 : 1);
    return operand;
}

static bool find_in_tensor(const tensor_layout *layout, const char *name, pr_quantity *quantity)
{
    quantity->uses_tensor_order = layout->uses_order;
    if (strlen(name) == 2 && !pr_is_digit(name[0]) && entry_of(name, 2) >= 0) {
        quantity->operands[0] = entry_operand(layout, entry_of(name, 2), false);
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
            add_component(&quantity->operands[0], layout->components[4 * axis], -1.0 / 3);
        return true;
    }
    quantity->operand_count = PR_TENSOR_OPERANDS;
    for (int i = 0; i < PR_TENSOR_OPERANDS; i++)
        quantity->operands[i] = entry_operand(layout, entry_of(entry_names[i], 2), true);
    return true;
}

static size_t axis_count(const pr_field *field)
{
    return field->components > 1 && field->components <= 3 ? field->components : 0;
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
    for (size_t i = 0; i < axis_count(field); i++)
        if (pr_span_is(pr_span_of(name), axis_names[i]))
            return (int)i;
    int64_t number;
    const char *end = pr_parse_integer(name, &number);
    return end && !*end && number >= 0 && (uint64_t)number < field->components ? (int)number : -1;
}

bool pr_list_components(const pr_field *field, pr_strings *names)
{
    const tensor_layout layout = find_layout(field);
    const bool tensor = layout.is_tensor && !(layout.uses_order && field->components == 3); /* more likely a vector */
    bool done = field->components == 1 || pr_keep_text(names, "magnitude"), named = false;
    for (size_t i = 0; i < field->component_names.count; i++) {
        const char *name = field->component_names.items[i];
        named |= name[0] != '\0';
        done = done && (!name[0] || pr_keep_text(names, name));
    }
    for (size_t i = 0; !named && i < axis_count(field); i++)
        done = done && pr_keep_text(names, axis_names[i]);
    for (size_t i = 0; tensor && layout.uses_order && i < PR_TENSOR_OPERANDS; i++)
        if (entry_operand(&layout, entry_of(entry_names[i], 2), false).count > 0 &&
            find_stored(field, entry_names[i], false) < 0)
            done = done && pr_keep_text(names, entry_names[i]);
    for (size_t i = 0; tensor && i < PR_COUNT_OF(derived_values); i++)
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
        *quantity = (pr_quantity){.field = field, .formula = PR_MAGNITUDE, .operand_count = (int)field->components};
        return PR_OK;
    }
    stored = stored < 0 ? find_stored(field, component, false) : stored;
    if (stored >= 0) {
        add_component(&quantity->operands[0], stored, 1);
        const char *name = field->component_names.count > 0 ? field->component_names.items[stored] : "";
        quantity->component_name = name[0] ? name : NULL;
        return PR_OK;
    }
    const tensor_layout layout = find_layout(field);
    return layout.is_tensor && find_in_tensor(&layout, component, quantity) ? PR_OK
                                                                            : refuse_component(field, component, error);
}
