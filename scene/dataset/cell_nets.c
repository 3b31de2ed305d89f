#include "scene/dataset/cell_nets.h"

#include <float.h>

#include "scene/dataset/evaluate.h"

bool pr_cell_nets_prepare(pr_cell_nets *nets)
{
    pr_quantity *quantity = &nets->quantity;
    if (quantity->expression)
        quantity->formula = PR_AS_IT_IS, quantity->operand_count = 1;
    const pr_field_scheme *scheme = quantity->field ? quantity->field->scheme : NULL;
    nets->stride = 3 + (nets->shape->weights.count > 0);
    if (quantity->field)
        nets->stride += 1 + (quantity->formula == PR_AS_IT_IS ? 0 : quantity->operand_count);
    bool done = true;
    for (size_t type = 0; done && type < nets->shape->types.count; type++) {
        pr_basis basis = nets->shape->types.items[type].shape_functions.basis;
        if (scheme && scheme->by_shape[basis.shape].size > 0)
            basis = pr_common_basis(basis, scheme->by_shape[basis.shape].basis);
        for (int axis = 0; quantity->expression && axis < pr_shape_dimension(basis.shape); axis++)
            basis.degrees[axis] = (uint8_t)pr_stand_in_degree(basis.degrees[axis]);
        basis.bezier &= !quantity->expression;
        if (pr_basis_size(basis) > PR_MAX_BASIS_SIZE)
            basis = pr_uniform_basis(basis.shape, 10);
        done = PR_PUSH(&nets->layouts, (pr_net_layout){0}) && pr_net_layout_init(&nets->layouts.items[type], basis);
    }
    return done;
}

void pr_cell_nets_free(pr_cell_nets *nets)
{
    for (size_t i = 0; i < nets->layouts.count; i++)
        pr_net_layout_free(&nets->layouts.items[i]);
    free(nets->layouts.items);
}

static void load_operands(const pr_cell_nets *nets, uint32_t cell, double *coefficients, int stride)
{
    if (!nets->quantity.expression) {
        pr_load_operands(nets->set, &nets->quantity, cell, coefficients, stride);
        return;
    }
    const pr_basis basis = pr_layout_of(nets, cell)->basis;
    pr_lattice_point point = {{0}};
    do {
        *coefficients =
            pr_quantity_at(nets->set, &nets->quantity, (pr_cell_point){cell, pr_lattice_position(basis, point)}).value;
        coefficients += stride;
    } while (pr_lattice_next(basis, &point));
}

double pr_load_scalar(const pr_cell_nets *nets, uint32_t cell, double *coefficients, int stride)
{
    const pr_basis basis = pr_layout_of(nets, cell)->basis;
    const pr_basis own = nets->quantity.expression ? basis : pr_field_basis(nets->set, nets->quantity.field, cell);
    const int size = pr_basis_size(own), count = nets->quantity.operand_count;
    double *operands = coefficients + (nets->quantity.formula != PR_AS_IT_IS), largest = DBL_MIN, spoilt = 0;
    for (int i = 0; i < pr_layout_of(nets, cell)->size; i++)
        coefficients[i * stride] = 0;
    load_operands(nets, cell, operands, stride);
    for (int k = 0; k < count; k++) {
        for (int i = 0; i < size; i++) {
            largest = pr_max(largest, fabs(operands[i * stride + k]));
            spoilt += 0 * operands[i * stride + k];
        }
    }
    if (spoilt != 0)
        return NAN;
    const double unit = ldexp(1, ilogb(largest)), scale = 1 / unit;
    for (int k = 0; k < count; k++) {
        for (int i = 0; i < size; i++)
            operands[i * stride + k] *= scale;
        pr_basis_convert(own, basis, operands + k, stride);
    }
    return unit;
}

pr_cell_map pr_load_map(const pr_cell_nets *nets, uint32_t cell, double *coefficients)
{
    const pr_net_layout *layout = pr_layout_of(nets, cell);
    pr_cell_map map = pr_load_cell(nets->shape, cell, coefficients, nets->stride);
    for (int axis = 0; axis < 3; axis++)
        pr_basis_convert(map.basis, layout->basis, coefficients + axis, nets->stride);
    map.basis = layout->basis;
    map.size = layout->size;
    for (int i = 1; nets->shape->weights.count > 0 && i <= layout->size; i++)
        coefficients[i * nets->stride - 1] = 0;
    return map;
}

bool pr_is_spike(const pr_cell_set *shape, uint32_t cell)
{
    const pr_element *element = &pr_type_of(shape, cell)->element;
    const uint32_t *nodes = pr_nodes_of(shape, cell);
    const pr_vec3 *points = shape->nodes.items;
    const int corners = pr_shape_corner_count(element->shape);
    double length = 0;
    for (int i = 0; i < element->node_count && element->node_count > 4; i++)
        length =
            nodes[i] == PR_NO_INDEX ? length : pr_max(length, pr_max_norm(pr_sub(points[nodes[i]], points[nodes[0]])));
    for (int i = 0; 2 * i < corners; i++) {
        int near = 0;
        for (int j = i; j < corners; j++)
            near += pr_max_norm(pr_sub(points[nodes[i]], points[nodes[j]])) < 1e-4 * length;
        if (2 * near > corners)
            return true;
    }
    return false;
}
