/* The wide tree that rays walk. Its rows have a child for each float lane of the instruction set in use.
 *
 * It is stored in floats, in unit coordinates: (p - origin) scale, which lie within [-1,1]^3. */
#pragma once

#include "lib/base/array.h"
#include "lib/simd/dispatch.h"
#include "lib/tree/visit.h"

enum { PR_MAX_WIDTH = 16 };

/* What a ray must do next. */
typedef enum {
    PR_STEP_FINISH, /* its stack is empty */
    PR_STEP_POP,
    PR_STEP_BOXES,
    PR_STEP_PRISMS,
    PR_STEP_OBJECT,
    PR_STEP_PIECE, /* of any kind: its record says which */
    PR_STEP_COUNT
} pr_step;

/* A step, and where its data is: the number of an object, or of the first unit of a node or a piece. */
typedef uint32_t pr_link;

enum { PR_STEP_BITS = 3, PR_MAX_TARGET = (1 << (32 - PR_STEP_BITS)) - 1, PR_NODE_UNIT = 16 };
_Static_assert(PR_STEP_COUNT <= 1 << PR_STEP_BITS, "a link must hold its step");

static inline pr_link pr_link_to(pr_step step, size_t target)
{
    return (uint32_t)target << PR_STEP_BITS | (uint32_t)step;
}

static inline pr_step pr_link_step(pr_link link)
{
    return (pr_step)(link & ((1 << PR_STEP_BITS) - 1));
}

static inline size_t pr_link_target(pr_link link)
{
    return link >> PR_STEP_BITS;
}

/* A node is rows of one float for each child, then a row of links. A node of boxes has their centres, then their half
 * sides. A node of prisms has n and c for each of the slabs |n . p + c| <= 1 that bound a piece: first each c, then the
 * x, the y and the z of each n, two slabs to a row. The first of a pair is the whole float, and the second is the float
 * whose upper half is the lower half of that. */
enum { PR_SLABS = 4, PR_BOX_ROWS = 6, PR_PRISM_ROWS = PR_SLABS + 3 * PR_SLABS / 2 };

/* A node of boxes is so many blocks of such rows in turn. A step of a walk costs more than its tests do, so with narrow
 * registers it pays to test two. */
static inline uint32_t pr_box_blocks(uint32_t width)
{
    return width < PR_MAX_WIDTH ? 2 : 1;
}

/* Widens every bound, in unit coordinates, by more than the rounding in a ray and in its tests. */
#define PR_BVH_PAD 0x1p-19

/* n and c for each slab, in unit coordinates. */
typedef struct {
    float normals[3][PR_SLABS], offsets[PR_SLABS];
} pr_prism;

/* Sets a slab to the points p with |direction . p - middle| <= half_width, and pads it. */
static inline void pr_set_slab(pr_prism *prism, int slab, pr_vec3 direction, double middle, double half_width)
{
    const double gain = 1 / (half_width + PR_BVH_PAD * pr_length(direction));
    for (int axis = 0; axis < 3; axis++)
        prism->normals[axis][slab] = (float)(pr_component(direction, axis) * gain);
    prism->offsets[slab] = (float)(-middle * gain);
}

/* The scale of unit coordinates, for a box that holds every item and is measured from the origin. */
static inline double pr_bvh_scale(pr_box box)
{
    return pr_unit_scale(pr_max(pr_max(pr_max_norm(box.min), pr_max_norm(box.max)), 1e-300));
}

typedef struct {
    pr_vec3 origin; /* a point among the items, from which the boxes are measured */
    double scale;
    const pr_box *boxes;
    const pr_prism *prisms; /* tighter bounds */
    const pr_link *links;
    uint32_t count;
} pr_bvh_items;

typedef struct {
    char *nodes; /* within `block` */
    void *block;
    size_t bytes;
    pr_isa isa;
    pr_link root;
    pr_vec3 origin;
    pr_box box;      /* padded, and measured from `origin` */
    double scale;    /* a power of two */
    double grain;    /* the mean of half the diagonal of an item, in unit coordinates */
    uint32_t height; /* the most nodes on a path from the root */
} pr_bvh;

/* False if memory ran out. Release it with free(bvh->block). */
bool pr_bvh_build(const pr_bvh_items *items, pr_isa isa, unsigned threads, pr_bvh *bvh);

/* A ray or a point has come to an item. The visitor sets `ends` if it is to go no further. */
typedef struct {
    uint32_t query, item;
    bool ends;
} pr_visit;

enum { PR_MAX_VISITS = 64 };

/* Is given at most so many visits, each of a different query. */
typedef void pr_batch_visitor(void *context, pr_visit *visits, size_t count);

/* It visits the items that may be within `distance` of it. */
typedef struct {
    pr_vec3 point;
    double distance;
} pr_near_point;

/* For a tree whose items are linked as objects. Nearer items mostly come first on a ray, whose t_max the
 * visitor may lower. The order of a query's visits does not depend on the other queries. */
typedef void pr_ray_traversal(const pr_bvh *bvh, const pr_ray *rays, size_t count, pr_batch_visitor *visit,
                              void *context);
typedef void pr_point_traversal(const pr_bvh *bvh, const pr_near_point *points, size_t count, pr_batch_visitor *visit,
                                void *context);
PR_DECLARE_FOR_EACH_ISA(pr_ray_traversal, pr_bvh_visit_rays);
PR_DECLARE_FOR_EACH_ISA(pr_point_traversal, pr_bvh_visit_points);

#define pr_bvh_visit_rays(bvh, ...) PR_FOR_ISA(pr_bvh_visit_rays, (bvh)->isa)(bvh, __VA_ARGS__)
#define pr_bvh_visit_points(bvh, ...) PR_FOR_ISA(pr_bvh_visit_points, (bvh)->isa)(bvh, __VA_ARGS__)
