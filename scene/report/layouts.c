#include "scene/report/layouts.h"

static void destroy(pr_net_layout *layout)
{
    if (layout)
        pr_net_layout_free(layout);
    free(layout);
}

const pr_net_layout *pr_cached_layout(pr_layout_cache *cache, pr_shape shape, int dimension, int degree)
{
    _Atomic(pr_net_layout *) *slot = &cache->items[dimension == 1 ? PR_SHAPE_UNDRAWN : shape][degree];
    pr_net_layout *known = *slot;
    if (known)
        return known;
    pr_basis basis = pr_uniform_basis(shape, degree);
    basis.degrees[1] = dimension == 1 ? 0 : basis.degrees[1];
    pr_net_layout *made = pr_allocate(1, sizeof *made);
    if (made && pr_net_layout_init(made, basis) && atomic_compare_exchange_strong(slot, &known, made))
        return made;
    destroy(made);
    return known;
}

void pr_layout_cache_free(pr_layout_cache *cache)
{
    for (size_t shape = 0; shape < PR_COUNT_OF(cache->items); shape++)
        for (int degree = 0; degree <= PR_MAX_CELL_DEGREE; degree++)
            destroy(cache->items[shape][degree]);
}
