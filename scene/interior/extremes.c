/* Branch and bound. A part's control values bound the quantity, so a part is halved only while they pass the range. */
#include "scene/interior/extremes.h"

#include "lib/base/threads.h"
#include "scene/dataset/cell_nets.h"
#include "scene/dataset/evaluate.h"

/* Each block of cells has its own range, so that threads have no say. It may halve this many parts, and one more for
 * each cell, so a field that is rough all over costs no more than a few passes. */
enum { BLOCKS = 64, SPARE_HALVINGS = 2000 };

typedef struct {
    const pr_cell_nets *nets;
    double low, high;
    uint32_t cell;
    int side; /* of the cell, as pr_cell_sides counts them, to which the search keeps; or -1 */
    double unit;
    size_t halvings; /* that are left */
} extreme_search;

bool pr_face_shown(const pr_mesh *mesh, const pr_quantity *quantity, size_t patch, uint32_t *cell, int *face)
{
    const pr_patch_origin *source = &mesh->origins[patch];
    if (patch > 0 && source->cell == source[-1].cell && source->face == source[-1].face)
        return false;
    pr_cell_point shown = {.cell = source->cell};
    if (source->surface_cell != PR_NO_INDEX)
        pr_mesh_value(mesh, quantity, patch, (pr_uv){0.3, 0.3}, &shown);
    *cell = shown.cell;
    *face = shown.cell == source->cell ? source->face : -1;
    return true;
}

static double side_margin(pr_shape shape, pr_vec3 xi, int side)
{
    pr_cell_side sides[PR_MAX_CELL_SIDES];
    pr_cell_sides(shape, xi, (pr_vec3[3]){{0}}, sides);
    return sides[side].margin;
}

/* Copies the scalar's control values that are on the side, which alone count there, and gives their places. */
static int gather_controls(const extreme_search *s, const pr_net *part, double *controls, pr_vec3 *places)
{
    const pr_basis basis = part->layout->basis;
    const size_t width = (size_t)part->stride - 3;
    pr_lattice_point point = {{0}};
    int count = 0;
    for (int i = 0; i < part->layout->size; i++, pr_lattice_next(basis, &point)) {
        places[count] = pr_region_point(&part->region, pr_lattice_position(basis, point));
        if (s->side < 0 || side_margin(basis.shape, places[count], s->side) < 1e-12)
            memcpy(&controls[(size_t)count++ * width], &part->controls[i * part->stride + 3], width * sizeof *controls);
    }
    return count;
}

/* The edge that is longest in the reference coordinates. */
static int edge_to_halve(const pr_net *part)
{
    int longest = 0;
    double most = 0;
    for (int i = 0; i < part->layout->edge_count; i++) {
        const double length = pr_length(pr_gradient_of(part->region.axes, pr_edge_direction(&part->layout->edges[i])));
        longest = length > most ? i : longest;
        most = pr_max(length, most);
    }
    return longest;
}

static int visit_part(void *context, const pr_net *part)
{
    extreme_search *s = context;
    const pr_quantity *quantity = &s->nets->quantity;
    double controls[PR_MAX_BASIS_SIZE * (PR_MAX_NET_STRIDE - 3)];
    pr_vec3 places[PR_MAX_BASIS_SIZE];
    const int count = gather_controls(s, part, controls, places), width = part->stride - 3;
    const double gap = pr_formula_enclose(quantity->formula, quantity->operand_count, controls, count, width);
    int worst = 0;
    double excess = 0;
    for (int i = 0; i < count; i++) {
        const double value = controls[i * width];
        const double beyond = pr_max(s->low - (value - gap) * s->unit, (value + gap) * s->unit - s->high);
        worst = beyond > excess ? i : worst;
        excess = pr_max(beyond, excess);
    }
    /* Halved, since a whole span may overflow. */
    const double span = pr_max(0.5 * s->high - 0.5 * s->low, 1e-3 * pr_max(fabs(s->low), fabs(s->high)));
    if (excess <= pr_max(2 * PR_EXTREME_TOLERANCE * span, PR_SOLVER_NOISE * s->unit))
        return PR_LEAVE_PART;
    const double value = pr_quantity_at(s->nets->set, quantity, (pr_cell_point){s->cell, places[worst]}).value;
    s->low = fmin(s->low, value);
    s->high = fmax(s->high, value);
    if (s->halvings == 0)
        return PR_END_SEARCH;
    s->halvings--;
    return 2 * edge_to_halve(part);
}

/* `face` may be negative. */
static void search_cell(extreme_search *s, uint32_t cell, int face)
{
    const pr_cell_type *type = pr_type_of(s->nets->set, cell);
    const pr_net_layout *layout = pr_layout_of(s->nets, cell);
    double controls[PR_MAX_BASIS_SIZE * PR_MAX_NET_STRIDE];
    const pr_cell_map map = pr_load_map(s->nets, cell, controls);
    s->unit = pr_load_scalar(s->nets, cell, controls + 3, map.stride);
    if (isnan(s->unit))
        return;
    s->cell = cell;
    s->halvings++;
    s->side = face >= 0 && type->face_count > 1 ? 0 : -1;
    while (s->side >= 0 &&
           side_margin(layout->basis.shape, pr_face_position(type, face, false, (pr_uv){0.3, 0.3}), s->side) > 1e-6)
        s->side++;
    const pr_net net = pr_whole_net(layout, &map, controls);
    pr_net_search(&net, NULL, 0, visit_part, s);
}

/* One of degree 1 has its extremes at the nodes, and one of degree 0 has no others. */
static bool may_pass_nodes(const pr_cell_nets *nets)
{
    bool curved = nets->quantity.formula != PR_AS_IT_IS;
    for (size_t i = 0; i < nets->layouts.count; i++) {
        const uint8_t *degrees = nets->layouts.items[i].basis.degrees;
        curved |= degrees[0] > 1 || degrees[1] > 1 || degrees[2] > 1;
    }
    return curved && nets->quantity.field->location != PR_FIELD_CELL;
}

bool pr_widen_to_extremes(const pr_mesh *mesh, const pr_quantity *quantity, bool inside, double range[2])
{
    pr_cell_nets nets = {&mesh->dataset.cell_set, &mesh->dataset.cell_set, .quantity = *quantity};
    const bool done = pr_cell_nets_prepare(&nets);
    size_t count = inside ? nets.set->cells.count : mesh->patch_count;
    if (!done || !may_pass_nodes(&nets) || quantity->operand_count > PR_MAX_ENCLOSED_OPERANDS)
        count = 0;
    double low = range[0], high = range[1];
    /* NOLINTNEXTLINE(clang-analyzer-deadcode.DeadStores): OpenMP reads it */
    const int team = count > 1000 ? pr_thread_count(mesh->threads) : 1;
#pragma omp parallel for schedule(dynamic) num_threads(team) reduction(min : low) reduction(max : high)
    for (size_t block = 0; block < BLOCKS; block++) {
        extreme_search s = {&nets, range[0], .high = range[1], .halvings = SPARE_HALVINGS};
        for (size_t i = block * count / BLOCKS; i < (block + 1) * count / BLOCKS; i++) {
            uint32_t cell = (uint32_t)i;
            int face = -1;
            if (inside ? pr_cell_is_shown(mesh, cell) : pr_face_shown(mesh, quantity, i, &cell, &face))
                search_cell(&s, cell, face);
        }
        low = pr_min(low, s.low);
        high = pr_max(high, s.high);
    }
    range[0] = low;
    range[1] = high;
    pr_cell_nets_free(&nets);
    return done;
}
