#include "scene/dataset/direction.h"

#include "lib/base/transform.h"

static bool find_member(int component, bool in_tensor, pr_direction *direction)
{
    for (int i = 0; i < (in_tensor ? 9 : 3); i++)
        if (direction->family.members[i] == component) {
            direction->row = in_tensor ? i / 3 : i;
            direction->column = in_tensor ? i % 3 : -1;
            return true;
        }
    return false;
}

bool pr_find_direction(const pr_quantity *quantity, pr_direction *direction)
{
    const pr_field *field = quantity->field;
    const pr_strings *names = &field->component_names;
    pr_family *family = &direction->family;
    if (quantity->formula != PR_AS_IT_IS || quantity->meaning == PR_DERIVED_VALUE || field->components == 1)
        return false;
    if (quantity->meaning == PR_TENSOR_ENTRY) {
        direction->row = quantity->entry / 3;
        direction->column = quantity->entry % 3;
        return pr_find_tensor(field, family) != PR_NOT_FOUND;
    }
    const int component = quantity->operands[0].components[0];
    for (size_t i = 0; i < names->count; i++)
        if (pr_tensor_family(names, i, true, family) && find_member(component, true, direction))
            return true;
    if (pr_find_vector(field, family) != PR_NOT_FOUND && find_member(component, false, direction))
        return true;
    if (pr_find_tensor(field, family) != PR_NOT_FOUND && find_member(component, true, direction))
        return true;
    return names->count > 0 && pr_vector_family(names, (size_t)component, family) > 1 &&
           find_member(component, false, direction);
}

/* The orthogonal factor of the polar decomposition, by Newton's method: Q <- (g Q + Q^-T / g) / 2, where the scaling g
 * makes the two equally large (Higham, 1986). */
pr_triad pr_world_axes(const pr_transform *transform)
{
    pr_vec3 q[3] = {transform->rows[0], transform->rows[1], transform->rows[2]};
    for (int round = 0; round < 30; round++) {
        const double largest = pr_max(pr_max_norm(q[0]), pr_max(pr_max_norm(q[1]), pr_max_norm(q[2])));
        for (int i = 0; i < 3; i++)
            q[i] = pr_scale(q[i], 1 / largest);
        pr_vec3 cofactors[3];
        double size = 0, cofactor_size = 0, change = 0;
        for (int i = 0; i < 3; i++) {
            cofactors[i] = pr_cross(q[(i + 1) % 3], q[(i + 2) % 3]);
            size += pr_dot(q[i], q[i]);
            cofactor_size += pr_dot(cofactors[i], cofactors[i]);
        }
        const double gain = copysign(sqrt(size / cofactor_size), pr_dot(q[0], cofactors[0]));
        for (int i = 0; i < 3; i++) {
            change = pr_max(change, pr_max_norm(pr_add_scaled(q[i], cofactors[i], -gain)));
            q[i] = pr_add_scaled(q[i], cofactors[i], gain);
        }
        if (change < 1e-10)
            break;
    }
    return (pr_triad){{pr_normalize(q[0]), pr_normalize(q[1]), pr_normalize(q[2])}};
}

static void add_weight(pr_operand *operand, int component, double weight)
{
    if (component < 0 || weight == 0)
        return;
    int place = 0;
    while (place < operand->count && operand->components[place] != component)
        place++;
    operand->components[place] = (uint16_t)component;
    operand->weights[place] += weight;
    operand->count += place == operand->count;
}

/* a . v, or a . S b. A rotation changes its sign in a mirror. */
pr_quantity pr_component_in(const pr_field *field, const pr_direction *direction, const pr_triad *triad)
{
    const pr_vec3 *axes = triad->axes;
    const int *members = direction->family.members;
    pr_quantity turned = {.field = field, .operand_count = 1, .entry = 3 * direction->row + direction->column};
    turned.meaning = direction->column < 0 ? PR_VECTOR_AXIS : PR_TENSOR_ENTRY;
    const bool reversed = pr_is_rotation(&direction->family) && pr_dot(axes[0], pr_cross(axes[1], axes[2])) < 0;
    for (int i = 0; i < 3; i++) {
        const double share = pr_component(axes[direction->row], i);
        if (direction->column < 0)
            add_weight(&turned.operands[0], members[i], reversed ? -share : share);
        for (int k = 0; k < 3 && direction->column >= 0; k++)
            add_weight(&turned.operands[0], members[3 * i + k] >= 0 ? members[3 * i + k] : members[3 * k + i],
                       share * pr_component(axes[direction->column], k));
    }
    return turned;
}

/* Multiplies by the share of the fixed axis `part` in the turning `axis`: r = (cos, sin, 0), t = (-sin, cos, 0). */
static int times_share(pr_expression_builder *builder, int term, int axis, int part, int angle)
{
    if (axis < 0 || axis == 2)
        return term;
    int share = pr_add_term(builder, axis == part ? PR_OP_COS : PR_OP_SIN, angle, angle);
    share = axis > part ? pr_add_term(builder, PR_OP_NEGATE, share, share) : share;
    return pr_add_term(builder, PR_OP_MULTIPLY, share, term);
}

static bool has_share(int axis, int part)
{
    return axis < 0 || axis == 2 ? part == axis : part == 0 || part == 1;
}

int pr_add_cylindrical(pr_expression_builder *builder, const pr_field *field, const pr_direction *direction,
                       const pr_triad *triad, int angle)
{
    int sum = -1;
    for (int row = 0; row < 3; row++)
        for (int column = -1; column < 3; column++) {
            if (!has_share(direction->row, row) || !has_share(direction->column, column))
                continue;
            const pr_quantity fixed = pr_component_in(field, &(pr_direction){direction->family, row, column}, triad);
            int part = times_share(builder, pr_add_input(builder, &fixed), direction->row, row, angle);
            part = times_share(builder, part, direction->column, column, angle);
            sum = sum < 0 ? part : pr_add_term(builder, PR_OP_ADD, sum, part);
        }
    return sum;
}
