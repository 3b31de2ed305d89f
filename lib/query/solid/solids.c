/* Checking the expressions of solids, and laying them out. */
#include "lib/query/solid/solids.h"

#include <stdlib.h>

#include "lib/base/box.h"
#include "lib/base/error.h"

static const pr_box everywhere = {{-INFINITY, -INFINITY, -INFINITY}, {INFINITY, INFINITY, INFINITY}};

typedef enum { MUST_BE_CLOSED, MAY_BE_OPEN, CAP } role;

typedef struct {
    const pr_geometry *geometry;
    const pr_solid_node *nodes;
    uint32_t count, next, root;
    struct pr_solids *solids;
    pr_error *error;
} parser;

static pr_status read_cap(const parser *p, pr_solid_term *term)
{
    if (pr_geometry_patch_count(p->geometry, term->object) != 1)
        return PR_FAIL(p->error, PR_BAD_INPUT, "object %u is a clipping plane, so it must be one patch", term->object);
    pr_placed_patch placed;
    pr_place_patch(p->geometry, (pr_patch_id){term->object, 0}, pr_vec(0, 0, 0), &placed);
    const pr_face *face = &placed.net.face;
    term->plane_point = face->points[0];
    term->plane_normal = pr_face_normal(face, pr_domain_centre(face->kind));
    term->box = everywhere;
    for (int i = 1; i < pr_face_point_count(face); i++)
        if (fabs(pr_dot(pr_sub(face->points[i], term->plane_point), term->plane_normal)) >
            p->solids->bodies[term->object].tolerance)
            return PR_FAIL(p->error, PR_BAD_INPUT, "object %u is a clipping plane, so it must be flat", term->object);
    return PR_OK;
}

static pr_status read_object(const parser *p, role part, pr_solid_term *term)
{
    const uint32_t object = term->object;
    if (object >= p->geometry->objects.count)
        return PR_FAIL(p->error, PR_BAD_CALL, "a solid names object %u, but there is no such object", object);
    if (p->solids->members[object].solid != PR_NO_SOLID)
        return PR_FAIL(p->error, PR_BAD_CALL, "object %u appears twice in the solids", object);
    p->solids->members[object] = (pr_membership){p->root, part == CAP};
    term->tolerance = p->solids->bodies[object].tolerance;
    term->clearance = pr_body_clearance(&p->solids->bodies[object]);
    if (part == CAP)
        return read_cap(p, term);
    pr_body *bodies = p->solids->bodies;
    term->box = bodies[object].box;
    PR_TRY(pr_body_examine(p->geometry, bodies, object, p->error));
    return part == MAY_BE_OPEN ? PR_OK : pr_body_check_closed(p->geometry, bodies, object, p->error);
}

static pr_status read_node(parser *p, role part, int depth)
{
    if (p->next == p->count)
        return PR_FAIL(p->error, PR_BAD_CALL, "the last solid lacks an operand");
    if (depth > PR_SOLID_MAX_DEPTH)
        return PR_FAIL(p->error, PR_BAD_INPUT, "solids are nested more than %d deep", PR_SOLID_MAX_DEPTH);
    const pr_solid_node node = p->nodes[p->next];
    pr_solid_term *term = &p->solids->terms[p->next++];
    *term = (pr_solid_term){.kind = node.kind, .object = node.value, .end = p->next};
    if (node.kind == PR_SOLID_OBJECT)
        return read_object(p, part, term);
    if (node.kind > PR_SOLID_CLIP || node.value == 0 || part == CAP)
        return PR_FAIL(p->error, PR_BAD_CALL, "node %u of the solids has a wrong kind, or no operands", p->next - 1);

    for (uint32_t i = 0; i < node.value; i++) {
        const pr_solid_term *operand = &p->solids->terms[p->next];
        const role clip_role = i == 0 ? part : CAP;
        PR_TRY(read_node(p, node.kind == PR_SOLID_CLIP ? clip_role : MUST_BE_CLOSED, depth + 1));
        term->tolerance = pr_max(term->tolerance, operand->tolerance);
        term->clearance = pr_max(term->clearance, operand->clearance);
        if (i == 0)
            term->box = operand->box;
        else if (node.kind != PR_SOLID_DIFFERENCE)
            term->box = (node.kind == PR_SOLID_UNION ? pr_box_union : pr_box_overlap)(term->box, operand->box);
    }
    term->end = p->next;
    return PR_OK;
}

static struct pr_solids *allocate_solids(const pr_geometry *geometry, size_t term_count)
{
    const size_t object_count = geometry->objects.count;
    struct pr_solids *solids = pr_allocate(1, sizeof *solids + term_count * sizeof(pr_solid_term) +
                                                  object_count * sizeof(pr_membership) + pr_bodies_size(geometry));
    if (!solids)
        return NULL;
    solids->terms = (pr_solid_term *)(solids + 1);
    solids->members = (pr_membership *)(solids->terms + term_count);
    solids->bodies = pr_bodies_place(geometry, solids->members + object_count);
    for (size_t i = 0; i < object_count; i++)
        solids->members[i] = (pr_membership){PR_NO_SOLID, false};
    return solids;
}

pr_status pr_geometry_set_solids(pr_geometry *geometry, const pr_solid_node *nodes, size_t count, pr_error *error)
{
    if (!geometry->kernel)
        return PR_FAIL(error, PR_BAD_CALL, "the geometry has not been committed");
    if (count >= PR_NO_SOLID)
        return PR_FAIL(error, PR_BAD_INPUT, "the solids have over 2^32 nodes");
    parser p = {geometry, nodes, (uint32_t)count, 0, 0, count > 0 ? allocate_solids(geometry, count) : NULL, error};
    if (count > 0 && !p.solids)
        return PR_FAIL_MEMORY(error);
    for (; p.next < p.count; p.root = p.next) {
        const pr_status status = read_node(&p, MAY_BE_OPEN, 0);
        if (status != PR_OK) {
            free(p.solids);
            return status;
        }
    }
    free(geometry->solids);
    geometry->solids = p.solids;
    geometry->keep_hit = p.solids ? pr_solids_keep_hit : NULL;
    return PR_OK;
}

uint32_t pr_first_open_object(const pr_geometry *geometry, const pr_body *bodies)
{
    for (uint32_t i = 0; i < geometry->objects.count; i++)
        if (!pr_body_is_closed(&bodies[i]) && !pr_is_cap(geometry, i))
            return i;
    return PR_NO_OBJECT;
}
