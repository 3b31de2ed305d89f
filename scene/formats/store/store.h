/* A store: a file of named arrays, which is HDF5 (and so netCDF-4) or classic netCDF.
 *
 * Each library runs in a helper program, which driver/ holds. No link or reference leads out of the file. Errors name
 * the array, but not the file. */
#pragma once

#include "scene/dataset/builder/builder.h"
#include "scene/formats/store/request.h"
#include "scene/helper/helper.h"

/* Whole numbers too, which are exact up to 2^53. Each read replaces what it holds. */
typedef PR_ARRAY(double) pr_numbers;

/* Zeroed, it is closed. */
typedef struct {
    pr_dataset_builder *builder;
    pr_helper helper;
    pr_answer text;   /* the last that was read */
    pr_numbers brief; /* for shapes and attributes */
} pr_store;

PR_PRINTF(1) pr_store_path pr_format_store_path(const char *format, ...);

/* A path that lasts until the end of the statement. */
#define PR_STORE_PATH(...) (pr_format_store_path(__VA_ARGS__).text)

bool pr_is_store(const pr_byte_reader *input);

/* `store` is closed, or open on another file, which saves starting a helper. `input` must stay open, and where it is,
 * while the store is read. Close the store whether or not this succeeds. */
pr_status pr_store_open(pr_dataset_builder *builder, const pr_byte_reader *input, pr_store *store);
void pr_store_close(pr_store *store);

pr_status pr_store_find(pr_store *store, const char *path, pr_array_shape *shape);

/* Replaces `names` by those of a group's members, in order. There are none if the group is missing. */
pr_status pr_store_list(pr_store *store, const char *path, pr_strings *names);

/* The same for all the members at once, which is quicker: for each in turn, the names of its own and then "". */
pr_status pr_store_list_of_members(pr_store *store, const char *path, pr_strings *names);

/* The part of an array that has the first `rank` indices in the ranges given, and all of the others. `part` may be
 * NULL. The memory comes out of the builder's allowance. */
pr_status pr_store_read(pr_store *store, const char *path, const pr_hyperslab *part, pr_numbers *numbers);

static inline pr_status pr_store_read_rows(pr_store *store, const char *path, size_t first, size_t count,
                                           pr_numbers *numbers)
{
    return pr_store_read(store, path, &(pr_hyperslab){1, {first}, {1}, {count}}, numbers);
}

/* Gives no numbers if the array is missing. Otherwise it must have `count`, unless that is SIZE_MAX. */
pr_status pr_store_read_optional(pr_store *store, const char *path, size_t count, pr_numbers *numbers);

/* Text holds until the store next gives text, a list or an attribute. It is empty if the array or the attribute is
 * missing. */
pr_status pr_store_text(pr_store *store, const char *path, pr_span *text);
pr_status pr_store_text_attribute(pr_store *store, const char *path, const char *name, pr_span *text);

/* Gives no numbers if the attribute is missing. With `of_members`, gives the first number of each member's, or 0. */
pr_status pr_store_attribute(pr_store *store, const char *path, const char *name, bool of_members, pr_numbers *numbers);

/* The attribute's first number, which is finite. `value` is left as it is if there is none. */
pr_status pr_store_number_attribute(pr_store *store, const char *path, const char *name, double *value);

/* Name `index` of a text in which each has `width` bytes, padded with blanks or NULs. Empty past the end. */
pr_span pr_padded_name(pr_span text, size_t index, size_t width);

/* Makes room for `count` numbers, from the builder's allowance. */
pr_status pr_numbers_resize(pr_dataset_builder *builder, pr_numbers *numbers, size_t count);

static inline void pr_numbers_free(pr_numbers *numbers)
{
    free(numbers->items);
    *numbers = (pr_numbers){0};
}

/* False unless `value` is a whole number from 0 to below `end`. */
static inline bool pr_as_index(double value, size_t end, size_t *index)
{
    const bool within = value >= 0 && value < (double)end && value < 0x1p53;
    *index = within ? (size_t)(int64_t)value : 0;
    return within && (double)(int64_t)*index == value;
}
