/* An expression: arithmetic on the position and on other quantities, as a list of terms that each use earlier ones. */
#pragma once

#include "scene/dataset/quantity.h"

typedef enum {
    /* Of no other term. */
    PR_OP_NUMBER,
    PR_OP_COORDINATE, /* along the axis `a` of the file, before any warp */
    PR_OP_INPUT,      /* the quantity `a` */

    /* Of the terms `a` and `b`. */
    PR_OP_ADD,
    PR_OP_SUBTRACT,
    PR_OP_MULTIPLY,
    PR_OP_DIVIDE,
    PR_OP_POWER,
    PR_OP_ATAN2,
    PR_OP_HYPOT,
    PR_OP_LESS, /* 1 or 0 */
    PR_OP_AT_MOST,
    PR_OP_MIN,
    PR_OP_MAX,

    /* Of `a` alone, which `b` repeats. */
    PR_OP_NEGATE,
    PR_OP_ABS,
    PR_OP_SQRT,
    PR_OP_EXP,
    PR_OP_LOG,
    PR_OP_LOG10,
    PR_OP_SIN,
    PR_OP_COS,
    PR_OP_TAN,
    PR_OP_ASIN,
    PR_OP_ACOS,
    PR_OP_ATAN,
    PR_OP_SINH,
    PR_OP_COSH,
    PR_OP_TANH,
} pr_operation;

typedef struct {
    pr_operation operation;
    int a, b;
    double number;
} pr_term;

enum { PR_MAX_TERMS = 1000, PR_MAX_INPUTS = 64 };

/* Its value is that of its last term. */
struct pr_expression {
    const pr_cell_set *set;
    const pr_term *terms;
    const pr_quantity *inputs; /* none of which has an expression */
    int term_count, input_count;
    bool uses_position, uses_time;
};

/* Takes the value and the slope of each input, and of x, y and z. */
pr_scalar_jet pr_expression_jet(const pr_expression *expression, const pr_scalar_jet *inputs,
                                const pr_scalar_jet position[3]);

/* Whether its form shows that, as a square's does. */
bool pr_is_never_negative(const pr_expression *expression);

/* Whether two quantities of one field, with expressions or without, are made alike. */
bool pr_same_values(const pr_quantity *a, const pr_quantity *b);

/* Zeroed, it is empty. Past the limits it is full, and then its terms mean nothing. */
typedef struct {
    int term_count, input_count;
    bool is_full;
    pr_term terms[PR_MAX_TERMS];
    pr_quantity inputs[PR_MAX_INPUTS];
} pr_expression_builder;

/* Each of these returns its term, which is added unless it is there. */
int pr_add_term(pr_expression_builder *builder, pr_operation operation, int a, int b);
int pr_add_number(pr_expression_builder *builder, double number);
int pr_add_input(pr_expression_builder *builder, const pr_quantity *input);

/* The term `gradient . position + offset`. */
int pr_add_linear(pr_expression_builder *builder, pr_vec3 gradient, double offset);

/* Leaves only what the term `result` needs. The expression points into the builder. */
pr_expression pr_finish_expression(pr_expression_builder *builder, int result, const pr_cell_set *set);
