#include "renderer/api/input.h"

#include <limits.h>

#include "lib/os/file.h"
#include "scene/dataset/reading/reading.h"
#include "scene/io/path.h"

#define JSON_NAME "<scene>"
#define CELLS_NAME "<cells>"
#define PATCHES_NAME "<patches>"
#define FACES_NAME "<faces>"

struct pr_world_input {
    pr_given_input given; /* its data is `bytes`, or for cells and faces nothing */
    pr_bytes bytes;       /* of the path, the JSON or the patches */
    pr_given_cells cells;
    pr_face_list faces;
    char folder[PATH_MAX + 1]; /* with a slash at its end; empty if it is not known */
};

static pr_status copy_patches(const pr_patch *patches, size_t count, pr_bytes *bytes, pr_error *error)
{
    for (size_t i = 0; i < count; i++)
        if (patches[i].kind != PR_TRIANGLE && patches[i].kind != PR_QUAD)
            return PR_FAIL(error, PR_BAD_INPUT, PATCHES_NAME ": patch %zu has %d control points, not 6 or 9", i,
                           (int)patches[i].kind);
    return pr_bytes_copy(patches, count * sizeof *patches, bytes, error);
}

static pr_status copy_faces(const pr_face *faces, size_t count, pr_face_list *list, pr_error *error)
{
    for (size_t i = 0; i < count; i++) {
        const pr_status status = pr_check_face(&faces[i], error);
        if (status != PR_OK) {
            pr_error_prefix(error, FACES_NAME ": face %zu", i);
            return status;
        }
        if (!pr_face_list_add(list, &faces[i]))
            return PR_FAIL_MEMORY(error);
    }
    return PR_OK;
}

static pr_status copy_given(const pr_given_input *given, pr_world_input *input, pr_error *error)
{
    if (!given->data)
        return PR_FAIL(error, PR_BAD_CALL, "there is nothing to load");
    if (given->kind == PR_FROM_PATCHES)
        return copy_patches(given->data, given->patch_count, &input->bytes, error);
    if (given->kind == PR_FROM_FACES)
        return copy_faces(given->data, given->patch_count, &input->faces, error);
    if (given->kind != PR_FROM_CELLS)
        return pr_bytes_copy(given->data, strlen(given->data), &input->bytes, error);
    return pr_name_place(pr_copy_given_cells(given->data, &input->cells, error), CELLS_NAME, error);
}

pr_status pr_world_input_create(const pr_given_input *given, pr_world_input **input, pr_error *error)
{
    pr_world_input *made = *input = pr_allocate_zeroed(1, sizeof *made);
    if (!made)
        return PR_FAIL_MEMORY(error);
    PR_TRY(copy_given(given, made, error));
    made->given = (pr_given_input){given->kind, made->bytes.data, given->patch_count};
    pr_current_folder(made->folder, sizeof made->folder);
    return PR_OK;
}

void pr_world_input_destroy(pr_world_input *input)
{
    if (!input)
        return;
    free(input->bytes.data);
    pr_face_list_free(&input->faces);
    pr_given_cells_free(&input->cells);
    free(input);
}

static pr_status make_mesh(void *context, const pr_mesh_options *options, pr_mesh **mesh, pr_error *error)
{
    pr_world_input *input = context;
    if (input->given.kind == PR_FROM_PATCHES)
        return pr_mesh_from_patches(input->given.data, input->given.patch_count, mesh, error);
    if (input->given.kind == PR_FROM_FACES)
        return pr_mesh_from_faces(&input->faces, options, mesh, error);
    pr_dataset dataset;
    PR_TRY(pr_dataset_create(CELLS_NAME, &options->reading, pr_fill_from_given_cells, &input->cells, &dataset, error));
    return pr_mesh_from_dataset(&dataset, options, mesh, error);
}

pr_status pr_world_input_open(const pr_world_input *input, const pr_read_options *options, pr_source **source,
                              pr_error *error)
{
    const pr_given_input *given = &input->given;
    if (given->kind != PR_FROM_PATH && given->kind != PR_FROM_JSON) {
        const char *name = given->kind == PR_FROM_CELLS   ? CELLS_NAME
                           : given->kind == PR_FROM_FACES ? FACES_NAME
                                                          : PATCHES_NAME;
        return pr_source_open(&(pr_source_input){.name = name, .make = make_mesh, .context = (void *)input}, options,
                              source, error);
    }
    const bool has_moved = !pr_world_input_is_standard(input) && !pr_path_same_file(".", input->folder);
    char *path = pr_path_beside(has_moved ? input->folder : "", given->kind == PR_FROM_PATH ? given->data : JSON_NAME);
    if (!path)
        return PR_FAIL_MEMORY(error);
    const pr_span text = {given->kind == PR_FROM_JSON ? given->data : NULL, input->bytes.size};
    const pr_status status = pr_source_open(&(pr_source_input){.name = path, .text = text}, options, source, error);
    free(path);
    return status;
}

bool pr_world_input_is_standard(const pr_world_input *input)
{
    return input->given.kind == PR_FROM_PATH && pr_path_is_standard(input->given.data);
}
