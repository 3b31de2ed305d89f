/* Files that the build makes from the commands' tables, so that they can't drift from the program. */
#pragma once

#include "renderer/apps/cli/arguments/command.h"

void pr_write_man_page(FILE *stream);
void pr_write_completion(FILE *stream);

/* Writes the schema at `old_path` with its settings renewed. If it can't, it prints why. */
bool pr_write_schema(const char *old_path, FILE *stream);
