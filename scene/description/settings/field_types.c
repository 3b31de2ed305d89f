/* What is done with a field: its range and levels, its frame, the names of its components, and new fields. */
#include "lib/base/vec3.h"
#include "scene/dataset/definition.h"
#include "scene/description/settings/types.h"
#include "scene/io/json_values.h"
#include "scene/io/number.h"

static void write_numbers(FILE *stream, const double *numbers, size_t count, char separator)
{
    for (size_t i = 0; i < count; i++) {
        char text[PR_NUMBER_SIZE];
        pr_format_double(numbers[i] + 0.0, text);
        fprintf(stream, "%.*s%s", i > 0, &separator, text);
    }
}

/* For a value that a scene spells as the option does. */
bool pr_read_as_text(pr_option_parser *parse, const pr_option *option, pr_json node, pr_strings *strings, void *member)
{
    const char *text;
    pr_error fault;
    if (pr_json_keep_text(node, strings, &text) &&
        parse(option, strings->items[strings->count - 1], member, &fault) != PR_OK)
        pr_json_fail(&node, "%s", fault.message);
    return pr_json_present(&node);
}

static pr_status parse_range(const pr_option *option, char *text, void *member, pr_error *error)
{
    (void)option;
    double *range = member;
    if (strcmp(text, "exact") == 0 || strcmp(text, "symmetric") == 0)
        pr_set_range_rule(range, text[0] == 'e' ? PR_RANGE_EXACT : PR_RANGE_SYMMETRIC);
    else if (!pr_parse_numbers(text, ":", INFINITY, range) || range[0] >= range[1] || !isfinite(range[1] - range[0]))
        return PR_FAIL(error, PR_BAD_CALL, "expected two rising numbers such as 0:250, or exact or symmetric, not '%s'",
                       text);
    return PR_OK;
}

static bool read_range(const pr_option *option, pr_json node, pr_strings *strings, void *member)
{
    double *range = member;
    (void)option, (void)strings;
    if (json_is_string(node.value))
        pr_set_range_rule(range, pr_json_choice(node, "exact|symmetric", 0) ? PR_RANGE_SYMMETRIC : PR_RANGE_EXACT);
    else if (pr_json_numbers(node, 2, -PR_MAX_COORDINATE, PR_MAX_COORDINATE, range) && range[0] >= range[1])
        pr_json_fail(&node, "the first number must be less than the second");
    return pr_json_present(&node);
}

static void write_range(FILE *stream, const void *member)
{
    const pr_range_rule rule = pr_rule_of_range(member);
    if (rule == PR_RANGE_FIXED)
        write_numbers(stream, member, 2, ':');
    else
        fputs(rule == PR_RANGE_EXACT ? "exact" : "symmetric", stream);
}

const pr_value_type pr_range_type = {
    parse_range, read_range,
    "{'anyOf': [{'type': 'array', 'items': {'$ref': '#/$defs/coordinate'}, 'minItems': 2, 'maxItems': 2},"
    "{'enum': ['exact', 'symmetric']}]}"};

static int compare_numbers(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static pr_status parse_levels(const pr_option *option, char *text, void *member, pr_error *error)
{
    (void)option;
    pr_level_list *levels = member;
    for (levels->count = 0; text; levels->count++) {
        const char *word = strsep(&text, ",");
        if (levels->count == PR_MAX_LEVELS)
            return PR_FAIL(error, PR_BAD_CALL, "there may be %d levels at most", PR_MAX_LEVELS);
        if (!pr_parse_numbers(word + strspn(word, " "), "", PR_MAX_COORDINATE, &levels->items[levels->count]))
            return PR_FAIL(error, PR_BAD_CALL, "expected values such as 0,50,100, not '%s'", word);
    }
    qsort(levels->items, levels->count, sizeof *levels->items, compare_numbers);
    return PR_OK;
}

static bool read_levels(const pr_option *option, pr_json node, pr_strings *strings, void *member)
{
    (void)option, (void)strings;
    pr_level_list *levels = member;
    const size_t count = pr_json_length(&node);
    if (pr_json_present(&node) && (count == 0 || count > PR_MAX_LEVELS))
        pr_json_fail(&node, "expected a list of 1 to %d numbers", PR_MAX_LEVELS);
    if (!pr_json_numbers(node, count, -PR_MAX_COORDINATE, PR_MAX_COORDINATE, levels->items))
        return false;
    levels->count = (unsigned)count;
    qsort(levels->items, count, sizeof *levels->items, compare_numbers);
    return true;
}

static void write_levels(FILE *stream, const void *member)
{
    const pr_level_list *levels = member;
    write_numbers(stream, levels->items, levels->count, ',');
}

const pr_value_type pr_levels_type = {
    parse_levels, read_levels,
    "{'type': 'array', 'items': {'$ref': '#/$defs/coordinate'}, 'minItems': 1, 'maxItems': 32}"};

static pr_status parse_frame(const pr_option *option, char *text, void *member, pr_error *error)
{
    (void)option;
    static const char prefix[] = "cylindrical:";
    const char *axis = pr_span_starts(pr_span_of(text), prefix) ? text + strlen(prefix) : "";
    const int letter = pr_to_lower(axis[0]) - 'x';
    double n[6] = {0};
    if (strcmp(text, "file") == 0 || strcmp(text, "world") == 0) {
        *(pr_frame *)member = (pr_frame){.kind = text[0] == 'f' ? PR_FRAME_FILE : PR_FRAME_WORLD};
        return PR_OK;
    }
    if (letter >= 0 && letter < 3 && !axis[1])
        n[3 + letter] = 1;
    else if (!pr_parse_numbers(axis, ",,:,,", PR_MAX_COORDINATE, n))
        return PR_FAIL(error, PR_BAD_CALL,
                       "expected file, world, or an axis such as cylindrical:z or cylindrical:0,0,0:1,1,0, not '%s'",
                       text);
    if (pr_max_norm(pr_vec(n[3], n[4], n[5])) == 0)
        return PR_FAIL(error, PR_BAD_CALL, "an axis can't be zero");
    *(pr_frame *)member = (pr_frame){{n[0], n[1], n[2]}, pr_normalize(pr_vec(n[3], n[4], n[5])), PR_FRAME_CYLINDRICAL};
    return PR_OK;
}

static bool read_frame(const pr_option *option, pr_json node, pr_strings *strings, void *member)
{
    return pr_read_as_text(parse_frame, option, node, strings, member);
}

static void write_frame(FILE *stream, const void *member)
{
    static const char *const names[] = {"", "file", "world", "cylindrical:"};
    const pr_frame *frame = member;
    fputs(names[frame->kind], stream);
    if (frame->kind != PR_FRAME_CYLINDRICAL)
        return;
    write_numbers(stream, (double[]){frame->point.x, frame->point.y, frame->point.z}, 3, ',');
    fputc(':', stream);
    write_numbers(stream, (double[]){frame->axis.x, frame->axis.y, frame->axis.z}, 3, ',');
}

const pr_value_type pr_frame_type = {parse_frame, read_frame,
                                     "{'type': 'string', 'pattern': '^(file|world|cylindrical:.+)$'}"};

static pr_status parse_names(const pr_option *option, char *text, void *member, pr_error *error)
{
    (void)option;
    const char *list = strchr(text, '=') ? strrchr(text, '=') + 1 : text;
    for (const char *at = list;; at++) {
        const pr_span name = pr_span_trim((pr_span){at, strcspn(at, ",")});
        if (name.length == 0)
            return PR_FAIL(error, PR_BAD_CALL, "expected names such as xx,xy,yx,yy, not '%.100s'", text);
        for (const char *other = list; other < at; other += strcspn(other, ",") + 1) {
            const pr_span earlier = pr_span_trim((pr_span){other, strcspn(other, ",")});
            if (earlier.length == name.length && memcmp(earlier.text, name.text, name.length) == 0)
                return PR_FAIL(error, PR_BAD_CALL, "'%.*s' is given twice", PR_QUOTE(name));
        }
        at += strcspn(at, ",");
        if (!*at)
            break;
        if (at - list > 64 * PR_MAX_COMPONENTS)
            return PR_FAIL(error, PR_BAD_CALL, "the names may have %d bytes at most", 64 * PR_MAX_COMPONENTS);
    }
    *(const char **)member = text;
    return PR_OK;
}

static bool read_names(const pr_option *option, pr_json node, pr_strings *strings, void *member)
{
    return pr_read_as_text(parse_names, option, node, strings, member);
}

static void write_names(FILE *stream, const void *member)
{
    if (*(const char *const *)member)
        fputs(*(const char *const *)member, stream);
}

const pr_value_type pr_names_type = {parse_names, read_names, "{'type': 'string', 'minLength': 1}"};

/* The formula is read once the fields are known. */
static pr_status parse_definition(const pr_option *option, char *text, void *member, pr_error *error)
{
    (void)option;
    pr_definition_list *list = member;
    const pr_span name = pr_defined_name(text);
    if (name.length == 0 || name.length >= PR_COMPONENT_SIZE)
        return PR_FAIL(error, PR_BAD_CALL,
                       "expected a short name of letters and digits, and a formula, such as e=T-sin(x), not '%.100s'",
                       text);
    if ((name.length == 1 && strchr("xyzt", name.text[0])) || (name.length == 2 && memcmp(name.text, "pi", 2) == 0))
        return PR_FAIL(error, PR_BAD_CALL, "x, y, z, t and pi have their own meanings, and can't be defined");
    if (list->count == PR_MAX_DEFINITIONS)
        return PR_FAIL(error, PR_BAD_CALL, "there may be %d definitions at most", PR_MAX_DEFINITIONS);
    for (char *at = text; *at; at++) /* so that a list can have one on each line */
        *at = (char)(pr_is_space(*at) ? ' ' : *at);
    list->items[list->count++] = text;
    return PR_OK;
}

static bool read_definitions(const pr_option *option, pr_json node, pr_strings *strings, void *member)
{
    for (size_t i = 0; i < pr_json_length(&node); i++)
        pr_read_as_text(parse_definition, option, pr_json_item(&node, i), strings, member);
    return pr_json_present(&node);
}

static void write_definitions(FILE *stream, const void *member)
{
    const pr_definition_list *list = member;
    for (unsigned i = 0; i < list->count; i++)
        fprintf(stream, "%s%s", i > 0 ? "\n" : "", list->items[i]);
}

const pr_value_type pr_definitions_type = {
    parse_definition, read_definitions,
    "{'type': 'array', 'maxItems': 32, 'items': {'type': 'string', 'pattern': '='}}"};

void pr_write_field_value(FILE *stream, const pr_value_type *type, const void *member)
{
    if (type == &pr_range_type)
        write_range(stream, member);
    else if (type == &pr_levels_type)
        write_levels(stream, member);
    else if (type == &pr_frame_type)
        write_frame(stream, member);
    else if (type == &pr_names_type)
        write_names(stream, member);
    else if (type == &pr_definitions_type)
        write_definitions(stream, member);
}
