#include "scene/formats/cad/model.h"

#include "lib/base/vec3.h"
#include "lib/os/file.h"
#include "scene/helper/helper.h"
#include "scene/io/path.h"

#include <stdio.h>

extern const pr_helper_program pr_occt_program;

/* docs/formats.md lists the limits. The files of an assembly's parts are not known beforehand, so they are generous. */
static const size_t spare_memory = (size_t)1 << (sizeof(size_t) > 4 ? 32 : 30);
enum { SLOWNESS = 12, END_WINDOW = 1 << 14 };

pr_cad_format pr_cad_format_of(const char *path, const pr_bytes *bytes)
{
    static const char *const extensions[][2] = {
        [PR_CAD_STEP] = {".step", ".stp"}, [PR_CAD_IGES] = {".iges", ".igs"}, [PR_CAD_BREP] = {".brep", ".brp"}};
    for (pr_cad_format format = PR_CAD_STEP; path && format <= PR_CAD_BREP; format++)
        if (pr_path_has_extension(path, extensions[format][0]) || pr_path_has_extension(path, extensions[format][1]))
            return format;
    return pr_span_starts((pr_span){bytes->data, bytes->size}, "ISO-10303-21") ? PR_CAD_STEP : PR_NOT_CAD;
}

/* An IGES file ends with a line that has "T" in column 73, after the lengths of its sections: S, G, D and P. */
static bool is_last_line(pr_cad_format format, const char *text, size_t size)
{
    if (format == PR_CAD_STEP)
        return pr_span_starts((pr_span){text, size}, "END-ISO-10303-21");
    return size > 72 && text[0] == 'S' && text[8] == 'G' && text[16] == 'D' && text[24] == 'P' && text[72] == 'T';
}

/* OpenCASCADE would make what it could of half a file, and say nothing. */
static pr_status check_end(const pr_byte_reader *file, pr_cad_format format, pr_error *error)
{
    char end[END_WINDOW];
    const size_t size = file->size < sizeof end ? file->size : sizeof end;
    if (size == 0)
        return PR_FAIL(error, PR_BAD_INPUT, "the file is empty");
    if (format == PR_CAD_BREP)
        return PR_OK;
    PR_TRY(pr_byte_reader_read(file, file->size - size, size, end, error));
    for (size_t i = 0; i < size; i++)
        if (is_last_line(format, end + i, size - i))
            return PR_OK;
    return PR_FAIL(error, PR_BAD_INPUT, "the file is cut short, or is not %s",
                   format == PR_CAD_STEP ? "STEP in plain text: it doesn't end with END-ISO-10303-21"
                                         : "IGES in plain text: it has no terminate section");
}

static pr_status exchange(pr_helper *helper, const pr_cad_request *request, const pr_dataset_options *options,
                          pr_bytes *answer, pr_error *error)
{
    const pr_helper_terms terms = {spare_memory + PR_ALLOWANCE_PER_FILE_BYTE * helper->file->size, options->may_go_on,
                                   options->context, error, SLOWNESS};
    pr_answer given = {0};
    const pr_status status = pr_helper_ask(helper, &terms, request, sizeof *request, &given);
    *answer = (pr_bytes){given.items, given.count};
    return status;
}

/* The helper may have been started in another folder, so it is given a whole path. */
static pr_status ask_helper(const pr_byte_reader *file, pr_cad_format format, const pr_dataset_options *options,
                            pr_bytes *answer, pr_error *error)
{
    pr_cad_request request = {.format = format};
    if (file->path && file->path[0] != '/')
        pr_current_folder(request.path, sizeof request.path);
    const size_t used = strlen(request.path), room = sizeof request.path - used;
    if (file->path && (size_t)snprintf(request.path + used, room, "%s", file->path) >= room)
        return PR_FAIL(error, PR_UNSUPPORTED, "the whole path is past the limit of %zu bytes", sizeof request.path - 1);
    PR_TRY(check_end(file, format, error));
    pr_helper helper = {0};
    pr_helper_open(&helper, &pr_occt_program, file);
    const pr_status status = exchange(&helper, &request, options, answer, error);
    pr_helper_close(&helper);
    return status;
}

static bool is_sound_curve(const pr_cad_record *record, size_t count)
{
    const pr_control *controls = (const void *)pr_cad_data(record);
    bool is_usable = count >= 2 && count <= PR_MAX_FACE_DEGREE + 1;
    for (size_t i = 0; is_usable && i < count; i++)
        is_usable = pr_is_finite(controls[i].point) && controls[i].weight > 0 && isfinite(controls[i].weight);
    for (int k = 0; is_usable && k < 2; k++)
        is_usable = record->curve.margins[k] > 0 && isfinite(record->curve.margins[k]);
    return is_usable;
}

/* Its control points are checked as it is added to a body. */
static bool is_sound_patch(const pr_cad_record *record, size_t count)
{
    const int *degrees = record->patch.degrees;
    for (int k = 0; k < 2; k++) {
        const pr_cad_axis *axis = &record->patch.axes[k];
        if (degrees[k] < 1 || !isfinite(axis->middle) || !isfinite(axis->start) || !isfinite(axis->rate))
            return false;
    }
    return count <= PR_MAX_FACE_POINTS && count == ((size_t)degrees[0] + 1) * ((size_t)degrees[1] + 1);
}

/* A helper that has met a damaged file may have damaged its own memory, so its answer is checked too. */
static bool is_sound(const pr_cad_model *model, const pr_cad_record *record)
{
    const size_t left = (size_t)(model->answer.data + model->answer.size - (const char *)record);
    if (left < sizeof *record || record->size > left || pr_cad_padded(record->size) > left - sizeof *record)
        return false;
    const size_t controls = record->size / sizeof(pr_control);
    if ((unsigned)record->kind > PR_CAD_PLACEMENT)
        return false;
    if (record->kind == PR_CAD_CURVE)
        return is_sound_curve(record, controls);
    if (record->kind == PR_CAD_PATCH)
        return is_sound_patch(record, controls);
    if (record->kind == PR_CAD_PLACEMENT && record->placement.body >= model->bodies.count)
        return false;
    return record->size == 0 ? record->kind > PR_CAD_WARNING : pr_cad_data(record)[record->size - 1] == '\0';
}

static pr_status take_record(pr_cad_model *model, const pr_cad_record *record, const pr_dataset_options *options,
                             pr_error *error)
{
    if (!is_sound(model, record))
        return PR_FAIL(error, PR_BAD_INPUT, "the helper program's answer is faulty; most likely the file is damaged");
    if (record->kind == PR_CAD_WARNING)
        return pr_strings_add(&model->warnings, pr_span_of(pr_cad_data(record)), error);
    bool is_kept = true;
    if (record->kind == PR_CAD_FILE) {
        pr_tell_file(options->listener, pr_cad_data(record));
        is_kept = pr_keep_text(&model->files, pr_cad_data(record));
    } else if (record->kind == PR_CAD_BODY || record->kind == PR_CAD_PLACEMENT) {
        pr_cad_records *list = record->kind == PR_CAD_BODY ? &model->bodies : &model->placements;
        is_kept = PR_PUSH(list, record); /* NOLINT(bugprone-sizeof-expression): the items are pointers */
    }
    return is_kept ? PR_OK : PR_FAIL_MEMORY(error);
}

static pr_status read_records(const pr_byte_reader *file, pr_cad_format format, const pr_dataset_options *options,
                              pr_cad_model *model, pr_error *error)
{
    PR_TRY(ask_helper(file, format, options, &model->answer, error));
    for (const pr_cad_record *record = model->answer.size > 0 ? (const void *)model->answer.data : NULL; record;
         record = pr_cad_next_record(model, record))
        PR_TRY(take_record(model, record, options, error));
    if (model->placements.count > 0)
        return PR_OK;
    return PR_FAIL(error, PR_BAD_INPUT, "there is nothing to draw: %s",
                   model->warnings.count > 0 ? model->warnings.items[0]
                                             : "the file has no exact faces; its meshes and curves are not read");
}

pr_status pr_cad_model_read(const char *path, const pr_bytes *bytes, const pr_dataset_options *options,
                            pr_cad_model *model, pr_error *error)
{
    pr_byte_reader file = {.data = bytes->data, .size = bytes->size};
    if (!pr_keep_text(&model->files, pr_input_name(path)))
        return PR_FAIL_MEMORY(error);
    if (!bytes->data) {
        pr_tell_file(options->listener, path);
        PR_TRY(pr_byte_reader_open(path, &file, error));
    }
    const pr_status status = read_records(&file, pr_cad_format_of(path, bytes), options, model, error);
    pr_byte_reader_close(&file);
    return pr_name_place(status, pr_input_name(path), error);
}

void pr_cad_model_free(pr_cad_model *model)
{
    free(model->answer.data);
    free(model->bodies.items);
    free(model->placements.items);
    pr_strings_free(&model->files);
    pr_strings_free(&model->warnings);
}

const char *pr_cad_next_name(const pr_cad_record *record, const char *name)
{
    const char *next = name ? name + strlen(name) + 1 : pr_cad_data(record);
    return next < pr_cad_data(record) + record->size ? next : NULL;
}

pr_color_name pr_cad_color_name(int32_t color)
{
    pr_color_name name;
    snprintf(name.text, sizeof name.text, "#%06x", (unsigned)color & 0xffffff);
    return name;
}

const pr_cad_record *pr_cad_next_record(const pr_cad_model *model, const pr_cad_record *record)
{
    const char *next = pr_cad_data(record) + pr_cad_padded(record->size);
    return next < model->answer.data + model->answer.size ? (const void *)next : NULL;
}
