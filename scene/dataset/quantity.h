/* A quantity: the one number that a user means by a field and a component. */
#pragma once

#include "lib/cell/formula.h"
#include "scene/dataset/components.h"

/* A weighted sum of stored components. */
typedef struct {
    int count;
    uint16_t components[9];
    double weights[9];
} pr_operand;

typedef struct pr_expression pr_expression;
typedef struct pr_quantity pr_quantity;
struct pr_quantity {
    const pr_field *field; /* NULL for no quantity */
    pr_formula formula;
    int operand_count;
    pr_operand operands[PR_TENSOR_OPERANDS]; /* not listed for the magnitude of all the stored components */
    const char *component_name;              /* the file's, if it is a stored component that has one; or NULL */
    enum { PR_AS_STORED, PR_VECTOR_AXIS, PR_TENSOR_ENTRY, PR_DERIVED_VALUE } meaning;
    int entry; /* of a tensor: 3 row + column */

    /* Unless NULL, it gives the value, and the field is a stand-in with no values. See expression.h. */
    const pr_expression *expression;
    const pr_quantity *by_object; /* or NULL; see pr_object_quantity */
};

/* For two with no expression. */
bool pr_same_quantity(const pr_quantity *a, const pr_quantity *b);

/* `component` is a name, a number from 0, an axis, a tensor's component or a derived value. If it is empty, that means
 * a scalar's value, and the magnitude of any other field, or of the vector in it. The error lists the choices. */
pr_status pr_quantity_find(const pr_field *field, const char *component, pr_quantity *quantity, pr_error *error);

/* Adds each name that `component` may be, but for numbers and axes that repeat others. False if memory ran out. */
bool pr_list_components(const pr_field *field, pr_strings *names);

static inline pr_quantity pr_stored_component(const pr_field *field, size_t component)
{
    return (pr_quantity){.field = field, .operand_count = 1, .operands = {{1, {(uint16_t)component}, {1}}}};
}

static inline bool pr_lists_operands(const pr_quantity *quantity)
{
    return quantity->formula != PR_MAGNITUDE || quantity->operands[0].count > 0;
}

static inline pr_operand pr_quantity_operand(const pr_quantity *quantity, int i)
{
    return pr_lists_operands(quantity) ? quantity->operands[i] : (pr_operand){1, {(uint16_t)i}, {1}};
}
