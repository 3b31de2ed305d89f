#include "scene/flow/request.h"

#include "lib/base/box.h"
#include "lib/base/transform.h"
#include "scene/dataset/flatness.h"
#include "scene/description/fields.h"

static bool is_same_name(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static bool are_same_planes(const pr_plane_list *a, const pr_plane_list *b)
{
    bool same = a->count == b->count;
    for (unsigned i = 0; same && i < a->count; i++)
        same = pr_equal(a->items[i].point, b->items[i].point) && pr_equal(a->items[i].normal, b->items[i].normal);
    return same;
}

static bool are_same_streamlines(const pr_streamline_settings *a, const pr_streamline_settings *b)
{
    bool same = is_same_name(a->name, b->name) && a->count == b->count && a->length == b->length &&
                a->width == b->width && a->seeds.count == b->seeds.count;
    for (unsigned i = 0; same && i < a->seeds.count; i++) {
        const pr_point_row *first = &a->seeds.items[i], *second = &b->seeds.items[i];
        same = pr_equal(first->from, second->from) && pr_equal(first->to, second->to) && first->count == second->count;
    }
    return same;
}

bool pr_same_flow_request(const pr_flow_request *a, const pr_flow_request *b)
{
    const pr_arrow_settings *first = &a->settings.arrows, *second = &b->settings.arrows;
    return is_same_name(first->name, second->name) && first->count == second->count && first->scale == second->scale &&
           are_same_streamlines(&a->settings.streamlines, &b->settings.streamlines) &&
           a->settings.place == b->settings.place && are_same_planes(&a->clips, &b->clips) &&
           are_same_planes(&a->slices, &b->slices) && a->has_isosurfaces == b->has_isosurfaces &&
           a->shown_size == b->shown_size && a->pixels == b->pixels;
}

static pr_status refuse_field(const char *name, pr_error *error)
{
    return PR_FAIL(error, PR_BAD_INPUT,
                   "\"%.100s\" is no vector; arrows and streamlines need 2 or 3 components, or ones whose names make a "
                   "vector along x, y and z, or along r and z in a plane model",
                   name);
}

static pr_status find_stored_axes(const pr_scene *scene, pr_flow_field *field, pr_error *error)
{
    for (int axis = 0; axis < 3; axis++)
        if (!(field->axes[axis] = pr_allocate_zeroed(scene->meshes.count, sizeof *field->axes[axis])))
            return PR_FAIL_MEMORY(error);
    for (size_t i = 0; i < scene->meshes.count; i++) {
        const pr_field *stored = field->lengths[i].field;
        int members[3];
        if (stored && pr_find_moves(&scene->meshes.items[i]->dataset.cell_set.nodes, stored, members, NULL) != PR_OK)
            return refuse_field(field->name, error);
        for (int axis = 0; stored && axis < 3; axis++)
            if (members[axis] >= 0)
                field->axes[axis][i] = pr_stored_component(stored, (size_t)members[axis]);
    }
    return PR_OK;
}

pr_status pr_flow_field_find(const pr_scene *scene, const char *name, pr_flow_field *field, pr_error *error)
{
    *field = (pr_flow_field){.name = name};
    pr_quantity_name split;
    pr_split_name(scene, name, "", &split);
    PR_TRY(pr_scene_file_quantities(scene, name, "", &field->lengths, error));
    const size_t components = pr_first_quantity(field->lengths)->field->components;
    if (components == 1 || split.component[0])
        return refuse_field(name, error);
    for (size_t i = 0; i < scene->meshes.count; i++) {
        double range[2] = {0, 0};
        if (field->lengths[i].field)
            pr_quantity_range(&field->lengths[i], range);
        field->greatest = fmax(field->greatest, range[1]);
    }
    if (!pr_is_defined_field(scene, name))
        return find_stored_axes(scene, field, error);
    if (scene->settings.quantities.frame.kind > PR_FRAME_FILE)
        return PR_FAIL(error, PR_UNSUPPORTED,
                       "arrows and streamlines of the defined vector \"%.100s\" need --frame file", name);
    for (size_t axis = 0; axis < components; axis++)
        PR_TRY(pr_scene_file_quantities(scene, name, (char[]){"xyz"[axis], 0}, &field->axes[axis], error));
    return PR_OK;
}

void pr_flow_field_free(pr_flow_field *field)
{
    free(field->lengths);
    for (int axis = 0; axis < 3; axis++)
        free(field->axes[axis]);
}

/* A plane that is square to an axis takes off the part of the box that its normal points to. */
static pr_box cut_box(pr_box box, pr_vec3 point, pr_vec3 normal)
{
    const pr_box kept = {
        {normal.x == -1 ? point.x : -INFINITY, normal.y == -1 ? point.y : -INFINITY,
         normal.z == -1 ? point.z : -INFINITY},
        {normal.x == 1 ? point.x : INFINITY, normal.y == 1 ? point.y : INFINITY, normal.z == 1 ? point.z : INFINITY}};
    return pr_box_overlap(box, kept);
}

static bool add_section(pr_flow_domain domain, const pr_plane *plane, bool is_cap, pr_flow_domains *domains)
{
    domain.kind = PR_DOMAIN_PLANE;
    domain.plane = *plane;
    domain.is_cap = is_cap;
    return PR_PUSH(domains, domain);
}

/* Slices take the place of the object, and so of its caps. */
static bool add_sections(const pr_flow_request *request, const pr_flow_domain *domain, pr_flow_domains *domains)
{
    const bool are_caps = request->slices.count == 0;
    const pr_plane_list *planes = are_caps ? &request->clips : &request->slices;
    bool done = true;
    for (unsigned i = 0; i < planes->count && done; i++)
        done = add_section(*domain, &planes->items[i], are_caps, domains);
    for (size_t i = 0; i < request->scene->cuts.count && are_caps && done; i++) {
        const pr_clip_plane *cut = &request->scene->cuts.items[i];
        if (domain->object >= cut->first_object && domain->object < cut->end_object)
            done = add_section(*domain, &cut->plane, true, domains);
    }
    return done;
}

/* Surface cells that are flat make a plane. Those that were so may have been lifted out of it. */
static void examine_flatness(const pr_scene *scene, pr_flow_domain *domain)
{
    const pr_mesh *mesh = domain->mesh;
    pr_vec3 normal;
    if (pr_find_common_plane(&mesh->shape, 0, &normal)) {
        const pr_vec3 node = mesh->shape.nodes.items[pr_nodes_of(&mesh->shape, 0)[0]];
        domain->kind = PR_DOMAIN_PLANE;
        domain->plane = (pr_plane){pr_transform_point(&domain->transform, node),
                                   pr_transform_normal(&domain->transform, normal), false};
    }
    const pr_cell_set cells = pr_file_cells(&mesh->dataset);
    if (scene->is_lifted && pr_find_common_plane(&cells, mesh->dataset.precision, &normal))
        domain->lift = pr_transform_vector(&domain->transform, normal);
}

static pr_status add_domains(const pr_flow_request *request, pr_flow_domain domain, pr_flow_place place,
                             pr_flow_domains *domains, pr_error *error)
{
    const pr_box hull = pr_mesh_hull(domain.mesh);
    if (pr_box_is_empty(hull) || !pr_transform_invert(&domain.transform, &domain.inverse))
        return PR_OK;
    domain.box = pr_transform_box(&domain.transform, hull);
    for (unsigned i = 0; i < request->clips.count; i++)
        domain.box = cut_box(domain.box, request->clips.items[i].point, request->clips.items[i].normal);
    if (pr_box_is_empty(domain.box))
        return PR_OK;
    const bool is_solid = pr_is_solid(domain.mesh);
    domain.kind = is_solid && place != PR_FLOW_ON_SURFACE ? PR_DOMAIN_VOLUME : PR_DOMAIN_SURFACE;
    examine_flatness(request->scene, &domain);
    if (domain.kind != PR_DOMAIN_SURFACE)
        PR_TRY(pr_mesh_volume(domain.mesh, &domain.volume, error));
    const bool done =
        is_solid && place == PR_FLOW_ON_SECTION ? add_sections(request, &domain, domains) : PR_PUSH(domains, domain);
    return done ? PR_OK : PR_FAIL_MEMORY(error);
}

pr_status pr_list_domains(const pr_flow_request *request, const pr_flow_field *field, pr_flow_place place,
                          pr_flow_domains *domains, pr_error *error)
{
    const pr_scene *scene = request->scene;
    for (uint32_t i = 0; i < scene->objects.count; i++) {
        const pr_object *object = &scene->objects.items[i];
        pr_flow_domain domain = {.geometry = request->geometry,
                                 .object = i,
                                 .mesh = scene->meshes.items[object->mesh],
                                 .transform = object->transform,
                                 .filter = request->filter};
        for (int axis = 0; axis < 3 && field->axes[axis]; axis++)
            domain.components[axis] = field->axes[axis][object->mesh];
        if (field->lengths[object->mesh].field)
            PR_TRY(add_domains(request, domain, place, domains, error));
    }
    return PR_OK;
}
