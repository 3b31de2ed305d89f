#include "scene/io/inputs.h"

#include "lib/os/replacement.h"
#include "scene/io/path.h"

/* Its path is NULL if memory ran out. */
static pr_input_file find_file(const char *folder, const char *path)
{
    char here[PATH_MAX], target[PATH_MAX];
    pr_current_folder(here, sizeof here);
    /* A relative path may work where the whole one is too long, or leads through a folder that is closed to us. */
    char *seen = pr_path_beside(folder && strcmp(folder, here) != 0 ? folder : "", path);
    const char *followed = seen && pr_replacement_target(seen, target) ? target : seen;
    char *parent = followed ? pr_path_beside(followed, ".") : NULL;
    pr_input_file found = {0};
    if (parent)
        found = (pr_input_file){pr_path_beside(here, followed), pr_file_status_of(followed), pr_file_status_of(parent)};
    free(parent);
    free(seen);
    return found;
}

static pr_status take(pr_inputs *inputs, pr_input_file file, pr_error *error)
{
    if (file.path && PR_PUSH(inputs, file))
        return PR_OK;
    free(file.path);
    return PR_FAIL_MEMORY(error);
}

pr_status pr_inputs_add(pr_inputs *inputs, const char *folder, const char *path, pr_error *error)
{
    return take(inputs, find_file(folder, pr_path_is_standard(path) ? "/dev/stdin" : path), error);
}

pr_status pr_inputs_copy(const pr_inputs *from, pr_inputs *to, pr_error *error)
{
    for (size_t i = 0; i < from->count; i++) {
        pr_input_file copy = from->items[i];
        copy.path = pr_path_beside("", copy.path);
        PR_TRY(take(to, copy, error));
    }
    return PR_OK;
}

void pr_inputs_free(pr_inputs *inputs)
{
    for (size_t i = 0; i < inputs->count; i++)
        free(inputs->items[i].path);
    free(inputs->items);
    *inputs = (pr_inputs){0};
}

static bool has_same_inode(pr_file_status a, pr_file_status b)
{
    return a.kind != PR_NO_FILE && a.device == b.device && a.inode == b.inode;
}

/* The inode of an input that has been deleted may be another file's by now. */
static bool lands_on(const pr_input_file *output, const char *name, const pr_input_file *input)
{
    if (has_same_inode(output->folder, input->folder) && strcmp(name, pr_path_name(input->path)) == 0)
        return true;
    return has_same_inode(output->file, input->file) && (output->file.changed == input->file.changed ||
                                                         has_same_inode(output->file, pr_file_status_of(input->path)));
}

pr_status pr_inputs_check(const pr_inputs *inputs, const char *output, pr_error *error)
{
    if (pr_path_is_standard(output))
        return PR_OK;
    const pr_input_file target = find_file(NULL, output);
    if (!target.path)
        return PR_FAIL_MEMORY(error);
    const char *name = pr_path_name(target.path);
    bool lands = false;
    for (size_t i = 0; i < inputs->count && !lands && target.file.kind <= PR_REGULAR_FILE; i++)
        lands = lands_on(&target, name, &inputs->items[i]);
    free(target.path);
    return lands ? PR_FAIL(error, PR_BAD_CALL, "%s: refusing to write over an input", output) : PR_OK;
}
