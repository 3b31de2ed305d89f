/* VTK's collections. An input is several files with a form feed between them. The first is the model, and a path names
 * the one that its last digit counts. None is on the disk: the linker sends pr_builder_read_file here. */
#include "tests/fuzz/mesh_target.h"

static pr_span files[10];
static size_t file_count;

/* NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming): the linker's name */
pr_status __wrap_pr_builder_read_file(pr_dataset_builder *builder, const char *path, pr_bytes *bytes, uint32_t *file);

pr_status __wrap_pr_builder_read_file(pr_dataset_builder *builder, const char *path, pr_bytes *bytes, uint32_t *file)
{
    *file = PR_NO_INDEX;
    for (const char *c = path; *c; c++)
        *file = pr_is_digit(*c) ? (uint32_t)(*c - '0') : *file;
    if (*file >= file_count)
        return PR_FAIL(builder->error, PR_IO_ERROR, "%s: can't open", path);
    PR_TRY(pr_builder_spend(builder, 64, files[*file].length + 4096)); /* which keeps a run short */
    return pr_bytes_copy(files[*file].text, files[*file].length, bytes, builder->error);
}
/* NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming) */

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *at = (const char *)data, *end = at + size;
    files[0] = (pr_span){at, 0};
    for (file_count = 0; file_count < PR_COUNT_OF(files) && at < end;) {
        const char *mark = memchr(at, '\f', (size_t)(end - at));
        files[file_count++] = (pr_span){at, (size_t)((mark ? mark : end) - at)};
        at = mark ? mark + 1 : end;
    }
    return fuzz_mesh(size > 0 && data[0] == '{' ? "input.series" : "input.pvd", data, files[0].length);
}
