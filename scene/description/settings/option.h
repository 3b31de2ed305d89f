/* Options as tables: one row gives an option's spelling, its help, and how and where its value is stored. */
#pragma once

#include "lib/base/error.h"

typedef struct pr_option pr_option;

/* Stores `text`, which may be altered and lasts as long as `field`. On failure it says what was expected; the caller
 * adds the option's name. */
typedef pr_status pr_option_parser(const pr_option *option, char *text, void *field, pr_error *error);

/* A table ends with a row that has no name. */
struct pr_option {
    const char *name;  /* with its dashes: "--output" */
    const char *value; /* the value's name in the help; NULL if the option takes none */
    const char *help;
    pr_option_parser *parse;
    size_t offset;       /* of the field, in the struct that the table fills */
    const char *alias;   /* "-o" */
    double min, max;     /* for numbers; inclusive */
    const char *initial; /* a setting's default, as text; or NULL */
    const char *heading; /* in the help, of this row and those after it; or NULL. Tables may share one */
    bool required;
    bool repeats; /* every value counts, and not the last alone: the parser appends each to a list */
};

typedef struct {
    const pr_option *option;
    const char *value; /* as it was typed, last or, if it repeats, each time; NULL if the option takes none */
} pr_given_option;

/* The start of a row: {PR_OPTION("--seed", "N", "the seed", pr_option_unsigned, my_settings, seed), .max = 99}. */
#define PR_OPTION(name_, value_, help_, parse_, type, field)                                                           \
    .name = (name_), .value = (value_), .help = (help_), .parse = (parse_), .offset = offsetof(type, field)

pr_option_parser pr_option_flag;     /* bool */
pr_option_parser pr_option_text;     /* const char * */
pr_option_parser pr_option_unsigned; /* unsigned, from min to max */
pr_option_parser pr_option_double;   /* double, from min to max */

/* An unsigned or an enum: the word's place in `value`, which reads "one|two|three", counted from `min`. */
pr_option_parser pr_option_choice;
