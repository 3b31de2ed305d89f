/* How OBJ's statements name what others have listed. */
#pragma once

#include "scene/io/cursor.h"

/* Indices count from 1, or back from the latest of the `before` entries. */
static inline pr_status pr_resolve_obj_index(const pr_cursor *line, int64_t index, size_t before, size_t count,
                                             const char *things, size_t *place)
{
    if (index == 0 || index > (int64_t)count || index < -(int64_t)before)
        return PR_CURSOR_FAIL(line, PR_BAD_INPUT, "the index %lld is out of range: there are %zu %s%s",
                              (long long)index, index < 0 ? before : count, things, index < 0 ? " so far" : "");
    *place = (size_t)(index > 0 ? index - 1 : (int64_t)before + index);
    return PR_OK;
}
