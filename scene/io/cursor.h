/* Stepping through text by words, numbers and lines, with errors that give the place. */
#pragma once

#include "lib/base/error.h"
#include "scene/io/byte_reader.h"
#include "scene/io/file.h"
#include "scene/io/span.h"

typedef struct {
    const char *start;    /* of the whole text, from which lines are counted */
    const char *at, *end; /* what is left to read; `*end` is a NUL or a separator */
    const char *name;     /* or NULL, and then errors give no place */
    pr_error *error;
    bool commas; /* commas separate numbers, as blanks do */
    bool binary; /* places are byte offsets, not lines */

    const pr_byte_reader *source; /* if the text is only a part of this file; or NULL */
    size_t offset;                /* where it starts in that */
} pr_cursor;

pr_cursor pr_cursor_start(const pr_bytes *bytes, const char *name, pr_error *error);

/* Records "NAME:LINE: MESSAGE" in the cursor's error, and has the value `status`. */
#define PR_CURSOR_FAIL(cursor, status, ...) (pr_cursor_report((cursor), (status), __VA_ARGS__), (pr_status)(status))
PR_PRINTF(3) void pr_cursor_report(const pr_cursor *cursor, pr_status status, const char *format, ...);

/* Puts the cursor's place in front of the error that a call reported, if `status` says that one failed. */
pr_status pr_cursor_locate(const pr_cursor *cursor, pr_status status);

/* Reports that `what` should have come next, and quotes what did. */
#define PR_CURSOR_EXPECTED(cursor, what) (pr_cursor_report_expected((cursor), (what)), (pr_status)PR_BAD_INPUT)
void pr_cursor_report_expected(const pr_cursor *cursor, const char *what);

/* Skips white space, line ends included, and says whether anything is left. */
bool pr_cursor_more(pr_cursor *cursor);

/* Takes the rest of the current line as a cursor of its own, without the line end. False at the end of the text. */
bool pr_cursor_line(pr_cursor *cursor, pr_cursor *line);

void pr_cursor_skip_line(pr_cursor *cursor);

/* As pr_cursor_skip_line, but it is an error if anything is left on the line. */
pr_status pr_cursor_end_line(pr_cursor *cursor);

/* Ends the cursor's text at the first `mark`, if it has one: for comments. */
void pr_cursor_cut(pr_cursor *cursor, char mark);

/* Drops the white space at both ends of what is left. */
void pr_cursor_trim(pr_cursor *cursor);

/* The next run of characters other than white space; empty at the end. */
pr_span pr_cursor_word(pr_cursor *cursor);

size_t pr_cursor_count_words(pr_cursor cursor);

/* Takes the next word if it is `word`, in any letter case. */
bool pr_cursor_accept(pr_cursor *cursor, const char *word);

/* Takes all that is left, without the white space round it. */
pr_span pr_cursor_rest(pr_cursor *cursor);

/* Each skips white space and reads one number. pr_cursor_finite refuses NaN and infinities. */
pr_status pr_cursor_double(pr_cursor *cursor, double *value);
pr_status pr_cursor_finite(pr_cursor *cursor, double *value);
pr_status pr_cursor_integer(pr_cursor *cursor, int64_t *value);

/* Three finite numbers, or `count`. */
pr_status pr_cursor_point(pr_cursor *cursor, pr_vec3 *point);
pr_status pr_cursor_finites(pr_cursor *cursor, size_t count, double *values);

/* Accepts `value` as the number of `things` that follow, unless the rest of the text is too short to hold them. */
pr_status pr_cursor_check_count(const pr_cursor *cursor, int64_t value, const char *things, size_t *count);

/* Reads such a number. */
pr_status pr_cursor_count(pr_cursor *cursor, const char *things, size_t *count);
