/* What a store asks of its helper. */
#pragma once

#include "scene/dataset/allowance.h"

enum { PR_MAX_RANK = 6 };

typedef struct {
    bool found; /* not if it has never been written, or is only one of netCDF's dimensions */
    bool holds_numbers;
    int rank;
    size_t sizes[PR_MAX_RANK];
    size_t missing_rows; /* that the file announces beyond sizes[0], but doesn't hold yet */
    size_t item_size;
} pr_array_shape;

/* Part of an array. */
typedef struct {
    int rank;
    size_t starts[PR_MAX_RANK], strides[PR_MAX_RANK], counts[PR_MAX_RANK];
} pr_hyperslab;

typedef struct {
    char text[1024];
} pr_store_path;

/* The answers are: nothing; a shape; names that each end in a NUL; and, for the last two, doubles or text. */
typedef enum { PR_STORE_OPEN, PR_STORE_FIND, PR_STORE_LIST, PR_STORE_READ, PR_STORE_ATTRIBUTE } pr_store_action;

typedef struct {
    pr_store_action action;
    bool as_text;
    bool is_optional; /* an array that is missing then gives nothing, as an attribute does */
    bool of_members;  /* asks of each member of the group: for its first number or 0, or for its names and "" */
    pr_store_path path;
    char attribute[64];
    pr_hyperslab part;
    pr_allowance allowance;
} pr_store_request;

/* A product of sizes that stops at SIZE_MAX. */
static inline size_t pr_size_product(size_t a, size_t b)
{
    size_t product;
    return __builtin_mul_overflow(a, b, &product) ? SIZE_MAX : product;
}
