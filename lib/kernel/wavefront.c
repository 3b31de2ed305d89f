/* Serves the queues of wave.h in turn, and launches a new ray whenever one finishes. */
#include "lib/kernel/solvers.h"
#include "lib/kernel/traversal/enter.h"
#include "lib/kernel/traversal/walk.h"

enum { MAX_STACK_BYTES = 256 * 1024, PREFETCHED_LINES = 3 };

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

INLINE void prefetch_lines(const void *start, int count)
{
    UNROLL
    for (int line = 0; line < count; line++)
        __builtin_prefetch((const char *)start + line * PR_LINE);
}

/* Fetches the nodes that a queue's rays are about to test. */
INLINE void fetch_nodes(const queue *line, int rows)
{
    for (size_t i = 0, count = line->count; i < count; i++) {
        const walk *way = &line->items[i]->now;
        prefetch_lines(node_at(way->nodes, way->link), ((rows + 1) * (int)sizeof(vfloat) + PR_LINE - 1) / PR_LINE);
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
        ray->piece = (const pr_piece_tag *)(ray->now.view->set->pieces + pr_link_target(ray->now.link) * PR_PIECE_UNIT);
        prefetch_lines(ray->piece, PREFETCHED_LINES);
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
            prefetch_lines(ray->points = ((const pr_face_piece *)ray->piece)->points, PREFETCHED_LINES);
        else
            __builtin_prefetch(pr_point_numbers(&ray->now.view->set->points, ray->piece->patch));
        enqueue(&all->solving[solver], ray);
        busy |= (uint64_t)1 << solver;
    }
    all->busy_solvers |= busy;
    line->count = 0;
}

static void serve_solvers(wave *all, bool flush)
{
    for (uint64_t rest = all->busy_solvers & ~(1u << PR_SUBDIVISION); rest; rest &= rest - 1) {
        const int solver = __builtin_ctzll(rest);
        serve_in_groups(all, &all->solving[solver], solvers[solver], VLANES, flush);
        all->busy_solvers ^= (uint64_t)(all->solving[solver].count == 0) << solver;
    }
    if (all->solving[PR_SUBDIVISION].count > 0)
        serve_each(all, &all->solving[PR_SUBDIVISION], subdivide);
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
        if (all->first_view->set || ray->outer.top == 0) {
            *idle++ = ray;
            continue;
        }
        ray->now = ray->outer;
        ray->outer.top = 0;
        shorten(&ray->now, ray->limit);
        enqueue(&all->waiting[PR_STEP_POP], ray);
    }
    all->idle.count = (size_t)(idle - all->idle.items);
    line->count = 0;
}

/* Threads claim more rays while their last ones are still being traced, so they end together and drain their queues
 * once. */
static void claim(wave *all)
{
    const pr_batch *batch = &all->batch;
    if (all->next < all->end || all->end == batch->count)
        return;
    const size_t first = __atomic_fetch_add(batch->claimed, batch->share, __ATOMIC_RELAXED);
    all->next = first < batch->count ? first : batch->count;
    all->end = first + batch->share < batch->count ? first + batch->share : batch->count;
}

/* Whole packets keep neighbours in the batch together, for a beam. */
static void launch(wave *all, const view_lanes *tree)
{
    for (;;) {
        claim(all);
        const size_t room =
            all->idle.count < (size_t)MOST_BEAMS * PACKET ? all->idle.count : (size_t)MOST_BEAMS * PACKET;
        const size_t left = all->end - all->next;
        const size_t count = left <= room ? left : room - (all->state_count >= PACKET ? room % PACKET : 0);
        if (count == 0)
            return;
        launch_packets(all, tree, count);
    }
}

static void run_queues(wave *all)
{
    view_lanes tree;
    for (size_t i = 0; i < VIEW_DOUBLES; i++) {
        double value;
        memcpy(&value, (const char *)all->first_view + i * sizeof value, sizeof value);
        tree.columns[i] = vd_splat(value);
    }
    queue *waiting = all->waiting;
    bool stalled = false; /* every ray is waiting for a group to fill */
    do {
        launch(all, &tree);
        serve_objects(all);
        serve_in_groups(all, &all->entering, enter_objects, PACKET, stalled || all->next == all->end);
        fetch_pieces(all);
        fetch_nodes(&waiting[PR_STEP_PRISMS], PR_PRISM_ROWS);
        serve_each(all, &waiting[PR_STEP_BOXES], test_boxes);
        sort_pieces(all);
        serve_each(all, &waiting[PR_STEP_PRISMS], test_prisms);
        serve_solvers(all, stalled);
        stalled = waiting[PR_STEP_POP].count + waiting[PR_STEP_FINISH].count + waiting[PR_STEP_OBJECT].count == 0;
        serve_pops(all);
        serve_finishes(all);
    } while (all->idle.count < all->state_count || all->next < all->end);
}

static const pr_instance_view *first_view(const pr_batch *batch)
{
    const size_t objects = batch->geometry->objects.count;
    if (batch->object != PR_NO_OBJECT)
        return &batch->geometry->views[batch->object];
    return &batch->geometry->views[objects == 1 ? 0 : objects];
}

void PR_FOR_THIS_ISA(pr_trace_wavefront)(const pr_batch *batch)
{
    if (batch->count == 0)
        return;
    wave all;
    all.batch = *batch;
    memset(all.pieces.records, 0, sizeof all.pieces.records);
    all.faces.faces[0] = NULL;
    all.first_view = first_view(batch);
    all.stack_room = stack_room_for(batch->geometry->mesh_height) +
                     (all.first_view->set ? 0 : stack_room_for(batch->geometry->bvh.height));
    all.end = batch->claimed ? 0 : batch->count;
    all.next = all.idle.count = all.entering.count = all.busy_solvers = 0;
    for (int step = 0; step < PR_STEP_COUNT; step++)
        all.waiting[step].count = 0;
    for (int i = 0; i < PR_SOLVER_COUNT; i++)
        all.solving[i].count = 0;

    /* An odd number of lines apart, the stacks spread over all the sets of a cache. */
    const size_t stack_lines = (2 * all.stack_room * sizeof(float) / PR_LINE + 1) | 1;
    size_t count = MAX_STACK_BYTES / (stack_lines * PR_LINE);
    count = count < MAX_RAY_STATES ? count : MAX_RAY_STATES;
    count = count < batch->count ? count : batch->count;
    ray_state states[count];
    _Alignas(PR_LINE) float stacks[count][stack_lines * PR_LINE / sizeof(float)];
    for (size_t i = 0; i < count; i++) {
        init_stack(&states[i].now, stacks[i]);
        states[i].first_stack = states[i].now.stack;
        states[i].outer.top = 0;
        enqueue(&all.idle, &states[i]);
    }
    all.state_count = count;
    run_queues(&all);
}
