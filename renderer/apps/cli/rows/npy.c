#include "renderer/apps/cli/rows/npy.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "lib/base/error.h"
#include "scene/io/binary.h"
#include "scene/io/number.h"

static const char magic[] = "\x93NUMPY";
enum { MAGIC_SIZE = sizeof magic - 1, LENGTH_OFFSET = MAGIC_SIZE + 2 };

bool pr_npy_has_magic(const char *data, size_t size)
{
    return size >= MAGIC_SIZE && memcmp(data, magic, MAGIC_SIZE) == 0;
}

/* Version 1 gives the length of the text in two bytes, and later versions in four. */
static size_t text_offset(const char *data)
{
    return LENGTH_OFFSET + (data[MAGIC_SIZE] == 1 ? 2 : 4);
}

size_t pr_npy_header_size(const char *data)
{
    return text_offset(data) + pr_load_unsigned(data + LENGTH_OFFSET, text_offset(data) - LENGTH_OFFSET, false);
}

/* The text is a Python dict: {'descr': '<f8', 'fortran_order': False, 'shape': (100, 6), }. */
static const char *value_of(const char *data, const char *key)
{
    const size_t offset = text_offset(data);
    const char *at = memmem(data + offset, pr_npy_header_size(data) - offset, key, strlen(key));
    return at ? at + strlen(key) + strspn(at + strlen(key), "'\": ") : NULL;
}

static bool parse_shape(const char *at, pr_npy_layout *layout)
{
    if (*at++ != '(')
        return false;
    for (layout->axes = 0; *(at += strspn(at, ", L")) != ')'; layout->axes++) {
        int64_t length = 0;
        at = pr_parse_integer(at, &length);
        if (!at || length < 0 || layout->axes == PR_NPY_MAX_AXES)
            return false;
        layout->shape[layout->axes] = (uint64_t)length;
    }
    return true;
}

pr_status pr_npy_parse_header(const char *data, pr_npy_layout *layout, pr_error *error)
{
    const char *type = value_of(data, "descr"), *order = value_of(data, "fortran_order");
    const char *shape = value_of(data, "shape");
    if (!type || !order || !shape || !parse_shape(shape, layout))
        return PR_FAIL(error, PR_BAD_INPUT, "the NumPy header is damaged");
    if ((*type != '<' && *type != '>') || type[1] != 'f' || (type[2] != '4' && type[2] != '8'))
        return PR_FAIL(error, PR_BAD_INPUT, "the array's type is '%.*s', but must be float64 or float32",
                       (int)strcspn(type, "'\""), type);
    layout->item_size = (size_t)(type[2] - '0');
    layout->big_endian = *type == '>';
    layout->fortran_order = *order == 'T';
    return PR_OK;
}

void pr_npy_format_header(const char *type, const uint64_t *shape, size_t axes, char header[PR_NPY_WRITTEN_SIZE])
{
    enum { TEXT_OFFSET = LENGTH_OFFSET + 2 };
    static const char version_and_length[] = {1, 0, PR_NPY_WRITTEN_SIZE - TEXT_OFFSET, 0};
    memcpy(header, magic, MAGIC_SIZE);
    memcpy(header + MAGIC_SIZE, version_and_length, sizeof version_and_length);
    char *at = header + TEXT_OFFSET, *const end = header + PR_NPY_WRITTEN_SIZE;
    at += snprintf(at, (size_t)(end - at), "{'descr': '%c%s', 'fortran_order': False, 'shape': (",
                   PR_HOST_IS_BIG_ENDIAN ? '>' : '<', type);
    for (size_t i = 0; i < axes; i++)
        at += snprintf(at, (size_t)(end - at), "%" PRIu64 ",", shape[i]);
    at += snprintf(at, (size_t)(end - at), ")}");
    memset(at, ' ', (size_t)(end - at));
    end[-1] = '\n';
}
