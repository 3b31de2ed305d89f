#include "scene/skin/dicing.h"

#include "lib/base/disjoint_sets.h"
#include "lib/base/threads.h"

#include <stdlib.h>

/* The largest distance between a face and its patches, and the largest that finer cuts along u or v would cure. */
typedef struct {
    double all, along_u, along_v;
} misfit;

/* Each face has two directions, 2 face and 2 face + 1. Those that must be cut alike form a tree of `parents`. */
typedef struct {
    const pr_surface *surface;
    uint32_t *parents;
    double *counts; /* at each root */
    misfit *misfits;
} strips;

static void offer_edges(void *context, pr_matcher *matcher)
{
    pr_surface_offer_edges(((const strips *)context)->surface, true, matcher);
}

static uint32_t edge_direction(uint32_t item)
{
    return 2 * (item / 4) + item % 2;
}

static bool link_edges(void *context, const pr_match_entry *run, size_t count)
{
    const strips *s = context;
    for (size_t i = 1; i < count; i++)
        pr_sets_join(s->parents, edge_direction(run[0].item), edge_direction(run[i].item));
    return true;
}

bool pr_dicing_piece(pr_patch_kind kind, pr_dicing cuts, uint32_t i, uint32_t j, bool turned, pr_region *region)
{
    const double du = 1.0 / cuts.along_u, dv = 1.0 / cuts.along_v, sign = turned ? -1 : 1;
    *region = (pr_region){{(i + turned) * du, (j + turned) * dv}, {sign * du, 0}, {0, sign * dv}};
    return kind == PR_TRIANGLE ? i + j + turned < cuts.along_u : !turned;
}

/* The patch that meets a face at the corners, edge middles and centre of a region of it. */
static pr_bezier fit_piece(pr_face_nodes face, const pr_vec3 *nodes, const pr_region *region)
{
    pr_vec3 points[9] = {{0}};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < (face.basis.kind == PR_TRIANGLE ? 3 - i : 3); j++)
            points[3 * i + j] = pr_face_point(face, nodes, pr_region_map(region, 0.5 * i, 0.5 * j));
    return pr_patch_through(face.basis.kind, points);
}

/* A cubic strays from the quadratic through its ends and middle by a multiple of t (t - 1/2) (t - 1), which peaks at
 * t = 1/2 +- sqrt(3)/6. A cubic triangle also has the term uvw, which peaks at 1/3. */
static void measure_piece(pr_face_nodes face, const pr_vec3 *nodes, const pr_region *region, misfit *found)
{
    static const double samples[] = {0, 0.5, 1, 0.21132486540518713, 0.7886751345948129, 1.0 / 3};
    enum { FITTED = 3 }; /* the patch passes through the first samples */
    const bool triangle = face.basis.kind == PR_TRIANGLE;
    const size_t count = PR_COUNT_OF(samples) - !triangle;
    const pr_bezier patch = fit_piece(face, nodes, region);
    for (size_t i = 0; i < count; i++)
        for (size_t j = i < FITTED ? FITTED : 0; j < count; j++) {
            if (triangle && samples[i] + samples[j] > 1 + 1e-15)
                continue;
            const pr_vec3 exact = pr_face_point(face, nodes, pr_region_map(region, samples[i], samples[j]));
            const double distance = pr_distance(exact, pr_bezier_point(&patch, samples[i], samples[j]));
            found->all = pr_max(found->all, distance);
            if (j < FITTED)
                found->along_u = pr_max(found->along_u, distance);
            if (i < FITTED)
                found->along_v = pr_max(found->along_v, distance);
        }
}

static misfit measure_face(pr_face_nodes face, const pr_vec3 *nodes, pr_dicing cuts)
{
    const bool is_exact = pr_face_is_quadratic(face.basis) && !pr_face_is_rational(face);
    misfit found = {0};
    pr_region region;
    for (uint32_t i = 0; i < cuts.along_u && !is_exact; i++)
        for (uint32_t j = 0; j < 2 * cuts.along_v; j++)
            if (pr_dicing_piece(face.basis.kind, cuts, i, j / 2, j % 2, &region))
                measure_piece(face, nodes, &region, &found);
    return found;
}

/* The misfit falls as the cube of the number of pieces. */
static void ask_for(const strips *s, uint32_t direction, uint32_t count, double excess)
{
    double *wanted = &s->counts[pr_sets_root(s->parents, direction)];
    if (excess > 1)
        *wanted = pr_max(*wanted, pr_max(count + 1, ceil(count * cbrt(excess))));
}

static void refine_face(const strips *s, uint32_t face, pr_dicing cuts, double distance)
{
    const misfit found = s->misfits[face];
    const bool triangle = s->surface->faces.items[face].basis.kind == PR_TRIANGLE;
    /* The two directions share the distance, and the better one may leave most of its half to the other. */
    const double least = pr_min(pr_min(found.along_u, found.along_v), 0.5 * distance);
    const double worst = pr_max(found.along_u, found.along_v), share = distance - least;
    if (triangle || worst <= share) {
        const bool along_u = triangle || found.along_u == worst;
        ask_for(s, 2 * face + !along_u, along_u ? cuts.along_u : cuts.along_v, found.all / distance);
        return;
    }
    ask_for(s, 2 * face, cuts.along_u, found.along_u / share);
    ask_for(s, 2 * face + 1, cuts.along_v, found.along_v / share);
}

static pr_status read_counts(const strips *s, pr_dicing *cuts, pr_error *error)
{
    const size_t face_count = s->surface->faces.count;
    double added = 0;
    for (uint32_t i = 0; i < face_count; i++) {
        const double along_u = s->counts[pr_sets_root(s->parents, 2 * i)],
                     along_v = s->counts[pr_sets_root(s->parents, 2 * i + 1)];
        added += along_u * along_v - 1;
        if (!(added <= PR_MAX_FITTED_PATCHES))
            return PR_FAIL(error, PR_BAD_INPUT, "fitting would add more than %d patches; raise the tolerance",
                           PR_MAX_FITTED_PATCHES);
        cuts[i] = (pr_dicing){(uint32_t)along_u, (uint32_t)along_v};
    }
    return PR_OK;
}

static pr_status choose(strips *s, double distance, unsigned threads, pr_dicing *cuts, double *largest, pr_error *error)
{
    const pr_surface *surface = s->surface;
    const uint32_t count = (uint32_t)surface->faces.count;
    for (uint32_t i = 0; i < 2 * count; i++) {
        s->parents[i] = surface->faces.items[i / 2].basis.kind == PR_TRIANGLE ? i / 2 * 2 : i;
        s->counts[i] = 1;
    }
    PR_TRY(pr_match(surface->nodes.count, offer_edges, link_edges, s, error));
    do {
        PR_TRY(read_counts(s, cuts, error));
#pragma omp parallel for schedule(dynamic, 16) num_threads(pr_thread_count(threads)) if (count > 1000)
        for (uint32_t i = 0; i < count; i++)
            s->misfits[i] = measure_face(pr_surface_get(surface, i), surface->nodes.items, cuts[i]);
        *largest = 0;
        for (uint32_t i = 0; i < count; i++) {
            *largest = pr_max(*largest, s->misfits[i].all);
            if (s->misfits[i].all > distance)
                refine_face(s, i, cuts[i], distance);
        }
    } while (*largest > distance);
    return PR_OK;
}

pr_status pr_dicing_choose(const pr_surface *surface, double distance, unsigned threads, pr_dicing *cuts,
                           double *largest, pr_error *error)
{
    /* The true peak may lie between the samples, and be this much higher. */
    const double margin = 1.125;

    const size_t count = surface->faces.count;
    strips s = {surface, pr_allocate(2 * count, sizeof *s.parents), pr_allocate(2 * count, sizeof *s.counts),
                pr_allocate(count, sizeof *s.misfits)};
    pr_status status;
    if (s.parents && s.counts && s.misfits)
        status = choose(&s, distance / margin, threads, cuts, largest, error);
    else
        status = PR_FAIL_MEMORY(error);
    *largest *= margin;
    free(s.parents);
    free(s.counts);
    free(s.misfits);
    return status;
}
