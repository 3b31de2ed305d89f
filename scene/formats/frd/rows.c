/* The rows of a block of nodes or of results. */
#include "scene/formats/frd/frd.h"
#include "scene/io/binary.h"

enum { VALUES_PER_LINE = 6 };

pr_status pr_frd_block_line(pr_frd *frd, const char *key, pr_span *line, bool *found)
{
    PR_TRY(pr_frd_line(frd, line));
    *found = line->length >= 3 && memcmp(line->text, key, 3) == 0;
    if (*found || (key[2] == '1' && pr_span_starts(*line, " -3")))
        return PR_OK;
    return PR_FAIL(frd->builder->error, PR_BAD_INPUT, "expected a line that starts with '%s', but found '%.*s'", key,
                   PR_QUOTE(*line));
}

static pr_status read_binary_row(pr_frd *frd, pr_frd_form form, size_t count, size_t *node, double *values)
{
    const size_t size = form == PR_FRD_FLOATS ? sizeof(float) : sizeof(double);
    const char *bytes;
    PR_TRY(pr_frd_take(frd, pr_frd_row_size(form, count), &bytes));
    *node = pr_load_unsigned(bytes, sizeof(int32_t), false);
    for (size_t i = 0; i < count; i++)
        values[i] = pr_load_real(bytes + sizeof(int32_t) + i * size, size, false);
    return PR_OK;
}

pr_status pr_frd_read_row(pr_frd *frd, pr_frd_heading heading, size_t row, size_t count, size_t *node, double *values,
                          bool *found)
{
    if (pr_frd_is_binary(heading.form)) {
        *found = row < heading.count;
        return *found ? read_binary_row(frd, heading.form, count, node, values) : PR_OK;
    }
    const size_t width = pr_frd_number_width(heading.form);
    for (size_t done = 0; done < count; done += VALUES_PER_LINE) {
        pr_span line;
        PR_TRY(pr_frd_block_line(frd, done == 0 ? " -1" : " -2", &line, found));
        if (!*found)
            return PR_OK;
        if (done == 0)
            PR_TRY(pr_frd_integer(line, 3, width, node, frd->builder->error));
        const size_t here = count - done < VALUES_PER_LINE ? count - done : VALUES_PER_LINE;
        PR_TRY(pr_frd_reals(line, 3 + width, here, values + done, frd->builder->error));
    }
    return PR_OK;
}
