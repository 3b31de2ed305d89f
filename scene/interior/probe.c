#include "scene/interior/probe.h"

#include "lib/base/box.h"
#include "lib/base/threads.h"
#include "lib/base/transform.h"
#include "lib/tree/visit.h"
#include "scene/dataset/evaluate.h"

/* Holds a mesh's patches and its cells, with room for the distance at which a point counts as in them. */
static pr_box mesh_box(const pr_mesh *mesh)
{
    const pr_box box = pr_mesh_hull(mesh);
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
        if (choice == PR_CELLS_WITH_FIELDS ? mesh->dataset.fields.count > 0
                                           : choice == PR_VOLUME_CELLS && pr_has_volume_cells(&mesh->shape))
            PR_TRY(pr_mesh_volume(mesh, &placed->volume, error));
        prober->has_spikes |= placed->volume && placed->volume->has_spikes;
        if (pr_box_is_empty(mesh_boxes[object->mesh]))
            mesh_boxes[object->mesh] = mesh_box(mesh);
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
    pr_vec3 point;
    bool allows_for_nodes;  /* whose coordinates were rounded */
    bool has_rounded_nodes; /* some object that was tried has */
    uint32_t object;        /* the first that holds it */
    pr_cell_location location;
} probe_search;

static bool try_object(void *context, uint32_t object)
{
    probe_search *s = context;
    const pr_placed_volume *placed = &s->prober->objects[object];
    if (!placed->volume || object > s->object || !s->quantities[s->prober->scene->objects.items[object].mesh].field)
        return false;
    const double node_error = placed->volume->node_error;
    s->has_rounded_nodes |= node_error > 0;
    const pr_cell_location found =
        pr_volume_locate(placed->volume, pr_transform_point(&placed->inverse, s->point),
                         placed->volume->tolerance + (s->allows_for_nodes ? node_error : 0), true);
    if (found.cell != PR_NO_INDEX) {
        s->object = object;
        s->location = found;
    }
    return false;
}

static double probe_point(const pr_prober *prober, const pr_quantity *quantities, pr_vec3 point, pr_vec3 *gradient)
{
    if (gradient)
        *gradient = pr_vec(NAN, NAN, NAN);
    probe_search s = {.prober = prober, .quantities = quantities, .point = point, .object = PR_NO_INDEX};
    pr_tree_visit_box(&prober->tree, (pr_box){point, point}, try_object, &s);
    s.allows_for_nodes = s.object == PR_NO_INDEX && s.has_rounded_nodes;
    if (s.allows_for_nodes)
        pr_tree_visit_box(&prober->tree, (pr_box){point, point}, try_object, &s);
    if (s.object == PR_NO_INDEX)
        return copysign(NAN, -1);
    const uint32_t mesh = prober->scene->objects.items[s.object].mesh;
    const pr_cell_point at = {s.location.cell, s.location.preimage.xi};
    const pr_scalar_jet jet =
        pr_quantity_at(&prober->scene->meshes.items[mesh]->dataset.cell_set, &quantities[mesh], at);
    if (isnan(jet.value))
        return copysign(NAN, 1);
    if (gradient) {
        pr_vec3 gradients[3];
        pr_cell_gradients(prober->scene, s.object, at, gradients);
        *gradient = pr_gradient_of(gradients, jet.slope);
    }
    return jet.value;
}

enum { AXIS_BITS = 5, BINS = 1 << 3 * AXIS_BITS };

/* The place, along Morton's curve through the box, of the bin that holds a point. */
static uint32_t bin_of(pr_box box, pr_vec3 point)
{
    uint32_t bin = 0;
    for (int axis = 0; axis < 3; axis++) {
        const double low = pr_component(box.min, axis), high = pr_component(box.max, axis);
        const double at = (pr_component(point, axis) - low) / (high - low) * (1 << AXIS_BITS);
        const uint32_t whole = at > 0 && at < 1 << AXIS_BITS ? (uint32_t)at : 0;
        for (int bit = 0; bit < AXIS_BITS; bit++)
            bin |= (whole >> bit & 1) << (3 * bit + axis);
    }
    return bin;
}

/* Points that are taken bin by bin find their cells in the cache. NULL if there are few, or memory ran out. */
static size_t *order_points(pr_box box, const pr_vec3 *points, size_t count)
{
    size_t *order = count >= BINS / 4 ? pr_allocate_zeroed(count + BINS + 1, sizeof *order) : NULL;
    if (!order)
        return NULL;
    size_t *starts = order + count;
    for (size_t i = 0; i < count; i++)
        starts[bin_of(box, points[i]) + 1]++;
    for (size_t bin = 0; bin < BINS; bin++)
        starts[bin + 1] += starts[bin];
    for (size_t i = 0; i < count; i++)
        order[starts[bin_of(box, points[i])]++] = i;
    return order;
}

void pr_probe_points(const pr_prober *prober, const pr_quantity *quantities, const pr_probe_batch *batch,
                     unsigned threads)
{
    size_t *order = order_points(prober->tree.nodes->box, batch->points, batch->count);
#pragma omp parallel for schedule(dynamic, 256) num_threads(pr_thread_count(threads)) if (batch->count > 256)
    for (size_t k = 0; k < batch->count; k++) {
        const size_t i = order ? order[k] : k;
        batch->values[i] =
            probe_point(prober, quantities, batch->points[i], batch->gradients ? &batch->gradients[i] : NULL);
    }
    free(order);
}
