/* The table of commands, from the list that the build makes of the files in commands/. */
#include "renderer/apps/cli/arguments/command.h"

#define PR_COMMAND(name) extern const pr_command pr_command_##name;
#include "command_list.h"
#undef PR_COMMAND

#define PR_COMMAND(name) &pr_command_##name,
const pr_command *const pr_commands[] = {
#include "command_list.h"
    NULL};
