/* What a store needs of a library. Errors name neither the file nor the array. */
#ifndef PR_STORE_DRIVER_H
#define PR_STORE_DRIVER_H

#include "scene/formats/store/store.h"

typedef struct pr_store_driver {
    pr_status (*open)(pr_store *store, const pr_source *source);
    void (*close)(pr_store *store); /* even after a failure to open */
    pr_status (*find)(pr_store *store, const char *path, pr_array_shape *shape);
    pr_status (*list)(pr_store *store, const char *path, pr_strings *names);

    /* `part` has the array's rank, lies within it, and is not empty. Text keeps the bytes that the file has. */
    pr_status (*read)(pr_store *store, const char *path, const pr_hyperslab *part, bool as_text, void *values);

    /* Fills the store's text or `number`, or neither. */
    pr_status (*attribute)(pr_store *store, const char *path, const char *name, double *number);
} pr_store_driver;

/* In a build that lacks the library, `open` says so. */
extern const pr_store_driver pr_hdf5_driver, pr_netcdf_driver;

/* Makes the store's text `size` bytes long, from the draft's allowance. */
pr_status pr_store_resize_text(pr_store *store, size_t size);

#endif
