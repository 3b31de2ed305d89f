/* Stands in for the CAD helper program, in a program that is linked with --wrap=pr_helper_ask. */
#pragma once

#include "lib/base/error.h"
#include "scene/helper/helper.h"
#include "scene/io/span.h"

static pr_span cad_answer;

/* NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming): the linker's name */
pr_status __wrap_pr_helper_ask(pr_helper *helper, const pr_helper_terms *terms, const void *request, size_t size,
                               pr_answer *answer);

pr_status __wrap_pr_helper_ask(pr_helper *helper, const pr_helper_terms *terms, const void *request, size_t size,
                               pr_answer *answer)
{
    (void)helper, (void)request, (void)size;
    return PR_APPEND(answer, cad_answer.text, cad_answer.length) ? PR_OK : PR_FAIL_MEMORY(terms->error);
}
/* NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming) */
