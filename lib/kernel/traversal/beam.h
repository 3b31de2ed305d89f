/* Rays that run close together, as a camera's do, walk a mesh's tree as one beam. It finds every piece that any of them
 * may meet, and each ray then starts with its own among those on its stack. */
#ifndef PR_TRAVERSAL_BEAM_H
#define PR_TRAVERSAL_BEAM_H

#include "lib/kernel/traversal/walk.h"

/* A beam that meets more than these is given up, and its rays walk alone. */
enum { BEAM_NODES = 64, BEAM_PIECES = NEAREST_FIRST_TOP + WIDTH };

enum { BUNDLE_ROWS = 7 };

/* The probes of WIDTH rays. */
typedef struct {
    union {
        struct {
            wide origin[3], direction[3], far;
        };
        wide rows[BUNDLE_ROWS];
    };
    unsigned members; /* a bit for each ray that is in the tree's box */
} bundle;

typedef struct {
    probe axis;
    float radius;
} beam;

/* Lays an axis midway between the first and last members, and finds how far any member strays from it.
 * False if that is more than `widest`. */
INLINE bool enclose(const bundle *group, float widest, beam *found)
{
    const int first = __builtin_ctz(group->members), last = 31 - __builtin_clz(group->members);
    float start[3], along[3], squared_length = 0, gap = 0;
    wide ends[2][3]; /* of each member, from the same end of the axis */
    UNROLL
    for (int i = 0; i < 3; i++) {
        const wide origin = group->origin[i], end = origin + group->direction[i] * group->far;
        const float finish = 0.5f * (end[first] + end[last]);
        start[i] = 0.5f * (origin[first] + origin[last]);
        along[i] = finish - start[i];
        squared_length += along[i] * along[i];
        gap += fabsf(origin[first] - origin[last]) + fabsf(end[first] - end[last]);
        ends[0][i] = origin - start[i], ends[1][i] = end - finish;
    }
    if (!(gap < 32 * widest && squared_length > 0x1p-40f))
        return false;
    const float length = sqrtf(squared_length), unit[3] = {along[0] / length, along[1] / length, along[2] / length};
    wide aside = wide_splat(0), ahead = wide_splat(0); /* the squared distance from the axis, and the distance along */
    UNROLL
    for (int end = 0; end < 2; end++) {
        const wide *p = ends[end], shift = p[0] * unit[0] + p[1] * unit[1] + p[2] * unit[2];
        const wide x = p[0] - shift * unit[0], y = p[1] - shift * unit[1], z = p[2] - shift * unit[2];
        aside = wide_greater(x * x + y * y + z * z, aside);
        ahead = wide_greater(wide_magnitude(shift), ahead);
    }
    const float overhang = (float)PR_BVH_PAD + wide_greatest(ahead, group->members);
    found->radius = (float)PR_BVH_PAD + sqrtf(wide_greatest(aside, group->members));
    found->axis.far = length + 2 * overhang;
    UNROLL
    for (int i = 0; i < 3; i++) {
        found->axis.origin[i] = start[i] - overhang * unit[i];
        found->axis.direction[i] = unit[i];
        found->axis.inverse[i] = 1 / copysignf(fabsf(unit[i]) + 0x1p-60f, unit[i]);
        found->axis.inverse_size[i] = fabsf(found->axis.inverse[i]);
        found->axis.offset[i] = found->axis.origin[i] * found->axis.inverse[i];
    }
    return found->radius < widest;
}

/* Lists the prisms that the beam meets, each by its first float. Their count is over BEAM_PIECES if it gave up. */
INLINE size_t find_prisms(const pr_bvh *bvh, const beam *shared, const float *prisms[BEAM_PIECES + WIDTH])
{
    pr_link links[BEAM_NODES + WIDTH];
    float unused[WIDTH];
    size_t link_count = 1, count = 0;
    links[0] = bvh->root;
    for (size_t i = 0; i < link_count; i++) {
        if (link_count > BEAM_NODES || count > BEAM_PIECES)
            return SIZE_MAX;
        const wide *node = node_at(bvh->nodes, links[i]);
        if (pr_link_step(links[i]) == PR_STEP_BOXES) {
            const spans inside = meet_boxes(node, &shared->axis, &shared->radius);
            const unsigned met = wide_at_most(inside.near, inside.far);
            wide_keep(met, inside.near, node[PR_BOX_ROWS], unused, links + link_count);
            link_count += wide_count(met);
            continue;
        }
        const spans inside = meet_prisms(node, &shared->axis, &shared->radius);
        for (unsigned met = wide_at_most(inside.near, inside.far); met; met &= met - 1)
            prisms[count++] = (const float *)node + __builtin_ctz(met);
    }
    return count;
}

/* Tests each prism against all the rays at once, and pushes it on the stacks of those that meet it. */
INLINE void share_out(const wave *all, flight *const rays[WIDTH], const bundle *group, const float *const *prisms,
                      size_t count)
{
    float distances[(BEAM_PIECES + 1) * WIDTH];
    uint32_t pairs[(BEAM_PIECES + 1) * WIDTH]; /* prism * WIDTH + ray */
    size_t pair_count = 0;
    for (size_t i = 0; i < count; i++) {
        spans inside = {wide_splat(0), group->far};
        UNROLL
        for (int row = 0; row < PR_PRISM_ROWS; row += 4) {
            const float *n = prisms[i] + row * WIDTH;
            const wide slab[4] = {wide_splat(n[0]), wide_splat(n[WIDTH]), wide_splat(n[2 * WIDTH]),
                                  wide_splat(n[3 * WIDTH])};
            inside = meet_slab(inside, slab, group->origin, group->direction, wide_splat(1));
        }
        const unsigned met = wide_at_most(inside.near, inside.far) & group->members;
        wide_keep(met, inside.near, (wide)(lane_numbers() + (int32_t)i * WIDTH), distances + pair_count,
                  pairs + pair_count);
        pair_count += wide_count(met);
    }
    for (size_t i = 0; i < pair_count; i++) {
        walk *way = &rays[pairs[i] % WIDTH]->now;
        const uint32_t top = way->top++;
        way->stack[top] = distances[i];
        memcpy(links_of(all, way) + top, prisms[pairs[i] / WIDTH] + PR_PRISM_ROWS * WIDTH, sizeof(pr_link));
    }
}

/* False, with nothing changed, unless the members are entering one mesh and run within about a piece of each other. */
INLINE bool walk_as_beam(const wave *all, flight *const rays[WIDTH], const bundle *group)
{
    const pr_entrance *entrance = rays[0]->now.entrance;
    beam shared;
    if (!(group->members & (group->members - 1)) || !entrance->set || entrance->bvh->height == 0 ||
        !enclose(group, (float)entrance->bvh->grain, &shared))
        return false;
    for (int i = 1; entrance != all->first_entrance && i < WIDTH; i++)
        if (rays[i]->now.entrance != entrance)
            return false;
    const float *prisms[BEAM_PIECES + WIDTH];
    const size_t count = find_prisms(entrance->bvh, &shared, prisms);
    if (count > BEAM_PIECES)
        return false;
    share_out(all, rays, group, prisms, count);
    return true;
}

#endif
