/* This is compiled after the programs are linked, and so stands alone. */
#include "scene/helper/helper.h"

PR_DEFINE_HELPER_PROGRAM(hdf5, "libhdf5", PR_HDF5_PROGRAM);
PR_DEFINE_HELPER_PROGRAM(netcdf, "libnetcdf", PR_NETCDF_PROGRAM);
