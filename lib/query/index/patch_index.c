#include "lib/query/index/patch_index.h"

#include "lib/base/box.h"
#include "lib/base/stretch.h"
#include "lib/kernel/geometry/geometry.h"

static pr_box patch_box(const void *mesh, size_t number)
{
    pr_face_net surface;
    pr_patch_set_surface(mesh, number, pr_vec(0, 0, 0), &surface);
    return pr_face_hull_box(&surface.face);
}

static pr_box object_box(const void *context, size_t object)
{
    const pr_patch_index *index = context;
    const pr_instance *placed = &index->geometry->objects.items[object];
    const pr_tree_node *root = index->meshes[placed->mesh].nodes;
    return pr_transform_box(&placed->transform, root->count ? root->box : (pr_box){.min = {0, 0, 0}});
}

bool pr_patch_index_build(const pr_geometry *geometry, bool with_discs, unsigned threads, pr_patch_index *index)
{
    const size_t count = geometry->meshes.count;
    *index = (pr_patch_index){geometry, .meshes = pr_allocate_zeroed(count, sizeof(pr_tree)),
                              .discs = with_discs ? pr_allocate_zeroed(count, sizeof(pr_disc *)) : NULL};
    bool done = index->meshes && (index->discs || !with_discs);
    for (size_t i = 0; done && i < count; i++) {
        const pr_patch_set *mesh = &geometry->meshes.items[i];
        done = pr_tree_over(mesh->count, patch_box, mesh, 1, threads, &index->meshes[i]);
        done = done && (!with_discs || (index->discs[i] = pr_discs_of(&index->meshes[i], mesh, threads)));
    }
    return done && pr_tree_over(geometry->objects.count, object_box, index, 1, threads, &index->objects);
}

void pr_patch_index_free(pr_patch_index *index)
{
    for (size_t i = 0; index->meshes && i < index->geometry->meshes.count; i++) {
        pr_tree_free(&index->meshes[i]);
        free(index->discs ? index->discs[i] : NULL);
    }
    free(index->meshes);
    free(index->discs);
    pr_tree_free(&index->objects);
}

/* A search of the tree of objects, or of one object's mesh. */
typedef struct {
    pr_search search;
    const pr_patch_index *index;
    pr_patch_search *patches;

    uint32_t object;
    const pr_instance *placed;
    const pr_tree_node *nodes;
    const pr_disc *discs; /* or NULL */
    pr_vec3 point;        /* the search's, in the mesh's coordinates */
    double least_scale;   /* a squared distance in the world is at least this times that in the mesh */
} descent;

static double placed_gap_squared(const pr_search *search, uint32_t node)
{
    const descent *d = (const descent *)search;
    const pr_box *box = &d->nodes[node].box;
    const double gap = pr_box_gap_squared(
        search->box, d->placed->is_transformed ? pr_transform_box(&d->placed->transform, *box) : *box);
    if (!d->discs || gap > search->radius_squared)
        return gap;
    return pr_max(d->least_scale * pr_disc_gap_squared(&d->discs[node], d->point), gap);
}

static void visit_patch(pr_search *search, uint32_t patch)
{
    const descent *d = (const descent *)search;
    d->patches->visit(d->patches, (pr_patch_id){d->object, patch});
    search->radius_squared = d->patches->radius_squared;
}

static void visit_object(pr_search *search, uint32_t object)
{
    descent d = *(const descent *)search;
    if (d.patches->wants && !d.patches->wants(d.patches, object))
        return;
    d.search.visit = visit_patch, d.search.gap_squared = placed_gap_squared;
    d.object = object;
    d.placed = &d.index->geometry->objects.items[object];
    d.nodes = d.index->meshes[d.placed->mesh].nodes;
    d.discs = d.index->discs ? d.index->discs[d.placed->mesh] : NULL;
    if (d.placed->is_transformed && d.discs) {
        const double stretch = pr_largest_stretch(&d.placed->inverse);
        d.point = pr_transform_vector(&d.placed->inverse, pr_sub(d.point, d.placed->transform.translation));
        d.least_scale = 1 / (stretch * stretch);
    }
    pr_search_tree(&d.index->meshes[d.placed->mesh], &d.search);
    search->radius_squared = d.search.radius_squared;
}

void pr_search_patches(const pr_patch_index *index, pr_patch_search *search)
{
    descent d = {{search->box, search->radius_squared, visit_object, NULL},
                 index,
                 search,
                 .point = search->box.min,
                 .least_scale = 1};
    pr_search_tree(&index->objects, &d.search);
}
