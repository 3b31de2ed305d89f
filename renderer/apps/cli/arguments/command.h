/* What a command is. Each file commands/NAME.c defines `const pr_command pr_command_NAME`; the build finds it. */
#pragma once

#include <patchray/geometry.h>

#include <stdio.h>

#include "scene/description/scene.h"
#include "scene/description/settings/table.h"
#include "scene/io/inputs.h"

enum { PR_MAX_OPERANDS = 2, PR_MAX_OPTIONS = 64 };

/* The groups of options that commands share, besides those of settings/table.h. */
enum {
    PR_THREAD_OPTIONS = 1 << 16, /* --threads */
    PR_KERNEL_OPTIONS = 1 << 17, /* --isa --solver */
    PR_STATS_OPTIONS = 1 << 18,  /* --stats */
    PR_ALL_SHARED_OPTIONS =
        PR_LOAD_OPTIONS | PR_SHAPE_OPTIONS | PR_THREAD_OPTIONS | PR_KERNEL_OPTIONS | PR_STATS_OPTIONS,
};

/* Those, and --help, stand under it. */
#define PR_LAST_HEADING "Running"

typedef struct pr_command pr_command;
typedef struct pr_model pr_model;

/* A parsed command line. */
typedef struct {
    const pr_command *command;
    const char *operands[PR_MAX_OPERANDS]; /* NULL where an optional one is left out */
    void *settings;                        /* the struct that the command's own table fills */
    pr_options *overrides;                 /* what the options of settings give */
    pr_commit_options commit;              /* commit.threads is --threads, for all of a command's work */
    const char *output, *stats_path;
    bool wants_help;
    bool reads_alone; /* no option: see pr_source_input */
    pr_given_option given[PR_MAX_OPTIONS];
    size_t given_count;
} pr_call;

pr_option_parser pr_option_output; /* const char *: a file to write, which may not be an input */

/* The start of a command's own row for --output, whose value goes in the call. */
#define PR_OUTPUT_OPTION(value, help)                                                                                  \
    PR_OPTION("--output", value, help, pr_option_output, pr_call, output), .alias = "-o"

struct pr_command {
    const char *name;
    const char *operands;     /* "INPUT [RAYS]": the words give the count, and brackets mark the optional ones */
    const char *summary;      /* one line */
    const char *description;  /* whole lines for --help, or NULL */
    const pr_option *options; /* or NULL */
    unsigned shared_options;
    size_t settings_size;
    pr_fit_use fit_use;
    bool implies_beams; /* see pr_settings */
    bool uses_ranks;    /* every rank runs it, and not the root alone */

    /* The model is zeroed, and is the command's to read. main then writes --stats or prints a failure's message, and
     * exits with 2 for PR_BAD_CALL and 1 for any other. */
    pr_status (*run)(const pr_call *call, pr_model *model, pr_error *error);
};

/* It ends with NULL. */
extern const pr_command *const pr_commands[];

/* Fills `call`, whose command, settings and overrides are already set, from the words after the command's name. */
pr_status pr_call_parse(pr_call *call, int count, char *const *words, pr_error *error);

/* Whether any option made with pr_option_output names a file. */
bool pr_call_writes_files(const pr_call *call);

/* Fails if one of those is among `inputs`. The operands have been checked already. */
pr_status pr_call_protect(const pr_call *call, const pr_inputs *inputs, pr_error *error);

/* Fails if `output`, which may be NULL, is also the file of some option other than the one named. */
pr_status pr_call_reserve(const pr_call *call, const char *option, const char *output, pr_error *error);

/* A command's options, its own, then those of settings, then the other shared ones:
 * `for (pr_option_cursor at = {0}; pr_next_option(c, &at);)`. */
typedef struct {
    const pr_option *option;
    const pr_setting *setting; /* that it is the option of, or NULL */
    const char *heading;       /* that it stands under in the help */
    size_t table;              /* 0 for the command's own */
    size_t next_row;
} pr_option_cursor;

bool pr_next_option(const pr_command *command, pr_option_cursor *cursor);

typedef struct {
    void (*heading)(const char *heading, FILE *stream);
    void (*option)(const pr_option *option, FILE *stream);
} pr_option_printer;

/* Prints each heading once, and under it all its options. */
void pr_print_options(const pr_command *command, pr_option_printer printer, FILE *stream);

void pr_print_command_help(const pr_command *command, FILE *stream);

void pr_print_overview(FILE *stream);

/* Prints "patchray: warning: ..." to standard error, on the root rank. */
PR_PRINTF(1) void pr_warn(const char *format, ...);
