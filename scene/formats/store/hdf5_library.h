/* libhdf5, loaded when a file needs it. Linked in the usual way, it and the thirty libraries that it needs would slow
 * the start of every command. */
#ifndef PR_STORE_HDF5_LIBRARY_H
#define PR_STORE_HDF5_LIBRARY_H

#include <hdf5.h>

#include "lib/base/error.h"

/* clang-format off */
#define PR_HDF5_SYMBOLS(X)                                                                                             \
    X(H5Aexists) X(H5Aget_space) X(H5Aget_type) X(H5Aopen) X(H5Aread) X(H5Dget_create_plist) X(H5Dget_space)           \
    X(H5Dget_space_status) X(H5Dget_type) X(H5Dread) X(H5E_NOTFOUND_g) X(H5E_TRUNCATED_g) X(H5Eset_auto2) X(H5Ewalk2)  \
    X(H5Fopen) X(H5Idec_ref) X(H5Iget_type) X(H5Literate) X(H5Oopen) X(H5PLset_loading_state)                          \
    X(H5P_CLS_FILE_ACCESS_ID_g) X(H5P_CLS_LINK_ACCESS_ID_g) X(H5Pcreate) X(H5Pget_chunk) X(H5Pget_external_count)      \
    X(H5Pget_filter2) X(H5Pget_layout) X(H5Pget_nfilters) X(H5Pset) X(H5Pset_elink_cb) X(H5Pset_fapl_core)             \
    X(H5Pset_file_image) X(H5Pset_file_locking) X(H5Screate_simple) X(H5Sget_simple_extent_dims)                       \
    X(H5Sget_simple_extent_npoints) X(H5Sselect_hyperslab) X(H5T_NATIVE_DOUBLE_g) X(H5Tdetect_class) X(H5Tget_class)   \
    X(H5Tget_size) X(H5Tis_variable_str) X(H5free_memory) X(H5open)
/* clang-format on */

/* A pointer to each function and variable, under its own name. */
typedef struct {
#define PR_HDF5_MEMBER(name) __typeof__(name) *(name);
    PR_HDF5_SYMBOLS(PR_HDF5_MEMBER)
#undef PR_HDF5_MEMBER
} pr_hdf5_library;

#endif
