/* Where a classic netCDF file keeps its arrays. libnetcdf doesn't say; it believes the counts in a header however
 * absurd they are, and reads zeros past the end of a file. */
#ifndef PR_DRIVER_NETCDF_LAYOUT_H
#define PR_DRIVER_NETCDF_LAYOUT_H

#include "lib/base/array.h"
#include "lib/base/error.h"

typedef struct {
    PR_ARRAY(size_t) starts; /* of each variable, or of its first record */
    size_t record_size;      /* of all the variables that have the unlimited dimension */
    size_t size;             /* of the file */
} pr_netcdf_layout;

/* Refuses a header that doesn't lie within the file. Free the starts either way. */
pr_status pr_read_netcdf_layout(const char *path, pr_netcdf_layout *layout, pr_error *error);

#endif
