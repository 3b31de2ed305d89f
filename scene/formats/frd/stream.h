/* Stepping through a .frd file, which is too large to read whole: by lines of fixed columns, and by binary records. */
#pragma once

#include "lib/base/error.h"
#include "scene/io/byte_reader.h"
#include "scene/io/span.h"

typedef struct {
    const pr_byte_reader *input;
    const char *name;
    pr_error *error;
    size_t offset; /* in the file, of what comes next */
    size_t place;  /* of the last line or record, for messages */
    bool binary;   /* places are byte offsets, not lines */
    bool ended;    /* the last failure was that the file ended */

    char *buffer; /* to free */
    size_t buffer_offset, buffer_size;
} pr_frd_stream;

/* Errors from these functions give no place. A span holds until the stream is next used. */

/* The next `size` bytes, or all that are left, without taking them. */
pr_status pr_frd_peek(pr_frd_stream *stream, size_t size, pr_span *bytes);

pr_status pr_frd_take(pr_frd_stream *stream, size_t size, const char **bytes);

/* The next line that isn't blank, without its end or trailing blanks. */
pr_status pr_frd_line(pr_frd_stream *stream, pr_span *line);

/* Reports that the file ends too soon. */
pr_status pr_frd_fail_ended(pr_frd_stream *stream);

/* Puts the place of the last line or record in front of the error, if `status` says that there is one. */
pr_status pr_frd_locate(pr_frd_stream *stream, pr_status status);

/* What a line has in `width` columns from `start` on, without blanks round it. */
pr_span pr_frd_columns(pr_span line, size_t start, size_t width);

/* A whole number that isn't negative. */
pr_status pr_frd_integer(pr_span line, size_t start, size_t width, size_t *value, pr_error *error);

/* `count` numbers of 12 columns each. */
pr_status pr_frd_reals(pr_span line, size_t start, size_t count, double *values, pr_error *error);
