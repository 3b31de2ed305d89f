/* The memory that a file may still expand to: what is unpacked from it, or filled in where it is silent. */
#pragma once

#include "lib/base/error.h"

/* docs/formats.md lists the limits. */
enum { PR_ALLOWANCE_BYTES = 96 << 20, PR_ALLOWANCE_PER_FILE_BYTE = 64 };

/* Fields that are still 0 pack as far as deflate can pack anything. They get that much, if the mesh is as large. */
enum { PR_FIELD_BYTES_PER_FILE_BYTE = 1032, PR_FIELD_BYTES_PER_NODE_OR_CELL = 1024 };

typedef struct {
    size_t bytes;
} pr_allowance;

/* Refuses `count` items if they are more than is left. */
static inline pr_status pr_afford(pr_allowance allowance, size_t count, size_t item_size, pr_error *error)
{
    if (item_size > 0 && count > allowance.bytes / item_size)
        return PR_FAIL(error, PR_BAD_INPUT,
                       "the data would expand past the limit for a file of this size; --max-expansion MIB raises it");
    return PR_OK;
}

/* Takes `count` items, or refuses them. */
static inline pr_status pr_spend(pr_allowance *allowance, size_t count, size_t item_size, pr_error *error)
{
    PR_TRY(pr_afford(*allowance, count, item_size, error));
    allowance->bytes -= count * item_size;
    return PR_OK;
}
