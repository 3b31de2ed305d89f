# Debian packages, for `cpack`. patchray-mpi has its own, so that the main one doesn't pull in MPI.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The patchray project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")

set(CPACK_DEBIAN_MAIN_PACKAGE_NAME patchray)
set(CPACK_DEBIAN_MAIN_DESCRIPTION "The program, the library with its headers, the manual and example scenes.")
# The preview loads SDL only when it opens a window, and the static library needs the others.
set(CPACK_DEBIAN_MAIN_PACKAGE_RECOMMENDS libsdl2-2.0-0)
set(CPACK_DEBIAN_MAIN_PACKAGE_SUGGESTS
    "libjansson-dev, libexpat1-dev, libdeflate-dev, liblz4-dev, liblzma-dev, libopenexr-dev")

set(CPACK_DEBIAN_MPI_PACKAGE_NAME patchray-mpi)
set(CPACK_DEBIAN_MPI_DESCRIPTION "The program that shares a render between machines.")
set(CPACK_DEBIAN_MPI_PACKAGE_DEPENDS "patchray (= ${PROJECT_VERSION}), openmpi-bin")

include(CPack)
