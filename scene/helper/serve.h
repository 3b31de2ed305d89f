/* A helper's own side, and what passes between it and its caller: see helper.h. */
#pragma once

#include "lib/base/array.h"

#include <patchray/base.h>

enum { PR_LARGEST_REQUEST = 2048 };

/* Each header is followed by `size` bytes. A descriptor comes with this one if the helper is to turn to a new file. */
typedef struct {
    size_t size;
    size_t memory; /* that the helper may take, in bytes */
    size_t seconds;
} pr_request_header;

/* The bytes of a failure are its message. A helper that has long been idle says PR_STOPPED unasked, and ends. */
typedef struct {
    size_t size;
    size_t status; /* a pr_status, as wide as leaves no padding */
} pr_answer_header;

typedef PR_ARRAY(char) pr_answer;

/* Appends the answer to a request. If `new_file` is not NULL, it is first to open that in place of its last file. */
typedef pr_status pr_helper_service(const char *new_file, const void *request, pr_answer *answer, pr_error *error);

/* Answers requests until the caller has gone, or has long been silent. */
void pr_helper_serve(pr_helper_service *service);
