/* The steps that meet a ray with a piece: one for each class of piece, and the safety net. */
#pragma once

#include "lib/kernel/solve_affine.h"
#include "lib/kernel/solve_face.h"
#include "lib/kernel/subdivision.h"

/* Solves the `given` lanes of a row, and returns those in doubt. `pieces` keeps them in lanes for next time. */
typedef unsigned row_solver(wave *all, piece_group *pieces, pair_row *row, unsigned given);

/* The roots' code is specialised for each degree, and the rest for each form of patch. */
#define DEFINE_FORM(name, kind, rational)                                                                              \
    static __attribute__((noinline)) unsigned name##_##kind(wave *all, piece_group *pieces, pair_row *row,             \
                                                            unsigned given, int degree, root_finder *find)             \
    {                                                                                                                  \
        return solve((patch_form){kind, rational, false, false}, degree, find, all, pieces, row, given);               \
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
    static unsigned solve_##form##_##kind##_##degree(wave *all, piece_group *pieces, pair_row *row, unsigned given)    \
    {                                                                                                                  \
        return solve_##form##_##kind(all, pieces, row, given, degree, find_roots_##degree);                            \
    }
PR_PIECE_CLASSES(DEFINE_SOLVER)

#define DEFINE_AFFINE_SOLVER(name, kind)                                                                               \
    static unsigned name(wave *all, piece_group *pieces, pair_row *row, unsigned given)                                \
    {                                                                                                                  \
        return solve_affine((patch_form){kind, false, false, true}, all, pieces, row, given);                          \
    }
DEFINE_AFFINE_SOLVER(solve_straight_triangles, PR_TRIANGLE)
DEFINE_AFFINE_SOLVER(solve_parallelograms, PR_QUAD)

#define DEFINE_FACE_SOLVER(name, kind, rational)                                                                       \
    static unsigned name(wave *all, piece_group *pieces, pair_row *row, unsigned given)                                \
    {                                                                                                                  \
        (void)pieces;                                                                                                  \
        return solve_faces((patch_form){kind, rational, true, false}, all, row, given);                                \
    }
DEFINE_FACE_SOLVER(solve_triangle_faces, PR_TRIANGLE, false)
DEFINE_FACE_SOLVER(solve_quad_faces, PR_QUAD, false)
DEFINE_FACE_SOLVER(solve_rational_triangle_faces, PR_TRIANGLE, true)
DEFINE_FACE_SOLVER(solve_rational_quad_faces, PR_QUAD, true)

#define NAME_SOLVER(form, kind, degree) solve_##form##_##kind##_##degree,
static row_solver *const solvers[PR_SOLVER_COUNT] = {NULL,
                                                     PR_PIECE_CLASSES(NAME_SOLVER) solve_straight_triangles,
                                                     solve_parallelograms,
                                                     solve_triangle_faces,
                                                     solve_quad_faces,
                                                     solve_rational_triangle_faces,
                                                     solve_rational_quad_faces};

/* A hit that the filter refuses is stepped over. */
static __attribute__((noinline)) void subdivide(const wave *all, pair_row *row, int lane)
{
    const pr_ray ray = ray_in(row, lane);
    pr_subdivision search;
    if (!pr_start_subdivision(row->views[lane]->set, row->pieces[lane], &ray, &search))
        return;
    pr_intersection hit;
    while (pr_next_crossing(&search, &hit) && !offer_hit(&all->batch, row, lane, hit))
        ;
}

/* The `given` lanes' pieces have one solver. Packets and queues run the same code here, so they round alike. */
INLINE void solve_pairs(wave *all, piece_group *pieces, pair_row *row, unsigned given)
{
    const uint32_t solver = pr_piece_solver(row->pieces[__builtin_ctz(given)]);
    unsigned doubtful = solver == PR_SUBDIVISION ? given : solvers[solver](all, pieces, row, given);
    for (; doubtful; doubtful &= doubtful - 1)
        subdivide(all, row, __builtin_ctz(doubtful));
}
