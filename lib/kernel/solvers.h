/* The steps that meet a ray with a piece: one for each class of piece, and the safety net. */
#ifndef PR_KERNEL_SOLVERS_H
#define PR_KERNEL_SOLVERS_H

#include "lib/kernel/solve.h"
#include "lib/kernel/subdivision.h"

typedef void lane_step(wave *all, flight *const *rays, size_t count);

/* Sends on the rays that a solver has served. One whose hit is nearer than all the rest of its stack is finished. */
INLINE void leave_solver(wave *all, flight *const rays[WIDTH], size_t count, unsigned doubtful)
{
    queue *popping = &all->waiting[PR_STEP_POP], *finishing = &all->waiting[PR_STEP_FINISH];
    size_t pops = popping->count, finishes = finishing->count;
    for (size_t lane = 0; lane < count; lane++) {
        flight *ray = rays[lane];
        if (__builtin_expect(doubtful >> lane & 1, 0)) {
            enqueue(&all->doubtful, ray);
            continue;
        }
        const uint32_t finished = ray->now.probe.far < ray->now.rest;
        ray->now.top &= finished - 1;
        popping->items[pops] = finishing->items[finishes] = ray;
        pops += 1 - finished, finishes += finished;
    }
    popping->count = pops, finishing->count = finishes;
}

/* The roots' code is specialised for each degree, and the rest for each form of patch. */
#define DEFINE_FORM(name, kind, rational)                                                                              \
    static __attribute__((noinline)) void name##_##kind(int degree, root_finder *find, wave *all, flight *const *rays, \
                                                        size_t count)                                                  \
    {                                                                                                                  \
        leave_solver(all, rays, count, solve((patch_form){kind, rational}, degree, find, all, rays, count));           \
    }
DEFINE_FORM(solve, PR_TRIANGLE, false)
DEFINE_FORM(solve, PR_QUAD, false)
DEFINE_FORM(solve_rational, PR_TRIANGLE, true)
DEFINE_FORM(solve_rational, PR_QUAD, true)

#define DEFINE_DEGREE(degree)                                                                                          \
    static __attribute__((noinline)) void find_roots_##degree(piece_group *pieces, bool fresh, const ray_group *rays,  \
                                                              wide error, root_list *list)                             \
    {                                                                                                                  \
        find_roots(degree, pieces, fresh, rays, error, list);                                                          \
    }
PR_PIECE_DEGREES(DEFINE_DEGREE)

#define DEFINE_SOLVER(kind, degree)                                                                                    \
    static void solve_##kind##_##degree(wave *all, flight *const *rays, size_t count)                                  \
    {                                                                                                                  \
        solve_##kind(degree, find_roots_##degree, all, rays, count);                                                   \
    }
PR_PIECE_CLASSES(DEFINE_SOLVER)

#define NAME_SOLVER(kind, degree) solve_##kind##_##degree,
static lane_step *const solvers[] = {PR_PIECE_CLASSES(NAME_SOLVER)};
_Static_assert(PR_STEP_SOLVE + PR_COUNT_OF(solvers) <= PR_STEP_COUNT, "a link has no room for this many classes");

#define DEFINE_RATIONAL_SOLVER(kind, degree)                                                                           \
    static void solve_rational_##kind##_##degree(wave *all, flight *const *rays, size_t count)                         \
    {                                                                                                                  \
        solve_rational_##kind(degree, find_roots_##degree, all, rays, count);                                          \
    }
PR_RATIONAL_CLASSES(DEFINE_RATIONAL_SOLVER)

#define NAME_RATIONAL_SOLVER(kind, degree) solve_rational_##kind##_##degree,
static lane_step *const rational_solvers[] = {PR_RATIONAL_CLASSES(NAME_RATIONAL_SOLVER)};
_Static_assert(PR_COUNT_OF(rational_solvers) == RATIONAL_CLASSES, "each class needs a queue");

/* A hit that the filter refuses is stepped over, as often as a line can cross a patch. */
static void subdivide(const wave *all, flight *ray)
{
    const pr_bezier patch = pr_patch_set_item(ray->now.entrance->set, ray->piece->patch);
    const pr_piece_place place = pr_piece_place_of(ray->piece, &patch);
    if (pr_piece_holds_line(ray->piece, &place, &ray->ray))
        return;
    pr_ray rest = ray->ray;
    rest.t_max = INFINITY; /* so that the search does not depend on which pieces came first */
    pr_intersection hit;
    for (int crossings = 0; crossings < PR_MAX_DEGREE && pr_subdivide(&place, &rest, &hit); crossings++) {
        hit.patch = ray->piece->patch;
        if (offer_hit(all, ray, hit))
            return;
        const double cosine = pr_dot(hit.normal, rest.direction);
        rest.t_min = hit.t + 0.125 * pr_crossing_spread(1 / place.scale, fabs(hit.t), cosine);
    }
}

#endif
