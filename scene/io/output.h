/* Writing a file so that it appears whole or not at all.
 *
 * The data goes to a temporary file beside the target, which pr_output_commit renames. An existing target keeps its
 * mode, and a symbolic link keeps pointing where it did. Devices and pipes are written directly. */
#pragma once

#include "lib/base/error.h"

typedef struct pr_output pr_output;

/* NULL or "-" is standard output. Every opened output must be committed or discarded. */
pr_status pr_output_open(const char *path, pr_output **output, pr_error *error);

/* Fails if `path` could not be opened now, and leaves nothing behind: for a check before long work. */
pr_status pr_output_check(const char *path, pr_error *error);

/* The first failure of these is kept for pr_output_commit to report, and later writes do nothing. */
void pr_output_write(pr_output *output, const void *data, size_t size);
void pr_output_text(pr_output *output, const char *text);
void pr_output_double(pr_output *output, double value);                         /* as pr_format_double */
PR_PRINTF(2) void pr_output_printf(pr_output *output, const char *format, ...); /* %f and %g follow the locale */
void pr_output_flush(pr_output *output);

/* Writes at `offset` from the start, for formats that go back to fill in a table. It fails on a pipe. */
void pr_output_write_at(pr_output *output, uint64_t offset, const void *data, size_t size);

/* Whether a write has failed, so that a long job can stop early. */
bool pr_output_failed(const pr_output *output);

/* Makes pr_output_commit wait until the data is on the disk. */
void pr_output_make_durable(pr_output *output);

/* Puts the file in place, or reports why not and leaves the target as it was. Releases `output` either way. */
pr_status pr_output_commit(pr_output *output, pr_error *error);

/* Releases `output`, which may be NULL, and leaves the target as it was. */
void pr_output_discard(pr_output *output);
