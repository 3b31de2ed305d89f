/* Reading rows of numbers, such as rays or points, a batch at a time from text or a NumPy array. */
#pragma once

#include "renderer/apps/cli/rows/row.h"

enum { PR_ROW_BATCH = 1 << 16 };

typedef struct pr_row_reader pr_row_reader;

/* NULL or "-" is standard input. Close the reader whether or not this succeeds. */
pr_status pr_row_reader_open(const char *path, const pr_row_format *format, unsigned threads, pr_row_reader **reader,
                             pr_error *error);

/* Stores up to PR_ROW_BATCH rows; none means the end. It waits only until there is one row, so another program can
 * hold a conversation with us through pipes. */
pr_status pr_row_reader_next(pr_row_reader *reader, double *rows, size_t *count, pr_error *error);

/* `reader` may be NULL. */
void pr_row_reader_close(pr_row_reader *reader);
