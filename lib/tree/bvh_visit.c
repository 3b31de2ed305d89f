/* Rays or points through a tree of prisms, for a caller that deals with the items itself.
 *
 * Each waits in the queue of the step that it needs next, and a queue is served all at once. So they hide each other's
 * latency, and the visitor has enough items to fill its lanes. */
#include "lib/base/array.h"
#include "lib/tree/node.h"

enum { STACK_WORDS = 16384 }; /* for all the walks */

typedef struct {
    _Alignas(PR_LINE) node_ray ray;
    float radius;     /* of a point's cube */
    float *distances; /* the stack */
    pr_link *links;
    uint32_t top, fresh; /* how many entries it has, and how many of them the last node gave */
    pr_link link;        /* what it is queued for */
    uint32_t query;
    double start, gain; /* the node ray starts at t = start, and goes `gain` for each unit of t */
} walk;

typedef struct {
    uint32_t walks[PR_MAX_VISITS + VLANES];
    uint32_t count;
} queue;

typedef struct {
    walk walks[PR_MAX_VISITS];
    const pr_bvh *bvh;
    const pr_ray *rays; /* or else points */
    const pr_near_point *points;
    queue waiting[PR_STEP_COUNT]; /* a walk that has finished is idle */
    float stacks[STACK_WORDS];
} wave;

INLINE void enqueue(queue *line, uint32_t number)
{
    line->walks[line->count++] = number;
}

/* Under a stack are a row of infinities, and the link that finishes. Its top row may be written to in full. */
INLINE void make_walks(wave *all, size_t count)
{
    const size_t room = VLANES * (2 + (size_t)pr_box_blocks(VLANES) * all->bvh->height);
    for (int step = 0; step < PR_STEP_COUNT; step++)
        all->waiting[step].count = 0;
    for (uint32_t i = 0; i < count && i < PR_MAX_VISITS && 2 * room * (i + 1) <= STACK_WORDS; i++) {
        walk *way = &all->walks[i];
        way->distances = all->stacks + 2 * room * i + VLANES;
        way->links = (pr_link *)(way->distances + room);
        vstore(way->distances - VLANES, vsplat(INFINITY));
        way->links[-1] = pr_link_to(PR_STEP_FINISH, 0);
        enqueue(&all->waiting[PR_STEP_FINISH], i);
    }
}

INLINE node_ray node_ray_from(pr_vec3 origin, pr_vec3 direction, float far)
{
    node_ray ray = {.far = far};
    UNROLL
    for (int axis = 0; axis < 3; axis++) {
        const float heading = (float)pr_component(direction, axis);
        ray.origin[axis] = (float)pr_component(origin, axis);
        ray.direction[axis] = heading;
        ray.inverse[axis] = 1 / (fabsf(heading) > 0x1p-60f ? heading : 0x1p-60f);
        ray.inverse_size[axis] = fabsf(ray.inverse[axis]);
        ray.offset[axis] = ray.origin[axis] * ray.inverse[axis];
    }
    return ray;
}

/* These two return false if the query is outside the tree. */
INLINE bool start_ray(const pr_bvh *bvh, const pr_ray *ray, walk *way)
{
    const pr_ray own = {pr_sub(ray->origin, bvh->origin), ray->direction, ray->t_min, ray->t_max};
    const pr_vec3 reciprocal = {1 / own.direction.x, 1 / own.direction.y, 1 / own.direction.z};
    const double start = pr_enter_box(&bvh->box, &own, reciprocal), speed = pr_max_norm(own.direction);
    if (!isfinite(start))
        return false;
    way->start = start, way->gain = speed * bvh->scale;
    way->ray = node_ray_from(pr_scale(pr_add_scaled(own.origin, own.direction, start), bvh->scale),
                             pr_scale(own.direction, 1 / speed),
                             (float)pr_min((own.t_max - start) * way->gain + PR_BVH_PAD, 1e30));
    return true;
}

INLINE bool start_point(const pr_bvh *bvh, const pr_near_point *near, walk *way)
{
    const pr_vec3 own = pr_sub(near->point, bvh->origin);
    if (!pr_boxes_overlap(&bvh->box, (pr_box[]){pr_box_pad((pr_box){own, own}, near->distance)}))
        return false;
    way->radius = (float)(near->distance * bvh->scale);
    for (int axis = 0; axis < 3; axis++)
        way->ray.origin[axis] = (float)(pr_component(own, axis) * bvh->scale);
    return true;
}

/* Gives queries from `next` on to the idle walks, and returns the first that is left. */
INLINE uint32_t launch(wave *all, bool of_rays, uint32_t next, size_t count)
{
    queue *idle = &all->waiting[PR_STEP_FINISH];
    for (; next < count && idle->count > 0; next++) {
        walk *way = &all->walks[idle->walks[idle->count - 1]];
        if (!(of_rays ? start_ray(all->bvh, &all->rays[next], way) : start_point(all->bvh, &all->points[next], way)))
            continue;
        way->query = next, way->top = 0, way->link = all->bvh->root;
        enqueue(&all->waiting[pr_link_step(way->link)], idle->walks[--idle->count]);
    }
    return next;
}

/* For a point, `near` is how far it is toward a child's border, where it is 1. So the child that it is deepest in comes
 * first. An empty box has negative sides. */
INLINE spans point_in_boxes(const vfloat *node, const walk *way)
{
    spans inside = {vsplat(0), vsplat(1)};
    UNROLL
    for (int axis = 0; axis < 3; axis++) {
        const vfloat gap = vabs(node[axis] - way->ray.origin[axis]) - way->radius;
        inside.near = vmax(gap / vabs(node[3 + axis]), inside.near);
    }
    inside.far = vselect(node[3] < 0, vsplat(-1), inside.far);
    return inside;
}

INLINE spans point_in_prisms(const vfloat *node, const walk *way)
{
    const float *point = way->ray.origin;
    spans inside = {vsplat(0), vsplat(1)};
    UNROLL
    for (int i = 0; i < PR_SLABS; i++) {
        vfloat n[4];
        unpack_slab(node, i, n);
        const vfloat height = n[3] + n[0] * point[0] + n[1] * point[1] + n[2] * point[2];
        inside.near = vmax(vabs(height) - way->radius * (vabs(n[0]) + vabs(n[1]) + vabs(n[2])), inside.near);
    }
    return inside;
}

INLINE uint32_t push_met(const walk *way, uint32_t top, spans inside, vfloat links)
{
    const unsigned met = vbits_at_most(inside.near, inside.far);
    vcompress(met, links, way->links + top);
    return top + vcompress(met, inside.near, way->distances + top);
}

INLINE void open_nodes(wave *all, bool of_rays, pr_step step)
{
    queue *opening = &all->waiting[step], *popping = &all->waiting[PR_STEP_POP];
    const uint32_t count = opening->count, before = popping->count;
    for (uint32_t i = 0; i < count; i++) {
        walk *way = &all->walks[popping->walks[before + i] = opening->walks[i]];
        const vfloat *node = node_at(all->bvh->nodes, way->link);
        uint32_t top = way->top;
        if (step == PR_STEP_PRISMS)
            top = push_met(way, top, of_rays ? meet_prisms(node, &way->ray, NULL) : point_in_prisms(node, way),
                           node[PR_PRISM_ROWS]);
        for (uint32_t k = 0; step == PR_STEP_BOXES && k < pr_box_blocks(VLANES); k++, node += BOX_BLOCK)
            top = push_met(way, top, of_rays ? meet_boxes(node, &way->ray, NULL) : point_in_boxes(node, way),
                           node[PR_BOX_ROWS]);
        way->fresh = top - way->top;
        way->top = top;
    }
    opening->count = 0;
    popping->count = before + count;
}

/* The place, in the top row, of the nearest of the fresh entries, or else of the last. Older ones must wait, which
 * bounds the stack's height. */
INLINE int find_nearest(const walk *way)
{
    const vint is_old = vnumbers() < VLANES - (int32_t)way->fresh;
    const vint keys = ((vint)vload(way->distances + way->top - VLANES) & -VLANES) | vnumbers();
    return vint_least(keys | (is_old & INT32_MAX)) & (VLANES - 1);
}

/* The last entry fills the gap. */
INLINE pr_link pop(walk *way, int place)
{
    float *distances = way->distances + way->top - VLANES;
    pr_link *links = way->links + way->top - VLANES;
    const pr_link link = links[place];
    distances[place] = distances[VLANES - 1];
    links[place] = links[VLANES - 1];
    way->top--;
    return way->link = link;
}

/* Each loop is apart, since a store whose address takes long to find holds up the loads of the next walk. */
INLINE void pop_links(wave *all)
{
    static const pr_step steps[] = {PR_STEP_FINISH, PR_STEP_BOXES, PR_STEP_PRISMS, PR_STEP_OBJECT};
    queue *popping = &all->waiting[PR_STEP_POP];
    const uint32_t count = popping->count;
    int places[PR_MAX_VISITS];
    pr_link links[PR_MAX_VISITS];
    for (uint32_t i = 0; i < count; i++)
        places[i] = find_nearest(&all->walks[popping->walks[i]]);
    for (uint32_t i = 0; i < count; i++) {
        links[i] = pop(&all->walks[popping->walks[i]], places[i]);
        pr_prefetch(node_at(all->bvh->nodes, pr_link_step(links[i]) == PR_STEP_OBJECT ? 0 : links[i]),
                    (PR_PRISM_ROWS + 1) * sizeof(vfloat));
    }
    for (uint32_t first = 0; first < count; first += VLANES) {
        const vint next_steps =
            ((vint)vload(links + first) & ((1 << PR_STEP_BITS) - 1)) | ~vfirst((int)(count - first));
        UNROLL
        for (size_t i = 0; i < PR_COUNT_OF(steps); i++) {
            queue *line = &all->waiting[steps[i]];
            line->count += vcompress(vbits(next_steps == (int32_t)steps[i]), vload(popping->walks + first),
                                     line->walks + line->count);
        }
    }
    popping->count = 0;
}

/* Drops the entries that lie past a hit. */
INLINE void shorten(walk *way, double t_max)
{
    const float far = (float)pr_min((t_max - way->start) * way->gain + PR_BVH_PAD, 1e30);
    if (!(far < way->ray.far))
        return;
    way->ray.far = far;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < way->top; i++) {
        const float distance = way->distances[i];
        way->distances[kept] = distance, way->links[kept] = way->links[i];
        kept += distance <= far;
    }
    way->top = kept;
}

INLINE void visit_items(wave *all, bool of_rays, pr_batch_visitor *visit, void *context)
{
    queue *arrived = &all->waiting[PR_STEP_OBJECT];
    pr_visit visits[PR_MAX_VISITS];
    for (uint32_t i = 0; i < arrived->count; i++) {
        const walk *way = &all->walks[arrived->walks[i]];
        visits[i] = (pr_visit){way->query, (uint32_t)pr_link_target(way->link), false};
    }
    visit(context, visits, arrived->count);
    for (uint32_t i = 0; i < arrived->count; i++) {
        walk *way = &all->walks[arrived->walks[i]];
        way->top = visits[i].ends ? 0 : way->top;
        way->fresh = 0;
        if (of_rays)
            shorten(way, all->rays[way->query].t_max);
        enqueue(&all->waiting[PR_STEP_POP], arrived->walks[i]);
    }
    arrived->count = 0;
}

INLINE void walk_all(wave *all, bool of_rays, size_t count, pr_batch_visitor *visit, void *context)
{
    make_walks(all, count);
    const queue *popping = &all->waiting[PR_STEP_POP], *arrived = &all->waiting[PR_STEP_OBJECT];
    for (uint32_t next = 0; all->bvh->nodes;) {
        next = launch(all, of_rays, next, count);
        open_nodes(all, of_rays, PR_STEP_BOXES);
        open_nodes(all, of_rays, PR_STEP_PRISMS);
        if (arrived->count > popping->count)
            visit_items(all, of_rays, visit, context);
        if (popping->count == 0)
            return;
        pop_links(all);
    }
}

void PR_FOR_THIS_ISA(pr_bvh_visit_rays)(const pr_bvh *bvh, const pr_ray *rays, size_t count, pr_batch_visitor *visit,
                                        void *context)
{
    wave all;
    all.bvh = bvh, all.rays = rays;
    walk_all(&all, true, count, visit, context);
}

void PR_FOR_THIS_ISA(pr_bvh_visit_points)(const pr_bvh *bvh, const pr_near_point *points, size_t count,
                                          pr_batch_visitor *visit, void *context)
{
    wave all;
    all.bvh = bvh, all.points = points;
    walk_all(&all, false, count, visit, context);
}
