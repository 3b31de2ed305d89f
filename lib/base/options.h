/* Reading the public structs of options, which begin with their size so that they can grow. */
#pragma once

#include <string.h>

#include "lib/base/error.h"

/* Copies over `known` as much of `given`, which may be NULL, as both the caller and this library know of. */
static inline pr_status pr_take_options(const void *given, void *known, size_t known_size, pr_error *error)
{
    if (!given)
        return PR_OK;
    const size_t given_size = *(const size_t *)given;
    if (given_size < sizeof given_size)
        return PR_FAIL(error, PR_BAD_CALL, "the options' size is not set");
    memcpy(known, given, given_size < known_size ? given_size : known_size);
    return PR_OK;
}
