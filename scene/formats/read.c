#include "scene/formats/read.h"

#include "scene/formats/abaqus/read.h"
#include "scene/formats/bpt/read.h"
#include "scene/formats/cad/model.h"
#include "scene/formats/exodus/read.h"
#include "scene/formats/exodus/run.h"
#include "scene/formats/frd/read.h"
#include "scene/formats/gmsh/read.h"
#include "scene/formats/obj/read.h"
#include "scene/formats/read_store.h"
#include "scene/formats/store/store.h"
#include "scene/formats/vtk/read.h"
#include "scene/formats/xdmf/read.h"
#include "scene/io/path.h"
#include "scene/io/text.h"

#include <stdio.h>
#include <stdlib.h>

enum { SIGNATURE_WINDOW = 1024 };

/* For a format of which only parts are read, since a file holds all the steps of a run. It names the format itself. */
typedef pr_status part_reader(pr_dataset_builder *builder, const pr_byte_reader *input);

typedef struct {
    const char *extensions[16];
    const char *signature; /* usually near the start of such a file, in any letter case; or NULL */
    part_reader *read_parts;
    pr_status (*read)(pr_dataset_builder *builder, pr_bytes *bytes); /* or else this, which may rewrite the bytes */
    const char *name;
} format;

static const format formats[] = {
    {{".msh"}, "$MeshFormat", .read_parts = pr_read_msh},
    {{".vtu", ".vtp", ".pvtu", ".pvtp", ".vtm", ".pvd", ".vts", ".vtr", ".vti", ".pvts", ".pvtr", ".pvti", ".vtpd",
      ".vtpc"},
     "<VTKFile",
     .read = pr_read_vtu,
     "VTK XML"},
    {{".series"}, .read = pr_read_vtu, "VTK series"},
    {{".vtk"},
     "# vtk DataFile",
     .read = pr_read_vtk,
     "VTK legacy"}, /* after XML, where deal.II has this in a comment */
    {{".xdmf", ".xmf"}, "<Xdmf", .read = pr_read_xdmf, "XDMF"},
    {{".inp"}, "*NODE", .read = pr_read_abaqus, "Abaqus"},
    {{".obj"}, .read = pr_read_obj, "OBJ"},
    {{".bpt"}, .read = pr_read_bpt, "BPT"},
    {{".frd"}, .read_parts = pr_read_frd},
    {{".vtkhdf", ".hdf", ".e", ".exo", ".ex2", ".exoii", ".g", ".gen", ".med", ".rmed", ".mmed"},
     .read_parts = pr_read_store},
};

static part_reader *part_reader_by_content(pr_span start, const pr_byte_reader *input)
{
    if (pr_span_starts(start, "$MeshFormat"))
        return pr_read_msh;
    return pr_span_starts(start, "    1C") ? pr_read_frd : pr_is_store(input) ? pr_read_store : NULL;
}

static const format *format_by_extension(const char *path)
{
    for (size_t i = 0; i < PR_COUNT_OF(formats); i++)
        for (const char *const *extension = formats[i].extensions; *extension; extension++)
            if (pr_path_has_extension(path, *extension))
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
    if (named && (named->signature ? has_signature(bytes, named) : !named->read_parts))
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
    builder->input = (pr_byte_reader){.data = bytes->data, .size = bytes->size};
    part_reader *read_parts = part_reader_by_content((pr_span){bytes->data, bytes->size}, &builder->input);
    const format *chosen = choose_format(builder->name, bytes);
    if (read_parts || (chosen && (read_parts = chosen->read_parts)))
        return read_parts(builder, &builder->input);
    if (!chosen)
        return PR_FAIL(builder->error, PR_UNSUPPORTED,
                       "%s: not a known format; models end in .msh, .vtk, .vtu, .vtp, .vts, .vtr, .vti, .pvd, .pvtu, "
                       ".vtm, .vtkhdf, .inp, "
                       ".frd, .xdmf, .e, .med, .step, .iges, .brep, .obj or .bpt",
                       builder->name);
    builder->dataset->format = chosen->name;
    return chosen->read(builder, bytes);
}

/* NULL for a file that must be read whole, or that can't be read. */
static part_reader *find_part_reader(const char *path)
{
    char start[SIGNATURE_WINDOW + 1] = "";
    pr_byte_reader input = {0};
    const bool found = !pr_path_is_standard(path) && pr_byte_reader_open(path, &input, NULL) == PR_OK &&
                       pr_byte_reader_read(&input, 0, input.size < SIGNATURE_WINDOW ? input.size : SIGNATURE_WINDOW,
                                           start, NULL) == PR_OK;
    part_reader *read_parts = found ? part_reader_by_content((pr_span){start, sizeof start}, &input) : NULL;
    pr_byte_reader_close(&input);
    return found && start[0] == '<' && strstr(start, "<VTKFile") && strstr(start, "TimeValues") ? pr_read_vtu_step
                                                                                                : read_parts;
}

typedef struct {
    const char *path;
    pr_bytes *bytes; /* or NULL */
} file_input;

static pr_status fill_from_file(pr_dataset_builder *builder, void *context)
{
    const file_input *input = context;
    uint32_t file;
    builder->opens_files = true;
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
    if (pr_names_exodus_pieces(input->path))
        return pr_read_exodus(builder, &(pr_store){0});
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
    char stem[64];
    const size_t length = pr_parse_run_name(path).stem_length, kept = length < sizeof stem ? length : sizeof stem - 1;
    snprintf(stem, sizeof stem, "%.*s", (int)kept, path + length - kept);
    const format *of_run = format_by_extension(stem);
    return format_by_extension(path) || (of_run && of_run->read_parts == pr_read_store) ||
           pr_names_exodus_pieces(path) || pr_cad_format_of(path, &(pr_bytes){0}) != PR_NOT_CAD;
}
