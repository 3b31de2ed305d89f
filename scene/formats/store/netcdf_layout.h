/* Where a classic netCDF file keeps its arrays. libnetcdf doesn't say; it believes the counts in a header however
 * absurd they are, and reads zeros past the end of a file. */
#ifndef PR_STORE_NETCDF_LAYOUT_H
#define PR_STORE_NETCDF_LAYOUT_H

#include "lib/base/array.h"
#include "scene/io/byte_reader.h"

typedef struct {
    PR_ARRAY(size_t) starts; /* of each variable, or of its first record */
    size_t record_size;      /* of all the variables that have the unlimited dimension */
} pr_netcdf_layout;

/* Refuses a header that doesn't lie within the file. Free the starts either way. */
pr_status pr_read_netcdf_layout(const pr_byte_reader *source, pr_netcdf_layout *layout, pr_error *error);

#endif
