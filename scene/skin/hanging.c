/* Faces that lie on each other without matching. They go only in whole sets that cover each other, or the skin would
 * be left open. */
#include "lib/base/box.h"
#include "lib/base/disjoint_sets.h"
#include "lib/base/threads.h"
#include "lib/patch/domain.h"
#include "lib/tree/search.h"
#include "scene/skin/boundary.h"
#include "scene/skin/contact.h"
#include "scene/skin/face_shape.h"

typedef struct {
    pr_box box;             /* with room for the tolerance and the bulge */
    pr_vec3 centre, normal; /* the normal points outward, and is as long as the face's area */
    double tolerance;       /* a point this near is on the face */
    double bulge;           /* a refined neighbour may follow the true shape, and so be off by up to this much more */
    uint32_t host;          /* the face that its centre lies on, or PR_NO_INDEX */
    bool covered;
} contact_face;

typedef struct {
    pr_mesh *mesh;
    pr_boundary *boundary;
    contact_face *faces;
    uint32_t *parents; /* faces that lie on each other form a set */
    pr_tree tree;
} contact_finder;

static pr_bezier patch_of(const contact_finder *f, uint32_t face)
{
    return pr_cell_face_patch(&f->mesh->shape, f->boundary->items[face].cell, f->boundary->items[face].face);
}

static contact_face describe(const contact_finder *f, uint32_t index, double copy_distance)
{
    const pr_boundary_face *face = &f->boundary->items[index];
    const pr_bezier patch = patch_of(f, index);
    const pr_uv centre = pr_domain_centre(patch.kind);
    contact_face made = {.centre = pr_bezier_point(&patch, centre.u, centre.v), .host = PR_NO_INDEX};
    if (!pr_is_volume_cell(&f->mesh->shape, face->cell)) {
        made.box = (pr_box){made.centre, made.centre};
        return made;
    }
    /* Half the integral of P x dP round the border, which for an edge a, b, c is (2 a x b + 2 b x c + a x c) / 6. */
    for (int edge = 0; edge < pr_edge_count(patch.kind); edge++) {
        const int *points = pr_edge_points(patch.kind, edge);
        const pr_vec3 a = pr_sub(patch.points[points[0]], made.centre),
                      c = pr_sub(patch.points[points[2]], made.centre);
        const pr_vec3 b = pr_sub(patch.points[points[1]], made.centre);
        const pr_vec3 swept = pr_add_scaled(pr_cross(a, c), pr_cross(pr_sub(a, c), b), 2);
        made.normal = pr_add_scaled(made.normal, swept, face->flipped ? -1.0 / 6 : 1.0 / 6);
        made.bulge = pr_max(made.bulge, 0.05 * pr_distance(b, pr_midpoint(a, c)));
    }
    made.tolerance = pr_contact_distance(&f->mesh->shape, face->cell, copy_distance);
    const bool exact = pr_face_is_quadratic(pr_type_of(&f->mesh->shape, face->cell)->faces[face->face].basis);
    const pr_box hull = pr_patch_hull_box(&patch);
    made.box = pr_box_pad(hull, made.tolerance + made.bulge + (exact ? 0 : 0.1 * pr_box_diagonal(hull)));
    return made;
}

/* The point of a face that is nearest to `point`, by Gauss-Newton steps with the slopes of its patch. */
static pr_uv project(const pr_cell_shape *shape, int face, const pr_bezier *patch, pr_vec3 point)
{
    pr_uv at = pr_domain_centre(patch->kind);
    for (int i = 0; i < 20; i++) {
        const pr_jet jet = pr_patch_jet(patch, at.u, at.v);
        const pr_uv step = pr_jet_step(&jet, pr_sub(point, pr_shape_face_point(shape, face, at)));
        const pr_uv last = at;
        at = pr_domain_clamp(patch->kind, (pr_uv){at.u + step.u, at.v + step.v});
        if (fabs(at.u - last.u) + fabs(at.v - last.v) < 1e-13)
            break;
    }
    return at;
}

static bool share_corner(const contact_finder *f, uint32_t a, uint32_t b)
{
    const pr_cell_set *shape = &f->mesh->shape;
    const pr_boundary_face *faces[2] = {&f->boundary->items[a], &f->boundary->items[b]};
    uint32_t corners[2][4];
    for (int i = 0; i < 8; i++) {
        const pr_boundary_face *face = faces[i / 4];
        corners[i / 4][i % 4] =
            pr_nodes_of(shape, face->cell)[pr_type_of(shape, face->cell)->faces[face->face].corners[i % 4]];
    }
    for (int i = 0; i < 16; i++)
        if (corners[0][i / 4] == corners[1][i % 4])
            return true;
    return false;
}

static double allowed_gap(const contact_finder *f, uint32_t a, uint32_t b)
{
    const contact_face *one = &f->faces[a], *other = &f->faces[b];
    const bool refined = pr_length(one->normal) < 0.6 * pr_length(other->normal) ||
                         pr_length(other->normal) < 0.6 * pr_length(one->normal);
    return pr_min(one->tolerance, other->tolerance) +
           (refined && share_corner(f, a, b) ? pr_max(one->bulge, other->bulge) : 0);
}

/* Looks for a face that a point of another lies on. */
typedef struct {
    pr_search search;
    const contact_finder *finder;
    uint32_t face, host;
} host_search;

static void try_host(pr_search *search, uint32_t host)
{
    host_search *s = (host_search *)search;
    const contact_finder *f = s->finder;
    const pr_boundary_face *face = &f->boundary->items[host];
    if (s->host != PR_NO_INDEX || face->cell == f->boundary->items[s->face].cell ||
        !pr_box_holds(f->faces[host].box, search->box) ||
        pr_dot(pr_normalize(f->faces[host].normal), pr_normalize(f->faces[s->face].normal)) > -0.5)
        return;
    pr_cell_shape shape;
    pr_cell_shape_load(&shape, &f->mesh->shape, face->cell);
    const pr_bezier patch = patch_of(f, host);
    const pr_vec3 nearest =
        pr_shape_face_point(&shape, face->face, project(&shape, face->face, &patch, search->box.min));
    if (pr_distance(nearest, search->box.min) <= allowed_gap(f, s->face, host))
        s->host = host;
}

static uint32_t find_host(const contact_finder *f, uint32_t face, pr_uv at)
{
    const pr_boundary_face *own = &f->boundary->items[face];
    const bool exact = pr_face_is_quadratic(pr_type_of(&f->mesh->shape, own->cell)->faces[own->face].basis);
    pr_vec3 point = f->faces[face].centre;
    if (!exact || f->faces[face].host != PR_NO_INDEX) {
        pr_cell_shape shape;
        pr_cell_shape_load(&shape, &f->mesh->shape, own->cell);
        point = pr_shape_face_point(&shape, own->face, at);
    }
    host_search s = {{.box = {point, point}, .visit = try_host}, f, face, PR_NO_INDEX};
    pr_search_tree(&f->tree, &s.search);
    return s.host;
}

static pr_patch_kind kind_of(const contact_finder *f, uint32_t face)
{
    const pr_boundary_face *own = &f->boundary->items[face];
    return pr_type_of(&f->mesh->shape, own->cell)->faces[own->face].basis.kind;
}

/* If the centre has a host, tries a point near each corner. */
static void find_cover(const contact_finder *f, uint32_t face)
{
    const pr_patch_kind kind = kind_of(f, face);
    uint32_t host = f->faces[face].host;
    for (int corner = 0; host != PR_NO_INDEX; corner++) {
        pr_sets_join(f->parents, face, host);
        f->faces[face].covered = corner == pr_edge_count(kind);
        if (f->faces[face].covered)
            return;
        host = find_host(f, face, pr_uv_mix(pr_domain_corner(kind, corner), pr_domain_centre(kind), 0.1));
    }
}

/* Puts the nodes of a small face exactly on the large one, so that the skin stays closed where they both meet it. */
static void snap_nodes(const contact_finder *f, uint32_t face)
{
    const pr_cell_set *set = &f->mesh->shape;
    const uint32_t host = f->faces[face].host;
    const pr_boundary_face *small = &f->boundary->items[face], *large = &f->boundary->items[host];
    const pr_cell_type *type = pr_type_of(set, small->cell);
    if (type->element.bezier || pr_length(f->faces[face].normal) > 0.6 * pr_length(f->faces[host].normal))
        return;
    pr_cell_shape shape;
    pr_cell_shape_load(&shape, set, large->cell);
    const pr_bezier patch = patch_of(f, host);
    const double gap = allowed_gap(f, face, host);
    /* Hanging nodes lie at simple fractions of the large face, and this many steps along it hit all the usual ones. */
    const double steps = type->element.degree <= 4 ? 24 : 12 * type->element.degree;
    uint32_t slots[PR_MAX_SLOTS];
    const size_t count =
        pr_slot_count(pr_cell_face(&type->faces[small->face], false, pr_nodes_of(set, small->cell), slots).basis);
    for (size_t i = 0; i < count; i++) {
        if (slots[i] == PR_NO_INDEX)
            continue;
        pr_vec3 *node = &set->nodes.items[slots[i]];
        const pr_uv at = project(&shape, large->face, &patch, *node);
        const pr_uv simple = {round(at.u * steps) / steps, round(at.v * steps) / steps};
        const pr_vec3 snapped = pr_shape_face_point(&shape, large->face, simple);
        if (pr_distance(snapped, *node) <= gap &&
            pr_distance(snapped, *node) > 1e-13 * pr_box_diagonal(f->faces[host].box))
            *node = snapped;
    }
}

/* What the faces of one set add up to. */
typedef struct {
    pr_vec3 normal;
    double least_area;
    bool exposed;
} contact_total;

/* The two sides of a set that covers itself have areas that cancel, to within less than any one face. */
static bool drop_covered(const contact_finder *f)
{
    const uint32_t count = (uint32_t)f->boundary->count;
    contact_total *totals = pr_own_nodes(f->mesh) ? pr_allocate_zeroed(count, sizeof *totals) : NULL;
    if (!totals)
        return false;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t root = pr_sets_root(f->parents, i);
        const double area = pr_length(f->faces[i].normal);
        totals[root] = (contact_total){pr_add(totals[root].normal, f->faces[i].normal),
                                       root == i ? area : pr_min(totals[root].least_area, area),
                                       totals[root].exposed || !f->faces[i].covered};
    }
    for (uint32_t i = 0; i < count; i++) {
        const contact_total *total = &totals[pr_sets_root(f->parents, i)];
        f->faces[i].covered = !total->exposed && pr_length(total->normal) < 0.5 * total->least_area;
        if (f->faces[i].covered)
            snap_nodes(f, i);
    }
    f->boundary->count = 0;
    for (uint32_t i = 0; i < count; i++)
        if (!f->faces[i].covered)
            f->boundary->items[f->boundary->count++] = f->boundary->items[i];
    free(totals);
    return true;
}

static pr_box face_box(const void *faces, size_t face)
{
    return ((const contact_face *)faces)[face].box;
}

static bool find_and_drop(contact_finder *f)
{
    const uint32_t count = (uint32_t)f->boundary->count;
    const double copy_distance = pr_copy_distance(&f->mesh->shape);
#pragma omp parallel for num_threads(pr_thread_count(f->mesh->threads)) if (count > 2000)
    for (uint32_t i = 0; i < count; i++)
        f->faces[i] = describe(f, i, copy_distance);
    if (!pr_tree_over(count, face_box, f->faces, 4, f->mesh->threads, &f->tree))
        return false;
#pragma omp parallel for schedule(dynamic, 256) num_threads(pr_thread_count(f->mesh->threads)) if (count > 2000)
    for (uint32_t i = 0; i < count; i++)
        if (pr_is_volume_cell(&f->mesh->shape, f->boundary->items[i].cell))
            f->faces[i].host = find_host(f, i, pr_domain_centre(kind_of(f, i)));
    pr_sets_reset(f->parents, count);
    bool any = false;
    for (uint32_t i = 0; i < count; i++) {
        find_cover(f, i);
        any |= f->faces[i].covered;
    }
    return !any || drop_covered(f);
}

pr_status pr_drop_hanging_faces(pr_mesh *mesh, pr_boundary *boundary, pr_error *error)
{
    if (!pr_has_volume_cells(&mesh->shape))
        return PR_OK;
    contact_finder f = {.mesh = mesh,
                        .boundary = boundary,
                        .faces = pr_allocate(boundary->count, sizeof *f.faces),
                        .parents = pr_allocate(boundary->count, sizeof *f.parents)};
    const bool done = f.faces && f.parents && find_and_drop(&f);
    free(f.faces);
    free(f.parents);
    pr_tree_free(&f.tree);
    return done ? PR_OK : PR_FAIL_MEMORY(error);
}
