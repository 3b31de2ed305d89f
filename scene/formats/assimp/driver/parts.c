#include "scene/formats/assimp/driver/parts.h"

#include <stdio.h>

#include "lib/base/array.h"
#include "lib/os/file.h"

bool pr_parts_read(const char *path, size_t count, pr_parts *parts)
{
    const size_t size = pr_file_status_of(path).size, list_size = count * sizeof *parts->items;
    FILE *stream = fopen(path, "rb");
    *parts = (pr_parts){pr_allocate(size, 1), pr_allocate(list_size, 1), count};
    const bool is_read =
        stream && parts->data && parts->items && size >= list_size && fread(parts->data, 1, size, stream) == size;
    if (stream)
        fclose(stream);
    if (is_read)
        memcpy(parts->items, parts->data + size - list_size, list_size);
    return is_read;
}

void pr_parts_free(pr_parts *parts)
{
    free(parts->data);
    free(parts->items);
}

typedef struct {
    struct aiFile calls;
    const char *data;
    size_t size, at;
} open_part;

static size_t read_part(struct aiFile *file, char *buffer, size_t size, size_t count)
{
    open_part *part = (open_part *)file;
    const size_t left = size > 0 ? (part->size - part->at) / size : 0, taken = count < left ? count : left;
    memcpy(buffer, part->data + part->at, taken * size);
    part->at += taken * size;
    return taken;
}

static size_t tell_place(struct aiFile *file)
{
    return ((open_part *)file)->at;
}

static size_t tell_size(struct aiFile *file)
{
    return ((open_part *)file)->size;
}

static enum aiReturn seek(struct aiFile *file, size_t offset, enum aiOrigin origin)
{
    open_part *part = (open_part *)file;
    const size_t place = offset + (origin == aiOrigin_SET ? 0 : origin == aiOrigin_CUR ? part->at : part->size);
    if (place > part->size)
        return aiReturn_FAILURE;
    part->at = place;
    return aiReturn_SUCCESS;
}

static struct aiFile *open_named(struct aiFileIO *files, const char *name, const char *mode)
{
    const pr_parts *parts = (const void *)files->UserData;
    size_t index = 0;
    while (index < parts->count && strcmp(name, parts->items[index].name) != 0)
        index++;
    open_part *part = index < parts->count && mode[0] == 'r' ? malloc(sizeof *part) : NULL;
    if (part)
        *part =
            (open_part){{.ReadProc = read_part, .TellProc = tell_place, .FileSizeProc = tell_size, .SeekProc = seek},
                        parts->data + parts->items[index].offset,
                        parts->items[index].size,
                        0};
    return (struct aiFile *)part;
}

static void close_part(struct aiFileIO *files, struct aiFile *file)
{
    (void)files;
    free(file);
}

struct aiFileIO pr_parts_as_files(pr_parts *parts)
{
    return (struct aiFileIO){open_named, close_part, (char *)parts};
}
