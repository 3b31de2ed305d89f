#include "scene/report/portion.h"

#include "lib/base/transform.h"
#include "scene/dataset/coincidence.h"
#include "scene/dataset/values.h"

void pr_portions_free(pr_portions *portions)
{
    free(portions->items.items);
    free(portions->facets.items);
}

int pr_portion_dimension(const pr_portions *portions, size_t index)
{
    const pr_portion *portion = &portions->items.items[index];
    const pr_cell_type *type = pr_type_of(&pr_scene_mesh(portions->scene, portion->object)->shape, portion->cell);
    return pr_shape_dimension(type->element.shape) - (portion->kind != PR_WHOLE_CELL);
}

int pr_highest_dimension(const pr_portions *portions)
{
    int highest = 0;
    for (size_t i = 0; i < portions->items.count && highest < 3; i++)
        highest = (int)pr_max(highest, pr_portion_dimension(portions, i));
    return highest;
}

pr_vec3 pr_cell_point_position(const pr_scene *scene, uint32_t object, pr_cell_point point)
{
    double coefficients[3 * PR_MAX_BASIS_SIZE];
    const pr_cell_set *shape = &pr_scene_mesh(scene, object)->shape;
    const pr_cell_type *type = pr_type_of(shape, point.cell);
    const pr_transform *transform = &scene->objects.items[object].transform;
    for (int i = 0; i < type->element.node_count && !type->element.bezier; i++) /* which spares it any rounding */
        if (pr_equal(type->node_positions[i], point.xi) && pr_nodes_of(shape, point.cell)[i] != PR_NO_INDEX)
            return pr_transform_point(transform, shape->nodes.items[pr_nodes_of(shape, point.cell)[i]]);
    const pr_cell_map map = pr_load_cell(shape, point.cell, coefficients, 3);
    return pr_transform_point(transform, pr_map_point(&map, point.xi));
}

/* A pyramid's triangles are squares in its reference cube. */
static void place_face(const pr_cell_type *type, int face, pr_loaded_portion *loaded)
{
    const pr_uv places[3] = {{0, 0}, {1, 0}, {0, 1}};
    pr_vec3 corners[3];
    int apex = -1;
    for (int i = 0; i < 3; i++) {
        corners[i] = pr_face_position(type, face, false, places[i]);
        apex = type->element.shape == PR_SHAPE_PYRAMID && corners[i].z == 1 ? i : apex;
    }
    const pr_vec3 origin = corners[(apex + 1) % 3];
    loaded->shape = type->faces[face].basis.kind == PR_TRIANGLE && apex < 0 ? PR_SHAPE_TRIANGLE : PR_SHAPE_QUAD;
    loaded->region = (pr_cell_region){
        origin, {pr_sub(corners[(apex + 2) % 3], origin), apex < 0 ? pr_sub(corners[2], origin) : pr_vec(0, 0, 1)}};
}

static void place_edge(pr_shape shape, uint32_t corner, pr_loaded_portion *loaded)
{
    static const pr_vec3 triangle[] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 0}};
    static const pr_vec3 quad[] = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 0}};
    const pr_vec3 *ends = (shape == PR_SHAPE_TRIANGLE ? triangle : quad) + corner;
    loaded->region = (pr_cell_region){ends[0], {pr_sub(ends[1], ends[0])}};
}

void pr_load_heights(const pr_cell_map *map, const pr_transform *transform, const pr_section_plane *plane,
                     double *heights)
{
    const pr_vec3 normal = plane->plane.normal, gradient = pr_gradient_of(transform->rows, normal);
    const double base = pr_dot(normal, pr_sub(pr_transform_point(transform, map->origin), plane->plane.point));
    for (int i = 0; i < map->size; i++) {
        const double *point = &map->coefficients[i * map->stride];
        const double height = base + pr_dot(gradient, pr_vec(point[0], point[1], point[2]));
        heights[i] = fabs(height) <= plane->tolerance ? 0 : height;
        if (map->rational.of_nodes)
            heights[i] *= map->rational.of_nodes[map->rational.nodes[i]];
    }
}

bool pr_is_direct(const pr_cell_set *set, const pr_quantity *quantity, uint32_t cell)
{
    return !quantity->expression && quantity->operand_count <= PR_MAX_ENCLOSED_OPERANDS &&
           pr_origin_in(set, quantity->field, cell) != PR_RESAMPLED;
}

static void load_quantity(pr_loaded_portion *loaded)
{
    const pr_quantity *quantity = loaded->quantity;
    const pr_cell_set *set = loaded->set;
    const uint32_t cell = loaded->portion.cell;
    loaded->is_direct = pr_is_direct(set, quantity, cell);
    loaded->is_constant = loaded->is_direct && quantity->field->location == PR_FIELD_CELL;
    loaded->formula = loaded->is_direct ? quantity->formula : PR_AS_IT_IS;
    loaded->operand_count = loaded->is_direct ? quantity->operand_count : 1;
    loaded->field_basis = loaded->is_direct ? pr_field_basis(set, quantity->field, cell) : loaded->map.basis;
    loaded->field_size = pr_basis_size(loaded->field_basis);
    loaded->field_weights = (pr_rational_weights){0};
    if (!loaded->is_direct)
        return;
    if (pr_values_in(set, quantity->field, cell).functions == &pr_type_of(set, cell)->shape_functions)
        loaded->field_weights = pr_weights_of(set, cell);
    pr_load_operands(set, quantity, cell, loaded->operands, loaded->operand_count);
}

void pr_load_portion(const pr_portions *portions, size_t index, const pr_quantity *quantities,
                     pr_loaded_portion *loaded)
{
    const pr_portion portion = loaded->portion = portions->items.items[index];
    const pr_mesh *mesh = pr_scene_mesh(portions->scene, portion.object);
    loaded->transform = &portions->scene->objects.items[portion.object].transform;
    loaded->map = pr_load_cell(&mesh->shape, portion.cell, loaded->points, 3);
    loaded->dimension = pr_portion_dimension(portions, index);
    loaded->shape = loaded->map.basis.shape;
    loaded->region = PR_WHOLE_SHAPE;
    loaded->facet = portion.kind == PR_SECTION_FACET ? &portions->facets.items[portion.index] : NULL;
    if (portion.kind == PR_ONE_FACE)
        place_face(pr_type_of(&mesh->shape, portion.cell), (int)portion.index, loaded);
    if (portion.kind == PR_ONE_EDGE)
        place_edge(loaded->shape, portion.index, loaded);
    if (loaded->facet) {
        loaded->shape = PR_SHAPE_TRIANGLE;
        pr_load_heights(&loaded->map, loaded->transform, &portions->planes[loaded->facet->plane], loaded->heights);
    }
    loaded->shape = loaded->dimension == 1 ? PR_SHAPE_QUAD : loaded->shape;
    loaded->set = &mesh->dataset.cell_set;
    loaded->quantity = pr_object_quantity(portions->scene, quantities, portion.object);
    load_quantity(loaded);
}

/* A weighted sum of some of a facet's vertices, and the sum of the weights. */
typedef struct {
    pr_vec3 sum;
    double weight;
} blend;

static blend blend_of(const pr_section_facet *facet, const double weights[4], bool ahead)
{
    blend found = {0};
    for (int i = ahead ? facet->behind : 0; i < (ahead ? 4 : facet->behind); i++)
        found = (blend){pr_add_scaled(found.sum, facet->vertices[i], weights[i]), found.weight + weights[i]};
    return found;
}

/* Where the segment meets the plane, from 0 to 1, by Newton's method within a bracket. Stores the height's slope. */
static double find_crossing(const pr_loaded_portion *loaded, pr_vec3 start, pr_vec3 span, double guess, pr_vec3 *slope)
{
    double low = 0, high = 1, at = guess;
    for (int round = 0; round < 50; round++) {
        pr_scalar_jet weights[PR_MAX_BASIS_SIZE];
        const int size = pr_basis_weights(loaded->map.basis, pr_add_scaled(start, span, at), weights);
        const pr_scalar_jet height = pr_weighted_sum(weights, size, loaded->heights, 1);
        const double step = height.value / pr_dot(height.slope, span);
        *slope = height.slope;
        *(height.value < 0 ? &low : &high) = at;
        if (!(fabs(step) * pr_max_norm(span) > 1e-10))
            return isnan(step) ? at : pr_clamp(at - step, 0, 1);
        const double next = pr_clamp(at - step, 0, 1);
        if (high - low < 1e-14)
            break;
        at = next >= low && next <= high && next != at && round < 12 ? next : 0.5 * (low + high);
    }
    return at;
}

static pr_vec3 facet_xi(const pr_loaded_portion *loaded, pr_vec3 eta, pr_vec3 rates[3])
{
    const pr_section_facet *facet = loaded->facet;
    double weights[4], changes[2][4];
    for (int i = 0; i < 4; i++) {
        changes[0][i] = facet->corners[1][i] - facet->corners[0][i];
        changes[1][i] = facet->corners[2][i] - facet->corners[0][i];
        weights[i] = pr_max(1 - eta.x - eta.y, 0) * facet->corners[0][i] + eta.x * facet->corners[1][i] +
                     eta.y * facet->corners[2][i];
    }
    const blend a = blend_of(facet, weights, false), b = blend_of(facet, weights, true);
    rates[2] = pr_vec(0, 0, 0);
    if (facet->is_flat) {
        for (int k = 0; k < 2; k++)
            rates[k] = pr_add(blend_of(facet, changes[k], false).sum, blend_of(facet, changes[k], true).sum);
        return pr_add(a.sum, b.sum);
    }
    const pr_vec3 start = pr_scale(a.sum, 1 / a.weight), end = pr_scale(b.sum, 1 / b.weight), span = pr_sub(end, start);
    pr_vec3 slope;
    const double s = find_crossing(loaded, start, span, b.weight, &slope), rise = pr_dot(slope, span);
    for (int k = 0; k < 2; k++) { /* the point moves with the segment's ends, and then along it back to the plane */
        const blend da = blend_of(facet, changes[k], false), db = blend_of(facet, changes[k], true);
        const pr_vec3 move = pr_add_scaled(pr_scale(pr_add_scaled(da.sum, start, -da.weight), (1 - s) / a.weight),
                                           pr_add_scaled(db.sum, end, -db.weight), s / b.weight);
        rates[k] = rise > 0 && s > 0 && s < 1 ? pr_add_scaled(move, span, -pr_dot(slope, move) / rise) : move;
    }
    return pr_add_scaled(start, span, s);
}

pr_vec3 pr_portion_xi(const pr_loaded_portion *loaded, pr_vec3 eta, pr_vec3 rates[3])
{
    pr_vec3 unused[3];
    if (loaded->facet)
        return facet_xi(loaded, eta, rates ? rates : unused);
    if (rates)
        memcpy(rates, loaded->region.axes, sizeof loaded->region.axes);
    return pr_region_point(&loaded->region, eta);
}

double pr_portion_value(const pr_loaded_portion *loaded, pr_vec3 xi, double *operands)
{
    const int count = loaded->operand_count;
    if (!loaded->is_direct)
        return operands[0] =
                   pr_quantity_at(loaded->set, loaded->quantity, (pr_cell_point){loaded->portion.cell, xi}).value;
    pr_scalar_jet weights[PR_MAX_BASIS_SIZE];
    pr_basis_weights(loaded->field_basis, xi, weights);
    if (loaded->field_weights.of_nodes)
        pr_make_rational(loaded->field_weights, loaded->field_size, weights);
    for (int k = 0; k < count; k++) {
        double sum = 0;
        for (int i = 0; i < loaded->field_size; i++)
            sum += weights[i].value * loaded->operands[i * count + k];
        /* A node with no value doesn't count where it has no weight. */
        operands[k] = isfinite(sum) && !loaded->is_constant
                          ? sum
                          : pr_weighted_sum(weights, loaded->field_size, loaded->operands + k, count).value;
    }
    return pr_formula_value(loaded->formula, operands, count, NULL);
}
