/* Help text, made from the commands' tables. */

#include "renderer/apps/cli/arguments/command.h"

enum { HELP_COLUMN = 30 };

static void print_usage(const pr_command *command, FILE *stream)
{
    fprintf(stream, "Usage: patchray %s %s", command->name, command->operands);
    for (pr_option_cursor at = {0}; pr_next_option(command, &at);)
        if (at.option->required)
            fprintf(stream, " %s %s", at.option->alias ? at.option->alias : at.option->name, at.option->value);
    fputs(" [OPTION...]\n", stream);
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
    fprintf(stream, "%*s%s", HELP_COLUMN - width, "", option->help);
    if (option->initial)
        fprintf(stream, " (default %s)", option->initial);
    fputc('\n', stream);
}

void pr_print_command_help(const pr_command *command, FILE *stream)
{
    print_usage(command, stream);
    fprintf(stream, "\n%s.\n", command->summary);
    if (command->description)
        fprintf(stream, "\n%s", command->description);
    fputs("\nOptions:\n", stream);
    for (pr_option_cursor at = {0}; pr_next_option(command, &at);)
        print_option(at.option, stream);
}

void pr_print_overview(FILE *stream)
{
    fputs("Usage: patchray COMMAND INPUT [OPTION...]\n\n"
          "Draws and queries curved surfaces exactly. INPUT is a scene file or a mesh file.\n\n"
          "Commands:\n",
          stream);
    for (const pr_command *const *command = pr_commands; *command; command++)
        fprintf(stream, "  %-11s %s\n", (*command)->name, (*command)->summary);
    fputs("\n'patchray COMMAND --help' lists a command's options; 'patchray --version' prints the version.\n", stream);
}
