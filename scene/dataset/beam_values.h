/* The values of fields in the parts of beams. See sweeps.h. */
#pragma once

#include "scene/dataset/dataset.h"

/* `rows`, or more if a field needs that for every part to have some. */
size_t pr_rows_with_parts(const pr_dataset *dataset, const pr_field *field, size_t rows);

/* The nodes of a line, by its place among those that the reader gave; 0 if it is no beam. */
int pr_beam_node_count(const pr_dataset *dataset, size_t line);

/* How many of a field's rows count for the cells that the dataset has at present. */
size_t pr_rows_in_use(const pr_dataset *dataset, const pr_field *field);

/* Stores one component of a cell field on a line, or of an element-node field at one of its nodes, of which the ends
 * come first. The field has its rows with the parts. A line that is no beam takes no values. */
void pr_store_on_line(const pr_dataset *dataset, pr_field *field, size_t line, int node, size_t component,
                      double value);

/* Gives a field any rows that it lacks, and makes it linear on a line where only the ends have values. False if memory
 * ran out. */
bool pr_complete_beam_values(const pr_dataset *dataset, pr_field *field);
