#include "renderer/apps/cli/job/checkpointer.h"

#include <errno.h>
#include <omp.h>
#include <string.h>

#include "lib/base/vec3.h"
#include "lib/os/file.h"
#include "renderer/apps/cli/arguments/command.h"
#include "scene/io/output.h"
#include "scene/io/path.h"

static const double shortest_wait = 0.25, longest_wait = 60; /* in seconds */
static const double most_time_saving = 0.05;                 /* as a share of the render's */

pr_checkpointer pr_checkpointer_start(const char *path)
{
    const double now = omp_get_wtime();
    return (pr_checkpointer){.path = path, .started = now, .next_save = now + shortest_wait};
}

static pr_status check_path(const char *path, pr_error *error)
{
    if (pr_path_is_standard(path) || pr_file_is_special(path))
        return PR_FAIL(error, PR_BAD_CALL, "%s: a checkpoint must be a plain file", path);
    if (pr_path_has_extension(path, ".png") || pr_path_has_extension(path, ".exr"))
        return PR_FAIL(error, PR_BAD_CALL, "%s: a checkpoint can't have an image's name", path);
    return pr_output_check(path, error);
}

pr_status pr_checkpointer_resume(pr_checkpointer *checkpointer, pr_film *film, pr_error *error)
{
    if (!checkpointer->path)
        return PR_OK;
    PR_TRY(check_path(checkpointer->path, error));
    FILE *stream = fopen(checkpointer->path, "rbe");
    if (!stream)
        return errno == ENOENT ? PR_OK
                               : PR_FAIL(error, PR_IO_ERROR, "%s: can't open: %s", checkpointer->path, strerror(errno));
    pr_checkpoint_label found = checkpointer->label;
    const pr_status status = pr_checkpoint_read(stream, &checkpointer->label.identity, &found, film, error);
    fclose(stream);
    checkpointer->has_less_input = found.identity.input_size < checkpointer->label.identity.input_size;
    PR_TRY(pr_name_place(status, checkpointer->path, error));
    checkpointer->label.frame = found.frame;
    if (strcmp(found.maker, checkpointer->label.maker) != 0)
        pr_warn("%s was saved by %s and this is %s, so the image may differ slightly from an unbroken run's",
                checkpointer->path, found.maker, checkpointer->label.maker);
    return PR_OK;
}

/* Each wait is as long as the run so far, so at most half of a short run is lost. */
pr_status pr_checkpointer_save(pr_checkpointer *checkpointer, const pr_film *film, pr_error *error)
{
    if (!checkpointer->path)
        return PR_OK;
    const double before = omp_get_wtime();
    const pr_status status = pr_checkpoint_save(checkpointer->path, &checkpointer->label, film, error);
    const double now = omp_get_wtime(), wait = pr_clamp(now - checkpointer->started, shortest_wait, longest_wait);
    checkpointer->next_save = now + pr_max(wait, (now - before) / most_time_saving);
    return status;
}

void pr_checkpointer_save_if_due(pr_checkpointer *checkpointer, const pr_film *film)
{
    if (omp_get_wtime() < checkpointer->next_save)
        return;
    pr_error error;
    const bool failed = pr_checkpointer_save(checkpointer, film, &error) != PR_OK;
    if (failed && !checkpointer->is_failing)
        pr_warn("%s; rendering goes on", error.message);
    checkpointer->is_failing = failed;
}
