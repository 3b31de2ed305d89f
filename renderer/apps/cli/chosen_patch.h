/* The one patch that `implicit` and `eval` work on. */
#pragma once

#include <patchray/implicit.h>

#include "renderer/apps/cli/arguments/command.h"

typedef struct {
    unsigned object, patch;
} pr_patch_choice;

/* The rows of an option table that fill the pr_patch_choice called `choice`. */
#define PR_PATCH_OPTIONS(type)                                                                                         \
    {PR_OPTION("--patch", "N", "the patch, counted from 0 through the objects in order (default 0)",                   \
               pr_option_unsigned, type, choice.patch),                                                                \
     .max = UINT32_MAX},                                                                                               \
    {                                                                                                                  \
        PR_OPTION("--object", "N", "count patches from the start of this object", pr_option_unsigned, type,            \
                  choice.object),                                                                                      \
            .max = UINT32_MAX                                                                                          \
    }

/* Reads the call's first operand, and finds the equation of the chosen patch as it is placed in the world. */
pr_status pr_chosen_implicit(const pr_call *call, pr_model *model, pr_patch_choice choice, pr_implicit **implicit,
                             pr_error *error);
