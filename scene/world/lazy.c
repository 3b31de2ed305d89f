#include "scene/world/lazy.h"

#include "lib/base/array.h"

static void drop_part(pr_lazy *lazy)
{
    if (lazy->part && lazy->kind->empty)
        lazy->kind->empty(lazy->part);
    free(lazy->part);
    lazy->part = NULL;
}

pr_status pr_lazy_make(pr_lazy *lazy, const pr_lazy_kind *kind, void *owner, pr_error *error)
{
    pr_status status = PR_OK;
    pthread_mutex_lock(&lazy->lock);
    if (!lazy->part) {
        lazy->kind = kind;
        lazy->part = pr_allocate_zeroed(1, kind->size);
        status = lazy->part ? kind->fill(owner, lazy->part, error) : PR_FAIL_MEMORY(error);
    }
    if (status != PR_OK)
        drop_part(lazy);
    pthread_mutex_unlock(&lazy->lock);
    return status;
}

void pr_lazy_free(pr_lazy *lazy)
{
    drop_part(lazy);
    pthread_mutex_destroy(&lazy->lock);
}
