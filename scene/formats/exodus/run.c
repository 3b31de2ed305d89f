#include "scene/formats/exodus/run.h"

#include "lib/os/file.h"
#include "scene/io/path.h"

/* Takes `prefix` and a number off the end of a path, if they are there. */
static bool take_suffix(const char *path, size_t *length, const char *prefix, uint32_t *number)
{
    size_t start = *length;
    uint32_t value = 0;
    for (uint32_t unit = 1; start > 0 && pr_is_digit(path[start - 1]) && unit <= 100000000; unit *= 10)
        value += unit * (uint32_t)(path[--start] - '0');
    if (start == *length || start <= strlen(prefix) ||
        memcmp(path + start - strlen(prefix), prefix, strlen(prefix)) != 0)
        return false;
    *length = start - strlen(prefix);
    *number = value;
    return true;
}

static bool take_stage(const char *path, const char *prefix, pr_run_name *name)
{
    const bool found = take_suffix(path, &name->stem_length, prefix, &name->stage);
    name->stage += found;
    return found;
}

pr_run_name pr_parse_run_name(const char *path)
{
    pr_run_name name = {.stem_length = strlen(path), .piece = PR_NO_PIECE};
    uint32_t last;
    if (take_stage(path, "-s.", &name))
        return name;
    if (take_suffix(path, &name.stem_length, ".", &last)) {
        size_t shorter = name.stem_length;
        const bool is_piece = take_suffix(path, &shorter, ".", &name.pieces) && last < name.pieces;
        name = is_piece ? (pr_run_name){shorter, 0, name.pieces, last}
                        : (pr_run_name){name.stem_length, 0, last, PR_NO_PIECE};
    }
    if (!take_stage(path, "-s.", &name))
        take_stage(path, "-s", &name);
    return name;
}

typedef struct {
    const char *path; /* as it was given */
    pr_run_name name;
    bool alone;
    pr_strings found;
} run_search;

static bool consider(void *context, const char *entry)
{
    run_search *search = context;
    const char *stem = pr_path_name(search->path);
    const pr_run_name wanted = search->name, name = pr_parse_run_name(entry);
    if (stem + name.stem_length != search->path + wanted.stem_length || memcmp(stem, entry, name.stem_length) != 0 ||
        (name.pieces > 0) != (name.piece != PR_NO_PIECE) || (wanted.pieces > 0 && name.pieces != wanted.pieces) ||
        (name.stage == 0 && name.pieces == 0 && strcmp(stem, entry) != 0) ||
        (name.stage != wanted.stage && (wanted.stage > 0 || search->alone)))
        return true;
    char *path = pr_path_beside(search->path, entry);
    const bool kept = path && pr_keep_text(&search->found, path);
    free(path);
    return kept;
}

static int in_run_order(const void *left, const void *right)
{
    const pr_run_name a = pr_parse_run_name(*(char *const *)left), b = pr_parse_run_name(*(char *const *)right);
    const uint32_t keys[][2] = {{a.stage, b.stage}, {a.pieces, b.pieces}, {a.piece, b.piece}};
    for (size_t i = 0; i < PR_COUNT_OF(keys); i++)
        if (keys[i][0] != keys[i][1])
            return keys[i][0] < keys[i][1] ? -1 : 1;
    return 0;
}

/* How many of a stage's files to read. A whole file is what its pieces were joined to. */
static pr_status count_pieces(char *const *paths, size_t count, size_t *wanted, pr_error *error)
{
    const uint32_t pieces = pr_parse_run_name(paths[0]).pieces;
    *wanted = pieces > 0 ? pieces : 1;
    if (pieces > 0 && pr_parse_run_name(paths[count - 1]).pieces != pieces)
        return PR_FAIL(error, PR_BAD_INPUT, "%s and %s are of different runs; add .%u to the name to choose the first",
                       pr_path_name(paths[0]), pr_path_name(paths[count - 1]), pieces);
    for (uint32_t i = 0; i < pieces; i++)
        if (i == count || pr_parse_run_name(paths[i]).piece != i)
            return PR_FAIL(error, PR_BAD_INPUT, "%s is one of %u pieces, and piece %u is missing",
                           pr_path_name(paths[0]), pieces, i);
    return PR_OK;
}

static pr_status add_stage(pr_run *run, const char *const *paths, size_t count, pr_error *error)
{
    bool added = PR_PUSH(&run->stages, (pr_run_stage){run->paths.count, count});
    for (size_t i = 0; i < count && added; i++)
        added = pr_keep_text(&run->paths, paths[i]);
    return added ? PR_OK : PR_FAIL_MEMORY(error);
}

static pr_status add_stages(run_search *search, pr_run *run, pr_error *error)
{
    char **paths = search->found.items;
    qsort(paths, search->found.count, sizeof *paths, in_run_order);
    /* Numbers start from 0 or 1; or from 2, if a file without one stands for the first. */
    uint32_t latest = search->name.stage > 0 ? search->name.stage : 2;
    for (size_t start = 0, end = 0, count = 0; start < search->found.count; start = end) {
        const uint32_t stage = pr_parse_run_name(paths[start]).stage;
        while (end < search->found.count && pr_parse_run_name(paths[end]).stage == stage)
            end++;
        if (stage > latest)
            pr_error_set(&run->flaw, PR_BAD_INPUT, "%s doesn't follow on from the file before it",
                         pr_path_name(paths[start]));
        else if (count_pieces(paths + start, end - start, &count, &run->flaw) != PR_OK && start == 0)
            return PR_FAIL(error, run->flaw.status, "%s", run->flaw.message);
        if (run->flaw.status != PR_OK)
            break;
        PR_TRY(add_stage(run, (const char *const *)paths + start, count, error));
        latest = stage == 0 ? 3 : stage + 1;
    }
    return PR_OK;
}

pr_status pr_lone_run(const char *path, pr_run *run, pr_error *error)
{
    return add_stage(run, &path, 1, error);
}

pr_status pr_find_run(const char *path, bool alone, pr_run *run, pr_error *error)
{
    run_search search = {.path = path, .name = pr_parse_run_name(path), .alone = alone};
    const bool exists = pr_file_status_of(path).kind != PR_NO_FILE;
    if (search.name.piece != PR_NO_PIECE || (exists && search.name.pieces > 0))
        return exists ? pr_lone_run(path, run, error) : PR_OK;
    char *folder = pr_path_beside(path, ".");
    pr_status status = folder && pr_list_folder(folder, consider, &search) ? PR_OK : PR_FAIL_MEMORY(error);
    if (status == PR_OK && search.found.count > 0)
        status = add_stages(&search, run, error);
    free(folder);
    pr_strings_free(&search.found);
    return status == PR_OK && exists && run->paths.count == 0 ? pr_lone_run(path, run, error) : status;
}

bool pr_names_exodus_pieces(const char *path)
{
    pr_run run = {0};
    const bool names = !pr_path_is_standard(path) && pr_file_status_of(path).kind == PR_NO_FILE &&
                       (pr_find_run(path, false, &run, NULL) != PR_OK || run.paths.count > 0);
    pr_run_free(&run);
    return names;
}

void pr_run_free(pr_run *run)
{
    pr_strings_free(&run->paths);
    free(run->stages.items);
}
