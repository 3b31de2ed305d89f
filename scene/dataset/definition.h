/* The text that defines a field: NAME=FORMULA, or two or three formulas with commas between them for a vector. */
#pragma once

#include "scene/dataset/expression.h"

/* A name in a formula, such as T, u[2] or "Von Mises". */
typedef struct {
    const char *name, *component; /* the second may be empty */
    bool is_plain;                /* it has neither quotes nor a component, so it may be a coordinate or the time */
} pr_reference;

/* Gives the term that a name stands for. */
typedef pr_status pr_reference_finder(void *context, const pr_reference *reference, int *term, pr_error *error);

/* The terms that are a defined field's components. */
typedef struct {
    int count;
    int terms[3];
} pr_defined_terms;

/* Empty if the text has no such start. */
pr_span pr_defined_name(const char *definition);

/* An error quotes the definition, and gives the column and the cause. */
pr_status pr_parse_definition(const char *definition, pr_reference_finder *find, void *context,
                              pr_expression_builder *builder, pr_defined_terms *result, pr_error *error);
