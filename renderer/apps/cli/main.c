/* Finds the command, parses its options, runs it, and turns its result into an exit status. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include <patchray/version.h>

#include "lib/base/array.h"
#include "lib/os/system.h"
#include "lib/simd/dispatch.h"
#include "renderer/apps/cli/model.h"
#include "renderer/apps/cli/ranks/ranks.h"
#include "renderer/apps/cli/ranks/signals.h"
#include "scene/io/suggest.h"

enum { EXIT_WRONG_CALL = 2 };

static void print_version(void)
{
    printf("patchray %s\ninstruction sets:", pr_version());
    PR_FOR_AVAILABLE_ISAS (isa)
        printf(" %s", pr_isa_name(isa));
    putchar('\n');
}

static pr_status find_command(const char *name, const pr_command **found, pr_error *error)
{
    pr_suggestion suggestion = {.word = name};
    for (const pr_command *const *command = pr_commands; *command; command++) {
        if (strcmp(name, (*command)->name) == 0) {
            *found = *command;
            return PR_OK;
        }
        pr_suggestion_offer(&suggestion, (*command)->name);
    }
    if (strchr(name, '.'))
        return PR_FAIL(error, PR_BAD_CALL, "a command comes first, as in 'patchray render %s'", name);
    if (suggestion.nearest)
        return PR_FAIL(error, PR_BAD_CALL, "unknown command '%s'; did you mean '%s'?", name, suggestion.nearest);
    return PR_FAIL(error, PR_BAD_CALL, "unknown command '%s'", name);
}

static pr_status run_command(pr_call *call, int count, char *const *words, pr_error *error)
{
    const pr_command *command = call->command;
    call->settings = pr_allocate_zeroed(command->settings_size, 1);
    if (!call->settings)
        return PR_FAIL_MEMORY(error);
    pr_model model = {0};
    pr_status status = pr_options_create(&call->overrides, error);
    if (status == PR_OK)
        status = pr_call_parse(call, count, words, error);
    if (status == PR_OK && call->wants_help && pr_rank_is_root())
        pr_print_command_help(command, stdout);
    else if (status == PR_OK && !call->wants_help && (command->uses_ranks || pr_rank_is_root()))
        status = command->run(call, &model, error);
    if (status == PR_OK && call->stats_path && model.scene && pr_rank_is_root())
        status = pr_model_write_stats(call, &model, error);
    pr_model_free(&model);
    pr_options_destroy(call->overrides);
    free(call->settings);
    return status;
}

static pr_status dispatch(pr_call *call, int count, char *const *words, pr_error *error)
{
    const bool wants_version = strcmp(words[0], "--version") == 0;
    const bool wants_help =
        strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0 || strcmp(words[0], "help") == 0;
    if (!wants_version && !wants_help) {
        PR_TRY(find_command(words[0], &call->command, error));
        PR_TRY(run_command(call, count - 1, words + 1, error));
    } else if (!pr_rank_is_root()) {
        return PR_OK;
    } else if (wants_version) {
        print_version();
    } else if (count > 1) {
        PR_TRY(find_command(words[1], &call->command, error));
        pr_print_command_help(call->command, stdout);
    } else {
        pr_print_overview(stdout);
    }
    if (fflush(stdout) != 0 || ferror(stdout))
        return PR_FAIL(error, PR_IO_ERROR, "standard output: can't write: %s", strerror(errno));
    return PR_OK;
}

/* Prints a failure, and returns the exit status. */
static int report(const pr_command *command, pr_status status, const pr_error *error)
{
    if (status == PR_OK)
        return EXIT_SUCCESS;
    fprintf(stderr, "patchray: %s\n", error->message);
    if (status != PR_BAD_CALL)
        return EXIT_FAILURE;
    fprintf(stderr, "Try 'patchray %s%s--help'.\n", command ? command->name : "", command ? " " : "");
    return EXIT_WRONG_CALL;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        pr_print_overview(stderr);
        return EXIT_WRONG_CALL;
    }
    pr_survive_file_size_limit();

    pr_call call = {.commit = {.size = sizeof call.commit}};
    pr_error error = {0};
    pr_status status = pr_ranks_start(&error);
    if (status == PR_OK)
        status = dispatch(&call, argc - 1, argv + 1, &error);
    const int exit_status = pr_rank_is_root() ? report(call.command, status, &error) : EXIT_SUCCESS;
    pr_stop_obey();
    pr_ranks_finish();
    return exit_status;
}
