/* The steps that meet a ray with a piece: one for each class of piece, and the safety net. */
#pragma once

#include "lib/kernel/solve_face.h"
#include "lib/kernel/subdivision.h"

typedef void lane_step(wave *all, ray_state *const *rays, size_t count);

/* Sends on the rays that a solver has served. One whose hit is nearer than all the rest of its stack is finished. */
INLINE void leave_solver(wave *all, ray_state *const rays[VLANES], size_t count, unsigned doubtful)
{
    queue *popping = &all->waiting[PR_STEP_POP], *finishing = &all->waiting[PR_STEP_FINISH];
    size_t pops = popping->count, finishes = finishing->count;
    for (size_t lane = 0; lane < count; lane++) {
        ray_state *ray = rays[lane];
        if (__builtin_expect(doubtful >> lane & 1, 0)) {
            enqueue(&all->solving[PR_SUBDIVISION], ray);
            continue;
        }
        const uint32_t finished = ray->now.node_ray.far < ray->now.rest;
        ray->now.top &= finished - 1;
        popping->items[pops] = finishing->items[finishes] = ray;
        pops += 1 - finished, finishes += finished;
    }
    popping->count = pops, finishing->count = finishes;
}

/* The roots' code is specialised for each degree, and the rest for each form of patch. */
#define DEFINE_FORM(name, kind, rational)                                                                              \
    static __attribute__((noinline)) void name##_##kind(int degree, root_finder *find, wave *all,                      \
                                                        ray_state *const *rays, size_t count)                          \
    {                                                                                                                  \
        leave_solver(all, rays, count, solve((patch_form){kind, rational, false}, degree, find, all, rays, count));    \
    }
DEFINE_FORM(solve_polynomial, PR_TRIANGLE, false)
DEFINE_FORM(solve_polynomial, PR_QUAD, false)
DEFINE_FORM(solve_rational, PR_TRIANGLE, true)
DEFINE_FORM(solve_rational, PR_QUAD, true)

#define DEFINE_DEGREE(degree)                                                                                          \
    static __attribute__((noinline)) void find_roots_##degree(piece_group *pieces, bool fresh, const ray_group *rays,  \
                                                              vfloat error, root_list *list)                           \
    {                                                                                                                  \
        find_roots(degree, pieces, fresh, rays, error, list);                                                          \
    }
PR_PIECE_DEGREES(DEFINE_DEGREE)

#define DEFINE_SOLVER(form, kind, degree)                                                                              \
    static void solve_##form##_##kind##_##degree(wave *all, ray_state *const *rays, size_t count)                      \
    {                                                                                                                  \
        solve_##form##_##kind(degree, find_roots_##degree, all, rays, count);                                          \
    }
PR_PIECE_CLASSES(DEFINE_SOLVER)

#define DEFINE_FACE_SOLVER(name, kind, rational)                                                                       \
    static void name(wave *all, ray_state *const *rays, size_t count)                                                  \
    {                                                                                                                  \
        leave_solver(all, rays, count, solve_faces((patch_form){kind, rational, true}, all, rays, count));             \
    }
DEFINE_FACE_SOLVER(solve_triangle_faces, PR_TRIANGLE, false)
DEFINE_FACE_SOLVER(solve_quad_faces, PR_QUAD, false)
DEFINE_FACE_SOLVER(solve_rational_triangle_faces, PR_TRIANGLE, true)
DEFINE_FACE_SOLVER(solve_rational_quad_faces, PR_QUAD, true)

#define NAME_SOLVER(form, kind, degree) solve_##form##_##kind##_##degree,
static lane_step *const solvers[PR_SOLVER_COUNT] = {NULL, PR_PIECE_CLASSES(NAME_SOLVER) solve_triangle_faces,
                                                    solve_quad_faces, solve_rational_triangle_faces,
                                                    solve_rational_quad_faces};

/* A hit that the filter refuses is stepped over. */
static void subdivide(const wave *all, ray_state *ray)
{
    pr_subdivision search;
    if (!pr_start_subdivision(ray->now.view->set, ray->piece, &ray->ray, &search))
        return;
    pr_intersection hit;
    while (pr_next_crossing(&search, &hit) && !offer_hit(all, ray, hit))
        ;
}
