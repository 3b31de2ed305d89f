#include "scene/flow/domain.h"

#include "lib/base/box.h"
#include "lib/base/transform.h"
#include "lib/kernel/geometry/geometry.h"

/* The cosine of the sharpest crease that a streamline crosses. */
static const double LEAST_AGREEMENT = 0.6;

static const pr_quantity *any_component(const pr_flow_domain *domain)
{
    const pr_quantity *component = domain->components;
    return component[0].field ? component : component[1].field ? component + 1 : component + 2;
}

/* Of the sides that a point is on, the one that lies across `normal`, which is in the object's own axes. */
static int side_across(const pr_cell_set *shape, pr_cell_point point, pr_vec3 normal)
{
    double coefficients[3 * PR_MAX_BASIS_SIZE], most = 0;
    const pr_cell_map map = pr_load_cell(shape, point.cell, coefficients, 3);
    pr_vec3 gradients[3];
    pr_cell_side sides[PR_MAX_CELL_SIDES];
    pr_invert_tangents(pr_map_jet(&map, point.xi).tangents, gradients);
    int best = -1;
    for (int i = 0, count = pr_cell_sides(map.basis.shape, point.xi, gradients, sides); i < count; i++) {
        const double agreement = fabs(pr_dot(pr_normalize(sides[i].gradient), normal));
        if (sides[i].margin < 1e-6 && agreement > most) {
            most = agreement;
            best = i;
        }
    }
    return best;
}

bool pr_flow_locate_on_patch(const pr_flow_domain *domain, uint32_t patch, pr_uv at, pr_flow_location *location)
{
    const pr_mesh *mesh = domain->mesh;
    location->side = -1;
    if (isnan(pr_mesh_value(mesh, any_component(domain), patch, at, &location->point).value))
        return false;
    if (!pr_is_volume_cell(&mesh->shape, location->point.cell))
        return true;
    location->side = side_across(&mesh->shape, location->point, pr_mesh_geometric_normal(mesh, patch, at.u, at.v));
    return location->side >= 0;
}

/* The ray is 2 long, with the point in its middle. */
typedef struct {
    pr_vec3 normal;
    double least_agreement;
    pr_intersection nearest;
} surface_search;

static bool note_crossing(void *context, size_t ray_index, pr_intersection *hit)
{
    (void)ray_index;
    surface_search *s = context;
    if (fabs(pr_dot(hit->normal, s->normal)) > s->least_agreement && fabs(hit->t - 1) < fabs(s->nearest.t - 1))
        s->nearest = *hit;
    return false;
}

static bool locate_on_surface(const pr_flow_domain *domain, pr_vec3 point, pr_vec3 normal, double radius,
                              pr_flow_location *location)
{
    surface_search s = {normal, LEAST_AGREEMENT, PR_MISS};
    if (pr_max_norm(domain->lift) > 0) { /* along that, the surface is met once at most */
        s = (surface_search){pr_normalize(domain->lift), 0, PR_MISS};
        radius = pr_distance(point, pr_box_centre(domain->box)) + pr_box_diagonal(domain->box);
    }
    const pr_ray ray = {pr_add_scaled(point, s.normal, radius), pr_scale(s.normal, -radius), 0, 2};
    pr_intersection unused;
    pr_trace_filtered(domain->geometry, domain->object, &ray, 1, &unused, note_crossing, &s);
    return s.nearest.object != PR_NO_OBJECT &&
           pr_flow_locate_on_patch(domain, s.nearest.patch, (pr_uv){s.nearest.u, s.nearest.v}, location);
}

bool pr_flow_locate(const pr_flow_domain *domain, pr_vec3 point, pr_vec3 normal, double radius,
                    pr_flow_location *location)
{
    if (domain->kind == PR_DOMAIN_SURFACE)
        return locate_on_surface(domain, point, normal, radius, location);
    if (domain->kind == PR_DOMAIN_PLANE)
        point = pr_add_scaled(point, domain->plane.normal,
                              -pr_dot(domain->plane.normal, pr_sub(point, domain->plane.point)));
    const pr_near_point own = {pr_transform_point(&domain->inverse, point),
                               domain->volume->tolerance + domain->volume->node_error};
    pr_cell_location found;
    pr_volume_locate(domain->volume, &own, 1, !pr_has_volume_cells(&domain->mesh->shape), &found);
    *location = (pr_flow_location){{found.cell, found.preimage.xi}, -1};
    return found.cell != PR_NO_INDEX;
}

/* Whether the field has the shape functions of the cell as it is shown. */
static bool is_isoparametric(const pr_flow_domain *domain, uint32_t cell, pr_basis basis)
{
    const pr_cell_set *set = &domain->mesh->dataset.cell_set;
    const pr_field *field = any_component(domain)->field;
    return !any_component(domain)->expression && field->origins.count == 0 && !field->scheme &&
           field->location != PR_FIELD_CELL && pr_same_basis(pr_field_basis(set, field, cell), basis) &&
           set->cells.items[cell].rational == domain->mesh->shape.cells.items[cell].rational;
}

void pr_flow_cell_load(const pr_flow_domain *domain, const pr_flow_location *location, pr_flow_cell *cell)
{
    cell->domain = domain;
    cell->number = location->point.cell;
    cell->side = location->side;
    cell->map = pr_load_cell(&domain->mesh->shape, cell->number, cell->coefficients, 6);
    cell->holds_vector = is_isoparametric(domain, cell->number, cell->map.basis);
    for (int axis = 0; axis < 3; axis++) {
        double *values = cell->coefficients + 3 + axis;
        if (cell->holds_vector && domain->components[axis].field)
            pr_load_operands(&domain->mesh->dataset.cell_set, &domain->components[axis], cell->number, values, 6);
        else
            for (int i = 0; i < cell->map.size; i++)
                values[6 * i] = 0;
    }
}

static double component_at(const pr_flow_cell *cell, int axis, pr_vec3 xi)
{
    const pr_quantity *component = &cell->domain->components[axis];
    const pr_cell_set *set = &cell->domain->mesh->dataset.cell_set;
    return component->field ? pr_quantity_at(set, component, (pr_cell_point){cell->number, xi}).value : 0;
}

/* As pr_map_jet, and returns the vector in the file's axes from the same weights. */
static pr_vec3 evaluate(const pr_flow_cell *cell, pr_vec3 xi, pr_cell_jet *jet)
{
    pr_scalar_jet weights[PR_MAX_BASIS_SIZE];
    pr_basis_weights(cell->map.basis, xi, weights);
    if (cell->map.rational.of_nodes)
        pr_make_rational(cell->map.rational, cell->map.size, weights);
    pr_cell_jet sum = {0};
    pr_vec3 vector = {0};
    for (int i = 0; i < cell->map.size; i++) {
        const double *row = &cell->coefficients[6 * i];
        const pr_vec3 point = {row[0], row[1], row[2]};
        sum.offset = pr_add_scaled(sum.offset, point, weights[i].value);
        sum.tangents[0] = pr_add_scaled(sum.tangents[0], point, weights[i].slope.x);
        sum.tangents[1] = pr_add_scaled(sum.tangents[1], point, weights[i].slope.y);
        sum.tangents[2] = pr_add_scaled(sum.tangents[2], point, weights[i].slope.z);
        vector = pr_add_scaled(vector, pr_vec(row[3], row[4], row[5]), weights[i].value);
    }
    *jet = sum;
    return cell->holds_vector ? vector
                              : pr_vec(component_at(cell, 0, xi), component_at(cell, 1, xi), component_at(cell, 2, xi));
}

static pr_vec3 normal_at(const pr_flow_cell *cell, pr_vec3 xi, const pr_flow_sample *sample)
{
    if (pr_shape_dimension(cell->map.basis.shape) == 2)
        return pr_normalize(sample->tangents[2]);
    if (cell->side < 0)
        return cell->domain->kind == PR_DOMAIN_PLANE ? cell->domain->plane.normal : pr_vec(0, 0, 0);
    pr_cell_side sides[PR_MAX_CELL_SIDES];
    pr_cell_sides(cell->map.basis.shape, xi, sample->gradients, sides);
    return pr_scale(pr_normalize(sides[cell->side].gradient), -1);
}

/* `direction`, at the length of `vector`, which may be too great to square. */
static pr_vec3 at_length_of(pr_vec3 direction, pr_vec3 vector)
{
    return pr_scale(pr_normalize(direction), pr_dot(pr_normalize(vector), vector));
}

bool pr_flow_sample_at(const pr_flow_cell *cell, pr_vec3 xi, pr_flow_sample *sample)
{
    const pr_flow_domain *domain = cell->domain;
    pr_cell_jet jet;
    const pr_vec3 own = evaluate(cell, xi, &jet);
    sample->position = pr_transform_point(&domain->transform, pr_add(cell->map.origin, jet.offset));
    for (int i = 0; i < 3; i++)
        sample->tangents[i] = pr_transform_vector(&domain->transform, jet.tangents[i]);
    if (pr_shape_dimension(cell->map.basis.shape) == 2)
        sample->tangents[2] = pr_third_tangent(sample->tangents[0], sample->tangents[1]);
    if (!pr_is_finite(own) || !pr_invert_tangents(sample->tangents, sample->gradients))
        return false;
    const pr_vec3 normal = sample->normal = normal_at(cell, xi, sample);
    const pr_vec3 placed = pr_transform_vector(&domain->transform, own);
    const pr_vec3 vector = sample->vector = pr_equal(placed, own) ? own : at_length_of(placed, own);
    sample->tangent = pr_add_scaled(vector, normal, -pr_dot(vector, normal));
    if (pr_max_norm(domain->lift) > 0) { /* the vector is lifted with the model, so from above it looks as it did */
        const pr_vec3 up = pr_normalize(domain->lift), across = pr_scale(up, pr_dot(vector, up));
        const pr_vec3 flat = pr_sub(vector, across);
        sample->tangent = at_length_of(pr_add_scaled(flat, up, -pr_dot(flat, normal) / pr_dot(up, normal)), flat);
        sample->vector = pr_add(sample->tangent, across);
    }
    return pr_is_finite(sample->tangent);
}
