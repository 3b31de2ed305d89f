/* A hit is on the surface of a solid if the solid fills the space on just one side of it. Working out both sides, and
 * not the point itself, makes faces that coincide come out right: a hole that is flush with a face opens it. */
#include "lib/query/solid/solids.h"

#include "lib/base/box.h"
#include "lib/patch/domain.h"
#include "lib/query/solid/winding.h"

/* The sides of the hit that something fills, as bits. The hit's normal points to the front. */
enum { NEITHER = 0, BEHIND = 1, FRONT = 2, BOTH = 3 };

typedef struct {
    const pr_geometry *geometry;
    const pr_intersection *hit;
    pr_vec3 point;
    uint32_t owner; /* the first object found to have its surface along the hit's: only its hits are kept */

    /* Where another surface cuts across the hit, that object may be taken to fill both sides or neither. */
    unsigned guess;
    bool has_guessed;
} surface_test;

static unsigned along_hit(surface_test *test, uint32_t object, unsigned sides)
{
    if (test->owner == PR_NO_OBJECT)
        test->owner = object;
    return sides;
}

/* For an object whose surface, with this outward normal, passes through the point. */
static unsigned touching_sides(surface_test *test, uint32_t object, pr_vec3 normal)
{
    const double cosine = pr_dot(normal, test->hit->normal);
    if (fabs(cosine) > 1 - 1e-12)
        return along_hit(test, object, cosine > 0 ? BEHIND : FRONT);
    test->has_guessed = true;
    return test->guess;
}

static unsigned object_sides(surface_test *test, const pr_solid_term *term)
{
    const pr_body *bodies = test->geometry->solids->bodies, *body = &bodies[term->object];
    const pr_intersection *hit = test->hit;
    if (term->object == hit->object)
        return along_hit(test, hit->object,
                         !pr_is_cap(test->geometry, hit->object) && pr_body_is_closed(body) &&
                                 pr_body_facing(body, hit->patch) < 0
                             ? FRONT
                             : BEHIND);
    const double slack = bodies[hit->object].tolerance;
    if (pr_is_cap(test->geometry, term->object)) {
        const double height = pr_dot(pr_sub(test->point, term->plane_point), term->plane_normal);
        if (fabs(height) <= body->tolerance + slack)
            return touching_sides(test, term->object, term->plane_normal);
        return height < 0 ? BOTH : NEITHER;
    }
    if (!pr_body_is_closed(body))
        return NEITHER;
    const pr_winding_target target = {test->geometry, bodies, term->object, body->tolerance, slack};
    const pr_winding winding = pr_winding_at(&target, test->point, hit->normal);
    const bool in_front = winding.ahead > 0, behind = winding.ahead + winding.here > 0;
    if (winding.touches && !(in_front && behind))
        return touching_sides(test, term->object, winding.normal);
    test->has_guessed |= winding.touches;
    return in_front ? BOTH : NEITHER;
}

static unsigned filled_sides(surface_test *test, uint32_t node)
{
    const pr_solid_term *terms = test->geometry->solids->terms, *term = &terms[node];
    if (pr_box_gap_squared(pr_box_pad(term->box, 16 * term->tolerance), (pr_box){test->point, test->point}) > 0)
        return NEITHER;
    if (term->kind == PR_SOLID_OBJECT)
        return object_sides(test, term);
    unsigned sides = filled_sides(test, node + 1);
    const unsigned settled = term->kind == PR_SOLID_UNION ? BOTH : NEITHER;
    for (uint32_t next = terms[node + 1].end; next < term->end && sides != settled; next = terms[next].end) {
        const unsigned operand = filled_sides(test, next);
        if (term->kind == PR_SOLID_UNION)
            sides |= operand;
        else
            sides &= term->kind == PR_SOLID_DIFFERENCE ? ~operand : operand;
    }
    return sides;
}

/* The one side of the hit that its solid fills, or NEITHER if the hit is not on the surface. Where it takes a guess,
 * either guess will do, so that no ray slips through. */
static unsigned surface_side(const pr_geometry *geometry, const pr_intersection *hit, pr_vec3 point, bool *has_guessed)
{
    for (unsigned guess = NEITHER; guess <= BOTH; guess += BOTH) {
        surface_test test = {geometry, hit, point, PR_NO_OBJECT, guess, false};
        const unsigned sides = filled_sides(&test, pr_solid_of(geometry, hit->object));
        *has_guessed |= test.has_guessed;
        if (test.owner == hit->object && (sides == BEHIND || sides == FRONT))
            return sides;
        if (!test.has_guessed)
            break;
    }
    return NEITHER;
}

/* A hit on a crease is on the surface if its patch is so just beside it, in some direction. A guess alone would keep
 * the edges that a flush cut takes away. `guessed` stands if the patch is too small to step in. */
static unsigned side_near_crease(const pr_geometry *geometry, const pr_intersection *hit, unsigned guessed)
{
    enum { DIRECTIONS = 12 };
    pr_placed_patch placed;
    pr_place_patch(geometry, (pr_patch_id){hit->object, hit->patch}, pr_vec(0, 0, 0), &placed);
    const pr_face *face = &placed.net.face;
    const pr_jet jet = pr_face_jet(face, (pr_uv){hit->u, hit->v});
    const double step = 2 * geometry->solids->terms[pr_solid_of(geometry, hit->object)].clearance;
    pr_vec3 across, along;
    pr_complete_basis(hit->normal, &across, &along);
    bool has_stepped = false, unused = false;
    for (int i = 0; i < DIRECTIONS; i++) {
        const double angle = 2 * PR_PI * (i + 0.43) / DIRECTIONS;
        const pr_uv move =
            pr_jet_step(&jet, pr_add_scaled(pr_scale(across, step * cos(angle)), along, step * sin(angle)));
        const pr_uv at = {hit->u + move.u, hit->v + move.v};
        if (!(pr_domain_margin(face->kind, at.u, at.v) > 0) ||
            !pr_loops_enclose(pr_placed_trims(&placed), hit->patch, at))
            continue;
        has_stepped = true;
        const unsigned side = surface_side(geometry, hit, pr_face_jet(face, at).position, &unused);
        if (side != NEITHER)
            return side;
    }
    return has_stepped ? NEITHER : guessed;
}

bool pr_solid_keeps_hit(const pr_geometry *geometry, pr_intersection *hit, bool *is_doubtful)
{
    const pr_vec3 point = pr_geometry_point(geometry, hit->object, hit->patch, hit->u, hit->v).position;
    bool is_on_crease = false;
    unsigned side = surface_side(geometry, hit, point, &is_on_crease);
    if (is_on_crease)
        side = side_near_crease(geometry, hit, side);
    *is_doubtful |= is_on_crease;
    if (side == FRONT)
        hit->normal = pr_sub(pr_vec(0, 0, 0), hit->normal);
    return side != NEITHER;
}

bool pr_solids_keep_hit(const pr_geometry *geometry, pr_intersection *hit)
{
    bool is_doubtful = false;
    return pr_solid_of(geometry, hit->object) == PR_NO_SOLID || pr_solid_keeps_hit(geometry, hit, &is_doubtful);
}

bool pr_geometry_exposes(const pr_geometry *geometry, uint32_t object, uint32_t patch, double u, double v)
{
    if (pr_side_of_patch_point(&pr_object_patches(geometry, object)->trimmed, patch, (pr_uv){u, v}) == PR_OUTSIDE_TRIM)
        return false;
    if (pr_solid_of(geometry, object) == PR_NO_SOLID)
        return true;
    pr_placed_patch placed;
    pr_place_patch(geometry, (pr_patch_id){object, patch}, pr_vec(0, 0, 0), &placed);
    pr_intersection hit = {
        .u = u, .v = v, .normal = pr_face_normal(&placed.net.face, (pr_uv){u, v}), .object = object, .patch = patch};
    return pr_solids_keep_hit(geometry, &hit);
}
