/* The shared options, and the parser that reads a command line by its tables. */
#include "renderer/apps/cli/arguments/command.h"

#include <stdlib.h>
#include <string.h>

#include "lib/base/array.h"
#include "lib/base/threads.h"
#include "renderer/apps/cli/ranks/ranks.h"
#include "scene/description/settings/overrides.h"
#include "scene/io/path.h"
#include "scene/io/suggest.h"

/* NOLINTNEXTLINE(readability-non-const-parameter): a pr_option_parser */
pr_status pr_option_output(const pr_option *option, char *text, void *field, pr_error *error)
{
    if (!*text)
        return PR_FAIL(error, PR_BAD_CALL, "expected a file name for %s, not an empty word", option->value);
    *(const char **)field = text;
    return PR_OK;
}

static const pr_option thread_options[] = {{PR_OPTION("--threads", "N", "use N threads (default: one for each core)",
                                                      pr_option_unsigned, pr_call, commit.threads),
                                            .max = PR_MAX_THREADS},
                                           {0}};

static const pr_option kernel_options[] = {
    {PR_OPTION("--isa", "baseline|avx2|avx512|neon", "the instruction set (default: the processor's best)",
               pr_option_choice, pr_call, commit.isa),
     .min = PR_ISA_BASELINE},
    {PR_OPTION("--solver", "implicit|subdivision", "how rays meet patches; subdivision is a slower cross-check",
               pr_option_choice, pr_call, commit.solver)},
    {0}};

static const pr_option stats_options[] = {
    {PR_OPTION("--stats", "FILE", "write counts and timings to FILE as JSON", pr_option_output, pr_call, stats_path)},
    {0}};

static const pr_option help_options[] = {
    {PR_OPTION("--help", NULL, "show this help", pr_option_flag, pr_call, wants_help), .alias = "-h"}, {0}};

static const struct {
    const pr_option *options;
    unsigned group; /* 0 for every command */
} shared_tables[] = {{thread_options, PR_THREAD_OPTIONS},
                     {kernel_options, PR_KERNEL_OPTIONS},
                     {stats_options, PR_STATS_OPTIONS},
                     {help_options, 0}};

enum { OWN_TABLE, SETTING_TABLE, FIRST_SHARED_TABLE };

static void move_to(pr_option_cursor *at, const pr_option *option)
{
    at->option = option;
    if (option->heading || !at->heading)
        at->heading = option->heading ? option->heading : at->table == OWN_TABLE ? "Options" : PR_LAST_HEADING;
}

/* Moves to the next row of the cursor's table that the command takes, if there is one. */
static bool next_in_table(const pr_command *command, pr_option_cursor *at)
{
    if (at->table == SETTING_TABLE) {
        while ((at->setting = &pr_setting_table[at->next_row++])->type) {
            move_to(at, &at->setting->option);
            if (at->option->name && at->setting->group & command->shared_options)
                return true;
        }
        return false;
    }
    const pr_option *options = command->options;
    if (at->table != OWN_TABLE) {
        const size_t shared = at->table - FIRST_SHARED_TABLE;
        options = shared_tables[shared].group & ~command->shared_options ? NULL : shared_tables[shared].options;
    }
    if (options)
        move_to(at, &options[at->next_row++]);
    return options && at->option->name;
}

bool pr_next_option(const pr_command *command, pr_option_cursor *cursor)
{
    while (cursor->table < FIRST_SHARED_TABLE + PR_COUNT_OF(shared_tables)) {
        if (next_in_table(command, cursor))
            return true;
        *cursor = (pr_option_cursor){.table = cursor->table + 1};
    }
    return false;
}

static const void *field_of(const pr_call *call, pr_option_cursor at)
{
    const bool is_own = at.table == OWN_TABLE && strcmp(at.option->name, "--output") != 0;
    return (is_own ? (const char *)call->settings : (const char *)call) + at.option->offset;
}

/* The file that the option will write, or NULL. */
static const char *output_of(const pr_call *call, pr_option_cursor at)
{
    const char *path = at.option->parse == pr_option_output ? *(const char *const *)field_of(call, at) : NULL;
    return pr_path_is_standard(path) ? NULL : path;
}

bool pr_call_writes_files(const pr_call *call)
{
    for (pr_option_cursor at = {0}; pr_next_option(call->command, &at);)
        if (output_of(call, at))
            return true;
    return false;
}

pr_status pr_call_protect(const pr_call *call, const pr_inputs *inputs, pr_error *error)
{
    for (pr_option_cursor at = {0}; pr_next_option(call->command, &at);)
        PR_TRY(pr_inputs_check(inputs, output_of(call, at), error));
    return PR_OK;
}

static pr_status protect_operands(const pr_call *call, size_t count, pr_error *error)
{
    pr_inputs operands = {0};
    pr_status status = PR_OK;
    for (size_t i = 0; i < count && status == PR_OK; i++)
        status = pr_inputs_add(&operands, NULL, call->operands[i], error);
    if (status == PR_OK)
        status = pr_call_protect(call, &operands, error);
    pr_inputs_free(&operands);
    return status;
}

/* Whether two paths have one name in one folder. Neither file need exist yet. */
static bool is_same_target(const char *a, const char *b)
{
    if (strcmp(pr_path_name(a), pr_path_name(b)) != 0 || strcmp(a, "/dev/null") == 0)
        return false;
    char *folders[2] = {pr_path_beside(a, "."), pr_path_beside(b, ".")};
    const bool same = folders[0] && folders[1] && pr_path_same_file(folders[0], folders[1]);
    free(folders[0]);
    free(folders[1]);
    return same;
}

pr_status pr_call_reserve(const pr_call *call, const char *option, const char *output, pr_error *error)
{
    for (pr_option_cursor at = {0}; output && pr_next_option(call->command, &at);) {
        const char *other = output_of(call, at);
        if (other && strcmp(at.option->name, option) != 0 && is_same_target(output, other))
            return PR_FAIL(error, PR_BAD_CALL, "%s and %s both name %s", option, at.option->name, output);
    }
    return PR_OK;
}

/* The state of one pass along a command line. */
typedef struct {
    pr_call *call;
    char *const *next, *const *end;
    size_t operand_count;
} call_parser;

/* The option's place among those that were given, or their count if it wasn't. */
static size_t given_place(const pr_call *call, const pr_option *option)
{
    size_t place = 0;
    while (place < call->given_count && call->given[place].option != option)
        place++;
    return place;
}

static pr_status note_given(pr_call *call, const pr_option *option, const char *value, pr_error *error)
{
    const size_t place = option->repeats ? call->given_count : given_place(call, option);
    if (place == PR_MAX_OPTIONS)
        return PR_FAIL(error, PR_BAD_CALL, "a call may have %d options at most", PR_MAX_OPTIONS);
    call->given[place] = (pr_given_option){option, value};
    call->given_count += place == call->given_count;
    return PR_OK;
}

static pr_status find_option(const pr_command *command, const char *name, pr_option_cursor *at, pr_error *error)
{
    pr_suggestion suggestion = {.word = name};
    for (*at = (pr_option_cursor){0}; pr_next_option(command, at);) {
        if (strcmp(name, at->option->name) == 0 || (at->option->alias && strcmp(name, at->option->alias) == 0))
            return PR_OK;
        pr_suggestion_offer(&suggestion, at->option->name);
    }
    if (suggestion.nearest)
        return PR_FAIL(error, PR_BAD_CALL, "%s has no option '%s'; did you mean '%s'?", command->name, name,
                       suggestion.nearest);
    return PR_FAIL(error, PR_BAD_CALL, "%s has no option '%s'", command->name, name);
}

static pr_status take_option(call_parser *parser, char *word, pr_error *error)
{
    const pr_command *command = parser->call->command;
    const size_t length = strcspn(word, "=");
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)length, word);
    pr_option_cursor at;
    PR_TRY(find_option(command, name, &at, error));

    char *value = word[length] ? word + length + 1 : NULL;
    if (value && !at.option->value)
        return PR_FAIL(error, PR_BAD_CALL, "%s takes no value", name);
    if (!value && at.option->value) {
        if (parser->next == parser->end || strncmp(*parser->next, "--", 2) == 0)
            return PR_FAIL(error, PR_BAD_CALL, "%s needs a value: %s", name, at.option->value);
        value = *parser->next++;
    }
    const pr_status status = at.setting ? pr_options_add(parser->call->overrides, at.setting, value, error)
                                        : at.option->parse(at.option, value, (void *)field_of(parser->call, at), error);
    if (status != PR_OK) {
        pr_error_prefix(error, "%s", name);
        return status == PR_NO_MEMORY ? status : PR_BAD_CALL;
    }
    return note_given(parser->call, at.option, value, error);
}

/* The operand's word in the command's usage, with the rest of that text after it; "" if there is no such operand. */
static const char *operand_name(const pr_command *command, size_t index)
{
    const char *word = command->operands;
    for (; index > 0; index--) {
        word += strcspn(word, " ");
        word += strspn(word, " ");
    }
    return word;
}

static pr_status take_operand(call_parser *parser, const char *word, pr_error *error)
{
    const pr_command *command = parser->call->command;
    if (parser->operand_count == PR_MAX_OPERANDS || !*operand_name(command, parser->operand_count))
        return PR_FAIL(error, PR_BAD_CALL, "%s takes %s, so '%s' is one word too many", command->name,
                       command->operands, word);
    parser->call->operands[parser->operand_count++] = word;
    return PR_OK;
}

static pr_status check_complete(const call_parser *parser, pr_error *error)
{
    const pr_command *command = parser->call->command;
    const char *missing = operand_name(command, parser->operand_count);
    if (*missing && *missing != '[')
        return PR_FAIL(error, PR_BAD_CALL, "%s needs %.*s", command->name, (int)strcspn(missing, " "), missing);
    for (pr_option_cursor at = {0}; pr_next_option(command, &at) && at.table == OWN_TABLE;)
        if (at.option->required && given_place(parser->call, at.option) == parser->call->given_count)
            return PR_FAIL(error, PR_BAD_CALL, "%s needs %s %s", command->name,
                           at.option->alias ? at.option->alias : at.option->name, at.option->value);
    return PR_OK;
}

pr_status pr_call_parse(pr_call *call, int count, char *const *words, pr_error *error)
{
    call_parser parser = {.call = call, .next = words, .end = words + count};
    bool options_ended = false;
    while (parser.next != parser.end && !call->wants_help) {
        char *word = *parser.next++;
        if (options_ended || word[0] != '-' || word[1] == '\0')
            PR_TRY(take_operand(&parser, word, error));
        else if (strcmp(word, "--") == 0)
            options_ended = true;
        else
            PR_TRY(take_option(&parser, word, error));
    }
    if (call->wants_help)
        return PR_OK;
    PR_TRY(check_complete(&parser, error));
    if (*operand_name(call->command, 1) && pr_path_is_standard(call->operands[0]) &&
        pr_path_is_standard(call->operands[1]))
        return PR_FAIL(error, PR_BAD_CALL, "only one of %s can be standard input", call->command->operands);
    PR_TRY(protect_operands(call, parser.operand_count, error));
    for (pr_option_cursor at = {0}; pr_next_option(call->command, &at);)
        PR_TRY(pr_call_reserve(call, at.option->name, output_of(call, at), error));
    return PR_OK;
}

void pr_warn(const char *format, ...)
{
    if (!pr_rank_is_root())
        return;
    pr_error warning;
    va_list arguments;
    va_start(arguments, format);
    pr_error_set_list(&warning, PR_OK, format, arguments);
    va_end(arguments);
    fprintf(stderr, "patchray: warning: %s\n", warning.message);
}
