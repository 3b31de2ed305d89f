/* The linker's --wrap sends the project's calls of malloc and its kin here. */
#include "tests/support/allocations.h"

#include "tests/support/check.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_LIVE_BLOCKS = 1 << 14 };

static struct {
    bool watching;
    pid_t process; /* a child's allocations are not counted */
    size_t calls, failing_call;
    void *live[MOST_LIVE_BLOCKS];
    size_t live_count;
} heap;

static bool should_fail(void)
{
    if (!heap.watching || getpid() != heap.process ||
        __atomic_fetch_add(&heap.calls, 1, __ATOMIC_RELAXED) != heap.failing_call)
        return false;
    errno = ENOMEM;
    return true;
}

static void *remember(void *block)
{
#pragma omp critical(live_blocks)
    if (heap.watching && block) {
        if (heap.live_count == MOST_LIVE_BLOCKS)
            abort();
        heap.live[heap.live_count++] = block;
    }
    return block;
}

/* A block that the C library allocated is not in the list. */
static void forget(const void *block)
{
#pragma omp critical(live_blocks)
    for (size_t i = heap.live_count; block && i-- > 0;)
        if (heap.live[i] == block) {
            heap.live[i] = heap.live[--heap.live_count];
            break;
        }
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names */
void *__real_malloc(size_t size), *__wrap_malloc(size_t size);
void *__real_calloc(size_t count, size_t size), *__wrap_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size), *__wrap_realloc(void *block, size_t size);
void *__real_aligned_alloc(size_t alignment, size_t size), *__wrap_aligned_alloc(size_t alignment, size_t size);
void __real_free(void *block), __wrap_free(void *block);

void *__wrap_malloc(size_t size)
{
    return should_fail() ? NULL : remember(__real_malloc(size));
}

void *__wrap_calloc(size_t count, size_t size)
{
    return should_fail() ? NULL : remember(__real_calloc(count, size));
}

void *__wrap_realloc(void *block, size_t size)
{
    if (should_fail())
        return NULL;
    forget(block);
    return remember(__real_realloc(block, size));
}

#ifndef _WIN32
void *__wrap_aligned_alloc(size_t alignment, size_t size)
{
    return should_fail() ? NULL : remember(__real_aligned_alloc(alignment, size));
}
#endif

void __wrap_free(void *block)
{
    forget(block);
    __real_free(block);
}
/* NOLINTEND(bugprone-reserved-identifier) */

size_t fail_each_allocation(allocating_work *work, const void *context)
{
    heap.process = getpid();
    for (heap.failing_call = 0;; heap.failing_call++) {
        pr_error error = {0};
        heap.calls = heap.live_count = 0;
        heap.watching = true;
        const pr_status status = work(context, &error);
        heap.watching = false;
        if (heap.live_count > 0)
            fail_msg("%zu blocks leak when allocation %zu fails: %s", heap.live_count, heap.failing_call,
                     error.message);
        if (heap.calls <= heap.failing_call) {
            assert_ok(status, &error);
            return heap.calls;
        }
        if (status != PR_NO_MEMORY || !strstr(error.message, "memory"))
            fail_msg("the status is %d when allocation %zu fails: %s", status, heap.failing_call, error.message);
    }
}
