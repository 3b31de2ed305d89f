/* Blocks of memory that are quicker to use. */
#pragma once

#include <stddef.h>

/* As aligned_alloc. Windows can't give such a block to free or realloc, so there it is malloc. */
void *pr_malloc_aligned(size_t alignment, size_t size);

/* Asks for huge pages for a block: faults on small ones can cost more than filling them does. */
void pr_advise_huge_pages(void *block, size_t size);
