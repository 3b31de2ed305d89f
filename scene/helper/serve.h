/* A helper's own side: see helper.h. */
#ifndef PR_HELPER_SERVE_H
#define PR_HELPER_SERVE_H

#include "lib/base/array.h"

#include <patchray/base.h>

typedef PR_ARRAY(char) pr_answer;

/* Appends the answer to a request. If `new_file` is not NULL, it is first to open that in place of its last file. */
typedef pr_status pr_helper_service(const char *new_file, const void *request, pr_answer *answer, pr_error *error);

/* Answers requests until the caller has gone, or has long been silent. */
void pr_helper_serve(pr_helper_service *service);

#endif
