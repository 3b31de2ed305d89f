/* Serving the queues of wave.h. */
#pragma once

#include "lib/kernel/solvers.h"
#include "lib/kernel/traversal/enter.h"

enum { PREFETCHED_BYTES = 3 * PR_LINE };

typedef void lane_step(wave *all, ray_state *const *rays, size_t count);

/* Serves `size` rays at a time, and leaves the rest waiting unless `flush` is set. */
INLINE void serve_in_groups(wave *all, queue *line, lane_step *step, size_t size, bool flush)
{
    size_t served = 0;
    for (; served + size <= line->count; served += size)
        step(all, &line->items[served], size);
    line->count -= served;
    if (served > 0)
        memcpy(line->items, &line->items[served], size * sizeof(ray_state *));
    if (flush && line->count > 0) {
        for (size_t i = line->count; i < size; i++)
            line->items[i] = line->items[0];
        step(all, line->items, line->count);
        line->count = 0;
    }
}

/* Serves each ray with a step that ends in a pop. */
INLINE void serve_each(wave *all, queue *line, void (*step)(const wave *, ray_state *))
{
    queue *popping = &all->waiting[PR_STEP_POP];
    ray_state **next = &popping->items[popping->count];
    const size_t count = line->count;
    popping->count += count;
    line->count = 0;
    for (size_t i = 0; i < count; i++)
        step(all, next[i] = line->items[i]);
}

/* Short loops let the processor overlap more rays than one long loop would. */
static void serve_pops(wave *all)
{
    queue *line = &all->waiting[PR_STEP_POP];
    ray_state *const *rays = line->items;
    const size_t count = line->count;
    pr_link links[MAX_RAY_STATES];
    if (all->batch.occluded) {
        for (size_t i = 0; i < count; i++)
            links[i] = pop_last(all, &rays[i]->now);
    } else {
        int32_t nearest[MAX_RAY_STATES];
        for (size_t i = 0; i < count; i++)
            nearest[i] = find_nearest(&rays[i]->now);
        for (size_t i = 0; i < count; i++)
            links[i] = pop_nearest(all, &rays[i]->now, nearest[i]);
    }
    line->count = 0; /* a ray that must pop again goes to a place that has been read */
    queue_lengths lengths = start_sorting(all);
    for (size_t i = 0; i < count; i++)
        sort(all, &lengths, rays[i], links[i]);
    end_sorting(all, lengths);
}

/* A piece's record leads to its patch, so the two are fetched in turn, with other work between. */
static void fetch_pieces(const wave *all)
{
    const queue *line = &all->waiting[PR_STEP_PIECE];
    for (size_t i = 0, count = line->count; i < count; i++) {
        ray_state *ray = line->items[i];
        ray->piece = piece_at(ray->now.view->set, ray->now.link);
        pr_prefetch(ray->piece, PREFETCHED_BYTES);
    }
}

/* Passes pieces on to their solvers. */
static void sort_pieces(wave *all)
{
    uint64_t busy = 0;
    queue *line = &all->waiting[PR_STEP_PIECE];
    for (size_t i = 0, count = line->count; i < count; i++) {
        ray_state *ray = line->items[i];
        const uint32_t solver = pr_piece_solver(ray->piece);
        if (solver >= PR_FACE_SOLVERS)
            pr_prefetch(((const pr_face_piece *)ray->piece)->points, PREFETCHED_BYTES);
        else
            __builtin_prefetch(pr_point_numbers(&ray->now.view->set->points, ray->piece->patch));
        enqueue(&all->solving[solver], ray);
        busy |= (uint64_t)1 << solver;
    }
    all->busy_solvers |= busy;
    line->count = 0;
}

/* `rays` has VLANES entries, and those from `count` on are only read. */
static void solve_group(wave *all, ray_state *const *rays, size_t count)
{
    pair_row row;
    const double *own[VLANES];
    UNROLL
    for (int lane = 0; lane < VLANES; lane++) {
        const ray_state *ray = rays[lane];
        own[lane] = (const double *)&ray->ray;
        *lane_in(row.t_scale, 1, lane) = ray->now.t_scale;
        row.indices[lane] = ray->index, row.views[lane] = ray->now.view, row.pieces[lane] = ray->piece;
    }
    for (int half = 0; half < 2; half++)
        vd_gather(own + VDLANES * half, 0, RAY_DOUBLES, row.rays[half].columns);
    solve_pairs(all, &all->queued_pieces, &row, (1u << count) - 1);
    queue *popping = &all->waiting[PR_STEP_POP];
    ray_state **next = &popping->items[popping->count];
    popping->count += count;
    for (size_t lane = 0; lane < count; lane++) {
        ray_state *ray = next[lane] = rays[lane];
        ray->ray.t_max = *lane_in(&row.rays->t_max, RAY_DOUBLES, (int)lane);
        shorten(&ray->now, ray->ray.t_max);
    }
}

static void serve_solvers(wave *all, bool flush)
{
    for (uint64_t rest = all->busy_solvers; rest; rest &= rest - 1) {
        const int solver = __builtin_ctzll(rest);
        serve_in_groups(all, &all->solving[solver], solve_group, VLANES, flush);
        all->busy_solvers ^= (uint64_t)(all->solving[solver].count == 0) << solver;
    }
}

/* An object's stack is laid on top of the outer one. */
static void serve_objects(wave *all)
{
    queue *line = &all->waiting[PR_STEP_OBJECT];
    for (size_t i = 0; i < line->count; i++) {
        ray_state *ray = line->items[i];
        ray->outer = ray->now;
        init_stack(&ray->now, ray->now.stack + ray->now.top);
        ray->now.view = &all->batch.geometry->views[pr_link_target(ray->now.link)];
        enqueue(&all->entering, ray);
    }
    line->count = 0;
}

static void serve_finishes(wave *all)
{
    queue *line = &all->waiting[PR_STEP_FINISH];
    ray_state **idle = &all->idle.items[all->idle.count];
    for (size_t i = 0; i < line->count; i++) {
        ray_state *ray = line->items[i];
        if (ray->outer.top == 0) {
            *idle++ = ray;
            continue;
        }
        ray->now = ray->outer;
        ray->outer.top = 0;
        shorten(&ray->now, nearest_so_far(&all->batch, ray->index) / ray->now.t_scale);
        enqueue(&all->waiting[PR_STEP_POP], ray);
    }
    all->idle.count = (size_t)(idle - all->idle.items);
    line->count = 0;
}

/* Serves the queues in turn, until so many ray states are idle. */
static void serve_until_idle(wave *all, size_t wanted)
{
    queue *waiting = all->waiting;
    bool stalled = false; /* every ray is waiting for a group to fill */
    while (all->idle.count < wanted) {
        serve_objects(all);
        serve_in_groups(all, &all->entering, enter_objects, PACKET, stalled || wanted == all->state_count);
        fetch_pieces(all);
        serve_each(all, &waiting[PR_STEP_BOXES], test_boxes);
        sort_pieces(all);
        serve_each(all, &waiting[PR_STEP_PRISMS], test_prisms);
        serve_solvers(all, stalled);
        stalled = waiting[PR_STEP_POP].count + waiting[PR_STEP_FINISH].count + waiting[PR_STEP_OBJECT].count == 0;
        serve_pops(all);
        serve_finishes(all);
    }
}

/* Takes `count` ray states out of the idle queue, in which they are still listed, when so many are there. */
INLINE ray_state *const *take_states(wave *all, size_t count)
{
    if (all->idle.count < count)
        serve_until_idle(all, count);
    return &all->idle.items[all->idle.count -= count];
}

INLINE ray_state *assign(ray_state *ray, const pr_instance_view *view, size_t index)
{
    ray->index = index;
    ray->now.view = view;
    ray->now.stack = ray->first_stack;
    return ray;
}

/* Sends the batch's `count` rays from `first` on through a tree, each alone. */
static void queue_from_batch(wave *all, const pr_instance_view *view, size_t first, size_t count)
{
    packet rays;
    pack_from_batch(&all->batch, view, first, count, NULL, view != all->first_view, &rays);
    if (!rays.members)
        return;
    ray_state *states[PACKET], *const *idle = take_states(all, count);
    for (size_t i = 0; i < PACKET; i++)
        states[i] = i < count ? assign(idle[i], view, first + i) : &all->spare;
    start_alone(all, &rays, states, count);
}

/* Queues some lanes of a packet's row, each with its candidates for a stack. */
static void queue_with_candidates(wave *all, const pr_instance_view *view, const packet *rays, int row, unsigned lanes,
                                  const candidate_list *found)
{
    for (ray_state *const *idle = take_states(all, (size_t)__builtin_popcount(lanes)); lanes; lanes &= lanes - 1) {
        const int lane = __builtin_ctz(lanes);
        ray_state *ray = assign(*idle++, view, rays->rows[row].indices[lane]);
        ray->ray = ray_in(&rays->rows[row], lane);
        walk *way = &ray->now;
        way->start = *lane_in(&rays->start[2 * row], 1, lane);
        way->t_scale = *lane_in(rays->rows[row].t_scale, 1, lane);
        const float far = way->node_ray.far = rays->node_rays[row].far[lane];
        uint32_t top = 0;
        for (size_t i = 0; i < found->count; i++) {
            const float near = found->near[i][row][lane];
            way->stack[top] = near, links_of(all, way)[top] = found->links[i];
            top += near <= far;
        }
        way->top = top;
        enqueue(&all->waiting[PR_STEP_POP], ray);
    }
}
