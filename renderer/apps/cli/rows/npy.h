/* The header of NumPy's .npy files. */
#pragma once

#include <patchray/base.h>

enum {
    PR_NPY_MAX_AXES = 8,
    PR_NPY_PREFIX_SIZE = 12,  /* enough to tell the header's size */
    PR_NPY_WRITTEN_SIZE = 128 /* of the headers that we write, so that one can be rewritten in place */
};

/* What a header says of an array of floats. */
typedef struct {
    size_t item_size; /* 4 or 8 */
    bool big_endian, fortran_order;
    size_t axes;
    uint64_t shape[PR_NPY_MAX_AXES];
} pr_npy_layout;

bool pr_npy_has_magic(const char *data, size_t size);

/* The size of the whole header, from its first PR_NPY_PREFIX_SIZE bytes. */
size_t pr_npy_header_size(const char *data);

/* `data` holds the whole header, and a NUL somewhere after it. */
pr_status pr_npy_parse_header(const char *data, pr_npy_layout *layout, pr_error *error);

/* The header of a C-ordered array of up to three axes, in this machine's byte order. `type` is such as "f8". */
void pr_npy_format_header(const char *type, const uint64_t *shape, size_t axes, char header[PR_NPY_WRITTEN_SIZE]);
