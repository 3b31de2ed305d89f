#include "renderer/material/media.h"

#include <stdlib.h>

#include "lib/base/error.h"
#include "lib/base/transform.h"
#include "lib/kernel/geometry/geometry.h"
#include "lib/query/solid/bodies.h"
#include "renderer/material/finish.h"

/* Past the first of these, closed objects share their media as open ones do. */
enum { MOST_OWN_MEDIA = 50000, MOST_MEDIA = UINT16_MAX };

typedef struct {
    uint32_t leader; /* the first object of its solid, or itself */
    pr_box box;      /* round what its solid keeps of it */
} object_place;

typedef struct {
    uint32_t last_leader;   /* of the latest object to use it, plus 1 */
    bool has_several_users; /* with different leaders */
    uint16_t shared;        /* its open objects' medium, or 0 */
} glass_use;

typedef struct {
    const pr_scene *scene;
    const pr_geometry *geometry;
    pr_media *media;
    object_place *places; /* for each object */
    glass_use *uses;      /* for each material */
    void *block;          /* that holds the bodies, once one is wanted */
    pr_body *bodies;
} media_builder;

static bool is_glass(const pr_scene *scene, uint32_t material)
{
    return material != PR_NO_MATERIAL && scene->materials.items[material].kind == PR_GLASS;
}

/* Returns a box round the expression at `*node`, and steps past it. */
static pr_box solid_box(const media_builder *b, size_t *node)
{
    const pr_solid_node own = b->scene->solids.items[(*node)++];
    if (own.kind == PR_SOLID_OBJECT)
        return b->places[own.value].box;
    pr_box box = solid_box(b, node);
    for (uint32_t i = 1; i < own.value; i++) {
        const pr_box operand = solid_box(b, node);
        if (own.kind == PR_SOLID_UNION)
            box = pr_box_union(box, operand);
        else if (own.kind == PR_SOLID_INTERSECTION)
            box = pr_box_overlap(box, operand);
    }
    return box;
}

static void place_objects(media_builder *b)
{
    for (uint32_t i = 0; i < b->scene->objects.count; i++) {
        const pr_patch_set *patches = pr_object_patches(b->geometry, i);
        const pr_box hull = patches->count > 0 ? pr_transform_box(&b->scene->objects.items[i].transform, patches->hull)
                                               : pr_box_empty();
        b->places[i] = (object_place){i, hull};
    }
    const pr_solid_node *nodes = b->scene->solids.items;
    for (size_t first = 0, end = 0; first < b->scene->solids.count; first = end) {
        const pr_box box = solid_box(b, &end);
        uint32_t leader = PR_NO_OBJECT;
        for (size_t i = first; i < end; i++)
            if (nodes[i].kind == PR_SOLID_OBJECT) {
                leader = leader == PR_NO_OBJECT ? nodes[i].value : leader;
                b->places[nodes[i].value] = (object_place){leader, pr_box_overlap(b->places[nodes[i].value].box, box)};
            }
    }
}

/* Lists each object's glasses, with no media yet. */
static bool list_surfaces(media_builder *b)
{
    pr_media *media = b->media;
    for (uint32_t i = 0; i < b->scene->objects.count; i++) {
        const pr_object *object = &b->scene->objects.items[i];
        const size_t groups = object->group_materials ? pr_scene_mesh(b->scene, i)->dataset.groups.names.count : 0;
        media->first_surfaces[i + 1] = media->first_surfaces[i];
        for (size_t k = 0; k <= groups; k++) {
            const uint32_t material = k < groups ? object->group_materials[k] : object->material;
            if (!is_glass(b->scene, material) || pr_medium_of(media, i, material) != 0)
                continue;
            if (!PR_PUSH(&media->surfaces, (pr_medium_surface){material, MOST_MEDIA}))
                return false;
            media->first_surfaces[i + 1]++;
            glass_use *use = &b->uses[material];
            use->has_several_users |= use->last_leader != 0 && use->last_leader != b->places[i].leader + 1;
            use->last_leader = b->places[i].leader + 1;
        }
    }
    return true;
}

static pr_status find_if_closed(media_builder *b, uint32_t object, bool *is_closed, pr_error *error)
{
    if (!b->block) {
        b->block = pr_allocate(pr_bodies_size(b->geometry), 1);
        if (!b->block)
            return PR_FAIL_MEMORY(error);
        b->bodies = pr_bodies_place(b->geometry, b->block);
    }
    PR_TRY(pr_body_examine(b->geometry, b->bodies, object, error));
    *is_closed = pr_body_is_closed(&b->bodies[object]);
    return PR_OK;
}

/* The medium that an earlier object of the same solid has for the glass, or 0. */
static uint16_t medium_in_solid(const media_builder *b, uint32_t object, uint32_t material)
{
    const uint32_t leader = b->places[object].leader;
    uint16_t medium = 0;
    for (uint32_t i = leader; i < object && medium == 0; i++)
        medium = b->places[i].leader == leader ? pr_medium_of(b->media, i, material) : 0;
    return medium;
}

/* Faces that are parallel count as one. */
static bool is_curved(const pr_mesh *mesh)
{
    enum { FEW = 6 };
    const double parallel = 1 - 1e-9;
    pr_vec3 normals[FEW];
    size_t count = 0;
    for (size_t patch = 0; patch < mesh->patch_count; patch++) {
        const pr_vec3 normal = pr_mesh_geometric_normal(mesh, patch, 0.1, 0.2);
        if (fabs(pr_dot(normal, pr_mesh_geometric_normal(mesh, patch, 0.45, 0.5))) < parallel)
            return true;
        size_t known = 0;
        while (known < count && fabs(pr_dot(normal, normals[known])) < parallel)
            known++;
        if (known == FEW)
            return true;
        if (known == count)
            normals[count++] = normal;
    }
    return false;
}

static pr_status assign_medium(media_builder *b, uint32_t object, pr_medium_surface *surface, pr_error *error)
{
    pr_media *media = b->media;
    glass_use *use = &b->uses[surface->material];
    bool is_own = false;
    surface->medium = medium_in_solid(b, object, surface->material);
    if (surface->medium == 0 && use->has_several_users && media->all.count < MOST_OWN_MEDIA)
        PR_TRY(find_if_closed(b, b->places[object].leader, &is_own, error));
    if (surface->medium == 0 && !is_own)
        surface->medium = use->shared;
    if (surface->medium == 0) {
        if (media->all.count == MOST_MEDIA)
            return PR_FAIL(error, PR_BAD_INPUT, "%s: there are more than %d kinds of glass", b->scene->name,
                           MOST_MEDIA - MOST_OWN_MEDIA);
        if (!PR_PUSH(&media->all, (pr_medium){surface->material, pr_box_empty(), 0, false}))
            return PR_FAIL_MEMORY(error);
        surface->medium = (uint16_t)media->all.count;
        use->shared = is_own ? use->shared : surface->medium;
    }
    pr_medium *medium = &media->all.items[surface->medium - 1];
    medium->is_curved = medium->is_curved || is_curved(pr_scene_mesh(b->scene, object));
    if (!pr_box_is_empty(b->places[object].box))
        medium->box = pr_box_union(medium->box, b->places[object].box);
    return PR_OK;
}

/* With no room left, it joins the box that grows least. */
static void add_box(pr_media *media, pr_glass_box added)
{
    if (media->box_count < PR_MAX_GLASS_BOXES) {
        media->boxes[media->box_count++] = added;
        return;
    }
    pr_glass_box *best = media->boxes;
    double least = INFINITY;
    for (pr_glass_box *other = media->boxes; other < media->boxes + PR_MAX_GLASS_BOXES; other++) {
        const double growth = pr_box_half_area(pr_box_union(other->box, added.box)) - pr_box_half_area(other->box);
        best = growth < least ? other : best;
        least = pr_min(growth, least);
    }
    *best = (pr_glass_box){pr_box_union(best->box, added.box), best->is_curved || added.is_curved};
}

/* Whether all the objects that bound a medium lie in one plane. */
static bool is_sheet(const media_builder *b, uint16_t number, uint32_t first_object)
{
    const pr_medium *medium = &b->media->all.items[number - 1];
    if (medium->is_curved || pr_scene_mesh(b->scene, first_object)->patch_count == 0)
        return false;
    const pr_surface_point first = pr_geometry_point(b->geometry, first_object, 0, 0.1, 0.2);
    const pr_vec3 normal = pr_normalize(pr_cross(first.du, first.dv));
    const double gap = 1e-9 * pr_box_diagonal(medium->box) + first.error;
    for (uint32_t i = first_object; i < b->scene->objects.count; i++) {
        const bool bounds_it = pr_medium_of(b->media, i, medium->material) == number;
        for (uint32_t patch = 0; bounds_it && patch < pr_scene_mesh(b->scene, i)->patch_count; patch++) {
            const pr_vec3 point = pr_geometry_point(b->geometry, i, patch, 0.1, 0.2).position;
            if (!(fabs(pr_dot(pr_sub(point, first.position), normal)) <= gap))
                return false;
        }
    }
    return true;
}

/* Media are numbered in the order of their first objects. */
static void find_sheets(const media_builder *b)
{
    pr_media *media = b->media;
    uint16_t last = 0;
    for (uint32_t object = 0; object < b->scene->objects.count; object++)
        for (size_t i = media->first_surfaces[object]; i < media->first_surfaces[object + 1]; i++)
            if (media->surfaces.items[i].medium > last) {
                last = media->surfaces.items[i].medium;
                media->has_sheet = media->has_sheet || is_sheet(b, last, object);
            }
}

static bool may_be_smooth(const pr_material *glass)
{
    return glass->ior == 1 || (!pr_has_bumps(glass) &&
                               (pr_roughness_varies(glass) || glass->roughness * glass->roughness < PR_LEAST_ALPHA));
}

/* The gap allows for coordinates that were stored as floats, and for the error of any object's hits. */
static void measure_media(const media_builder *b)
{
    pr_media *media = b->media;
    double least_size = INFINITY;
    for (pr_medium *medium = media->all.items; medium < media->all.items + media->all.count; medium++) {
        if (pr_box_is_empty(medium->box))
            continue;
        const pr_vec3 sides = pr_sub(medium->box.max, medium->box.min);
        medium->volume = sides.x * sides.y * sides.z;
        least_size = pr_min(least_size, pr_length(sides));
        const pr_box box = pr_box_pad(medium->box, 1e-6 * pr_length(sides));
        media->box = pr_box_union(media->box, box);
        if (may_be_smooth(&b->scene->materials.items[medium->material]))
            add_box(media, (pr_glass_box){box, medium->is_curved});
    }
    if (pr_box_is_empty(media->box))
        return;
    media->contact_gap = 1e-6 * least_size;
    const pr_vec3 farthest = pr_add(pr_abs(media->box.min), pr_abs(media->box.max));
    for (uint32_t i = 0; i < b->scene->objects.count; i++)
        if (!pr_box_is_empty(pr_box_overlap(b->places[i].box, media->box))) {
            const pr_hit_error bound = pr_hit_error_of(b->geometry, i);
            media->contact_gap = pr_max(media->contact_gap, 2 * pr_hit_error_at(&bound, farthest, 0));
        }
}

/* A solid has one surface, but an object's groups may each have their own. */
static bool may_touch(const media_builder *b, uint32_t glass, uint32_t other)
{
    return glass == other ? b->scene->objects.items[glass].group_materials != NULL
                          : b->places[glass].leader != b->places[other].leader;
}

static void find_contacts(const media_builder *b)
{
    const double most_pairs = 1e7;
    pr_media *media = b->media;
    const size_t count = b->scene->objects.count;
    const double margin = 2 * media->contact_gap;
    if ((double)count * (double)media->surfaces.count > most_pairs) {
        media->contact_box = pr_box_pad(media->box, margin);
        return;
    }
    for (uint32_t glass = 0; glass < count; glass++)
        for (uint32_t i = 0; pr_is_glass_object(media, glass) && i < count; i++) {
            const pr_box shared =
                pr_box_overlap(pr_box_pad(b->places[glass].box, margin), pr_box_pad(b->places[i].box, margin));
            if (!pr_box_is_empty(shared) && may_touch(b, glass, i))
                media->contact_box = pr_box_union(media->contact_box, shared);
        }
}

static pr_status build_media(media_builder *b, pr_error *error)
{
    pr_media *media = b->media;
    const size_t count = b->scene->objects.count;
    media->first_surfaces = pr_allocate_zeroed(count + 1, sizeof *media->first_surfaces);
    b->places = pr_allocate_zeroed(count, sizeof *b->places);
    b->uses = pr_allocate_zeroed(b->scene->materials.count, sizeof *b->uses);
    if (!media->first_surfaces || !b->places || !b->uses)
        return PR_FAIL_MEMORY(error);
    place_objects(b);
    if (!list_surfaces(b))
        return PR_FAIL_MEMORY(error);
    for (uint32_t object = 0; object < count; object++)
        for (size_t i = media->first_surfaces[object]; i < media->first_surfaces[object + 1]; i++)
            PR_TRY(assign_medium(b, object, &media->surfaces.items[i], error));
    measure_media(b);
    find_contacts(b);
    find_sheets(b);
    return PR_OK;
}

pr_status pr_media_create(const pr_scene *scene, const pr_geometry *geometry, pr_media *media, pr_error *error)
{
    *media = (pr_media){.box = pr_box_empty(), .contact_box = pr_box_empty()};
    bool has_glass = false;
    for (uint32_t i = 0; i < scene->materials.count; i++)
        has_glass = has_glass || is_glass(scene, i);
    if (!has_glass)
        return PR_OK;
    media_builder builder = {.scene = scene, .geometry = geometry, .media = media};
    const pr_status status = build_media(&builder, error);
    free(builder.places);
    free(builder.uses);
    free(builder.block);
    return status;
}

void pr_media_free(pr_media *media)
{
    free(media->all.items);
    free(media->surfaces.items);
    free(media->first_surfaces);
}

pr_media_list pr_cross_medium(pr_media_list inside, uint16_t medium)
{
    pr_media_list beyond = {{0}};
    int kept = 0, count = 0;
    for (; count < PR_MAX_NESTING && inside.numbers[count] > 0; count++)
        if (inside.numbers[count] != medium)
            beyond.numbers[kept++] = inside.numbers[count];
    if (kept == count && kept < PR_MAX_NESTING)
        beyond.numbers[kept] = medium;
    return beyond;
}

bool pr_ray_meets_box(const pr_ray *ray, pr_box box)
{
    double near = ray->t_min, far = ray->t_max;
    for (int axis = 0; axis < 3; axis++) {
        const double start = pr_component(ray->origin, axis), inverse = 1 / pr_component(ray->direction, axis);
        const double low = (pr_component(box.min, axis) - start) * inverse,
                     high = (pr_component(box.max, axis) - start) * inverse;
        near = pr_max(inverse < 0 ? high : low, near);
        far = pr_min(inverse < 0 ? low : high, far);
    }
    return near <= far;
}
