/* A set of patches to ask questions of: create it, add to it, commit it, then query it from any thread.
 *
 * A mesh is a list of patches. An object is a mesh placed in the world; many objects may share one mesh.
 * Meshes, objects and the patches of a mesh are each numbered from 0, in the order given. */
#ifndef PATCHRAY_GEOMETRY_H
#define PATCHRAY_GEOMETRY_H

#include "patch.h"

typedef struct pr_geometry pr_geometry;

typedef enum { PR_ISA_BEST, PR_ISA_BASELINE, PR_ISA_AVX2, PR_ISA_AVX512, PR_ISA_NEON } pr_isa;

typedef enum {
    PR_SOLVER_IMPLICIT,    /* roots of the implicit equation, with subdivision as the safety net */
    PR_SOLVER_SUBDIVISION, /* subdivision alone: slower, for cross-checks */
} pr_solver;

/* Zero means the default in every field but `size`. */
typedef struct {
    size_t size; /* sizeof this struct; new fields go at the end */
    pr_isa isa;
    pr_solver solver;
    unsigned threads; /* for building; 0 uses every core */
} pr_commit_options;

/* Makes an empty geometry, which the caller frees with pr_geometry_destroy. */
PR_API pr_status pr_geometry_create(pr_geometry **geometry, pr_error *error);

/* `geometry` may be NULL. */
PR_API void pr_geometry_destroy(pr_geometry *geometry);

/* Copies `patches` into a new mesh, whose number goes to `mesh` unless that is NULL.
 * Coordinates must be finite and at most 1e100 in magnitude. */
PR_API pr_status pr_geometry_add_mesh(pr_geometry *geometry, const pr_patch *patches, size_t count, uint32_t *mesh,
                                      pr_error *error);

/* The same for rational patches, P = sum of B_i w_i p_i / sum of B_i w_i. `weights` has nine numbers for each patch,
 * of which a triangle uses six, or is NULL. The points are not multiplied by them. A weight must be from 1e-30 to 1e30,
 * and within a factor of 1e8 of the others of its patch. */
PR_API pr_status pr_geometry_add_rational_mesh(pr_geometry *geometry, const pr_patch *patches, const double *weights,
                                               size_t count, uint32_t *mesh, pr_error *error);

/* The same for faces of any degree. Each is one patch of the mesh, with the face's own u and v. */
PR_API pr_status pr_geometry_add_faces(pr_geometry *geometry, const pr_face *faces, size_t count, uint32_t *mesh,
                                       pr_error *error);

/* Places `mesh` in the world, by an invertible `transform` or, if that is NULL, as it is.
 * The object's number goes to `object` unless that is NULL. */
PR_API pr_status pr_geometry_add_object(pr_geometry *geometry, uint32_t mesh, const pr_transform *transform,
                                        uint32_t *object, pr_error *error);

/* Prepares for queries; nothing can be added afterwards. `options` may be NULL.
 * On failure the geometry is as it was before the call. */
PR_API pr_status pr_geometry_commit(pr_geometry *geometry, const pr_commit_options *options, pr_error *error);

PR_API uint32_t pr_geometry_object_count(const pr_geometry *geometry);

/* The number of patches in `object`; 0 if there is no such object. */
PR_API uint32_t pr_geometry_patch_count(const pr_geometry *geometry, uint32_t object);

/* A patch of an object, in world coordinates. Both numbers must be in range. Past degree 2 it only stands in for the
 * surface, whose own points pr_geometry_point gives. */
PR_API pr_patch pr_geometry_patch(const pr_geometry *geometry, uint32_t object, uint32_t patch);

/* Stores the weights that go with that patch, and returns whether it is rational; if not, they are all 1.
 * pr_patch_point knows nothing of them: use pr_geometry_point. */
PR_API bool pr_geometry_weights(const pr_geometry *geometry, uint32_t object, uint32_t patch, double weights[9]);

/* All the memory that queries need. */
PR_API size_t pr_geometry_bytes(const pr_geometry *geometry);

/* The instruction set that a committed geometry's queries run on. */
PR_API pr_isa pr_geometry_isa(const pr_geometry *geometry);

/* Whether this build and this processor have `isa`. */
PR_API bool pr_isa_available(pr_isa isa);

/* "best", "baseline", "avx2", "avx512" or "neon". */
PR_API const char *pr_isa_name(pr_isa isa);

#endif
