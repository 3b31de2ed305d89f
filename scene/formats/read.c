#include "scene/formats/read.h"

#include "scene/formats/assimp/formats.h"
#include "scene/formats/cad/model.h"
#include "scene/formats/exodus/run.h"
#include "scene/formats/store/store.h"
#include "scene/io/path.h"
#include "scene/io/text.h"

#include <stdio.h>
#include <stdlib.h>

enum { SIGNATURE_WINDOW = 1024 };

/* Each is defined in its own folder. */
extern const pr_format pr_abaqus_format, pr_bpt_format, pr_exodus_format, pr_frd_format, pr_gmsh_format, pr_med_format,
    pr_obj_format, pr_vtk_format, pr_vtk_xml_format, pr_vtkhdf_format, pr_xdmf_format;

/* The formats that are stores are told apart by the arrays that they have. */
static pr_status find_store_format(pr_dataset_builder *builder, pr_store *store, const pr_format **format)
{
    pr_strings members = {0};
    pr_array_shape exodus, old_exodus;
    PR_TRY(pr_store_open(builder, &builder->input, store));
    const pr_status status = pr_store_list(store, "/", &members);
    const bool is_med = pr_strings_have(&members, "INFOS_GENERALES") || pr_strings_have(&members, "ENS_MAA");
    *format = pr_strings_have(&members, "VTKHDF") ? &pr_vtkhdf_format : is_med ? &pr_med_format : &pr_exodus_format;
    pr_strings_free(&members);
    if (status != PR_OK || *format != &pr_exodus_format)
        return status;
    PR_TRY(pr_store_find(store, "coordx", &exodus));
    PR_TRY(pr_store_find(store, "coord", &old_exodus));
    if (exodus.found || old_exodus.found)
        return PR_OK;
    return PR_FAIL(builder->error, PR_UNSUPPORTED,
                   "its arrays are not those of VTKHDF, MED or Exodus II; if it belongs to an .xdmf file, open that");
}

/* This store is closed last, so that the reader's own takes its helper over. */
static pr_status open_store(pr_dataset_builder *builder)
{
    pr_store store = {0};
    const pr_format *format = NULL;
    pr_status status = pr_builder_name_file(builder, find_store_format(builder, &store, &format));
    if (status == PR_OK)
        status = pr_builder_read_as(builder, format);
    pr_store_close(&store);
    return status;
}

static const pr_format any_store = {.open = open_store};

typedef struct {
    const pr_format *format;
    const char *extensions;
    const char *signature; /* usually near the start of such a file, in any letter case; or NULL */
} file_type;

static const file_type types[] = {
    {&pr_gmsh_format, ".msh", "$MeshFormat"},
    {&pr_vtk_xml_format, ".vtu .vtp .pvtu .pvtp .vtm .pvd .vts .vtr .vti .pvts .pvtr .pvti .vtpd .vtpc", "<VTKFile"},
    {&pr_vtk_xml_format, ".series", NULL},
    {&pr_vtk_format, ".vtk", "# vtk DataFile"}, /* after XML, where deal.II has this in a comment */
    {&pr_xdmf_format, ".xdmf .xmf", "<Xdmf"},
    {&pr_abaqus_format, ".inp", "*NODE"},
    {&pr_obj_format, ".obj", NULL},
    {&pr_bpt_format, ".bpt", NULL},
    {&pr_frd_format, ".frd", NULL},
    {&any_store, ".vtkhdf .hdf .e .exo .ex2 .exoii .g .gen .med .rmed .mmed", NULL},
};

/* The formats of which only parts are read, since a file holds all the steps of a run. NULL for any other. */
static const pr_format *format_by_start(pr_span start, const pr_byte_reader *input)
{
    if (pr_span_starts(start, "$MeshFormat"))
        return &pr_gmsh_format;
    return pr_span_starts(start, "    1C") ? &pr_frd_format : pr_is_store(input) ? &any_store : NULL;
}

static const file_type *type_by_extension(const char *path)
{
    for (size_t i = 0; i < PR_COUNT_OF(types); i++)
        if (pr_span_is_among(pr_span_of(pr_path_extension(path)), types[i].extensions))
            return &types[i];
    return NULL;
}

static bool has_signature(const pr_bytes *bytes, const file_type *candidate)
{
    for (size_t i = 0; candidate->signature && i < bytes->size && i < SIGNATURE_WINDOW; i++)
        if (pr_span_starts((pr_span){bytes->data + i, bytes->size - i}, candidate->signature))
            return true;
    return false;
}

/* A signature overrules an extension whose own signature is missing: XML is often saved as .vtk, and CalculiX
 * calls its meshes .msh. */
static const pr_format *choose_format(const char *name, const pr_bytes *bytes)
{
    const file_type *named = type_by_extension(name);
    if (named && (named->signature ? has_signature(bytes, named)
                                   : named->format != &pr_frd_format && named->format != &any_store))
        return named->format;
    for (size_t i = 0; i < PR_COUNT_OF(types); i++)
        if (has_signature(bytes, &types[i]))
            return types[i].format;
    return named ? named->format : NULL;
}

/* Names the things that are often found in place of a model. */
static pr_status refuse_impostors(const pr_dataset_builder *builder, const pr_bytes *bytes)
{
    static const char *const impostors[][2] = {
        {"\x1f\x8b", "is compressed with gzip; unpack it first"},
        {"PK\x03\x04", "is a zip archive; unpack it first or, if it is 3MF or the like, export it as STL or glTF"},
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

/* What to do about a file that has no reader. */
static const char *advice_for(const char *path)
{
    static const char *const advice[][2] = {
        {".blend .fbx .dae .3ds .max .ma .mb .c4d .usd .usda .usdc .abc .skp .x3d .wrl .off",
         "export it as glTF or OBJ"},
        {".sldprt .sldasm .ipt .iam .catpart .catproduct .prt .asm .par .x_t .x_b .sat .3dm .dwg .dxf .jt",
         "export it as STEP"},
        {".geo", "mesh it first, as with 'gmsh -3 -order 2'"},
        {".odb .rst .rth .op2 .bdf .nas .cdb .cgns .unv .mesh .foam .case",
         "convert it to VTU, as ParaView or meshio may"},
        {".mtl", "open the .obj file that names it"},
        {".bin", "open the .gltf or .xdmf file that names it"},
        {".png .jpg .jpeg .hdr .exr", "name an image in a scene file, as a texture or the background"},
    };
    for (size_t i = 0; i < PR_COUNT_OF(advice); i++)
        if (pr_span_is_among(pr_span_of(pr_path_extension(path)), advice[i][0]))
            return advice[i][1];
    return "give it its format's extension, or export it in one that is known";
}

static pr_status read_bytes(pr_dataset_builder *builder)
{
    pr_bytes *bytes = &builder->bytes;
    PR_TRY(refuse_impostors(builder, bytes));
    if (!pr_is_binary_stl(bytes) &&
        !pr_path_has_extension(builder->name, ".stl")) /* whose header may look like UTF-16 */
        PR_TRY(pr_text_narrow(bytes, builder->name, builder->error));
    builder->input = (pr_byte_reader){.data = bytes->data, .size = bytes->size};
    const pr_format *format = format_by_start((pr_span){bytes->data, bytes->size}, &builder->input);
    if (format || (format = pr_assimp_format_of(builder->name, bytes)) ||
        (format = choose_format(builder->name, bytes)))
        return pr_builder_read_as(builder, format);
    return PR_FAIL(
        builder->error, PR_UNSUPPORTED,
        "%s: not a known format; %s. Models end in .msh, .vtk, .vtu, .vtp, .vts, .vtr, .vti, .pvd, .pvtu, .vtm, "
        ".vtkhdf, .inp, .frd, .xdmf, .e, .med, .step, .iges, .brep, .obj, .stl, .ply, .gltf, .glb or .bpt, and "
        "scenes in .json",
        builder->name, advice_for(builder->name));
}

/* NULL for a file that must be read whole, or that can't be read. */
static const pr_format *format_read_in_parts(const char *path)
{
    char start[SIGNATURE_WINDOW + 1] = "";
    pr_byte_reader input = {0};
    const bool found = !pr_path_is_standard(path) && pr_byte_reader_open(path, &input, NULL) == PR_OK &&
                       pr_byte_reader_read(&input, 0, input.size < SIGNATURE_WINDOW ? input.size : SIGNATURE_WINDOW,
                                           start, NULL) == PR_OK;
    const pr_format *format = found ? format_by_start((pr_span){start, sizeof start}, &input) : NULL;
    pr_byte_reader_close(&input);
    return found && start[0] == '<' && strstr(start, "<VTKFile") && strstr(start, "TimeValues") ? &pr_vtk_xml_format
                                                                                                : format;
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
        return read_bytes(builder);
    }
    const pr_format *format = format_read_in_parts(input->path);
    if (format) {
        PR_TRY(pr_builder_open_file(builder, builder->name, &builder->input));
        return pr_builder_read_as(builder, format);
    }
    if (pr_names_exodus_pieces(input->path))
        return pr_builder_read_as(builder, &pr_exodus_format);
    PR_TRY(pr_builder_read_file(builder, input->path, &builder->bytes, &file));
    return read_bytes(builder);
}

static pr_status fill_from_memory(pr_dataset_builder *builder, void *context)
{
    const pr_span *content = context;
    pr_builder_allow_for(builder, content->length);
    PR_TRY(pr_bytes_copy(content->text, content->length, &builder->bytes, builder->error));
    return read_bytes(builder);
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
    const file_type *of_run = type_by_extension(stem);
    return type_by_extension(path) || pr_has_assimp_extension(path) || (of_run && of_run->format == &any_store) ||
           pr_names_exodus_pieces(path) || pr_cad_format_of(path, &(pr_bytes){0}) != PR_NOT_CAD;
}
