/* The expressions of XDMF's Function items, such as "JOIN($0, $1, 0 * $1)". */
#pragma once

#include "scene/formats/store/store.h"

/* `operands` are $0, $1 and so on. Errors give no place. */
pr_status pr_xdmf_evaluate(pr_dataset_builder *builder, pr_span expression, const pr_numbers *operands,
                           size_t operand_count, pr_numbers *result);
