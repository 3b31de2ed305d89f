/* The key "transform": a list of steps, the first of which is applied first, or one step alone. */
#include "lib/base/transform.h"
#include "scene/description/json/reader.h"

static void read_scale(pr_json node, pr_transform *step)
{
    pr_vec3 factors = {1, 1, 1};
    if (json_is_array(node.value))
        pr_json_vector(node, &factors);
    else if (pr_json_number(node, -PR_MAX_COORDINATE, PR_MAX_COORDINATE, &factors.x))
        factors.y = factors.z = factors.x;
    *step = (pr_transform){.rows = {{factors.x, 0, 0}, {0, factors.y, 0}, {0, 0, factors.z}}};
}

static void read_rotation(pr_json node, pr_transform *step)
{
    if (!pr_json_object(&node))
        return;
    pr_vec3 axis = {0, 0, 1};
    double degrees = 0;
    pr_json_direction(pr_json_member(&node, "axis"), &axis);
    pr_json_number(pr_json_member(&node, "angle"), -1e6, 1e6, &degrees);
    if (pr_json_finish(&node, "angle"))
        *step = pr_transform_rotation(axis, degrees);
}

static void read_matrix(pr_json node, pr_transform *step)
{
    if (!node.value)
        return;
    if (pr_json_length(&node) != 3)
        pr_json_fail(&node, "expected 3 rows of 4 numbers");
    double rows[3][4] = {{0}};
    for (size_t i = 0; i < 3; i++) {
        pr_json_numbers(pr_json_item(&node, i), 4, -PR_MAX_COORDINATE, PR_MAX_COORDINATE, rows[i]);
        step->rows[i] = pr_vec(rows[i][0], rows[i][1], rows[i][2]);
    }
    step->translation = pr_vec(rows[0][3], rows[1][3], rows[2][3]);
}

/* It scales, then rotates, then translates. */
static pr_transform read_step(pr_json node)
{
    pr_transform step = pr_transform_identity();
    if (!pr_json_object(&node))
        return step;
    read_scale(pr_json_member(&node, "scale"), &step);
    pr_transform turn = pr_transform_identity();
    read_rotation(pr_json_member(&node, "rotate"), &turn);
    step = pr_transform_then(&step, &turn);
    pr_json_vector(pr_json_member(&node, "translate"), &step.translation);
    read_matrix(pr_json_member(&node, "matrix"), &step);
    const size_t count = json_object_size(node.value);
    if (pr_json_finish(&node, NULL) && (count == 0 || (count > 1 && json_object_get(node.value, "matrix"))))
        pr_json_fail(&node, "a step has a \"matrix\" alone, or any of \"scale\", \"rotate\" and \"translate\"");
    return step;
}

pr_transform pr_read_transform(pr_json node)
{
    pr_transform whole = pr_transform_identity(), inverse;
    const bool is_lone = json_is_object(node.value);
    for (size_t i = 0; i < (is_lone ? 1 : pr_json_length(&node)); i++) {
        const pr_json item = is_lone ? node : pr_json_item(&node, i);
        const pr_transform step = read_step(item);
        whole = pr_transform_then(&whole, &step);
        if (!pr_transform_invert(&whole, &inverse))
            pr_json_fail(&item, "this flattens the object, or takes its size out of range");
    }
    return whole;
}
