/* The files that no output may land on, by any spelling or link. One that is missing counts too, since a solver may
 * be about to write it. */
#pragma once

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "lib/os/file.h"

typedef struct {
    char *path; /* whole, and with its symbolic links followed */
    pr_file_status file, folder;
} pr_input_file;

/* Zeroed, it is empty. It holds whatever the working folder becomes. */
typedef PR_ARRAY(pr_input_file) pr_inputs;

/* `path` is seen from `folder`, as pr_current_folder gave it, or from the working folder if that is NULL. "-" is
 * whatever file standard input has. */
pr_status pr_inputs_add(pr_inputs *inputs, const char *folder, const char *path, pr_error *error);

/* `to` starts empty. Free it even on failure. */
pr_status pr_inputs_copy(const pr_inputs *from, pr_inputs *to, pr_error *error);

void pr_inputs_free(pr_inputs *inputs);

/* Fails if writing to `output` would replace one of them. NULL and "-" are standard output. */
pr_status pr_inputs_check(const pr_inputs *inputs, const char *output, pr_error *error);
