/* One row of numbers, such as a ray or a point, and how it is written on a line of text. */
#ifndef PR_ROWS_ROW_H
#define PR_ROWS_ROW_H

#include <patchray/base.h>

typedef struct {
    size_t width;
    const char *columns; /* their names: "x y z" */
    /* What is wrong with a row of finite numbers, or NULL if nothing is. The function may be NULL too. */
    const char *(*fault)(const double *row);
} pr_row_format;

pr_status pr_row_check(const pr_row_format *format, const double *row, pr_error *error);

/* Ends a line at its comment or its line break, and returns whether more than separators is left. */
bool pr_row_trim(char *line);

/* Whether a trimmed line may stand above the rows: it names the columns in order, or is a spreadsheet's "sep=;". */
bool pr_row_is_heading(const pr_row_format *format, const char *text);

/* Reads and checks a trimmed line. */
pr_status pr_row_parse(const pr_row_format *format, const char *text, double *row, pr_error *error);

#endif
