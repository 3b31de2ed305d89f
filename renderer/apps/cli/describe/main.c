/* Usage: patchray_describe MAN_PAGE COMPLETION SCHEMA OLD_SCHEMA. It writes the first three. */
#include <stdlib.h>

#include "renderer/apps/cli/describe/describe.h"

enum { MAN_PAGE, COMPLETION, SCHEMA, OUTPUT_COUNT };

static bool write_file(int output, const char *path, const char *old_schema)
{
    FILE *stream = fopen(path, "w");
    if (stream) {
        if (output == MAN_PAGE)
            pr_write_man_page(stream);
        if (output == COMPLETION)
            pr_write_completion(stream);
        const bool made = output != SCHEMA || pr_write_schema(old_schema, stream), failed = ferror(stream);
        if (fclose(stream) == 0 && !failed)
            return made;
    }
    perror(path);
    return false;
}

int main(int argc, char **argv)
{
    bool written = argc == OUTPUT_COUNT + 2;
    for (int output = 0; written && output < OUTPUT_COUNT; output++)
        written = write_file(output, argv[1 + output], argv[argc - 1]);
    return written ? EXIT_SUCCESS : EXIT_FAILURE;
}
