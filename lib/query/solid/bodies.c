/* Each shell is turned to enclose a positive volume, whichever way the file had it. A shell that lies inside an odd
 * number of others is then turned back, as a cavity. */
#include "lib/query/solid/bodies.h"

#include <stdlib.h>

#include "lib/base/box.h"
#include "lib/base/error.h"
#include "lib/base/transform.h"
#include "lib/patch/domain.h"
#include "lib/patch/integrate.h"
#include "lib/trim/spans.h"

static const double surface_thickness = 1e-12; /* of a body's size */

enum { NESTING_SAMPLES = 8 };

typedef struct {
    pr_vec3 origin;
    double volume;
    uint32_t patch_count, patches_seen;
    int depth; /* the fewest shells round any sample of this one */
} shell;

size_t pr_bodies_size(const pr_geometry *geometry)
{
    size_t patch_count = 0;
    for (size_t i = 0; i < geometry->meshes.count; i++)
        patch_count += geometry->meshes.items[i].count;
    return geometry->objects.count * sizeof(pr_body) + geometry->meshes.count * sizeof(pr_closure) +
           patch_count * sizeof(int32_t);
}

pr_body *pr_bodies_place(const pr_geometry *geometry, void *block)
{
    pr_body *bodies = block;
    pr_closure *closures = (pr_closure *)(bodies + geometry->objects.count);
    int32_t *shells = (int32_t *)(closures + geometry->meshes.count);
    for (size_t i = 0; i < geometry->meshes.count; i++) {
        const pr_patch_set *mesh = &geometry->meshes.items[i];
        closures[i] = (pr_closure){
            .hull = mesh->count ? mesh->hull : (pr_box){.min = {0, 0, 0}}, .faces = &mesh->faces, .shells = shells};
        shells += mesh->count;
    }
    for (size_t i = 0; i < geometry->objects.count; i++) {
        const pr_transform *placement = &geometry->objects.items[i].transform;
        pr_closure *closure = &closures[geometry->objects.items[i].mesh];
        const pr_box box = pr_transform_box(placement, closure->hull);
        const double gap = pr_object_gap(geometry, (uint32_t)i);
        bodies[i] = (pr_body){closure, box, surface_thickness * pr_box_diagonal(box) + pr_box_rounding(box) + gap, gap,
                              pr_transform_determinant(placement) < 0};
    }
    return bodies;
}

/* Of a patch or, if it has no trims, of the whole face that it starts. */
static double patch_volume(const pr_patch_set *mesh, uint32_t patch, pr_vec3 origin)
{
    pr_face_net local;
    if (mesh->trimmed.patches) {
        pr_patch_set_surface(mesh, patch, origin, &local);
        return pr_trimmed_content(&mesh->trimmed, patch, &local.face).volume;
    }
    if (!pr_starts_face(&mesh->faces, patch))
        return 0;
    pr_place_face(mesh, patch, origin, NULL, &local);
    return pr_face_volume(&local.face);
}

static void turn_shells_outward(const pr_patch_set *mesh, int32_t *numbers, shell *shells)
{
    for (uint32_t i = 0; i < mesh->count; i++) {
        shell *s = &shells[abs(numbers[i])];
        if (s->patch_count++ == 0) {
            s->origin = pr_patch_set_point(mesh, i, 0);
            s->depth = INT32_MAX - 1; /* even, in case trims leave it no sample */
        }
        s->volume += (numbers[i] > 0 ? 1 : -1) * patch_volume(mesh, i, s->origin);
    }
    for (uint32_t i = 0; i < mesh->count; i++)
        if (shells[abs(numbers[i])].volume < 0)
            numbers[i] = -numbers[i];
}

typedef struct {
    const pr_body *body;
    const shell *shells, *inner;
    pr_vec3 direction;
    int depth;
} nesting_ray;

static bool count_outer_shell(void *context, size_t ray_index, pr_intersection *hit)
{
    (void)ray_index;
    nesting_ray *ray = context;
    const shell *outer = &ray->shells[abs(ray->body->closure->shells[hit->patch])];
    if (fabs(outer->volume) > fabs(ray->inner->volume))
        ray->depth += pr_body_facing(ray->body, hit->patch) * (pr_dot(hit->normal, ray->direction) > 0 ? 1 : -1);
    return false;
}

/* Shells that merely overlap are not nested, so a shell must be inside another at samples all over it. */
static void turn_cavities_inward(const pr_geometry *geometry, const pr_body *body, uint32_t object, shell *shells)
{
    const uint32_t count = pr_geometry_patch_count(geometry, object);
    int32_t *numbers = body->closure->shells;
    for (uint32_t i = 0; i < count; i++) {
        shell *s = &shells[abs(numbers[i])];
        if (s->depth == 0 || !pr_loops_enclose(&pr_object_patches(geometry, object)->trimmed, i, PR_GENERAL_UV) ||
            s->patches_seen++ % (s->patch_count / NESTING_SAMPLES + 1) != 0)
            continue;
        pr_placed_patch placed;
        pr_place_patch(geometry, (pr_patch_id){object, i}, pr_vec(0, 0, 0), &placed);
        const pr_vec3 direction = pr_scale(pr_face_normal(&placed.net.face, PR_GENERAL_UV), pr_body_facing(body, i));
        const pr_ray outward = {pr_face_jet(&placed.net.face, PR_GENERAL_UV).position,
                                pr_add(direction, pr_vec(0.1301, 0.2203, 0.3109)),
                                1000 * (body->tolerance - body->gap) + PR_CLEAR_GAPS * body->gap, INFINITY};
        nesting_ray ray = {body, shells, s, outward.direction, 0};
        pr_trace_filtered(geometry, object, &outward, 1, &(pr_intersection){0}, count_outer_shell, &ray);
        s->depth = ray.depth < s->depth ? ray.depth : s->depth;
    }
    for (uint32_t i = 0; i < count; i++)
        if (shells[abs(numbers[i])].depth % 2)
            numbers[i] = -numbers[i];
}

/* Ends the walk at an edge of the model. */
static bool mark_fault(void *context, const pr_loop_span *span)
{
    pr_closure *closure = context;
    closure->fault_patch = span->patch;
    pr_loop_point(span, 0.5 * (span->from + span->to), &closure->fault_at);
    return !span->trimmed->list.curves.items[span->curve].is_edge;
}

/* Trimmed faces meet only to a tolerance, so their reader says whether they close. */
static void examine_trimmed(const pr_patch_set *mesh, pr_closure *closure)
{
    const pr_trim_list *list = &mesh->trimmed.list;
    closure->state = list->is_closed ? PR_CLOSED : PR_OPEN;
    closure->shell_count = list->shell_count;
    for (uint32_t i = 0; i < mesh->count; i++)
        closure->shells[i] = list->shell_count > 0 ? list->trims.items[mesh->trimmed.patches[i].chart.trim].shell : 1;
    for (uint32_t i = 0; closure->state == PR_OPEN && i < mesh->count; i++)
        if (!pr_visit_loop_spans(&mesh->trimmed, i, mark_fault, closure))
            return;
}

/* False if memory ran out. */
static bool examine_untrimmed(const pr_patch_set *mesh, pr_closure *closure)
{
    pr_patch *patches = pr_patch_set_items(mesh);
    const bool examined = patches && pr_closure_examine(patches, mesh->weights, mesh->count, closure);
    free(patches);
    return examined;
}

pr_status pr_body_examine(const pr_geometry *geometry, pr_body *bodies, uint32_t object, pr_error *error)
{
    pr_closure *closure = bodies[object].closure;
    const pr_patch_set *mesh = pr_object_patches(geometry, object);
    if (closure->state != PR_UNEXAMINED)
        return PR_OK;
    if (mesh->trimmed.patches)
        examine_trimmed(mesh, closure);
    else if (!examine_untrimmed(mesh, closure))
        return PR_FAIL_MEMORY(error);
    if (closure->state != PR_CLOSED || closure->shell_count == 0)
        return PR_OK;
    shell *shells = pr_allocate_zeroed(closure->shell_count + 1, sizeof *shells);
    if (!shells)
        return PR_FAIL_MEMORY(error);
    turn_shells_outward(mesh, closure->shells, shells);
    if (closure->shell_count > 1)
        turn_cavities_inward(geometry, &bodies[object], object, shells);
    free(shells);
    return PR_OK;
}

pr_status pr_bodies_create(const pr_geometry *geometry, pr_body **bodies, pr_error *error)
{
    if (!geometry->kernel)
        return PR_FAIL(error, PR_BAD_CALL, "the geometry has not been committed");
    void *block = pr_allocate(pr_bodies_size(geometry), 1);
    if (!block)
        return PR_FAIL_MEMORY(error);
    pr_body *placed = pr_bodies_place(geometry, block);
    pr_status status = PR_OK;
    for (uint32_t i = 0; i < geometry->objects.count && status == PR_OK; i++)
        status = pr_body_examine(geometry, placed, i, error);
    if (status == PR_OK)
        *bodies = placed;
    else
        free(block);
    return status;
}

pr_vec3 pr_body_fault_point(const pr_geometry *geometry, const pr_body *bodies, uint32_t object)
{
    const pr_closure *closure = bodies[object].closure;
    return pr_geometry_point(geometry, object, closure->fault_patch, closure->fault_at.u, closure->fault_at.v).position;
}

pr_status pr_body_check_closed(const pr_geometry *geometry, const pr_body *bodies, uint32_t object, pr_error *error)
{
    const pr_closure *closure = bodies[object].closure;
    if (closure->state == PR_CLOSED)
        return PR_OK;
    if (pr_object_patches(geometry, object)->trimmed.patches)
        return PR_FAIL(error, PR_BAD_INPUT,
                       "object %u has trimmed faces that its file does not join into a solid, so it has no inside",
                       object);
    const pr_vec3 point = pr_body_fault_point(geometry, bodies, object);
    return PR_FAIL(error, PR_BAD_INPUT,
                   "object %u is %s at (%.9g, %.9g, %.9g), on an edge of patch %u, so it has no inside", object,
                   closure->state == PR_OPEN ? "open" : "one-sided", point.x, point.y, point.z, closure->fault_patch);
}
