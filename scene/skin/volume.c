#include "scene/skin/volume.h"

#include <stdatomic.h>

#include "lib/base/box.h"
#include "lib/base/threads.h"

/* Newton's method finds any point that a gentle cell holds. A distorted one may need halving, and a spike gets none. */
typedef enum { GENTLE, DISTORTED, SPIKE } cell_kind;

void pr_volume_destroy(pr_volume *volume)
{
    if (!volume)
        return;
    pr_cell_nets_free(&volume->nets);
    free(volume->kinds);
    pr_cell_tree_free(&volume->tree);
    free(volume);
}

static pr_net load_net(const pr_volume *volume, uint32_t cell, double *controls)
{
    const pr_cell_map map = pr_load_map(&volume->nets, cell, controls);
    return pr_whole_net(pr_layout_of(&volume->nets, cell), &map, controls);
}

static void bound_cell(pr_volume *volume, uint32_t index, uint32_t cell)
{
    double controls[4 * PR_MAX_BASIS_SIZE];
    const pr_net net = load_net(volume, cell, controls);
    const pr_part_bounds bounds = pr_bound_part(&net, pr_net_rounding(&net));
    if (bounds.frame.distortion < PR_GENTLE_DISTORTION)
        volume->kinds[cell] = GENTLE;
    else
        volume->kinds[cell] = pr_is_spike(volume->nets.shape, cell) ? SPIKE : DISTORTED;
    pr_cell_tree_set(&volume->tree, index, cell, bounds.box, net.layout->basis.shape, &bounds.frame, NULL);
}

/* A node that has flown is no measure of the mesh's size, and would make points far outside count as in it. */
static pr_box box_without_spikes(const pr_volume *volume, const uint32_t *cells, uint32_t count, pr_box hull)
{
    const pr_cell_set *shape = volume->nets.shape;
    pr_box box = pr_box_empty();
    for (const uint32_t *cell = cells; cell < cells + count; cell++) {
        const int corners = pr_shape_corner_count(pr_type_of(shape, *cell)->element.shape);
        for (int i = 0; i < corners && volume->kinds[*cell] != SPIKE; i++)
            box = pr_box_include(box, shape->nodes.items[pr_nodes_of(shape, *cell)[i]]);
    }
    return pr_box_is_empty(box) ? hull : box;
}

static bool build(const pr_mesh *mesh, pr_volume *volume, uint32_t *shown)
{
    volume->nets.shape = &mesh->shape;
    volume->kinds = pr_allocate(mesh->shape.cells.count, sizeof *volume->kinds);
    const pr_box hull = pr_mesh_hull(mesh);
    uint32_t count = 0;
    for (uint32_t cell = 0; cell < mesh->shape.cells.count; cell++)
        if (pr_cell_is_shown(mesh, cell))
            shown[count++] = cell;
    if (!volume->kinds || !pr_cell_nets_prepare(&volume->nets) || mesh->shape.cells.count > PR_MAX_TARGET ||
        !pr_cell_tree_start(&volume->tree, hull, count))
        return false;
#pragma omp parallel for schedule(dynamic, 256) num_threads(pr_thread_count(mesh->threads)) if (count > 1000)
    for (uint32_t i = 0; i < count; i++)
        bound_cell(volume, i, shown[i]);
    for (uint32_t i = 0; i < count; i++)
        volume->has_spikes |= volume->kinds[shown[i]] == SPIKE;
    const pr_box box = volume->has_spikes ? box_without_spikes(volume, shown, count, hull) : hull;
    volume->tolerance = pr_box_is_empty(box) ? 0 : 1e-9 * pr_box_diagonal(box) + pr_box_rounding(box);
    volume->node_error = pr_node_error(mesh, box);
    return pr_cell_tree_build(&volume->tree, mesh->threads);
}

pr_status pr_mesh_volume(const pr_mesh *mesh, const pr_volume **volume, pr_error *error)
{
    mesh = mesh->skin_owner;
    _Atomic(pr_volume *) *kept = &mesh->skin_owner->volume;
    pr_volume *known = atomic_load(kept);
    if (!known) {
        pr_volume *made = pr_allocate_zeroed(1, sizeof *made);
        uint32_t *shown = pr_allocate(mesh->shape.cells.count, sizeof *shown);
        const bool built = made && shown && build(mesh, made, shown);
        free(shown);
        if (!built) {
            pr_volume_destroy(made);
            return PR_FAIL_MEMORY(error);
        }
        if (atomic_compare_exchange_strong(kept, &known, made))
            known = made;
        else /* another thread was quicker */
            pr_volume_destroy(made);
    }
    *volume = known;
    return PR_OK;
}

typedef struct {
    const pr_volume *volume;
    pr_vec3 point;
    double distance;
    bool surfaces_too;
    bool subdivides; /* in the second pass, for which the first has found a reason if `in_doubt` */
    bool in_doubt;
    bool is_near_quads;
    pr_cell_location best;
    bool best_is_volume;
} cell_search;

static bool has_quads(const pr_cell_set *shape, uint32_t cell)
{
    return pr_type_of(shape, cell)->face_count > 4;
}

static bool invert(cell_search *s, uint32_t cell, pr_preimage *preimage)
{
    double coefficients[3 * PR_MAX_BASIS_SIZE], controls[4 * PR_MAX_BASIS_SIZE];
    const pr_cell_map map = pr_load_cell(s->volume->nets.shape, cell, coefficients, 3);
    if (s->subdivides && s->volume->kinds[cell] != SPIKE) {
        const pr_net net = load_net(s->volume, cell, controls);
        return pr_invert_anywhere(&map, &net, s->point, s->distance, preimage);
    }
    const bool converged = pr_invert_from(&map, s->point, pr_shape_centre(map.basis.shape), preimage);
    if (converged && preimage->outside <= 0)
        return true;
    s->is_near_quads |= has_quads(s->volume->nets.shape, cell);
    s->in_doubt |= !converged || s->volume->kinds[cell] != GENTLE;
    return converged && preimage->outside <= s->distance;
}

/* True once a volume cell holds the point. */
static bool try_cell(void *context, uint32_t cell)
{
    cell_search *s = context;
    const bool is_volume = pr_is_volume_cell(s->volume->nets.shape, cell);
    pr_preimage preimage;
    if (!(is_volume || (s->surfaces_too && !s->best_is_volume)) || !invert(s, cell, &preimage))
        return false;
    if (s->best.cell == PR_NO_INDEX || is_volume > s->best_is_volume || preimage.outside < s->best.preimage.outside) {
        s->best = (pr_cell_location){cell, preimage};
        s->best_is_volume = is_volume;
    }
    return is_volume && preimage.outside <= 0;
}

typedef struct {
    const pr_cell_set *shape;
    uint32_t corners[4];
    bool is_split;
} quad_search;

static bool has_half_of_quad(void *context, uint32_t cell)
{
    quad_search *s = context;
    const uint32_t *nodes = pr_nodes_of(s->shape, cell);
    unsigned shared = 0;
    for (int i = 0; i < pr_shape_corner_count(pr_type_of(s->shape, cell)->element.shape); i++)
        for (int k = 0; k < 4; k++)
            shared |= (unsigned)(nodes[i] == s->corners[k]) << k;
    s->is_split = __builtin_popcount(shared) == 3 && pr_is_volume_cell(s->shape, cell);
    return s->is_split;
}

/* Where a warped quad meets triangles, or halves of other quads, the gap is within the tetrahedron of its corners. */
static bool is_in_gap(const pr_volume *volume, uint32_t cell, int face, pr_vec3 point)
{
    quad_search s = {.shape = volume->nets.shape};
    for (int i = 0; i < 4; i++)
        s.corners[i] = pr_nodes_of(s.shape, cell)[pr_type_of(s.shape, cell)->faces[face].corners[i]];
    const pr_vec3 *nodes = s.shape->nodes.items, first = nodes[s.corners[0]];
    pr_vec3 sides[3], gradients[3];
    for (int i = 0; i < 3; i++)
        sides[i] = pr_sub(nodes[s.corners[i + 1]], first);
    if (pr_invert_tangents(sides, gradients) &&
        pr_shape_margin(PR_SHAPE_TETRAHEDRON, pr_reference_step(gradients, pr_sub(point, first))) >= 0)
        pr_bvh_visit_point(&volume->tree.bvh, first, volume->tolerance, has_half_of_quad, &s);
    return s.is_split;
}

static int sides_through(pr_shape shape, pr_vec3 xi)
{
    pr_cell_side sides[PR_MAX_CELL_SIDES];
    int through = 0;
    for (int i = 0, count = pr_cell_sides(shape, xi, (pr_vec3[3]){{0}}, sides); i < count; i++)
        through += sides[i].margin < 1e-12;
    return through;
}

/* The tetrahedron may stick out past a curved edge, so there the point must be beyond one face only. */
static bool try_gaps(void *context, uint32_t cell)
{
    cell_search *s = context;
    const pr_cell_set *shape = s->volume->nets.shape;
    const pr_cell_type *type = pr_type_of(shape, cell);
    for (int face = 0; face < type->face_count && has_quads(shape, cell); face++) {
        if (!is_in_gap(s->volume, cell, face, s->point))
            continue;
        double coefficients[3 * PR_MAX_BASIS_SIZE];
        const pr_cell_map map = pr_load_cell(shape, cell, coefficients, 3);
        pr_preimage preimage;
        if (pr_invert_from(&map, s->point, pr_shape_centre(map.basis.shape), &preimage) &&
            (type->element.degree == 1 || sides_through(map.basis.shape, preimage.xi) == 1)) {
            s->best = (pr_cell_location){cell, {.xi = preimage.xi}};
            return true;
        }
    }
    return false;
}

pr_cell_location pr_volume_locate(const pr_volume *volume, pr_vec3 point, double distance, bool surfaces_too)
{
    cell_search s = {volume, point, distance, surfaces_too, .best.cell = PR_NO_INDEX};
    pr_bvh_visit_point(&volume->tree.bvh, point, distance, try_cell, &s);
    s.subdivides =
        s.in_doubt && !s.best_is_volume && (s.best.cell == PR_NO_INDEX || pr_has_volume_cells(volume->nets.shape));
    if (s.subdivides)
        pr_bvh_visit_point(&volume->tree.bvh, point, distance, try_cell, &s);
    if (!s.best_is_volume && s.is_near_quads)
        pr_bvh_visit_point(&volume->tree.bvh, point, 0, try_gaps, &s);
    return s.best;
}
