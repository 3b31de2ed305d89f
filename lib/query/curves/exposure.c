#include "lib/query/curves/exposure.h"

#include "lib/base/threads.h"
#include "lib/patch/domain.h"
#include "lib/query/curves/arc_search.h"
#include "lib/query/solid/solids.h"

enum { SAMPLES = 16, BISECTIONS = 36, CHUNKS = 64 };

int pr_exposure(const pr_placed_patch *placed, const pr_winding_target *hiding, pr_uv at)
{
    if (!(pr_domain_margin(placed->net.face.kind, at.u, at.v) >= 0) ||
        !pr_loops_enclose(pr_placed_trims(placed), placed->id.patch, at))
        return 0;
    const pr_geometry *geometry = placed->geometry;
    const pr_vec3 normal = pr_face_normal(&placed->net.face, at);
    pr_intersection hit = {
        .u = at.u, .v = at.v, .normal = normal, .object = placed->id.object, .patch = placed->id.patch};
    if (geometry->keep_hit && !geometry->keep_hit(geometry, &hit))
        return 0;
    if (hiding) {
        const pr_body *body = &hiding->bodies[hit.object];
        const bool turned = pr_solid_of(geometry, hit.object) == PR_NO_SOLID && pr_body_is_closed(body) &&
                            pr_body_facing(body, hit.patch) < 0;
        const pr_vec3 point = pr_add(placed->origin, pr_face_jet(&placed->net.face, at).position);
        if (pr_winding_at(hiding, point, pr_scale(hit.normal, turned ? -1 : 1)).ahead > 0)
            return 0;
    }
    return pr_dot(hit.normal, normal) > 0 ? 1 : -1;
}

/* A point of an edge is judged by the patch just inside it: on the edge itself, other surfaces may pass. */
static bool accept_exposed(const void *context, pr_uv at)
{
    const pr_placed_patch *placed = context;
    return pr_exposure(placed, NULL, pr_uv_mix(at, PR_GENERAL_UV, 1e-7)) != 0;
}

static bool accept_enclosed(const void *context, pr_uv at)
{
    const pr_placed_patch *placed = context;
    return pr_loops_enclose(pr_placed_trims(placed), placed->id.patch, at);
}

static bool accept_on_solid(const void *context, pr_uv at)
{
    const pr_placed_patch *placed = context;
    return pr_geometry_exposes(placed->geometry, placed->id.object, placed->id.patch, at.u, at.v);
}

static bool is_in_solid(const pr_placed_patch *placed)
{
    return pr_solid_of(placed->geometry, placed->id.object) != PR_NO_SOLID;
}

pr_objective pr_surface_filter(const pr_placed_patch *placed)
{
    if (is_in_solid(placed))
        return (pr_objective){.accept = accept_exposed, .context = placed};
    return (pr_objective){.accept = pr_placed_trims(placed)->patches ? accept_enclosed : NULL, .context = placed};
}

pr_objective pr_loop_filter(const pr_placed_patch *placed)
{
    return (pr_objective){.accept = is_in_solid(placed) ? accept_on_solid : NULL, .context = placed};
}

/* How far from the arc the flanks are sampled: just far enough to be clear of the other patch. */
static double flank_offset(const pr_arc_path *path, const pr_placed_patch *placed, const pr_winding_target *hiding,
                           const pr_arc_point *point)
{
    const uint32_t solid = pr_solid_of(placed->geometry, placed->id.object);
    double clearance = 32 * pr_max(path->pair->tolerance, hiding ? hiding->tolerance : 0), sine = 1;
    if (solid != PR_NO_SOLID)
        clearance = pr_max(clearance, placed->geometry->solids->terms[solid].clearance);
    if (path->arc.edge == PR_PROJECTED_LOOP) /* a tangent face of radius r is c away only after sqrt(2 r c) */
        return pr_max(sqrt(clearance * path->pair->size), clearance);
    if (path->arc.edge == PR_NOT_AN_EDGE)
        sine = pr_length(pr_cross(pr_face_normal(pr_pair_face(path->pair, 0), point->at[0]),
                                  pr_face_normal(pr_pair_face(path->pair, 1), point->at[1])));
    return clearance * pr_max(1, 0.25 / sine);
}

pr_flanks pr_arc_flanks(const pr_arc_path *path, int side, const pr_winding_target *hiding, const pr_arc_point *point)
{
    const pr_placed_patch *placed = &path->pair->sides[side];
    const pr_uv at = point->at[side];
    const pr_jet jet = pr_face_jet(&placed->net.face, at);
    const pr_vec3 left = pr_normalize(pr_cross(pr_normalize(pr_cross(jet.du, jet.dv)), pr_arc_velocity(path, point)));
    const pr_uv step = pr_jet_step(&jet, pr_scale(left, flank_offset(path, placed, hiding, point)));
    return (pr_flanks){pr_exposure(placed, hiding, (pr_uv){at.u + step.u, at.v + step.v}),
                       pr_exposure(placed, hiding, (pr_uv){at.u - step.u, at.v - step.v})};
}

static int kind_at(const pr_arc_path *path, const pr_arc_divider *divider, double s)
{
    const pr_arc_point point = pr_arc_at(path, s);
    return divider->classify(divider->context, path, &point);
}

/* A crossing changes its kind where a third surface cuts it. That is found by samples, and then by bisection. */
bool pr_divide_arc(const pr_arc_path *path, const pr_arc_divider *divider)
{
    if (pr_is_own_edge(&path->arc))
        return divider->take(divider->context, path, kind_at(path, divider, 0.4721));
    const double length = pr_distance(path->arc.ends[0].position, path->arc.ends[1].position);
    const double inset = pr_min(16 * path->arc.join_radius / length, 0.25);
    pr_arc_path part = *path;
    double low = inset;
    int kind = kind_at(path, divider, low);
    for (int i = 1; i <= SAMPLES; i++) {
        const double next = inset + (1 - 2 * inset) * (i < SAMPLES ? i - 0.2071 : i) / SAMPLES;
        const int next_kind = kind_at(path, divider, next);
        if (next_kind != kind) {
            double high = next;
            for (int step = 0; step < BISECTIONS; step++)
                *(kind_at(path, divider, 0.5 * (low + high)) == kind ? &low : &high) = 0.5 * (low + high);
            part.arc.ends[1] = pr_arc_at(path, high);
            if (!divider->take(divider->context, &part, kind))
                return false;
            part.arc.ends[0] = part.arc.ends[1];
        }
        kind = next_kind;
        low = next;
    }
    part.arc.ends[1] = path->arc.ends[1];
    return divider->take(divider->context, &part, kind);
}

typedef struct {
    const pr_winding_target *hiding;
    pr_arc_list *kept;
} arc_trimmer;

static int is_exposed(const void *context, const pr_arc_path *path, const pr_arc_point *point)
{
    const arc_trimmer *trimmer = context;
    for (int side = 0; side < (path->arc.edge == PR_NOT_AN_EDGE ? 2 : 1); side++) {
        const pr_placed_patch *placed = &path->pair->sides[side];
        if (!trimmer->hiding && !is_in_solid(placed))
            continue;
        const pr_flanks flanks = pr_arc_flanks(path, side, trimmer->hiding, point);
        if (flanks.left == 0 && flanks.right == 0)
            return false;
    }
    return true;
}

static bool keep_if_exposed(void *context, const pr_arc_path *part, int exposed)
{
    const arc_trimmer *trimmer = context;
    return !exposed || PR_PUSH(trimmer->kept, part->arc);
}

bool pr_keep_exposed_arcs(const pr_geometry_pair *geometries, const pr_winding_target *hiding, unsigned threads,
                          pr_arc_list *arcs)
{
    if (!hiding && !geometries->sides[0]->solids && !geometries->sides[1]->solids)
        return true;
    pr_arc_list chunks[CHUNKS] = {{0}};
    const size_t count = arcs->count;
    bool done = true;
#pragma omp parallel for num_threads(pr_thread_count(threads)) schedule(dynamic) reduction(& : done)
    for (size_t chunk = 0; chunk < CHUNKS; chunk++)
        for (size_t i = count * chunk / CHUNKS; done && i < count * (chunk + 1) / CHUNKS; i++) {
            pr_patch_pair pair;
            const pr_arc_path path = pr_arc_follow(geometries, &arcs->items[i], &pair);
            arc_trimmer trimmer = {hiding, &chunks[chunk]};
            done = pr_divide_arc(&path, &(pr_arc_divider){is_exposed, keep_if_exposed, &trimmer});
        }
    arcs->count = 0;
    for (size_t chunk = 0; chunk < CHUNKS; chunk++)
        done &= pr_take_arcs(arcs, &chunks[chunk]);
    return done;
}
