#include "scene/interior/probe.h"

#include "lib/base/box.h"
#include "lib/base/stretch.h"
#include "lib/tree/visit.h"
#include "scene/dataset/evaluate.h"

/* Holds a mesh's patches and its cells, with room for the distance at which a point counts as in them. */
static pr_box mesh_box(const pr_mesh *mesh, const pr_volume *volume)
{
    pr_box box = volume ? pr_volume_box(volume) : pr_box_empty();
    for (size_t i = 0; i < mesh->patch_count && !volume; i++)
        box = pr_box_union(box, pr_patch_hull_box(&mesh->patches[i]));
    return pr_box_is_empty(box) ? (pr_box){0}
                                : pr_box_pad(box, 1e-6 * pr_box_diagonal(box) + pr_box_rounding(box) + mesh->fit_error);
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
        placed->stretch = pr_largest_stretch(&object->transform);
        if (choice == PR_CELLS_WITH_FIELDS ? mesh->dataset.fields.count > 0
                                           : choice == PR_VOLUME_CELLS && pr_has_volume_cells(&mesh->shape))
            PR_TRY(pr_mesh_volume(mesh, &placed->volume, error));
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
    uint32_t object; /* the first that holds it */
    pr_cell_location location;
} probe_search;

static bool try_object(void *context, uint32_t object)
{
    probe_search *s = context;
    const pr_placed_volume *placed = &s->prober->objects[object];
    if (!placed->volume || object > s->object || !s->quantities[s->prober->scene->objects.items[object].mesh].field)
        return false;
    const pr_cell_location found = pr_volume_locate(placed->volume, pr_transform_point(&placed->inverse, s->point),
                                                    pr_volume_tolerance(placed->volume), true);
    if (found.cell != PR_NO_INDEX) {
        s->object = object;
        s->location = found;
    }
    return false;
}

pr_probe_result pr_probe_point(const pr_prober *prober, const pr_quantity *quantities, pr_vec3 point,
                               bool wants_gradient)
{
    probe_search s = {.prober = prober, .quantities = quantities, .point = point, .object = PR_NO_INDEX};
    pr_tree_visit_box(&prober->tree, (pr_box){point, point}, try_object, &s);
    if (s.object == PR_NO_INDEX)
        return (pr_probe_result){false, NAN, {NAN, NAN, NAN}};
    const uint32_t mesh = prober->scene->objects.items[s.object].mesh;
    const pr_cell_point at = {s.location.cell, s.location.preimage.xi};
    const pr_scalar_jet jet =
        pr_quantity_at(&prober->scene->meshes.items[mesh]->dataset.cell_set, &quantities[mesh], at);
    pr_vec3 gradients[3] = {{0}};
    if (wants_gradient)
        pr_cell_gradients(prober->scene, s.object, at, gradients);
    return (pr_probe_result){true, jet.value,
                             isnan(jet.value) ? pr_vec(NAN, NAN, NAN) : pr_gradient_of(gradients, jet.slope)};
}
