/* The files that a builder is read from. */
#include "scene/dataset/builder/builder.h"

#include "lib/os/file.h"
#include "scene/io/path.h"

static const size_t largest_file = (size_t)1 << (sizeof(size_t) > 4 ? 36 : 30), largest_stream = (size_t)1 << 30;

enum {
    LONGEST_FOLDER = 4096,
    TAIL_SIZE = 4096,
    MOST_KEPT_OPEN = 64,
    SMALLEST_WINDOW = 1 << 10,
    LARGEST_WINDOW = 1 << 16
};

static uint64_t identity_of(pr_file_status about)
{
    return pr_mix_bits(about.device) ^ about.inode;
}

/* Lists a file, once for the dataset and once for all. `file` gets its place in the builder's list. */
static pr_status list_file(pr_dataset_builder *builder, const char *path, size_t size, uint32_t *file, bool *again)
{
    const uint64_t identity = pr_path_is_standard(path) ? 0 : identity_of(pr_file_status_of(path));
    pr_dataset *dataset = builder->dataset;
    if ((*file = pr_index_map_get(&builder->file_identities, identity)) == PR_NO_INDEX) {
        *file = (uint32_t)builder->files.count;
        if (!pr_keep_text(&builder->files, pr_input_name(path)) ||
            !pr_index_map_put(&builder->file_identities, identity, *file))
            return PR_FAIL_MEMORY(builder->error);
        pr_builder_allow_for(builder, size);
    }
    *again = pr_index_map_get(&builder->files_used, *file) != PR_NO_INDEX;
    if (*again || *file < builder->opening_files)
        return PR_OK;
    return pr_index_map_put(&builder->files_used, *file, 0) && pr_keep_text(&dataset->files, pr_input_name(path))
               ? PR_OK
               : PR_FAIL_MEMORY(builder->error);
}

pr_status pr_builder_note_file(pr_dataset_builder *builder, const char *path, size_t size, uint32_t *file)
{
    bool again;
    PR_TRY(list_file(builder, path, size, file, &again));
    return again ? pr_builder_spend(builder, size, 1) : PR_OK;
}

pr_status pr_builder_note_unread_file(pr_dataset_builder *builder, char *path)
{
    const bool kept = path && pr_keep_text(&builder->unread_files, path);
    const pr_status status = kept ? pr_builder_spend(builder, strlen(path), 1) : PR_FAIL_MEMORY(builder->error);
    free(path);
    return status;
}

/* Before a file is read. If the current folder has changed since the first one was, `*path` becomes a whole path. */
static pr_status find_file(pr_dataset_builder *builder, const char **path)
{
    char folder[LONGEST_FOLDER];
    if (!builder->opens_files)
        return PR_FAIL(builder->error, PR_UNSUPPORTED, "%s: a model in memory can't include files", *path);
    PR_TRY(pr_builder_go_on(builder));
    pr_current_folder(folder, sizeof folder);
    if (!builder->folder && !(builder->folder = strdup(folder)))
        return PR_FAIL_MEMORY(builder->error);
    if (strcmp(folder, builder->folder) != 0) {
        char *whole = pr_path_beside(builder->folder, *path);
        *path = whole ? pr_keep_text(&builder->whole_paths, whole) : NULL;
        free(whole);
        if (!*path)
            return PR_FAIL_MEMORY(builder->error);
    }
    pr_tell_file(builder->options->listener, *path);
    return PR_OK;
}

pr_status pr_builder_read_file(pr_dataset_builder *builder, const char *path, pr_bytes *bytes, uint32_t *file)
{
    *bytes = (pr_bytes){0};
    PR_TRY(find_file(builder, &path));
    const pr_file_kind kind = pr_path_is_standard(path) ? PR_NO_FILE : pr_file_status_of(path).kind;
    const bool regular = kind == PR_REGULAR_FILE, included = builder->files.count > 0;
    if (kind == PR_DEVICE || (included && !regular && kind != PR_NO_FILE))
        return PR_FAIL(builder->error, PR_BAD_INPUT, "%s: not a regular file", path);
    PR_TRY(pr_file_read(path, regular ? largest_file : largest_stream, bytes, builder->error));
    const pr_status status = pr_builder_note_file(builder, path, bytes->size, file);
    if (status != PR_OK) {
        free(bytes->data);
        *bytes = (pr_bytes){0};
    }
    return status;
}

pr_status pr_builder_open_file(pr_dataset_builder *builder, const char *path, pr_byte_reader *input)
{
    uint32_t file;
    bool again; /* which costs nothing, since only what is read of it is charged */
    *input = (pr_byte_reader){0};
    PR_TRY(find_file(builder, &path));
    PR_TRY(pr_byte_reader_open(path, input, builder->error));
    return list_file(builder, path, input->size, &file, &again);
}

/* Gives the last bytes of the input, as far as it went when it was opened. */
static pr_status read_tail(const pr_dataset_builder *builder, char tail[TAIL_SIZE], size_t *size, uint64_t *hash)
{
    const pr_byte_reader *input = &builder->input;
    *size = input->size < TAIL_SIZE ? input->size : TAIL_SIZE;
    PR_TRY(pr_builder_name_file(builder, pr_byte_reader_read(input, input->size - *size, *size, tail, builder->error)));
    *hash = 1;
    for (size_t i = 0; i < *size; i++)
        *hash = 31 * *hash + (unsigned char)tail[i];
    return PR_OK;
}

pr_status pr_builder_input_grows(pr_dataset_builder *builder)
{
    char tail[TAIL_SIZE];
    for (size_t size;;) {
        PR_TRY(read_tail(builder, tail, &size, &builder->input_tail));
        if (size == 0 || tail[size - 1] != '\0')
            return PR_OK;
        for (; size > 0 && tail[size - 1] == '\0'; size--)
            builder->input.size--;
    }
}

/* Reads start small after a jump, and double while they follow each other. */
pr_status pr_builder_look(pr_dataset_builder *builder, size_t offset, size_t size, pr_bytes *seen)
{
    pr_bytes *window = &builder->window;
    const size_t left = builder->input.size - offset;
    const bool follows = window->data && offset - builder->window_start <= window->size;
    if (!follows || offset + (size < left ? size : left) > builder->window_start + window->size) {
        size += SMALLEST_WINDOW + (follows ? 2 * window->size : 0);
        size = size < LARGEST_WINDOW ? size : LARGEST_WINDOW;
        size = size < left ? size : left;
        if (!window->data && !(window->data = pr_allocate(LARGEST_WINDOW + 1, 1)))
            return PR_FAIL_MEMORY(builder->error);
        builder->window_start = offset;
        window->size = 0;
        PR_TRY(pr_builder_go_on(builder));
        PR_TRY(pr_byte_reader_read(&builder->input, offset, size, window->data, builder->error));
        window->data[window->size = size] = '\0';
    }
    *seen = (pr_bytes){window->data + (offset - builder->window_start), builder->window_start + window->size - offset};
    return PR_OK;
}

static atomic_int inputs_kept_open;

void pr_builder_pause_input(pr_dataset_builder *builder)
{
    pr_byte_reader *input = &builder->input;
    free(builder->window.data);
    builder->window = (pr_bytes){0};
    if (!input->path || input->descriptor < 0 || builder->keeps_input_open)
        return;
    if (builder->input_identity == 0)
        builder->input_identity = identity_of(pr_descriptor_status(input->descriptor));
    if ((builder->keeps_input_open = ++inputs_kept_open <= MOST_KEPT_OPEN))
        return;
    inputs_kept_open--;
    pr_descriptor_close(input->descriptor);
    input->descriptor = -1;
}

static pr_status reopen_input(pr_dataset_builder *builder)
{
    pr_byte_reader again;
    char *path = pr_path_beside(builder->folder, builder->input.path);
    const pr_status status = path ? pr_byte_reader_open(path, &again, builder->error) : PR_FAIL_MEMORY(builder->error);
    free(path);
    builder->input.descriptor = status == PR_OK ? again.descriptor : -1;
    return status;
}

pr_status pr_builder_resume_input(pr_dataset_builder *builder)
{
    const pr_byte_reader *input = &builder->input;
    if (!input->path)
        return PR_OK;
    if (input->descriptor < 0)
        PR_TRY(reopen_input(builder));
    const pr_file_status now = pr_descriptor_status(input->descriptor);
    const bool is_there = now.size >= input->size && identity_of(now) == builder->input_identity;
    char tail[TAIL_SIZE];
    uint64_t hash = 0;
    size_t size;
    if (is_there && builder->input_tail != 0)
        PR_TRY(read_tail(builder, tail, &size, &hash));
    if (!is_there || hash != builder->input_tail)
        return PR_FAIL(builder->error, PR_IO_ERROR, "%s: the file has changed since it was opened", builder->name);
    return PR_OK;
}

void pr_builder_close_input(pr_dataset_builder *builder)
{
    inputs_kept_open -= builder->keeps_input_open;
    builder->keeps_input_open = false;
    pr_byte_reader_close(&builder->input);
    free(builder->bytes.data);
    builder->bytes = (pr_bytes){0};
}
