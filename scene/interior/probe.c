#include "scene/interior/probe.h"

#include "lib/base/box.h"
#include "lib/base/threads.h"
#include "lib/base/transform.h"
#include "lib/tree/visit.h"
#include "scene/dataset/evaluate.h"
#include "scene/description/quantities.h"

/* Holds a mesh's patches and its cells, with room for the distance at which a point counts as in them. */
static pr_box mesh_box(const pr_mesh *mesh, const pr_volume *volume)
{
    const pr_box box = volume ? volume->box : pr_mesh_hull(mesh);
    return pr_box_is_empty(box)
               ? (pr_box){0}
               : pr_box_pad(box, 1e-6 * pr_box_diagonal(box) + pr_box_rounding(box) + pr_node_error(mesh, box));
}

static pr_status place_objects(pr_prober *prober, pr_cell_choice choice, pr_box *mesh_boxes, pr_box *boxes,
                               pr_error *error)
{
    const pr_scene *scene = prober->scene;
    for (size_t i = 0; i < scene->meshes.count; i++)
        mesh_boxes[i] = pr_box_empty();
    for (size_t i = 0; i < scene->objects.count; i++) {
        const pr_object *object = &scene->objects.items[i];
        const pr_mesh *mesh = scene->meshes.items[object->mesh];
        pr_placed_volume *placed = &prober->objects[i];
        if (!pr_transform_invert(&object->transform, &placed->inverse))
            return PR_FAIL(error, PR_BAD_INPUT, "the transform of object %zu is singular", i);
        const bool may_define = scene->settings.quantities.definitions.count > 0 && mesh->shape.cells.count > 0;
        if (choice == PR_CELLS_WITH_FIELDS ? mesh->dataset.fields.count > 0 || may_define
                                           : choice == PR_VOLUME_CELLS && pr_has_volume_cells(&mesh->shape))
            PR_TRY(pr_mesh_volume(mesh, &placed->volume, error));
        prober->has_spikes |= placed->volume && placed->volume->has_spikes;
        if (pr_box_is_empty(mesh_boxes[object->mesh]))
            mesh_boxes[object->mesh] = mesh_box(mesh, placed->volume);
        boxes[i] = pr_transform_box(&object->transform, mesh_boxes[object->mesh]);
    }
    return pr_tree_build(boxes, (uint32_t)scene->objects.count, 1, 1, &prober->tree) ? PR_OK : PR_FAIL_MEMORY(error);
}

pr_status pr_prober_create(const pr_scene *scene, pr_cell_choice choice, pr_prober *prober, pr_error *error)
{
    *prober = (pr_prober){.scene = scene, .objects = pr_allocate_zeroed(scene->objects.count, sizeof *prober->objects)};
    pr_box *boxes = pr_allocate_zeroed(scene->meshes.count + scene->objects.count, sizeof *boxes);
    const pr_status status = prober->objects && boxes
                                 ? place_objects(prober, choice, boxes, boxes + scene->meshes.count, error)
                                 : PR_FAIL_MEMORY(error);
    free(boxes);
    return status;
}

pr_status pr_warn_of_spikes(const pr_prober *prober, pr_strings *warnings, pr_error *error)
{
    if (!prober->has_spikes)
        return PR_OK;
    return pr_scene_warn(prober->scene, warnings, error,
                         "some cells have a node that has flown far from their others, as in a run that diverged; "
                         "probes, sections and isosurfaces may miss them");
}

void pr_prober_free(pr_prober *prober)
{
    free(prober->objects);
    pr_tree_free(&prober->tree);
}

void pr_cell_gradients(const pr_scene *scene, uint32_t object, pr_cell_point point, pr_vec3 gradients[3])
{
    double coefficients[3 * PR_MAX_BASIS_SIZE];
    const pr_cell_map map = pr_load_cell(&pr_scene_mesh(scene, object)->shape, point.cell, coefficients, 3);
    pr_cell_jet jet = pr_map_jet(&map, point.xi);
    for (int i = 0; i < 3; i++)
        jet.tangents[i] = pr_transform_vector(&scene->objects.items[object].transform, jet.tangents[i]);
    if (pr_shape_dimension(map.basis.shape) == 2)
        jet.tangents[2] = pr_third_tangent(jet.tangents[0], jet.tangents[1]);
    pr_invert_tangents(jet.tangents, gradients);
}

typedef struct {
    const pr_prober *prober;
    const pr_quantity *quantities;
    bool allows_for_nodes;  /* whose coordinates were rounded */
    bool has_rounded_nodes; /* some object that was tried has */
    pr_vec3 points[PR_POINT_BATCH];
    uint32_t objects[PR_POINT_BATCH]; /* the first that holds each */
    pr_cell_point places[PR_POINT_BATCH];
} probe_search;

static bool box_holds(void *context, const pr_box *box, uint32_t query)
{
    const pr_vec3 point = ((const probe_search *)context)->points[query];
    return pr_boxes_overlap(box, &(pr_box){point, point});
}

static void try_object(void *context, uint32_t object, const uint32_t *queries, size_t count)
{
    probe_search *s = context;
    const pr_placed_volume *placed = &s->prober->objects[object];
    if (!placed->volume || !s->quantities[s->prober->scene->objects.items[object].mesh].field)
        return;
    const double node_error = placed->volume->node_error;
    s->has_rounded_nodes |= node_error > 0;
    pr_near_point points[PR_POINT_BATCH];
    pr_cell_location found[PR_POINT_BATCH];
    uint32_t wanted[PR_POINT_BATCH];
    size_t some = 0;
    for (const uint32_t *query = queries; query < queries + count; query++) {
        points[some] = (pr_near_point){pr_transform_point(&placed->inverse, s->points[*query]),
                                       placed->volume->tolerance + (s->allows_for_nodes ? node_error : 0)};
        wanted[some] = *query;
        some += object < s->objects[*query] ? 1 : 0;
    }
    if (some > 0)
        pr_volume_locate(placed->volume, points, some, true, found);
    for (size_t i = 0; i < some; i++)
        if (found[i].cell != PR_NO_INDEX) {
            s->objects[wanted[i]] = object;
            s->places[wanted[i]] = (pr_cell_point){found[i].cell, found[i].preimage.xi};
        }
}

/* Looks for the points that no object is yet known to hold. */
static void locate_points(probe_search *s, size_t count, bool allows_for_nodes)
{
    uint32_t lost[PR_POINT_BATCH];
    size_t some = 0;
    for (uint32_t i = 0; i < count; i++) {
        lost[some] = i;
        some += s->objects[i] == PR_NO_INDEX ? 1 : 0;
    }
    s->allows_for_nodes = allows_for_nodes;
    pr_tree_visit_list(&s->prober->tree, lost, some, box_holds, try_object, s);
}

static double value_at(const probe_search *s, const pr_quantity *quantities, size_t query, pr_vec3 *gradient)
{
    const pr_scene *scene = s->prober->scene;
    const uint32_t object = s->objects[query];
    if (gradient)
        *gradient = pr_vec(NAN, NAN, NAN);
    if (object == PR_NO_INDEX)
        return copysign(NAN, -1);
    const pr_scalar_jet jet = pr_quantity_at(&pr_scene_mesh(scene, object)->dataset.cell_set,
                                             pr_object_quantity(scene, quantities, object), s->places[query]);
    if (isnan(jet.value))
        return copysign(NAN, 1);
    if (gradient) {
        pr_vec3 gradients[3];
        pr_cell_gradients(scene, object, s->places[query], gradients);
        *gradient = pr_gradient_of(gradients, jet.slope);
    }
    return jet.value;
}

enum { LOOK_AHEAD = 4 };

static inline __attribute__((always_inline)) void prefetch_values(const probe_search *s, size_t query)
{
    if (s->objects[query] == PR_NO_INDEX)
        return;
    const pr_scene *scene = s->prober->scene;
    const pr_cell_set *set = &pr_scene_mesh(scene, s->objects[query])->dataset.cell_set;
    const pr_field *field = s->quantities[scene->objects.items[s->objects[query]].mesh].field;
    const uint32_t cell = s->places[query].cell, *nodes = pr_nodes_of(set, cell);
    for (int i = 0; field->location == PR_FIELD_POINT && i < pr_type_of(set, cell)->element.node_count; i++)
        __builtin_prefetch(&field->values[nodes[i] == PR_NO_INDEX ? 0 : nodes[i] * field->components]);
}

/* The points from `first` on, in the `order` if there is one. */
static void probe_some(const pr_prober *prober, const pr_quantity *const *columns, size_t width,
                       const pr_probe_batch *batch, const size_t *order, size_t first)
{
    const size_t count = batch->count - first < PR_POINT_BATCH ? batch->count - first : PR_POINT_BATCH;
    probe_search s;
    s.prober = prober, s.quantities = columns[0], s.has_rounded_nodes = false;
    for (size_t k = 0; k < count; k++) {
        s.points[k] = batch->points[order ? order[first + k] : first + k];
        s.objects[k] = PR_NO_INDEX;
    }
    locate_points(&s, count, false);
    if (s.has_rounded_nodes)
        locate_points(&s, count, true);
    for (size_t k = 0; k < count; k++) {
        const size_t i = order ? order[first + k] : first + k;
        if (k + LOOK_AHEAD < count)
            prefetch_values(&s, k + LOOK_AHEAD);
        for (size_t column = 0; column < width; column++)
            batch->values[i * width + column] =
                value_at(&s, columns[column], k, batch->gradients ? &batch->gradients[i * width + column] : NULL);
    }
}

enum { AXIS_BITS = 5, BINS = 1 << 3 * AXIS_BITS };

/* The place, along Morton's curve through the box, of the bin that holds a point. */
static uint32_t bin_of(pr_box box, pr_vec3 point)
{
    uint32_t bin = 0;
    for (int axis = 0; axis < 3; axis++) {
        const double low = pr_component(box.min, axis), high = pr_component(box.max, axis);
        const double at = (pr_component(point, axis) - low) / (high - low) * (1 << AXIS_BITS);
        uint32_t bits = (uint32_t)pr_clamp(at, 0, (1 << AXIS_BITS) - 1); /* which then go to every third place */
        bits = (bits | bits << 8) & 0x100f;
        bits = (bits | bits << 4) & 0x10c3;
        bin |= ((bits | bits << 2) & 0x1249) << axis;
    }
    return bin;
}

/* Points that are taken bin by bin find their cells in the cache. NULL if there are few, or memory ran out. */
static size_t *order_points(pr_box box, const pr_vec3 *points, size_t count, unsigned threads)
{
    size_t *order = count >= BINS / 4 ? pr_allocate(count + BINS + 1 + count / 2, sizeof *order) : NULL;
    if (!order)
        return NULL;
    size_t *starts = memset(order + count, 0, (BINS + 1) * sizeof *starts);
    uint16_t *bins = (uint16_t *)(starts + BINS + 1);
#pragma omp parallel for num_threads(pr_thread_count(threads))
    for (size_t i = 0; i < count; i++)
        bins[i] = (uint16_t)bin_of(box, points[i]);
    for (size_t i = 0; i < count; i++)
        starts[bins[i] + 1]++;
    for (size_t bin = 0; bin < BINS; bin++)
        starts[bin + 1] += starts[bin];
    for (size_t i = 0; i < count; i++)
        order[starts[bins[i]]++] = i;
    return order;
}

void pr_probe_columns(const pr_prober *prober, const pr_quantity *const *columns, size_t width,
                      const pr_probe_batch *batch, unsigned threads)
{
    size_t *order = order_points(prober->tree.nodes->box, batch->points, batch->count, threads);
#pragma omp parallel for schedule(dynamic) num_threads(pr_thread_count(threads)) if (batch->count > PR_POINT_BATCH)
    for (size_t first = 0; first < batch->count; first += PR_POINT_BATCH)
        probe_some(prober, columns, width, batch, order, first);
    free(order);
}

int pr_flat_axis(const pr_scene *scene, const pr_quantity *quantities, double *level)
{
    pr_box box = pr_box_empty();
    for (const pr_object *object = scene->objects.items; object < scene->objects.items + scene->objects.count;
         object++) {
        const pr_mesh *mesh = scene->meshes.items[object->mesh];
        if (!quantities[object->mesh].field || mesh->patch_count == 0)
            continue;
        if (pr_has_volume_cells(&mesh->shape))
            return -1;
        box = pr_box_union(box, pr_transform_box(&object->transform, pr_mesh_hull(mesh)));
    }
    for (int axis = 2; axis >= 0 && !pr_box_is_empty(box); axis--)
        if (pr_component(pr_sub(box.max, box.min), axis) <= 1e-9 * pr_box_diagonal(box) + pr_box_rounding(box)) {
            *level = pr_component(pr_box_centre(box), axis);
            return axis;
        }
    return -1;
}
