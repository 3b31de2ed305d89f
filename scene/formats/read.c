/* Choosing the reader for a file. */
#include "scene/formats/formats.h"
#include "scene/io/path.h"
#include "scene/io/text.h"
#include "scene/skin/finish.h"

#include <stdlib.h>

enum { SIGNATURE_WINDOW = 1024 };

typedef struct {
    const char *extension, *name;
    const char *signature; /* usually near the start of such a file, in any letter case; or NULL */
    pr_status (*read)(pr_draft *draft, pr_bytes *bytes);
} format;

static const format formats[] = {
    {".msh", "Gmsh", "$MeshFormat", pr_read_gmsh},
    {".vtu", "VTK XML", "<VTKFile", pr_read_vtu},
    {".vtp", "VTK XML", "<VTKFile", pr_read_vtu},
    {".vtk", "VTK legacy", "# vtk DataFile", pr_read_vtk}, /* after XML, where deal.II has this in a comment */
    {".inp", "Abaqus", "*NODE", pr_read_abaqus},
    {".obj", "OBJ", NULL, pr_read_obj},
    {".bpt", "BPT", NULL, pr_read_bpt},
};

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
static pr_status refuse_impostors(const pr_draft *draft, const pr_bytes *bytes)
{
    static const char *const impostors[][2] = {
        {"\x1f\x8b", "is compressed with gzip; unpack it first"},
        {"PK\x03\x04", "is a zip archive; unpack it first"},
        {"version https://git-lfs", "is a Git LFS pointer; fetch the model itself with 'git lfs pull'"},
        {"<!DOCTYPE html", "is a web page, not a model"},
    };
    pr_cursor cursor = pr_cursor_start(bytes, draft->name, NULL);
    const pr_span content = pr_cursor_rest(&cursor);
    if (content.length == 0)
        return PR_FAIL(draft->error, PR_BAD_INPUT, "%s: the file is empty", draft->name);
    for (size_t i = 0; i < PR_COUNT_OF(impostors); i++)
        if (pr_span_starts(content, impostors[i][0]))
            return PR_FAIL(draft->error, PR_BAD_INPUT, "%s: the file %s", draft->name, impostors[i][1]);
    return PR_OK;
}

static pr_status read_cells(pr_draft *draft, pr_bytes *bytes)
{
    PR_TRY(refuse_impostors(draft, bytes));
    PR_TRY(pr_text_narrow(bytes, draft->name, draft->error));
    const format *chosen = choose_format(draft->name, bytes);
    if (!chosen)
        return PR_FAIL(draft->error, PR_UNSUPPORTED,
                       "%s: not a known format; models end in .msh, .vtk, .vtu, .vtp, .inp, .obj or .bpt", draft->name);
    draft->mesh->format = chosen->name;
    return chosen->read(draft, bytes);
}

static pr_status start(pr_draft *draft, const char *name, const pr_mesh_options *options, pr_error *error)
{
    static const pr_mesh_options defaults = {0};
    *draft = (pr_draft){.name = name, .options = options ? options : &defaults, .error = error};
    draft->allowance = PR_ALLOWANCE_BYTES;
    draft->mesh = pr_allocate_zeroed(1, sizeof *draft->mesh);
    return draft->mesh ? PR_OK : PR_FAIL_MEMORY(error);
}

/* Goes on from `status`, and releases the bytes and the draft. */
static pr_status complete(pr_draft *draft, pr_status status, pr_bytes *bytes, pr_mesh **mesh)
{
    if (status == PR_OK)
        status = read_cells(draft, bytes);
    free(bytes->data); /* before the boundary is found, to keep the peak low */
    *bytes = (pr_bytes){0};
    if (status == PR_OK) {
        status = pr_draft_finish(draft);
        if (status != PR_OK)
            pr_error_prefix(draft->error, "%s", draft->name);
    }
    pr_draft_free(draft);
    if (status != PR_OK)
        pr_mesh_free(draft->mesh);
    *mesh = status == PR_OK ? draft->mesh : NULL;
    return status;
}

pr_status pr_mesh_read(const char *path, const pr_mesh_options *options, pr_mesh **mesh, pr_error *error)
{
    pr_draft draft;
    pr_bytes bytes = {0};
    pr_status status = start(&draft, pr_input_name(path), options, error);
    uint32_t file;
    draft.opens_files = true;
    if (status == PR_OK)
        status = pr_draft_read_file(&draft, path ? path : "-", &bytes, &file);
    return complete(&draft, status, &bytes, mesh);
}

pr_status pr_mesh_take(const char *path, pr_bytes *bytes, const pr_mesh_options *options, pr_mesh **mesh,
                       pr_error *error)
{
    pr_draft draft;
    pr_status status = start(&draft, pr_input_name(path), options, error);
    uint32_t file;
    draft.opens_files = true;
    if (status == PR_OK)
        status = pr_draft_note_file(&draft, path, bytes->size, &file);
    return complete(&draft, status, bytes, mesh);
}

pr_status pr_mesh_parse(const char *name, const void *data, size_t size, const pr_mesh_options *options, pr_mesh **mesh,
                        pr_error *error)
{
    pr_draft draft;
    pr_bytes bytes = {0};
    pr_status status = start(&draft, name, options, error);
    draft.allowance += PR_ALLOWANCE_PER_FILE_BYTE * size;
    if (status == PR_OK)
        status = pr_bytes_copy(data, size, &bytes, error);
    return complete(&draft, status, &bytes, mesh);
}

bool pr_mesh_has_extension(const char *path)
{
    return format_by_extension(path) != NULL;
}
