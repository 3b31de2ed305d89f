/* The seeds of streamlines. */
#include "scene/description/settings/types.h"
#include "scene/io/json_values.h"

static bool parse_row(const char *text, pr_point_row *row)
{
    double n[7] = {0};
    if (pr_parse_numbers(text, ",,", PR_MAX_COORDINATE, n) || pr_parse_numbers(text, ",", PR_MAX_COORDINATE, n))
        *row = (pr_point_row){{n[0], n[1], n[2]}, {n[0], n[1], n[2]}, 1};
    else if (pr_parse_numbers(text, ",,:,,:", PR_MAX_COORDINATE, n))
        *row = (pr_point_row){{n[0], n[1], n[2]}, {n[3], n[4], n[5]}, 0};
    else if (pr_parse_numbers(text, ",:,:", PR_MAX_COORDINATE, n + 2))
        *row = (pr_point_row){{n[2], n[3], 0}, {n[4], n[5], 0}, 0};
    else
        return false;
    if (row->count == 0 && n[6] >= 2 && n[6] == floor(n[6]))
        row->count = (unsigned)pr_min(n[6], PR_MAX_STREAMLINES + 1);
    return row->count > 0;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): a pr_option_parser */
static pr_status parse_seeds(const pr_option *option, char *text, void *member, pr_error *error)
{
    (void)option;
    pr_seed_list *seeds = member;
    pr_point_row row;
    if (!parse_row(text, &row))
        return PR_FAIL(error, PR_BAD_CALL,
                       "expected a point such as 0,1,0, or 2 or more points in a row, such as 0,0,0:0,1,0:20, not "
                       "'%.100s'",
                       text);
    unsigned total = row.count;
    for (unsigned i = 0; i < seeds->count; i++)
        total += seeds->items[i].count;
    if (seeds->count == PR_MAX_SEED_ROWS || total > PR_MAX_STREAMLINES)
        return PR_FAIL(error, PR_BAD_CALL, "there may be %d seeds at most, in %d rows", PR_MAX_STREAMLINES,
                       PR_MAX_SEED_ROWS);
    seeds->items[seeds->count++] = row;
    return PR_OK;
}

static bool read_seeds(const pr_option *option, pr_json node, pr_strings *strings, void *member)
{
    for (size_t i = 0; i < pr_json_length(&node); i++)
        pr_read_as_text(parse_seeds, option, pr_json_item(&node, i), strings, member);
    return pr_json_present(&node);
}

const pr_value_type pr_seeds_type = {parse_seeds, read_seeds,
                                     "{'type': 'array', 'maxItems': 32, 'items': {'type': 'string', 'minLength': 1}}"};
