#include "scene/formats/read.h"

#include "scene/formats/abaqus/read.h"
#include "scene/formats/bpt/read.h"
#include "scene/formats/formats.h"
#include "scene/formats/frd/read.h"
#include "scene/formats/gmsh/read.h"
#include "scene/formats/obj/read.h"
#include "scene/formats/xdmf/read.h"
#include "scene/io/path.h"
#include "scene/io/text.h"

#include <stdlib.h>

enum { SIGNATURE_WINDOW = 1024 };

typedef struct {
    const char *extension, *name;
    const char *signature; /* usually near the start of such a file, in any letter case; or NULL */
    pr_status (*read)(pr_dataset_builder *builder, pr_bytes *bytes);
} format;

static pr_status read_msh_bytes(pr_dataset_builder *builder, pr_bytes *bytes)
{
    return pr_read_msh(builder, &(pr_byte_reader){.data = bytes->data, .size = bytes->size});
}

static const format formats[] = {
    {".msh", "Gmsh", "$MeshFormat", read_msh_bytes},
    {".vtu", "VTK XML", "<VTKFile", pr_read_vtu},
    {".vtp", "VTK XML", "<VTKFile", pr_read_vtu},
    {".pvtu", "VTK XML", "<VTKFile", pr_read_vtu},
    {".pvtp", "VTK XML", "<VTKFile", pr_read_vtu},
    {".vtm", "VTK XML", "<VTKFile", pr_read_vtu},
    {".pvd", "VTK XML", "<VTKFile", pr_read_vtu},
    {".series", "VTK series", NULL, pr_read_vtu},
    {".vtk", "VTK legacy", "# vtk DataFile", pr_read_vtk}, /* after XML, where deal.II has this in a comment */
    {".xdmf", "XDMF", "<Xdmf", pr_read_xdmf},
    {".xmf", "XDMF", "<Xdmf", pr_read_xdmf},
    {".inp", "Abaqus", "*NODE", pr_read_abaqus},
    {".obj", "OBJ", NULL, pr_read_obj},
    {".bpt", "BPT", NULL, pr_read_bpt},
};

/* The formats of which only parts are read, since a file holds all the steps of a run. */
typedef pr_status part_reader(pr_dataset_builder *builder, const pr_byte_reader *source);

static const struct {
    const char *extension;
    part_reader *read;
} part_readers[] = {
    {".frd", pr_read_frd},   {".vtkhdf", pr_read_store}, {".hdf", pr_read_store},   {".e", pr_read_store},
    {".exo", pr_read_store}, {".ex2", pr_read_store},    {".exoii", pr_read_store}, {".g", pr_read_store},
    {".gen", pr_read_store}, {".med", pr_read_store},    {".rmed", pr_read_store},  {".mmed", pr_read_store},
};

static part_reader *part_reader_by_extension(const char *path)
{
    for (size_t i = 0; i < PR_COUNT_OF(part_readers); i++)
        if (pr_path_has_extension(path, part_readers[i].extension))
            return part_readers[i].read;
    return NULL;
}

static part_reader *part_reader_by_content(pr_span start)
{
    return pr_span_starts(start, "    1C") ? pr_read_frd : pr_starts_store(start) ? pr_read_store : NULL;
}

static const format *format_by_extension(const char *path)
{
    for (size_t i = 0; i < PR_COUNT_OF(formats); i++)
        if (pr_path_has_extension(path, formats[i].extension))
            return &formats[i];
    return NULL;
}

static bool has_signature(const pr_bytes *bytes, const format *candidate)
{
    for (size_t i = 0; candidate->signature && i < bytes->size && i < SIGNATURE_WINDOW; i++)
        if (pr_span_starts((pr_span){bytes->data + i, bytes->size - i}, candidate->signature))
            return true;
    return false;
}

/* A signature overrules an extension whose own signature is missing: XML is often saved as .vtk, and CalculiX
 * calls its meshes .msh. */
static const format *choose_format(const char *name, const pr_bytes *bytes)
{
    const format *named = format_by_extension(name);
    if (named && (!named->signature || has_signature(bytes, named)))
        return named;
    for (size_t i = 0; i < PR_COUNT_OF(formats); i++)
        if (has_signature(bytes, &formats[i]))
            return &formats[i];
    return named;
}

/* Names the things that are often found in place of a model. */
static pr_status refuse_impostors(const pr_dataset_builder *builder, const pr_bytes *bytes)
{
    static const char *const impostors[][2] = {
        {"\x1f\x8b", "is compressed with gzip; unpack it first"},
        {"PK\x03\x04", "is a zip archive; unpack it first"},
        {"version https://git-lfs", "is a Git LFS pointer; fetch the model itself with 'git lfs pull'"},
        {"<!DOCTYPE html", "is a web page, not a model"},
    };
    pr_cursor cursor = pr_cursor_start(bytes, builder->name, NULL);
    const pr_span content = pr_cursor_rest(&cursor);
    if (content.length == 0)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "%s: the file is empty", builder->name);
    for (size_t i = 0; i < PR_COUNT_OF(impostors); i++)
        if (pr_span_starts(content, impostors[i][0]))
            return PR_FAIL(builder->error, PR_BAD_INPUT, "%s: the file %s", builder->name, impostors[i][1]);
    return PR_OK;
}

static pr_status read_cells(pr_dataset_builder *builder, pr_bytes *bytes)
{
    PR_TRY(refuse_impostors(builder, bytes));
    PR_TRY(pr_text_narrow(bytes, builder->name, builder->error));
    part_reader *read_parts = part_reader_by_content((pr_span){bytes->data, bytes->size});
    const format *chosen = choose_format(builder->name, bytes);
    if (read_parts || (!chosen && (read_parts = part_reader_by_extension(builder->name)))) {
        builder->input = (pr_byte_reader){.data = bytes->data, .size = bytes->size};
        return read_parts(builder, &builder->input);
    }
    if (!chosen)
        return PR_FAIL(
            builder->error, PR_UNSUPPORTED,
            "%s: not a known format; models end in .msh, .vtk, .vtu, .vtp, .pvd, .pvtu, .vtm, .vtkhdf, .inp, "
            ".frd, .xdmf, .e, .med, .obj or .bpt",
            builder->name);
    builder->dataset->format = chosen->name;
    return chosen->read(builder, bytes);
}

/* NULL for a file that must be read whole, or that can't be read. */
static part_reader *find_part_reader(const char *path)
{
    char start[SIGNATURE_WINDOW + 1] = "";
    pr_byte_reader source = {0};
    const bool found = !pr_path_is_standard(path) && pr_byte_reader_open(path, &source, NULL) == PR_OK &&
                       pr_byte_reader_read(&source, 0, source.size < SIGNATURE_WINDOW ? source.size : SIGNATURE_WINDOW,
                                           start, NULL) == PR_OK;
    pr_byte_reader_close(&source);
    if (found && pr_span_starts(pr_span_of(start), "$MeshFormat"))
        return pr_read_msh;
    if (found && start[0] == '<' && (strstr(start, "<UnstructuredGrid") || strstr(start, "<PolyData")) &&
        strstr(start, "TimeValues"))
        return pr_read_vtu_step;
    return found ? part_reader_by_content((pr_span){start, sizeof start}) : NULL;
}

typedef struct {
    const char *path;
    pr_bytes *bytes; /* or NULL */
} file_input;

static pr_status fill_from_file(pr_dataset_builder *builder, void *context)
{
    const file_input *input = context ? context : &(file_input){builder->name, NULL};
    uint32_t file;
    builder->opens_files = true;
    builder->fill_again = fill_from_file;
    if (input->bytes && input->bytes->data) {
        builder->bytes = *input->bytes;
        *input->bytes = (pr_bytes){0};
        PR_TRY(pr_builder_note_file(builder, input->path, builder->bytes.size, &file));
        return read_cells(builder, &builder->bytes);
    }
    part_reader *read_parts = find_part_reader(input->path);
    if (read_parts) {
        PR_TRY(pr_builder_open_file(builder, builder->name, &builder->input));
        return read_parts(builder, &builder->input);
    }
    PR_TRY(pr_builder_read_file(builder, input->path, &builder->bytes, &file));
    return read_cells(builder, &builder->bytes);
}

static pr_status fill_from_memory(pr_dataset_builder *builder, void *context)
{
    const pr_span *content = context;
    pr_builder_allow_for(builder, content->length);
    PR_TRY(pr_bytes_copy(content->text, content->length, &builder->bytes, builder->error));
    return read_cells(builder, &builder->bytes);
}

pr_status pr_dataset_open(const char *path, pr_bytes *bytes, const pr_dataset_options *options, pr_dataset *dataset,
                          pr_error *error)
{
    file_input input = {path ? path : "-", bytes};
    const pr_status status = pr_dataset_create(pr_input_name(path), options, fill_from_file, &input, dataset, error);
    if (bytes) {
        free(bytes->data);
        *bytes = (pr_bytes){0};
    }
    return status;
}

pr_status pr_dataset_parse(const char *name, const void *data, size_t size, const pr_dataset_options *options,
                           pr_dataset *dataset, pr_error *error)
{
    return pr_dataset_create(name, options, fill_from_memory, &(pr_span){data, size}, dataset, error);
}

bool pr_has_model_extension(const char *path)
{
    return format_by_extension(path) || part_reader_by_extension(path);
}
