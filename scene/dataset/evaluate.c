#include "scene/dataset/evaluate.h"

#include "scene/dataset/coincidence.h"
#include "scene/dataset/expression.h"
#include "scene/dataset/transfer.h"
#include "scene/dataset/values.h"

pr_basis pr_field_basis(const pr_cell_set *set, const pr_field *field, uint32_t cell)
{
    const pr_node_map *functions = pr_values_in(set, field, cell).functions;
    return functions ? functions->basis : pr_uniform_basis(pr_type_of(set, cell)->element.shape, 1);
}

static double operand_of_row(const pr_operand *operand, const double *row)
{
    double sum = 0;
    for (int i = 0; i < operand->count; i++)
        sum += operand->weights[i] * row[operand->components[i]];
    return sum;
}

double pr_quantity_of_row(const pr_quantity *quantity, const double *row)
{
    double operands[PR_TENSOR_OPERANDS];
    for (int i = 0; pr_lists_operands(quantity) && i < quantity->operand_count; i++)
        operands[i] = operand_of_row(&quantity->operands[i], row);
    return pr_formula_value(quantity->formula, pr_lists_operands(quantity) ? operands : row, quantity->operand_count,
                            NULL);
}

static void load_sum(const pr_field *field, const pr_cell_values *values, const pr_operand *operand,
                     double *coefficients, int spacing)
{
    const pr_node_map *functions = values->functions;
    if (operand->count == 1 && operand->weights[0] == 1) {
        pr_node_map_apply(functions, values->rows, values->values + operand->components[0], field->components, 1,
                          coefficients, spacing);
        return;
    }
    double sums[PR_MAX_CELL_NODES];
    uint32_t rows[PR_MAX_CELL_NODES];
    for (int i = 0; i < functions->node_count; i++) {
        const double *row = pr_row_values(field, values, i);
        sums[i] = row ? operand_of_row(operand, row) : 0;
        rows[i] = row ? (uint32_t)i : PR_NO_INDEX;
    }
    pr_node_map_apply(functions, rows, sums, 1, 1, coefficients, spacing);
}

/* False unless the cell has a node at every lattice point. */
static bool load_complete(const pr_quantity *quantity, const pr_cell_values *values, double *coefficients, int spacing)
{
    const pr_node_map *functions = values->functions;
    for (int i = 0; i < functions->size; i++, coefficients += spacing) {
        const double *row =
            functions->nodes[i] < 0 ? NULL : pr_row_values(quantity->field, values, functions->nodes[i]);
        if (!row)
            return false;
        for (int k = 0; k < quantity->operand_count; k++) {
            const pr_operand *operand = &quantity->operands[k];
            coefficients[k] =
                operand->count == 1 ? operand->weights[0] * row[operand->components[0]] : operand_of_row(operand, row);
        }
    }
    return true;
}

void pr_load_operands(const pr_cell_set *set, const pr_quantity *quantity, uint32_t cell, double *coefficients,
                      int spacing)
{
    const pr_cell_values values = pr_values_in(set, quantity->field, cell);
    if (values.functions && !values.functions->matrix && pr_lists_operands(quantity) &&
        load_complete(quantity, &values, coefficients, spacing))
        return;
    for (int k = 0; k < quantity->operand_count; k++) {
        const pr_operand sum = pr_quantity_operand(quantity, k);
        if (values.functions)
            load_sum(quantity->field, &values, &sum, coefficients + k, spacing);
        for (int i = 0; !values.functions && i < pr_basis_size(pr_field_basis(set, quantity->field, cell)); i++)
            coefficients[i * spacing + k] = operand_of_row(&sum, values.values);
    }
}

static void find_position(const pr_cell_set *set, pr_cell_point point, pr_scalar_jet position[3])
{
    double coefficients[3 * PR_MAX_BASIS_SIZE];
    const pr_cell_map map = pr_load_cell(set, point.cell, coefficients, 3);
    const pr_cell_jet jet = pr_map_jet(&map, point.xi);
    for (int axis = 0; axis < 3; axis++) {
        double rates[3] = {0};
        for (int k = 0; k < pr_shape_dimension(map.basis.shape); k++)
            rates[k] = pr_component(jet.tangents[k], axis);
        position[axis] =
            (pr_scalar_jet){pr_component(pr_add(map.origin, jet.offset), axis), {rates[0], rates[1], rates[2]}};
    }
}

static pr_scalar_jet expression_at(const pr_cell_set *set, const pr_expression *expression, pr_cell_point point)
{
    pr_scalar_jet inputs[PR_MAX_INPUTS], position[3];
    for (int i = 0; i < expression->input_count; i++)
        inputs[i] = pr_quantity_at(set, &expression->inputs[i], point);
    if (expression->uses_position)
        find_position(set, point, position);
    return pr_expression_jet(expression, inputs, position);
}

pr_scalar_jet pr_quantity_at(const pr_cell_set *set, const pr_quantity *quantity, pr_cell_point point)
{
    if (quantity->expression)
        return expression_at(set, quantity->expression, point);
    if (quantity->field->origins.count > 0 &&
        quantity->field->origins.items[set->coincidence->mesh_of[point.cell]] == PR_RESAMPLED)
        return pr_original_quantity_at(set, quantity, point);
    const pr_cell_values values = pr_values_in(set, quantity->field, point.cell);
    if (!values.functions)
        return (pr_scalar_jet){.value = pr_quantity_of_row(quantity, values.values)};
    pr_scalar_jet weights[PR_MAX_BASIS_SIZE];
    const int size = pr_basis_weights(values.functions->basis, point.xi, weights);
    if (set->cells.items[point.cell].rational && values.functions == &pr_type_of(set, point.cell)->shape_functions)
        pr_make_rational(pr_weights_of(set, point.cell), size, weights);
    double coefficients[PR_MAX_BASIS_SIZE], operands[PR_MAX_COMPONENTS], partials[PR_MAX_COMPONENTS];
    pr_vec3 slopes[PR_MAX_COMPONENTS];
    for (int i = 0; i < quantity->operand_count; i++) {
        const pr_operand sum = pr_quantity_operand(quantity, i);
        load_sum(quantity->field, &values, &sum, coefficients, 1);
        const pr_scalar_jet operand = pr_weighted_sum(weights, size, coefficients, 1);
        if (quantity->formula == PR_AS_IT_IS)
            return operand;
        operands[i] = operand.value;
        slopes[i] = operand.slope;
    }
    return pr_formula_jet(quantity->formula, operands, slopes, quantity->operand_count, partials);
}

/* A field with shape functions of its own has no nodes, so the lattice of its basis stands in. */
static void visit_lattice(const pr_cell_set *set, const pr_quantity *quantity, uint32_t cell, int face,
                          pr_value_visitor *visit, void *context)
{
    const pr_cell_type *type = pr_type_of(set, cell);
    pr_basis basis = pr_field_basis(set, quantity->field, cell);
    if (face >= 0)
        basis = pr_uniform_basis(type->faces[face].basis.kind == PR_TRIANGLE ? PR_SHAPE_TRIANGLE : PR_SHAPE_QUAD,
                                 basis.degrees[0]);
    pr_lattice_point point = {{0}};
    do {
        const pr_vec3 at = pr_lattice_position(basis, point);
        const pr_vec3 xi = face >= 0 ? pr_face_position(type, face, false, (pr_uv){at.x, at.y}) : at;
        visit(context, pr_quantity_at(set, quantity, (pr_cell_point){cell, xi}).value);
    } while (pr_lattice_next(basis, &point));
}

static void visit_expression(const pr_cell_set *set, const pr_quantity *quantity, uint32_t cell, int face,
                             pr_value_visitor *visit, void *context)
{
    const pr_cell_type *type = pr_type_of(set, cell);
    for (int i = 0; i < (face >= 0 ? (int)pr_slot_count(type->faces[face].basis) : type->element.node_count); i++) {
        const int node = face >= 0 ? type->faces[face].nodes[i] : i;
        if (node >= 0)
            visit(context, pr_quantity_at(set, quantity, (pr_cell_point){cell, type->node_positions[node]}).value);
    }
}

void pr_visit_node_values(const pr_cell_set *set, const pr_quantity *quantity, uint32_t cell, int face,
                          pr_value_visitor *visit, void *context)
{
    if (quantity->expression) {
        visit_expression(set, quantity, cell, face, visit, context);
        return;
    }
    const pr_cell_type *type = pr_type_of(set, cell);
    const pr_cell_values values = pr_values_in(set, quantity->field, cell);
    if (!values.functions) {
        visit(context, pr_quantity_of_row(quantity, values.values));
        return;
    }
    if (values.functions != &type->shape_functions) {
        visit_lattice(set, quantity, cell, face, visit, context);
        return;
    }
    const int bubble = face >= 0 ? type->faces[face].bubble : -1;
    const double *centre = bubble >= 0 ? pr_row_values(quantity->field, &values, bubble) : NULL;
    if (centre)
        visit(context, pr_quantity_of_row(quantity, centre));
    for (int i = 0; i < (face >= 0 ? (int)pr_slot_count(type->faces[face].basis) : type->element.node_count); i++) {
        const int node = face >= 0 ? type->faces[face].nodes[i] : i;
        const double *row = node >= 0 ? pr_row_values(quantity->field, &values, node) : NULL;
        if (row && type->element.bezier) /* a control value is not one that the field takes */
            visit(context, pr_quantity_at(set, quantity, (pr_cell_point){cell, type->node_positions[node]}).value);
        else if (row)
            visit(context, pr_quantity_of_row(quantity, row));
    }
}

static void widen_range(void *context, double value)
{
    double *range = context;
    if (isfinite(value)) {
        range[0] = pr_min(range[0], value);
        range[1] = pr_max(range[1], value);
    }
}

void pr_quantity_range(const pr_quantity *quantity, double range[2])
{
    const pr_field *field = quantity->field;
    range[0] = range[1] = NAN;
    for (size_t row = 0; row < field->rows; row++)
        widen_range(range, pr_quantity_of_row(quantity, &field->values[row * field->components]));
    for (uint32_t cell = 0; quantity->expression && cell < quantity->expression->set->cells.count; cell++)
        visit_expression(quantity->expression->set, quantity, cell, -1, widen_range, range);
}

bool pr_is_given_at_nodes(const pr_quantity *quantity)
{
    bool given = quantity->expression || quantity->field->location == PR_FIELD_POINT;
    for (int i = 0; quantity->expression && i < quantity->expression->input_count; i++)
        given &= quantity->expression->inputs[i].field->location == PR_FIELD_POINT;
    return given;
}

/* For a quantity that is given at the nodes. */
static double value_at_node(const pr_cell_set *set, const pr_quantity *quantity, size_t node)
{
    const pr_expression *expression = quantity->expression;
    if (!expression)
        return node < quantity->field->rows
                   ? pr_quantity_of_row(quantity, &quantity->field->values[node * quantity->field->components])
                   : NAN;
    const pr_vec3 at = set->nodes.items[node];
    pr_scalar_jet inputs[PR_MAX_INPUTS];
    for (int i = 0; i < expression->input_count; i++)
        inputs[i] = (pr_scalar_jet){.value = value_at_node(set, &expression->inputs[i], node)};
    return pr_expression_jet(expression, inputs, (pr_scalar_jet[]){{.value = at.x}, {.value = at.y}, {.value = at.z}})
        .value;
}

bool pr_node_values(const pr_cell_set *set, const pr_quantity *quantity, double *values, size_t stride)
{
    const bool given = pr_is_given_at_nodes(quantity);
    for (size_t node = 0; node < set->nodes.count; node++)
        values[node * stride] = given ? value_at_node(set, quantity, node) : NAN;
    if (given)
        return true;
    uint32_t *counts = pr_allocate_zeroed(set->nodes.count, sizeof *counts);
    for (uint32_t cell = 0; counts && cell < set->cells.count; cell++) {
        const pr_cell_type *type = pr_type_of(set, cell);
        for (int i = 0; i < type->element.node_count; i++) {
            const uint32_t node = pr_nodes_of(set, cell)[i];
            const double value = pr_quantity_at(set, quantity, (pr_cell_point){cell, type->node_positions[i]}).value;
            if (node == PR_NO_INDEX || isnan(value))
                continue;
            double *mean = &values[node * stride];
            *mean = ++counts[node] == 1 ? value : *mean + (value - *mean) / counts[node];
        }
    }
    free(counts);
    return counts != NULL;
}
