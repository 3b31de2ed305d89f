/* Reporting failures to the caller. */
#pragma once

#include <patchray/base.h>

#include <stdarg.h>

#include "lib/os/format.h"

#define PR_PRINTF(format_index) __attribute__((format(PR_FORMAT_STYLE, (format_index), (format_index) + 1)))

/* Records a failure in `error`, which may be NULL. The message goes through pr_utf8_clean. */
PR_PRINTF(3) void pr_error_set(pr_error *error, pr_status status, const char *format, ...);
__attribute__((format(printf, 3, 0))) void pr_error_set_list(pr_error *error, pr_status status, const char *format,
                                                             va_list arguments);

/* Forgets a failure that has been dealt with. */
static inline void pr_error_clear(pr_error *error)
{
    if (error)
        *error = (pr_error){0};
}

/* Puts a place in front of the message already in `error`, as "PLACE: MESSAGE". */
PR_PRINTF(2) void pr_error_prefix(pr_error *error, const char *format, ...);

/* Does that if `status` is a failure, and returns it. */
static inline pr_status pr_name_place(pr_status status, const char *place, pr_error *error)
{
    if (status != PR_OK)
        pr_error_prefix(error, "%s", place);
    return status;
}

/* Records a failure and has the value `status`, in a form that static analysis can follow. */
#define PR_FAIL(error, status, ...) (pr_error_set((error), (status), __VA_ARGS__), (pr_status)(status))
#define PR_FAIL_MEMORY(error) PR_FAIL((error), PR_NO_MEMORY, "out of memory")

/* Returns from the calling function if `call` fails. */
#define PR_TRY(call)                                                                                                   \
    do {                                                                                                               \
        const pr_status try_status = (call);                                                                           \
        if (try_status != PR_OK)                                                                                       \
            return try_status;                                                                                         \
    } while (0)
