/* Moving a mesh's shape by a vector field. */
#include "scene/skin/skin.h"

#include "scene/dataset/evaluate.h"
#include "scene/dataset/values.h"
#include "scene/skin/contact.h"
#include "scene/skin/face_shape.h"

typedef struct {
    pr_mesh *mesh;
    const pr_field *field;
    int moves[3]; /* see pr_find_moves */
    double scale;
    size_t unmoved; /* uses of nodes */
    bool too_far;
} displacement;

static pr_vec3 move_point(displacement *d, pr_vec3 point, const double *row)
{
    const int *k = d->moves;
    const pr_vec3 move = {k[0] < 0 ? 0 : row[k[0]], k[1] < 0 ? 0 : row[k[1]], k[2] < 0 ? 0 : row[k[2]]};
    if (!pr_is_finite(move)) {
        d->unmoved++;
        return point;
    }
    point = pr_add_scaled(point, move, d->scale);
    d->too_far |= !(pr_max_norm(point) <= PR_MAX_NODE_COORDINATE);
    return point;
}

/* A point field has the cells' own shape functions, so moving the nodes is exact. */
static bool move_nodes(displacement *d)
{
    pr_cell_set *shape = &d->mesh->shape;
    const pr_node_array given = shape->nodes;
    if (!pr_own_nodes(d->mesh))
        return false;
    const bool *removed = d->mesh->dataset.removed; /* such a cell has no values of its own, and needs none */
    for (uint32_t cell = 0; cell < shape->cells.count && given.count > 0; cell++)
        for (int i = 0; i < pr_type_of(shape, cell)->element.node_count && !(removed && removed[cell]); i++) {
            const uint32_t node = pr_nodes_of(shape, cell)[i];
            if (node != PR_NO_INDEX)
                shape->nodes.items[node] =
                    move_point(d, given.items[node], &d->field->values[node * d->field->components]);
        }
    return true;
}

static bool add_node(pr_cell_set *shape, pr_vec3 position)
{
    return shape->nodes.count < PR_MAX_NODES && PR_PUSH(&shape->connectivity, (uint32_t)shape->nodes.count) &&
           PR_PUSH(&shape->nodes, position);
}

static bool copy_cell(displacement *d, uint32_t cell)
{
    const pr_cell_set *given = &d->mesh->dataset.cell_set;
    const pr_cell_values values = pr_values_in(given, d->field, cell);
    const double *weights = pr_weights_of(given, cell).of_nodes;
    pr_cell_set *shape = &d->mesh->shape;
    const size_t first = shape->connectivity.count, count = (size_t)pr_type_of(given, cell)->element.node_count;
    bool done = !weights || PR_RESERVE(&shape->weights, first + count);
    if (weights && done) {
        memcpy(&shape->weights.items[first], weights, count * sizeof *weights);
        shape->weights.count = first + count;
    }
    for (int i = 0; i < (int)count && done; i++) {
        const uint32_t node = pr_nodes_of(given, cell)[i];
        const double *vector = pr_row_values(d->field, &values, values.functions ? i : 0);
        done = node == PR_NO_INDEX ? PR_PUSH(&d->mesh->shape.connectivity, node)
                                   : add_node(&d->mesh->shape, move_point(d, given->nodes.items[node], vector));
    }
    return done;
}

/* For a field with shape functions of its own: the cell becomes one of an order that holds both. */
static bool resample_cell(displacement *d, uint32_t cell, const pr_cell_type *type)
{
    const pr_cell_set *given = &d->mesh->dataset.cell_set;
    pr_cell_shape shape;
    pr_cell_shape_load(&shape, given, cell);
    bool done = true;
    for (int i = 0; i < type->element.node_count && done; i++) {
        const pr_cell_point point = {cell, type->node_positions[i]};
        double row[PR_MAX_COMPONENTS];
        for (int axis = 0; axis < 3; axis++)
            if (d->moves[axis] >= 0) {
                const pr_quantity component = pr_stored_component(d->field, (size_t)d->moves[axis]);
                row[d->moves[axis]] = pr_quantity_at(given, &component, point).value;
            }
        done = add_node(&d->mesh->shape, move_point(d, pr_map_point(&shape.map, point.xi), row));
    }
    return done;
}

/* Any other field may jump, so each cell gets its own nodes. Welding then joins those that stay together. */
static bool move_cells(displacement *d)
{
    const pr_cell_set *given = &d->mesh->dataset.cell_set;
    pr_cell_set *shape = &d->mesh->shape;
    *shape = (pr_cell_set){0};
    bool done = PR_APPEND(&shape->cells, given->cells.items, given->cells.count);
    for (uint32_t i = 0; i < given->cells.count && done; i++) {
        const pr_cell_type *type = pr_type_of(given, i);
        const pr_node_map *scheme = d->field->scheme ? &d->field->scheme->by_shape[type->element.shape] : NULL;
        const bool own = !scheme || scheme->size == 0;
        const pr_element element =
            own ? type->element
                : pr_complete_element(type->element.shape,
                                      pr_common_basis(type->shape_functions.basis, scheme->basis).degrees[0]);
        shape->cells.items[i].first = (uint32_t)shape->connectivity.count;
        done = pr_find_cell_type(&shape->types, &element, &shape->cells.items[i].type) &&
               (own ? copy_cell(d, i) : resample_cell(d, i, pr_type_of(shape, i)));
    }
    return done;
}

pr_status pr_displace_shape(pr_mesh *mesh, const pr_field *field, double scale, bool warns, pr_error *error)
{
    displacement d = {.mesh = mesh, .field = field, .scale = scale};
    PR_TRY(pr_find_moves(&mesh->dataset.cell_set.nodes, field, d.moves, error));
    if (!(field->location == PR_FIELD_POINT ? move_nodes(&d) : move_cells(&d)))
        return PR_FAIL_MEMORY(error);
    if (d.too_far)
        return PR_FAIL(error, PR_BAD_INPUT, "the warp moves a coordinate past the limit of 1e100");
    if (warns && d.unmoved > 0)
        return pr_dataset_warn(&mesh->dataset, error,
                               "\"%.100s\" lacks values at some nodes, which stay where they are", field->name);
    return PR_OK;
}
