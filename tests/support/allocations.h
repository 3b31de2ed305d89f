/* Making allocations fail. A test that includes this links to the library failing_allocations. */
#pragma once

#include <patchray/base.h>

/* Does some work, releases all that it made, and returns how that went. */
typedef pr_status allocating_work(const void *context, pr_error *error);

/* Runs `work` once for each allocation that it makes, with that one failing. Each run must return PR_NO_MEMORY and a
 * message, and leak nothing; a last run, with no failure, must succeed. Returns the number of allocations. */
size_t fail_each_allocation(allocating_work *work, const void *context);
