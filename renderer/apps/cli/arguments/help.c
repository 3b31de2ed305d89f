/* Help text, made from the commands' tables. */

#include "renderer/apps/cli/arguments/command.h"

enum { HELP_COLUMN = 30, LAST_COLUMN = 100 };

static void print_usage(const pr_command *command, FILE *stream)
{
    fprintf(stream, "Usage: patchray %s %s", command->name, command->operands);
    for (pr_option_cursor at = {0}; pr_next_option(command, &at);)
        if (at.option->required)
            fprintf(stream, " %s %s", at.option->alias ? at.option->alias : at.option->name, at.option->value);
    fputs(" [OPTION...]\n", stream);
}

/* Goes on from `column`, and returns the column that it reaches. */
static int print_wrapped(const char *text, int column, FILE *stream)
{
    while (*text) {
        const int length = (int)strcspn(text, " ");
        if (column + 1 + length > LAST_COLUMN)
            column = fprintf(stream, "\n%*s", HELP_COLUMN - 1, "") - 1;
        column += fprintf(stream, " %.*s", length, text);
        text += length + (text[length] == ' ');
    }
    return column;
}

static void print_heading(const char *heading, FILE *stream)
{
    fprintf(stream, "\n%s:\n", heading);
}

static void print_option(const pr_option *option, FILE *stream)
{
    int width =
        fprintf(stream, "  %s%s%s", option->alias ? option->alias : "", option->alias ? ", " : "", option->name);
    if (option->value)
        width += fprintf(stream, " %s", option->value);
    if (width + 2 > HELP_COLUMN) {
        fputc('\n', stream);
        width = 0;
    }
    char initial[64] = "";
    if (option->initial)
        snprintf(initial, sizeof initial, "(default %s)", option->initial);
    fprintf(stream, "%*s", HELP_COLUMN - 1 - width, "");
    print_wrapped(initial, print_wrapped(option->help, HELP_COLUMN - 1, stream), stream);
    fputc('\n', stream);
}

/* Moves on to the next option that stands under `heading`. */
static bool next_under(const pr_command *command, const char *heading, pr_option_cursor *at)
{
    while (pr_next_option(command, at))
        if (strcmp(at->heading, heading) == 0)
            return true;
    return false;
}

static void print_under(const pr_command *command, const char *heading, pr_option_printer printer, FILE *stream)
{
    printer.heading(heading, stream);
    for (pr_option_cursor at = {0}; next_under(command, heading, &at);)
        printer.option(at.option, stream);
}

void pr_print_options(const pr_command *command, pr_option_printer printer, FILE *stream)
{
    for (pr_option_cursor at = {0}; pr_next_option(command, &at);) {
        pr_option_cursor first = {0};
        if (next_under(command, at.heading, &first) && first.option == at.option &&
            strcmp(at.heading, PR_LAST_HEADING) != 0)
            print_under(command, at.heading, printer, stream);
    }
    print_under(command, PR_LAST_HEADING, printer, stream);
}

void pr_print_command_help(const pr_command *command, FILE *stream)
{
    print_usage(command, stream);
    fprintf(stream, "\n%s.\n", command->summary);
    if (command->description)
        fprintf(stream, "\n%s", command->description);
    pr_print_options(command, (pr_option_printer){print_heading, print_option}, stream);
}

void pr_print_overview(FILE *stream)
{
    fputs("Usage: patchray COMMAND INPUT [OPTION...]\n\n"
          "Draws and queries curved surfaces exactly. INPUT is a scene file, a mesh, a result or a CAD part.\n\n"
          "Commands:\n",
          stream);
    for (const pr_command *const *command = pr_commands; *command; command++)
        fprintf(stream, "  %-11s %s\n", (*command)->name, (*command)->summary);
    fputs("\n'patchray COMMAND --help' lists a command's options; 'patchray --version' prints the version.\n", stream);
}
