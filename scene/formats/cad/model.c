#include "scene/formats/cad/model.h"

#include "lib/os/file.h"
#include "scene/helper/helper.h"
#include "scene/io/path.h"

#include <stdio.h>

extern const pr_helper_program pr_occt_program;

/* docs/formats.md lists the limits. The files of an assembly's parts are not known beforehand, so they are generous. */
static const size_t spare_memory = (size_t)1 << (sizeof(size_t) > 4 ? 32 : 30);
enum { SLOWNESS = 12, START_WINDOW = 80, END_WINDOW = 1 << 14 };

/* An IGES file's first line has "S" in column 73, and then its number, 1. */
static pr_cad_format format_by_start(pr_span start)
{
    if (start.length >= 80 && start.text[72] == 'S' && start.text[79] == '1' &&
        (memcmp(start.text + 73, "000000", 6) == 0 || memcmp(start.text + 73, "      ", 6) == 0))
        return PR_CAD_IGES;
    const size_t mark = pr_span_starts(start, "\xef\xbb\xbf") ? 3 : 0;
    const pr_span text = pr_span_trim((pr_span){start.text + mark, start.length - mark});
    if (pr_span_starts(text, "DBRep_DrawableShape") || pr_span_starts(text, "CASCADE Topology"))
        return PR_CAD_BREP;
    return pr_span_starts(text, "ISO-10303-21") ? PR_CAD_STEP : PR_NOT_CAD;
}

pr_cad_format pr_cad_format_of(const char *path, const pr_bytes *bytes)
{
    static const char *const extensions[] = {
        [PR_CAD_STEP] = ".step .stp", [PR_CAD_IGES] = ".iges .igs", [PR_CAD_BREP] = ".brep .brp"};
    for (pr_cad_format format = PR_CAD_STEP; path && format <= PR_CAD_BREP; format++)
        if (pr_span_is_among(pr_span_of(pr_path_extension(path)), extensions[format]))
            return format;
    char start[START_WINDOW];
    pr_byte_reader file = {.data = bytes->data, .size = bytes->size};
    if (!bytes->data && (pr_path_is_standard(path) || pr_byte_reader_open(path, &file, NULL) != PR_OK))
        return PR_NOT_CAD;
    const size_t size = file.size < sizeof start ? file.size : sizeof start;
    const bool is_read = pr_byte_reader_read(&file, 0, size, start, NULL) == PR_OK;
    pr_byte_reader_close(&file);
    return is_read ? format_by_start((pr_span){start, size}) : PR_NOT_CAD;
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

static bool is_in_range(double value)
{
    return fabs(value) <= 1e100;
}

static bool is_sound_curve(const pr_cad_record *record, size_t count)
{
    const pr_control *controls = (const void *)pr_cad_data(record);
    double weights[PR_MAX_FACE_DEGREE + 1];
    bool is_usable = count >= 2 && count <= PR_COUNT_OF(weights);
    for (size_t i = 0; is_usable && i < count; i++) {
        is_usable = is_in_range(controls[i].point.x) && is_in_range(controls[i].point.y) && controls[i].point.z == 0;
        weights[i] = controls[i].weight;
    }
    for (int k = 0; is_usable && k < 2; k++)
        is_usable = record->curve.margins[k] > 0 && is_in_range(record->curve.margins[k]);
    return is_usable && pr_check_weights(weights, (int)count, NULL) == PR_OK;
}

/* Its control points are checked as it is added to a body. */
static bool is_sound_patch(const pr_cad_record *record, size_t count)
{
    const int *degrees = record->patch.degrees;
    for (int k = 0; k < 2; k++) {
        const pr_cad_axis *axis = &record->patch.axes[k];
        if (degrees[k] < 1 || !is_in_range(axis->middle) || !is_in_range(axis->start) || !is_in_range(axis->rate) ||
            !is_in_range(1 / axis->rate))
            return false;
    }
    return count <= PR_MAX_FACE_POINTS && count == ((size_t)degrees[0] + 1) * ((size_t)degrees[1] + 1);
}

/* A body has faces, and each of those has whole loops and then patches. `last` is NULL at the start. */
static bool may_follow(const pr_cad_record *last, pr_cad_record_kind kind)
{
    switch (last ? last->kind : PR_CAD_FILE) {
    case PR_CAD_BODY:
        return kind == PR_CAD_FACE;
    case PR_CAD_FACE:
        return kind == PR_CAD_CURVE;
    case PR_CAD_CURVE:
        return kind == PR_CAD_CURVE || (kind == PR_CAD_PATCH && last->curve.ends_loop);
    case PR_CAD_PATCH:
        return kind != PR_CAD_CURVE;
    default:
        return kind < PR_CAD_FACE || kind > PR_CAD_PATCH;
    }
}

/* A helper that has met a damaged file may have damaged its own memory, so its answer is checked too. */
static bool is_sound(const pr_cad_model *model, const pr_cad_record *last, const pr_cad_record *record)
{
    const size_t left = (size_t)(model->answer.data + model->answer.size - (const char *)record);
    if (left < sizeof *record || record->size > left || pr_cad_padded(record->size) > left - sizeof *record)
        return false;
    const size_t controls = record->size / sizeof(pr_control);
    if ((unsigned)record->kind > PR_CAD_PLACEMENT || !may_follow(last, record->kind) ||
        !(pr_cad_next_record(model, record) || may_follow(record, PR_CAD_FILE)))
        return false;
    if (record->kind == PR_CAD_CURVE)
        return is_sound_curve(record, controls);
    if (record->kind == PR_CAD_PATCH)
        return is_sound_patch(record, controls);
    if (record->kind == PR_CAD_BODY && !(record->body.tolerance >= 0 && is_in_range(record->body.tolerance)))
        return false;
    if (record->kind == PR_CAD_PLACEMENT && record->placement.body >= model->bodies.count)
        return false;
    return record->size == 0 ? record->kind > PR_CAD_WARNING : pr_cad_data(record)[record->size - 1] == '\0';
}

static pr_status take_record(pr_cad_model *model, const pr_cad_record *record, const pr_dataset_options *options,
                             pr_error *error)
{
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
    const pr_cad_record *record = model->answer.size > 0 ? (const void *)model->answer.data : NULL;
    for (const pr_cad_record *last = NULL; record; last = record, record = pr_cad_next_record(model, record)) {
        if (!is_sound(model, last, record))
            return PR_FAIL(error, PR_BAD_INPUT,
                           "the helper program's answer is faulty; most likely the file is damaged");
        PR_TRY(take_record(model, record, options, error));
    }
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
