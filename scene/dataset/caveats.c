#include "scene/dataset/caveats.h"

#include <stdio.h>

#define WARN(...) add_warning(warnings, error, __VA_ARGS__)

PR_PRINTF(3) static pr_status add_warning(pr_strings *warnings, pr_error *error, const char *format, ...)
{
    pr_error warning;
    va_list arguments;
    va_start(arguments, format);
    pr_error_set_list(&warning, PR_OK, format, arguments);
    va_end(arguments);
    return pr_strings_have(warnings, warning.message) ? PR_OK
                                                      : pr_strings_add(warnings, pr_span_of(warning.message), error);
}

typedef struct {
    char text[400];
} name_list;

static void add_name(name_list *list, const char *name)
{
    const size_t length = strlen(list->text);
    if (length < sizeof list->text - 70)
        snprintf(list->text + length, sizeof list->text - length, "%s%.60s", length > 0 ? ", " : "", name);
}

static name_list operand_names(const pr_quantity *quantity)
{
    name_list list = {""};
    for (int i = 0; i < quantity->operand_count; i++)
        for (int k = 0; k < quantity->operands[i].count; k++)
            add_name(&list, quantity->field->component_names.items[quantity->operands[i].components[k]]);
    return list;
}

static pr_status warn_of_magnitude(const pr_field *field, pr_strings *warnings, pr_error *error)
{
    pr_strings names = {0};
    name_list list = {""};
    const bool listed = pr_list_components(field, &names);
    for (size_t i = 1; i < names.count; i++) /* the first is the magnitude */
        add_name(&list, names.items[i]);
    pr_strings_free(&names);
    if (!listed)
        return PR_FAIL_MEMORY(error);
    return WARN("this is the magnitude of the %zu components of \"%.100s\", which is seldom what is meant; "
                "--component takes %s%sa number from 0, or magnitude",
                field->components, field->name, list.text, list.text[0] ? ", " : "");
}

static pr_status warn_of_vector_order(const pr_field *field, pr_strings *warnings, pr_error *error)
{
    pr_family vector;
    if (pr_find_vector(field, &vector) == PR_BY_NAMES || !pr_has_telling_names(field))
        return PR_OK;
    return WARN("the names of the components of \"%.100s\" give no axes; they are taken as %s", field->name,
                field->components == 2 ? "x y" : "x y z");
}

/* By the names that CalculiX, Abaqus, Code_Aster and their like give strains. */
static bool is_strain(const pr_field *field, pr_span stem)
{
    static const char *const short_names[] = {"E", "LE", "NE", "PE", "EE", "ME", "EP"};
    bool found = false;
    for (size_t i = 0; i < PR_COUNT_OF(short_names); i++)
        found |= pr_span_is(stem, short_names[i]) || strcmp(field->name, short_names[i]) == 0;
    for (const char *rest = field->name; *rest; rest++)
        found |= pr_span_starts(pr_span_of(rest), "strain") ||
                 ((rest == field->name || rest[-1] == '_') && pr_span_starts(pr_span_of(rest), "eps"));
    return found;
}

static pr_status warn_of_tensor(const pr_quantity *quantity, pr_strings *warnings, pr_error *error)
{
    const pr_field *field = quantity->field;
    pr_family tensor = {0};
    const bool named = pr_find_tensor(field, &tensor) == PR_BY_NAMES;
    /* Nine by rows or by columns have one symmetric part. */
    const bool whole = !named && tensor.members[6] >= 0 && !pr_has_telling_names(field);
    if (!named && field->order_is_assumed && !whole)
        PR_TRY(WARN("the components of \"%.100s\" have no names%s; they are taken as %s", field->name,
                    pr_has_telling_names(field) ? " of a tensor's" : "", field->tensor_order));
    if (named && pr_find_named_tensors(field, &tensor) > 1)
        PR_TRY(WARN("\"%.100s\" holds several tensors; this is of %s", field->name, operand_names(quantity).text));
    if (named && tensor.members[8] < 0 && quantity->meaning == PR_DERIVED_VALUE)
        PR_TRY(WARN("\"%.100s\" has no entry %c%c, which is taken as 0", field->name, tensor.axes[2], tensor.axes[2]));
    if (quantity->formula == PR_MISES && is_strain(field, tensor.stem))
        return WARN("\"%.100s\" seems to be a strain, but mises is by the formula for a stress; the usual equivalent "
                    "strain is 2/3 of it",
                    field->name);
    return PR_OK;
}

pr_status pr_warn_of_quantity(const pr_quantity *quantity, bool by_default, pr_strings *warnings, pr_error *error)
{
    const pr_field *field = quantity->field;
    if (quantity->formula == PR_MAGNITUDE && (size_t)quantity->operand_count < field->components)
        return WARN("the magnitude of \"%.100s\" is that of %s, without its other components", field->name,
                    operand_names(quantity).text);
    if (quantity->formula == PR_MAGNITUDE)
        return by_default && field->components > 3 ? warn_of_magnitude(field, warnings, error) : PR_OK;
    if (quantity->meaning == PR_VECTOR_AXIS)
        return warn_of_vector_order(field, warnings, error);
    return quantity->meaning == PR_AS_STORED ? PR_OK : warn_of_tensor(quantity, warnings, error);
}

pr_status pr_warn_of_moves(const pr_node_array *nodes, const pr_field *field, pr_strings *warnings, pr_error *error)
{
    int moves[3];
    if (pr_find_moves(nodes, field, moves, NULL) != PR_OK)
        return PR_OK;
    for (int axis = 0; axis < 3; axis++)
        if (moves[axis] < 0 && !pr_is_flat_along(nodes, axis))
            PR_TRY(WARN("\"%.100s\" has no component along %c, so the warp moves nothing that way", field->name,
                        "xyz"[axis]));
    return warn_of_vector_order(field, warnings, error);
}
