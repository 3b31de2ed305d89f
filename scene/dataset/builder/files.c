/* The files that a builder is read from. */
#include "scene/dataset/builder/builder.h"

#include "scene/io/path.h"

#include <sys/stat.h>

static const size_t largest_file = (size_t)1 << (sizeof(size_t) > 4 ? 36 : 30), largest_stream = (size_t)1 << 30;

pr_status pr_builder_note_file(pr_dataset_builder *builder, const char *path, size_t size, uint32_t *file)
{
    struct stat about;
    const bool exists = !pr_path_is_standard(path) && stat(path, &about) == 0;
    const uint64_t identity = exists ? pr_mix_bits(about.st_dev) ^ about.st_ino : 0;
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
    struct stat about = {0};
    const bool exists = !pr_path_is_standard(path) && stat(path, &about) == 0;
    const bool regular = exists && S_ISREG(about.st_mode), included = builder->dataset->files.count > 0;
    if (exists && !regular && (included || S_ISCHR(about.st_mode) || S_ISBLK(about.st_mode)))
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
