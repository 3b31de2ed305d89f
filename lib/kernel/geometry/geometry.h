/* The inside of a geometry, for the queries in lib/. */
#pragma once

#include "lib/base/array.h"
#include "lib/base/vec3.h"
#include "lib/kernel/geometry/intersection.h"
#include "lib/kernel/geometry/patch_set.h"

typedef struct {
    uint32_t mesh;
    bool is_transformed;
    pr_transform transform, inverse;
} pr_instance;

/* How a ray enters a tree: an object's, or the tree of objects. The kernel reads the doubles in blocks of four. */
typedef struct {
    _Alignas(PR_LINE) pr_vec3 inverse_rows[3];
    pr_vec3 translation; /* the tree's coordinates are inverse_rows (p - translation) */
    pr_vec3 origin;      /* these three are as in `bvh` */
    pr_box box;
    double scale;
    const pr_bvh *bvh;
    const pr_patch_set *set;           /* NULL for the tree of objects */
    const pr_transform *transform;     /* NULL for the identity */
    const pr_trimmed_patches *trimmed; /* or NULL */
    uint32_t object;
} pr_instance_view;

struct pr_batch;

struct pr_geometry {
    PR_ARRAY(pr_patch_set) meshes;
    PR_ARRAY(pr_instance) objects;

    /* Optional: `keep_hit` filters every public ray query, and may negate the normal. */
    struct pr_solids *solids; /* one block, freed with the geometry */
    bool (*keep_hit)(const pr_geometry *geometry, pr_intersection *hit);

    /* Set by commit. */
    pr_isa isa;
    void (*kernel)(const struct pr_batch *batch);
    pr_bvh bvh;              /* over the objects */
    pr_instance_view *views; /* one for each object, then one for `bvh` */
    void *view_block;        /* which holds them */
    uint32_t mesh_height;    /* of the tallest mesh tree */
};

static inline const pr_patch_set *pr_object_patches(const pr_geometry *geometry, uint32_t object)
{
    return &geometry->meshes.items[geometry->objects.items[object].mesh];
}

/* As pr_geometry_add_rational_mesh, for patches of which some may stand in for `faces`. */
pr_status pr_geometry_add_stand_ins(pr_geometry *geometry, const pr_patch *patches, const double *weights,
                                    const pr_true_faces *faces, size_t count, uint32_t *mesh, pr_error *error);

/* Trims the mesh that was added last. `charts` has one for each of its patches. On failure it stays untrimmed. */
pr_status pr_geometry_trim_mesh(pr_geometry *geometry, const pr_trim_list *trims, const pr_chart *charts,
                                unsigned threads, pr_error *error);

/* As pr_geometry_patch, with its weights. */
pr_bezier pr_geometry_bezier(const pr_geometry *geometry, uint32_t object, uint32_t patch);

/* Bounds how far origin + t direction lies from the surface, for any hit on one object, plus the solver's own error
 * there. It serves as a pr_surface_point's `error`. */
typedef struct {
    double fixed, of_distance, of_position;
} pr_hit_error;

pr_hit_error pr_hit_error_of(const pr_geometry *geometry, uint32_t object);

static inline double pr_hit_error_at(const pr_hit_error *bound, pr_vec3 position, double distance)
{
    return bound->fixed + bound->of_distance * distance + bound->of_position * pr_max_norm(position);
}

/* Frees what commit made. */
void pr_geometry_uncommit(pr_geometry *geometry);

/* Sees every crossing nearer than the best that it has kept, in no order, and once for each patch at a seam. It may
 * change the hit, and move it along the ray within the bounds of its piece. */
typedef bool pr_hit_filter(void *context, size_t ray_index, pr_intersection *hit);

/* As pr_trace_batch. */
void pr_intersect_batch(const pr_geometry *geometry, const pr_ray *rays, size_t count, pr_intersection *hits,
                        unsigned threads);

/* Finds each ray's nearest hit that `keep` accepts, on `object` or, for PR_NO_OBJECT, on any. `keep` may be NULL, and
 * may itself trace. This runs on the calling thread, and ignores `keep_hit`. */
void pr_trace_filtered(const pr_geometry *geometry, uint32_t object, const pr_ray *rays, size_t count,
                       pr_intersection *hits, pr_hit_filter *keep, void *context);
