/* The kernel's entry. It launches a batch's rays a packet at a time, and then drains the queues. */
#include "lib/kernel/packet_path.h"

enum { MAX_STACK_BYTES = 256 * 1024 };

/* Threads claim more rays while their last ones are still being traced, so they end together and drain their queues
 * once. */
static void trace_shares(wave *all)
{
    const pr_batch *batch = &all->batch;
    for (size_t end = 0; end < batch->count;) {
        size_t first = batch->claimed ? __atomic_fetch_add(batch->claimed, batch->share, __ATOMIC_RELAXED) : 0;
        end = batch->claimed && first + batch->share < batch->count ? first + batch->share : batch->count;
        for (; first + PACKET <= end; first += PACKET)
            launch_packet(all, first, PACKET);
        if (first < end)
            launch_packet(all, first, end - first);
    }
    serve_until_idle(all, all->state_count);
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
    memset(all.queued_pieces.records, 0, sizeof all.queued_pieces.records);
    for (int i = 0; i < 2; i++)
        memset(all.packet_pieces[i].records, 0, sizeof all.packet_pieces[i].records);
    all.faces.faces[0] = NULL;
    all.first_view = first_view(batch);
    all.stack_room = stack_room_for(batch->geometry->mesh_height) +
                     (all.first_view->set ? 0 : stack_room_for(batch->geometry->bvh.height));
    all.idle.count = all.entering.count = all.busy_solvers = 0;
    for (int step = 0; step < PR_STEP_COUNT; step++)
        all.waiting[step].count = 0;
    for (int i = 0; i < PR_SOLVER_COUNT; i++)
        all.solving[i].count = 0;

    /* An odd number of lines apart, the stacks spread over all the sets of a cache. */
    const size_t stack_lines = (2 * all.stack_room * sizeof(float) / PR_LINE + 1) | 1;
    size_t count = MAX_STACK_BYTES / (stack_lines * PR_LINE);
    count = count < PACKET ? PACKET : count < MAX_RAY_STATES ? count : MAX_RAY_STATES;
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
    trace_shares(&all);
}
