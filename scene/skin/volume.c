#include "scene/skin/volume.h"

#include <stdatomic.h>

#include "lib/base/box.h"
#include "lib/base/threads.h"

_Static_assert((int)PR_MAX_VISITS <= (int)PR_MAX_SOLVES, "a visit is one solve");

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

/* Bounds shown[first] and as many after it as have its layout and surely have room. Returns how many that is. */
static uint32_t bound_cells(pr_volume *volume, const uint32_t *shown, uint32_t first, uint32_t end)
{
    enum { LARGEST = 4 * PR_MAX_BASIS_SIZE };
    const pr_net_layout *layout = pr_layout_of(&volume->nets, shown[first]);
    double controls[2 * LARGEST], slacks[PR_MAX_FITS];
    pr_net nets[PR_MAX_FITS];
    pr_part_bounds bounds[PR_MAX_FITS];
    uint32_t count = 0;
    int used = 0;
    do {
        nets[count] = load_net(volume, shown[first + count], controls + used);
        slacks[count] = pr_net_rounding(&nets[count]);
        used += layout->size * volume->nets.stride;
    } while (++count < PR_MAX_FITS && first + count < end && used <= LARGEST &&
             pr_layout_of(&volume->nets, shown[first + count]) == layout);
    pr_bound_parts(nets, slacks, count, bounds);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t cell = shown[first + i];
        if (bounds[i].frame.distortion < PR_GENTLE_DISTORTION)
            volume->kinds[cell] = GENTLE;
        else
            volume->kinds[cell] = pr_is_spike(volume->nets.shape, cell) ? SPIKE : DISTORTED;
        pr_cell_tree_set(&volume->tree, first + i, cell, bounds[i].box, layout->basis.shape, &bounds[i].frame, NULL);
    }
    return count;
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
    volume->mesh = mesh;
    pr_box hull = pr_mesh_hull(mesh);
    uint32_t count = 0;
    for (uint32_t cell = 0; cell < mesh->shape.cells.count; cell++) {
        const bool is_probed = (mesh->cell_states[cell] & (PR_CELL_PROBED | PR_CELL_HIDDEN)) == PR_CELL_PROBED;
        for (int i = 0; is_probed && i < pr_type_of(&mesh->shape, cell)->element.node_count; i++) {
            const uint32_t node = pr_nodes_of(&mesh->shape, cell)[i];
            hull = node == PR_NO_INDEX ? hull : pr_box_include(hull, mesh->shape.nodes.items[node]);
        }
        if (is_probed || pr_cell_is_shown(mesh, cell))
            shown[count++] = cell;
    }
    volume->box = hull;
    if (!volume->kinds || !pr_cell_nets_prepare(&volume->nets) || mesh->shape.cells.count > PR_MAX_TARGET ||
        !pr_cell_tree_start(&volume->tree, hull, count))
        return false;
    enum { SHARE = 256 };
#pragma omp parallel for schedule(dynamic) num_threads(pr_thread_count(mesh->threads)) if (count > 1000)
    for (uint32_t first = 0; first < count; first += SHARE) {
        const uint32_t end = count - first < SHARE ? count : first + SHARE;
        for (uint32_t next = first; next < end;)
            next += bound_cells(volume, shown, next, end);
    }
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
    bool in_doubt; /* Newton's method may have missed it */
    bool is_near_quads;
    bool best_is_volume; /* and for a probe, one of the file's */
    pr_cell_location best;
} cell_search;

static bool has_quads(const pr_cell_set *shape, uint32_t cell)
{
    return pr_type_of(shape, cell)->face_count > 4;
}

static bool is_part(const cell_search *s, uint32_t cell)
{
    const pr_sweeps *sweeps = s->volume->mesh->dataset.sweeps;
    return sweeps && cell >= sweeps->of_file.cells;
}

static bool ranks_as_volume(const cell_search *s, uint32_t cell)
{
    return pr_is_volume_cell(s->volume->nets.shape, cell) && !(s->surfaces_too && is_part(s, cell));
}

static bool is_wanted(const cell_search *s, uint32_t cell)
{
    if (!s->surfaces_too && s->volume->mesh->dataset.sweeps && s->volume->mesh->cell_states[cell] & PR_CELL_PROBED)
        return false;
    return ranks_as_volume(s, cell) || (s->surfaces_too && !s->best_is_volume);
}

/* How far a point of a part is from its beam's line; 0 in a shell. */
static double distance_from_axis(const pr_sweeps *sweeps, uint32_t cell, pr_vec3 xi)
{
    const pr_beam *beam = pr_beam_of_part(sweeps, cell);
    if (!beam)
        return 0;
    const pr_uv at = pr_point_of_part(&sweeps->profiles.items[beam->profile].parts[cell - beam->first_part],
                                      (pr_uv){xi.x, xi.y}, &(double){0});
    return hypot(at.u, at.v);
}

/* For a cell that ranks as the best one does. */
static bool is_better(const cell_search *s, uint32_t cell, const pr_preimage *preimage)
{
    const pr_sweeps *sweeps = s->volume->mesh->dataset.sweeps;
    if (!s->surfaces_too || (!is_part(s, cell) && !is_part(s, s->best.cell)))
        return preimage->outside < s->best.preimage.outside;
    if (is_part(s, cell) != is_part(s, s->best.cell))
        return !is_part(s, cell);
    return distance_from_axis(sweeps, cell, preimage->xi) + pr_max(preimage->outside, 0) <
           distance_from_axis(sweeps, s->best.cell, s->best.preimage.xi) + pr_max(s->best.preimage.outside, 0);
}

/* True if a volume cell holds the point. */
static bool offer_cell(cell_search *s, uint32_t cell, const pr_preimage *preimage)
{
    const bool is_volume = ranks_as_volume(s, cell);
    if (s->best.cell == PR_NO_INDEX || is_volume > s->best_is_volume || is_better(s, cell, preimage)) {
        s->best = (pr_cell_location){cell, *preimage};
        s->best_is_volume = is_volume;
    }
    return is_volume && preimage->outside <= 0;
}

static bool take_inversion(cell_search *s, uint32_t cell, const pr_inversion *inversion)
{
    if (!inversion->converged || !(inversion->preimage.outside <= 0)) {
        s->is_near_quads |= has_quads(s->volume->nets.shape, cell);
        s->in_doubt |= !inversion->converged || s->volume->kinds[cell] != GENTLE;
    }
    return inversion->converged && inversion->preimage.outside <= s->distance &&
           offer_cell(s, cell, &inversion->preimage);
}

/* A cell leads to the numbers of its nodes, and they to the nodes. All the cells wait for each step together. */
static inline __attribute__((always_inline)) void prefetch_cells(const pr_cell_set *shape, const pr_visit *visits,
                                                                 size_t count)
{
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch(&shape->cells.items[visits[i].item]);
    for (size_t i = 0; i < count; i++)
        pr_prefetch(pr_nodes_of(shape, visits[i].item), 128);
    for (size_t i = 0; i < count; i++) {
        const uint32_t *nodes = pr_nodes_of(shape, visits[i].item);
        for (int k = pr_type_of(shape, visits[i].item)->element.node_count; k-- > 0;)
            __builtin_prefetch(&shape->nodes.items[nodes[k] == PR_NO_INDEX ? 0 : nodes[k]]);
    }
}

/* As many cells are loaded at a time as surely have room. */
static void invert_cells(void *context, pr_visit *visits, size_t count)
{
    enum { LARGEST = 3 * PR_MAX_BASIS_SIZE };
    cell_search *searches = context;
    prefetch_cells(searches->volume->nets.shape, visits, count);
    for (size_t next = 0; next < count;) {
        double coefficients[2 * LARGEST];
        pr_inversion inversions[PR_MAX_VISITS];
        pr_visit *loaded[PR_MAX_VISITS];
        size_t some = 0;
        for (int used = 0; next < count && used <= LARGEST; next++) {
            const cell_search *s = &searches[visits[next].query];
            if (!is_wanted(s, visits[next].item))
                continue;
            pr_inversion *inversion = &inversions[some];
            loaded[some++] = &visits[next];
            inversion->map = pr_load_cell(s->volume->nets.shape, visits[next].item, coefficients + used, 3);
            inversion->point = s->point;
            inversion->start = pr_shape_centre(inversion->map.basis.shape);
            used += 3 * inversion->map.size;
        }
        pr_invert_all(inversions, some);
        for (size_t i = 0; i < some; i++)
            loaded[i]->ends = take_inversion(&searches[loaded[i]->query], loaded[i]->item, &inversions[i]);
    }
}

static bool subdivide_cell(void *context, uint32_t cell)
{
    cell_search *s = context;
    if (!is_wanted(s, cell) || s->volume->kinds[cell] == SPIKE)
        return false;
    double coefficients[3 * PR_MAX_BASIS_SIZE], controls[4 * PR_MAX_BASIS_SIZE];
    const pr_cell_map map = pr_load_cell(s->volume->nets.shape, cell, coefficients, 3);
    const pr_net net = load_net(s->volume, cell, controls);
    pr_preimage preimage;
    return pr_invert_anywhere(&map, &net, s->point, s->distance, &preimage) && offer_cell(s, cell, &preimage);
}

typedef struct {
    pr_item_visitor *visit;
    void *context;
} lone_visitor;

static void visit_alone(void *context, pr_visit *visits, size_t count)
{
    const lone_visitor *visitor = context;
    for (size_t i = 0; i < count; i++)
        visits[i].ends = visitor->visit(visitor->context, visits[i].item);
}

static void visit_cells_near(const pr_volume *volume, pr_vec3 point, double distance, pr_item_visitor *visit,
                             void *context)
{
    pr_bvh_visit_points(&volume->tree.bvh, &(pr_near_point){point, distance}, 1, visit_alone,
                        &(lone_visitor){visit, context});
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
        visit_cells_near(volume, first, volume->tolerance, has_half_of_quad, &s);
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

void pr_volume_locate(const pr_volume *volume, const pr_near_point *points, size_t count, bool surfaces_too,
                      pr_cell_location *locations)
{
    cell_search searches[PR_POINT_BATCH];
    for (size_t i = 0; i < count; i++)
        searches[i] =
            (cell_search){volume, points[i].point, points[i].distance, surfaces_too, .best.cell = PR_NO_INDEX};
    pr_bvh_visit_points(&volume->tree.bvh, points, count, invert_cells, searches);
    for (size_t i = 0; i < count; i++) {
        cell_search *s = &searches[i];
        if (s->in_doubt && !s->best_is_volume &&
            (s->best.cell == PR_NO_INDEX || pr_has_volume_cells(volume->nets.shape)))
            visit_cells_near(volume, s->point, s->distance, subdivide_cell, s);
        if (!s->best_is_volume && s->is_near_quads)
            visit_cells_near(volume, s->point, 0, try_gaps, s);
        locations[i] = s->best;
    }
}
