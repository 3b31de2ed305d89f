#include "lib/base/error.h"

#include "lib/base/utf8.h"

#include <stdio.h>
#include <string.h>

void pr_error_set_list(pr_error *error, pr_status status, const char *format, va_list arguments)
{
    if (!error)
        return;
    error->status = status;
    vsnprintf(error->message, sizeof error->message, format, arguments);
    /* Messages quote users' files, and must not carry terminal escapes or line breaks out of them. */
    pr_utf8_clean(error->message, strlen(error->message));
}

void pr_error_set(pr_error *error, pr_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    pr_error_set_list(error, status, format, arguments);
    va_end(arguments);
}

void pr_error_prefix(pr_error *error, const char *format, ...)
{
    if (!error)
        return;
    const pr_error reason = *error;
    pr_error place;
    va_list arguments;
    va_start(arguments, format);
    pr_error_set_list(&place, reason.status, format, arguments);
    va_end(arguments);
    pr_error_set(error, reason.status, "%s: %s", place.message, reason.message);
}
