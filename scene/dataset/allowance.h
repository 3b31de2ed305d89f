/* The memory that a file may still expand to: what is unpacked from it, or filled in where it is silent. */
#ifndef PR_DATASET_ALLOWANCE_H
#define PR_DATASET_ALLOWANCE_H

#include "lib/base/error.h"

/* docs/formats.md lists the limits. */
enum { PR_ALLOWANCE_BYTES = 96 << 20, PR_ALLOWANCE_PER_FILE_BYTE = 64 };

typedef struct {
    size_t bytes;
} pr_allowance;

/* Refuses `count` items if they are more than is left. */
static inline pr_status pr_afford(pr_allowance allowance, size_t count, size_t item_size, pr_error *error)
{
    if (item_size > 0 && count > allowance.bytes / item_size)
        return PR_FAIL(error, PR_BAD_INPUT,
                       "the data would expand past the limit of %d MiB plus %d times the size of the file",
                       PR_ALLOWANCE_BYTES >> 20, PR_ALLOWANCE_PER_FILE_BYTE);
    return PR_OK;
}

/* Takes `count` items, or refuses them. */
static inline pr_status pr_spend(pr_allowance *allowance, size_t count, size_t item_size, pr_error *error)
{
    PR_TRY(pr_afford(*allowance, count, item_size, error));
    allowance->bytes -= count * item_size;
    return PR_OK;
}

#endif
