/* One row of numbers, such as a ray or a point, and how it is written on a line of text. */
#pragma once

#include <patchray/base.h>

typedef struct {
    size_t width;
    const char *columns; /* their names: "x y z" */
    /* What is wrong with a row of finite numbers, or NULL if nothing is. The function may be NULL too. */
    const char *(*fault)(const double *row);

    /* A column that the input may leave out, and the value that it then has. */
    bool has_optional;
    size_t optional;
    double usual;
} pr_row_format;

enum { PR_MAX_ROW_WIDTH = 8 };

/* Where a heading puts a format's columns among its own. Zeroed, a line holds just the format's, in order. */
typedef struct {
    size_t count;
    size_t places[PR_MAX_ROW_WIDTH]; /* SIZE_MAX for one that is left out */
    char separator;                  /* ' ' stands for any run of blanks */
} pr_row_heading;

/* Completes a row that lacks its optional column. */
void pr_row_insert_optional(const pr_row_format *format, double *row);

pr_status pr_row_check(const pr_row_format *format, const double *row, pr_error *error);

/* Ends a line at its comment or its line break, and returns whether more than separators is left. */
bool pr_row_trim(char *line);

/* Whether a trimmed line may stand above the rows: it names each column once, or is a spreadsheet's "sep=;". */
bool pr_row_read_heading(const pr_row_format *format, const char *text, pr_row_heading *heading);

/* Reads and checks a trimmed line. */
pr_status pr_row_parse(const pr_row_format *format, const pr_row_heading *heading, const char *text, double *row,
                       pr_error *error);
