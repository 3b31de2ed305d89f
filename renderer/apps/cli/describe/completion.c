/* Completion for bash. Where it offers no words, bash offers file names. */
#include "renderer/apps/cli/describe/describe.h"

/* Bash splits --mode=fa into three words, and --mode= into two. */
static const char opening[] = "# Completion of patchray for bash, made from its tables of options.\n"
                              "_patchray() {\n"
                              "    local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} words=\n"
                              "    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}\n"
                              "    [[ $word == = ]] && word=\n"
                              "    case ${COMP_WORDS[1]}:$previous:$word in\n";

static const char closing[] = "    esac\n"
                              "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n"
                              "}\n"
                              "complete -o default -F _patchray patchray patchray-mpi\n";

static void put_choices(const pr_command *command, const pr_option *option, FILE *stream)
{
    fprintf(stream, "    %s:%s:*) words='", command->name, option->name);
    for (const char *at = option->value; *at; at++)
        fputc(*at == '|' ? ' ' : *at, stream);
    fputs("' ;;\n", stream);
}

static void put_command(const pr_command *command, FILE *stream)
{
    for (pr_option_cursor at = {0}; pr_next_option(command, &at);)
        if ((at.setting ? at.setting->type->parse : at.option->parse) == pr_option_choice)
            put_choices(command, at.option, stream);
    fprintf(stream, "    %s:*:-*) words='", command->name);
    for (pr_option_cursor at = {0}; pr_next_option(command, &at);) {
        if (at.option->alias)
            fprintf(stream, "%s ", at.option->alias);
        fprintf(stream, "%s ", at.option->name);
    }
    fputs("' ;;\n", stream);
}

void pr_write_completion(FILE *stream)
{
    fputs(opening, stream);
    fputs("    \"$word:${COMP_WORDS[0]}:$word\" | help:help:*) words='", stream);
    for (const pr_command *const *command = pr_commands; *command; command++)
        fprintf(stream, "%s ", (*command)->name);
    fputs("help --help --version' ;;\n", stream);
    for (const pr_command *const *command = pr_commands; *command; command++)
        put_command(*command, stream);
    fputs(closing, stream);
}
