/* The numerical determinant, at a point, of a square matrix whose entries are linear in x, y and z. */
#pragma once

#include "lib/cayley/minor.h"

typedef double pr_twin __attribute__((vector_size(2 * sizeof(double))));

/* Two entries that follow each other, side by side so that they are evaluated at once. */
typedef struct {
    pr_twin x, y, z, constant;
} pr_entry_pair;

/* `entries` is by rows. `pairs` has room for half as many, rounded up. */
void pr_pair_entries(const pr_linear *entries, int order, pr_entry_pair *pairs);

double pr_determinant_at(const pr_entry_pair *pairs, int order, pr_vec3 point);
