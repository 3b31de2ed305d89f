#include "renderer/apps/preview/window/screenshot.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/error.h"
#include "lib/base/utf8.h"
#include "lib/os/file.h"
#include "lib/os/system.h"
#include "scene/io/path.h"

static pr_status take_free_name(const char *from, const char *stem, char name[NAME_MAX + 1], pr_error *error)
{
    for (unsigned number = 1;; number++) {
        snprintf(name, NAME_MAX + 1, "%.*s-%03u.png", PR_UTF8_START(stem, 240), number);
        if (pr_rename_exclusively(from, name))
            return PR_OK;
        if (errno != EEXIST)
            return PR_FAIL(error, PR_IO_ERROR, "%s: can't write: %s", name, strerror(errno));
    }
}

pr_status pr_save_screenshot(const char *input, const pr_picture *picture, bool with_alpha, char name[NAME_MAX + 1],
                             pr_error *error)
{
    char *stem = pr_path_stem(pr_path_is_standard(input) ? "view" : input);
    if (!stem)
        return PR_FAIL_MEMORY(error);
    char temporary[64];
    snprintf(temporary, sizeof temporary, ".patchray-%ld-picture.tmp", pr_process_id());
    pr_status status = pr_png_write(temporary, picture, with_alpha, 0, error);
    if (status == PR_OK)
        status = take_free_name(temporary, stem, name, error);
    else
        pr_error_prefix(error, "the picture was not saved");
    remove(temporary);
    free(stem);
    return status;
}
