/* The files that a builder is read from. */
#include "scene/dataset/builder/builder.h"

#include "lib/os/file.h"
#include "scene/io/path.h"

static const size_t largest_file = (size_t)1 << (sizeof(size_t) > 4 ? 36 : 30), largest_stream = (size_t)1 << 30;

pr_status pr_builder_note_file(pr_dataset_builder *builder, const char *path, size_t size, uint32_t *file)
{
    const pr_file_status about = pr_path_is_standard(path) ? (pr_file_status){0} : pr_file_status_of(path);
    const uint64_t identity = pr_mix_bits(about.device) ^ about.inode;
    *file = pr_index_map_get(&builder->file_identities, identity);
    if (*file != PR_NO_INDEX)
        return pr_builder_spend(builder, size, 1);
    *file = (uint32_t)builder->dataset->files.count;
    if (!pr_index_map_put(&builder->file_identities, identity, *file))
        return PR_FAIL_MEMORY(builder->error);
    builder->dataset->allowance.bytes += PR_ALLOWANCE_PER_FILE_BYTE * size;
    return pr_keep_text(&builder->dataset->files, pr_input_name(path)) ? PR_OK : PR_FAIL_MEMORY(builder->error);
}

pr_status pr_builder_read_file(pr_dataset_builder *builder, const char *path, pr_bytes *bytes, uint32_t *file)
{
    *bytes = (pr_bytes){0};
    if (!builder->opens_files)
        return PR_FAIL(builder->error, PR_UNSUPPORTED, "%s: a model in memory can't include files", path);
    pr_tell_file(builder->options->listener, path);
    const pr_file_kind kind = pr_path_is_standard(path) ? PR_NO_FILE : pr_file_status_of(path).kind;
    const bool regular = kind == PR_REGULAR_FILE, included = builder->dataset->files.count > 0;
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

pr_status pr_builder_open_file(pr_dataset_builder *builder, const char *path, pr_byte_reader *source)
{
    uint32_t file;
    *source = (pr_byte_reader){0};
    if (!builder->opens_files)
        return PR_FAIL(builder->error, PR_UNSUPPORTED, "%s: a model in memory can't include files", path);
    pr_tell_file(builder->options->listener, path);
    PR_TRY(pr_byte_reader_open(path, source, builder->error));
    /* A file that is opened again costs nothing, since only what is read of it is charged. */
    const size_t before = builder->dataset->files.count;
    PR_TRY(pr_builder_note_file(builder, path, 0, &file));
    if (builder->dataset->files.count > before)
        builder->dataset->allowance.bytes += PR_ALLOWANCE_PER_FILE_BYTE * source->size;
    return PR_OK;
}
