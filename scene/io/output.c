#include "scene/io/output.h"

#include "lib/base/array.h"
#include "lib/os/file.h"
#include "lib/os/replacement.h"
#include "scene/io/number.h"
#include "scene/io/path.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct pr_output {
    pr_replacement file;
    int failure; /* the first errno */
    bool durable;
    char name[PATH_MAX]; /* for messages */
};

static void note_failure(pr_output *output, bool failed)
{
    if (failed && output->failure == 0)
        output->failure = errno ? errno : EIO;
}

pr_status pr_output_open(const char *path, pr_output **output, pr_error *error)
{
    *output = pr_allocate_zeroed(1, sizeof **output);
    if (!*output)
        return PR_FAIL_MEMORY(error);
    const bool standard = pr_path_is_standard(path);
    snprintf((*output)->name, sizeof(*output)->name, "%s", standard ? "standard output" : path);
    if (pr_replacement_open(&(*output)->file, standard ? NULL : path))
        return PR_OK;
    pr_error_set(error, PR_IO_ERROR, "%s: can't write: %s", path, strerror(errno));
    pr_output_discard(*output);
    *output = NULL;
    return PR_IO_ERROR;
}

pr_status pr_output_check(const char *path, pr_error *error)
{
    /* Opening and closing a named pipe would end its reader. */
    if (pr_path_is_standard(path) || pr_file_status_of(path).kind == PR_PIPE)
        return PR_OK;
    pr_output *output;
    PR_TRY(pr_output_open(path, &output, error));
    pr_output_discard(output);
    return PR_OK;
}

void pr_output_write(pr_output *output, const void *data, size_t size)
{
    if (output->failure == 0 && size > 0)
        note_failure(output, fwrite(data, 1, size, output->file.stream) != size);
}

void pr_output_text(pr_output *output, const char *text)
{
    pr_output_write(output, text, strlen(text));
}

void pr_output_double(pr_output *output, double value)
{
    char text[PR_NUMBER_SIZE];
    pr_output_write(output, text, pr_format_double(value, text));
}

void pr_output_printf(pr_output *output, const char *format, ...)
{
    if (output->failure != 0)
        return;
    va_list arguments;
    va_start(arguments, format);
    note_failure(output, vfprintf(output->file.stream, format, arguments) < 0);
    va_end(arguments);
}

void pr_output_flush(pr_output *output)
{
    note_failure(output, fflush(output->file.stream) != 0);
}

void pr_output_write_at(pr_output *output, uint64_t offset, const void *data, size_t size)
{
    if (output->failure == 0 && ftello(output->file.stream) != (off_t)offset)
        note_failure(output, fseeko(output->file.stream, (off_t)offset, SEEK_SET) != 0);
    pr_output_write(output, data, size);
}

bool pr_output_failed(const pr_output *output)
{
    return output->failure != 0;
}

void pr_output_make_durable(pr_output *output)
{
    output->durable = true;
}

pr_status pr_output_commit(pr_output *output, pr_error *error)
{
    if (output->failure == 0)
        note_failure(output, !pr_replacement_commit(&output->file, output->durable));
    pr_status status = PR_OK;
    if (output->failure != 0)
        status = PR_FAIL(error, PR_IO_ERROR, "%s: can't write: %s", output->name, strerror(output->failure));
    pr_output_discard(output);
    return status;
}

void pr_output_discard(pr_output *output)
{
    if (output)
        pr_replacement_close(&output->file);
    free(output);
}
