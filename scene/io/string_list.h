/* A list that owns its strings. */
#pragma once

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "scene/io/span.h"

/* Zeroed, it is empty. */
typedef PR_ARRAY(char *) pr_strings;

/* Appends an exact copy of `text`, and returns it. NULL if memory ran out. */
const char *pr_keep_text(pr_strings *strings, const char *text);

/* Appends text from a file, made fit to show by pr_text_copy. */
pr_status pr_strings_add(pr_strings *strings, pr_span text, pr_error *error);

/* Appends exact copies of all of `more`. */
pr_status pr_strings_append(pr_strings *strings, const pr_strings *more, pr_error *error);

bool pr_strings_have(const pr_strings *strings, const char *text);

void pr_strings_free(pr_strings *strings);
