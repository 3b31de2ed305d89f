#include "scene/io/path.h"

#include "lib/base/array.h"
#include "lib/os/file.h"

#include <string.h>

static char *join(const char *head, size_t head_length, const char *tail)
{
    const size_t tail_size = strlen(tail) + 1;
    char *joined = pr_allocate(head_length + tail_size, 1);
    if (joined) {
        memcpy(joined, head, head_length);
        memcpy(joined + head_length, tail, tail_size);
    }
    return joined;
}

bool pr_path_is_standard(const char *path)
{
    return !path || strcmp(path, "-") == 0;
}

const char *pr_path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *pr_path_extension(const char *path)
{
    const char *name = pr_path_name(path), *dot = strrchr(name, '.');
    return dot && dot != name ? dot : name + strlen(name);
}

bool pr_path_has_extension(const char *path, const char *extension)
{
    return pr_span_is(pr_span_of(pr_path_extension(path)), extension);
}

char *pr_path_stem(const char *path)
{
    const char *name = pr_path_name(path);
    return join(name, (size_t)(pr_path_extension(path) - name), "");
}

char *pr_path_beside(const char *file, const char *path)
{
    return join(file, path[0] == '/' ? 0 : (size_t)(pr_path_name(file) - file), path);
}

char *pr_path_named_in(const char *file, pr_span path)
{
    char *given = join(path.text, path.length, "");
    for (char *c = given; c && (c = strchr(c, '\\'));)
        *c = '/';
    char *joined = given ? pr_path_beside(file, pr_path_is_standard(given) ? "./-" : given) : NULL;
    free(given);
    return joined;
}

bool pr_path_same_file(const char *a, const char *b)
{
    const pr_file_status first = pr_file_status_of(a), second = pr_file_status_of(b);
    return first.kind != PR_NO_FILE && first.device == second.device && first.inode == second.inode;
}
