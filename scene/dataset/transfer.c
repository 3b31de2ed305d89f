#include "scene/dataset/transfer.h"

#include "lib/cell/invert.h"
#include "lib/tree/visit.h"
#include "scene/dataset/coincidence.h"
#include "scene/dataset/evaluate.h"
#include "scene/dataset/values.h"

/* The search for a point among the meshes that have a field. */
typedef struct {
    const pr_cell_set *set;
    const uint8_t *origins;
    uint32_t cell; /* that asks */
    int matches[8];
    uint32_t twin; /* which has the field, and these corners; or PR_NO_INDEX */

    pr_vec3 point;
    double outside;
    pr_cell_point found;
} donor_search;

static donor_search start_search(const pr_cell_set *set, const uint8_t *origins, uint32_t cell)
{
    const pr_coincidence *coincidence = set->coincidence;
    donor_search s = {.set = set, .origins = origins, .cell = cell, .twin = coincidence->next_twin[cell]};
    while (s.twin != cell && !(origins[coincidence->mesh_of[s.twin]] == PR_FROM_FILE &&
                               pr_match_corners(set, cell, s.twin, pr_coincidence_tolerance(set, cell), s.matches)))
        s.twin = coincidence->next_twin[s.twin];
    s.twin = s.twin == cell ? PR_NO_INDEX : s.twin;
    return s;
}

/* Twins' reference coordinates differ by a symmetry of their shape, which for a pyramid is one of its base. */
static pr_vec3 in_twin(const donor_search *s, pr_vec3 xi)
{
    const pr_cell_type *type = pr_type_of(s->set, s->cell);
    const bool pyramid = type->element.shape == PR_SHAPE_PYRAMID;
    const pr_shape shape = pyramid ? PR_SHAPE_QUAD : type->element.shape;
    const pr_vec3 at = {xi.x, xi.y, pyramid ? 0 : xi.z};
    pr_vec3 sum = {0, 0, pyramid ? xi.z : 0};
    for (int i = 0; i < pr_shape_corner_count(shape); i++)
        sum = pr_add_scaled(sum, pr_type_of(s->set, s->twin)->node_positions[s->matches[i]],
                            pr_corner_weight(shape, type->node_positions[i], at));
    return sum;
}

/* True once a cell holds the point. */
static bool try_donor(void *context, uint32_t cell)
{
    donor_search *s = context;
    const pr_coincidence *coincidence = s->set->coincidence;
    const uint32_t mesh = coincidence->mesh_of[cell];
    if (s->origins[mesh] != PR_FROM_FILE ||
        pr_shape_dimension(pr_type_of(s->set, cell)->element.shape) != coincidence->meshes.items[mesh].dimension)
        return false;
    double coefficients[3 * PR_MAX_BASIS_SIZE];
    const pr_cell_map map = pr_load_cell(s->set, cell, coefficients, 3);
    pr_preimage found;
    if (pr_invert_from(&map, s->point, pr_shape_centre(map.basis.shape), &found) && found.outside < s->outside) {
        s->outside = found.outside;
        s->found = (pr_cell_point){cell, found.xi};
    }
    return s->outside <= 0;
}

/* Two meshes of a curved body part at its surface, so there the nearest point counts, up to a cell's size away. */
static bool find_donor(donor_search *s, pr_vec3 xi)
{
    const pr_coincidence *coincidence = s->set->coincidence;
    s->found = (pr_cell_point){s->twin, s->twin == PR_NO_INDEX ? xi : in_twin(s, xi)};
    const pr_coincident_mesh *mesh = &coincidence->meshes.items[coincidence->mesh_of[s->cell]];
    if (s->twin != PR_NO_INDEX)
        return true;
    double coefficients[3 * PR_MAX_BASIS_SIZE];
    const pr_cell_map map = pr_load_cell(s->set, s->cell, coefficients, 3);
    const double size = pr_box_diagonal(pr_loose_cell_box(s->set, s->cell));
    const double distances[] = {pr_coincidence_tolerance(s->set, s->cell), size / 8, size};
    s->point = pr_map_point(&map, xi);
    for (size_t i = 0; i < (mesh->doubled ? PR_COUNT_OF(distances) : 1) && s->found.cell == PR_NO_INDEX; i++) {
        s->outside = distances[i];
        pr_tree_visit_box(&coincidence->tree, pr_box_pad((pr_box){s->point, s->point}, distances[i]), try_donor, s);
    }
    return s->found.cell != PR_NO_INDEX;
}

static pr_cell_jet jet_at(const pr_cell_set *set, pr_cell_point point)
{
    double coefficients[3 * PR_MAX_BASIS_SIZE];
    const pr_cell_map map = pr_load_cell(set, point.cell, coefficients, 3);
    return pr_map_jet(&map, point.xi);
}

pr_scalar_jet pr_original_quantity_at(const pr_cell_set *set, const pr_quantity *quantity, pr_cell_point point)
{
    donor_search s = start_search(set, quantity->field->origins.items, point.cell);
    if (!find_donor(&s, point.xi))
        return (pr_scalar_jet){.value = NAN};
    const pr_scalar_jet there = pr_quantity_at(set, quantity, s.found);
    pr_vec3 gradients[3];
    pr_invert_tangents(jet_at(set, s.found).tangents, gradients);
    return (pr_scalar_jet){there.value,
                           pr_reference_step(jet_at(set, point).tangents, pr_gradient_of(gradients, there.slope))};
}

/* A component at the point that was found. A control point takes the control value of its twin. */
static double donated_value(const donor_search *s, const pr_field *field, size_t component)
{
    const pr_cell_type *type = pr_type_of(s->set, s->found.cell);
    const pr_cell_values values = pr_values_in(s->set, field, s->found.cell);
    const bool alike = s->twin != PR_NO_INDEX && type->element.bezier && type == pr_type_of(s->set, s->cell);
    for (int i = 0; alike && values.functions && i < type->element.node_count; i++)
        if (pr_distance(type->node_positions[i], s->found.xi) < 1e-9 && pr_row_values(field, &values, i))
            return pr_row_values(field, &values, i)[component];
    const pr_quantity stored = pr_stored_component(field, component);
    return pr_quantity_at(s->set, &stored, s->found).value;
}

/* Whether a cell's shape functions can be any of its twin's. */
static bool holds_functions(const pr_cell_type *type, const pr_cell_type *twin)
{
    const pr_element *own = &type->element, *other = &twin->element;
    return type == twin ||
           (!own->bezier && !other->bezier && own->degree >= other->degree && own->node_count >= other->node_count);
}

/* Returns where the cell's values are from. They are not exact if the field jumps, by more than `noise`, at a node that
 * the cell shares. */
static uint8_t fill_cell(const pr_cell_set *set, const pr_field *field, const uint8_t *origins, uint32_t cell,
                         double noise)
{
    const pr_cell_type *type = pr_type_of(set, cell);
    const pr_cell_values values = pr_values_in(set, field, cell);
    donor_search s = start_search(set, origins, cell);
    const bool has_twin = s.twin != PR_NO_INDEX;
    bool exact = has_twin && (!values.functions || holds_functions(type, pr_type_of(set, s.twin)));
    if (field->scheme)
        return PR_RESAMPLED;
    for (int i = 0; i < pr_row_count(&values); i++) {
        double *row = pr_row_values(field, &values, i);
        if (!row || !(has_twin || isnan(row[0])) ||
            /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): every cell has a type */
            !find_donor(&s, values.functions ? type->node_positions[i] : pr_shape_centre(type->element.shape)))
            continue;
        for (size_t k = 0; k < field->components; k++) {
            const double value = donated_value(&s, field, k);
            exact &= !(fabs(value - row[k]) > noise);
            row[k] = isnan(row[k]) ? value : row[k];
        }
    }
    return exact ? PR_COPIED : PR_RESAMPLED;
}

static bool has_values(const pr_cell_set *set, const pr_field *field, const pr_coincident_mesh *mesh)
{
    for (uint32_t cell = mesh->first_cell; cell < mesh->end_cell; cell++) {
        const pr_cell_values values = pr_values_in(set, field, cell);
        const double *row = pr_row_values(field, &values, 0);
        for (size_t k = 0; row && k < field->components; k++)
            if (!isnan(row[k]))
                return true;
    }
    return false;
}

/* Whether the file gives the field other values in a twin of the cell. */
static bool is_disputed(const pr_cell_set *set, const pr_field *field, const uint8_t *origins, uint32_t cell,
                        double noise)
{
    donor_search s = start_search(set, origins, cell);
    const pr_cell_point centre = {cell, pr_shape_centre(pr_type_of(set, cell)->element.shape)};
    bool differs = false;
    for (size_t k = 0; s.twin != PR_NO_INDEX && k < field->components; k++) {
        const pr_quantity stored = pr_stored_component(field, k);
        differs |= fabs(pr_quantity_at(set, &stored, centre).value -
                        pr_quantity_at(set, &stored, (pr_cell_point){s.twin, centre.xi}).value) > noise;
    }
    return differs;
}

/* Returns whether the field is disputed anywhere. */
static bool fill_meshes(const pr_cell_set *set, const pr_field *field, uint8_t *origins)
{
    const pr_coincidence *coincidence = set->coincidence;
    bool disputed = false;
    double largest = 0;
    for (size_t i = 0; i < field->rows * field->components; i++)
        largest = isfinite(field->values[i]) ? fmax(largest, fabs(field->values[i])) : largest;
    for (size_t i = 0; i < coincidence->meshes.count; i++)
        origins[i] = has_values(set, field, &coincidence->meshes.items[i]) ? PR_FROM_FILE : PR_COPIED;
    for (uint32_t cell = 0; cell < set->cells.count; cell++) {
        uint8_t *origin = &origins[coincidence->mesh_of[cell]];
        if (*origin != PR_FROM_FILE && fill_cell(set, field, origins, cell, 1e-12 * largest) == PR_RESAMPLED)
            *origin = PR_RESAMPLED;
        disputed = disputed || (*origin == PR_FROM_FILE && is_disputed(set, field, origins, cell, 1e-6 * largest));
    }
    return disputed;
}

pr_status pr_transfer_field(const pr_dataset *dataset, pr_field *field, pr_error *error)
{
    const pr_coincidence *coincidence = dataset->cell_set.coincidence;
    if (!coincidence || field->origins.count > 0)
        return PR_OK;
    const size_t count = coincidence->meshes.count + (dataset->sweeps != NULL);
    uint8_t *origins = pr_allocate_zeroed(count, sizeof *origins);
    if (!origins)
        return PR_FAIL_MEMORY(error);
    const bool disputed = field->part_count == 0 && fill_meshes(&dataset->cell_set, field, origins);
    for (size_t k = 0; k < field->part_count; k++)
        for (size_t i = 0; i < count; i++)
            origins[i] |= dataset->fields.items[field->parts[k]].origins.items[i];
    field->origins = (pr_origin_array){origins, count, count};
    pr_dataset named = {.name = dataset->name, .warnings = field->warnings};
    const pr_status status =
        disputed ? pr_dataset_warn(
                       &named, error,
                       "meshes in one space each have their own '%.60s'; only that of the one that is drawn is shown",
                       field->name)
                 : PR_OK;
    field->warnings = named.warnings;
    return status;
}
