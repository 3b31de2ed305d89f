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
# These are loaded only for a window or a file that needs them, so dpkg-shlibdeps can't see them.
set(CPACK_DEBIAN_MAIN_PACKAGE_RECOMMENDS "libsdl2-2.0-0, libgif7")
get_filename_component(file ${xml2_file} REALPATH)
execute_process(COMMAND dpkg-query --search ${file} OUTPUT_VARIABLE owner ERROR_QUIET)
string(REGEX MATCH "^[^:]+" CPACK_DEBIAN_MAIN_PACKAGE_DEPENDS "${owner}")
# The static library needs these.
set(CPACK_DEBIAN_MAIN_PACKAGE_SUGGESTS
    "libjansson-dev, libdeflate-dev, liblz4-dev, liblzma-dev, libopenexr-dev")

set(CPACK_DEBIAN_MPI_PACKAGE_NAME patchray-mpi)
set(CPACK_DEBIAN_MPI_DESCRIPTION "The program that shares a render between machines.")
set(CPACK_DEBIAN_MPI_PACKAGE_DEPENDS "patchray (= ${PROJECT_VERSION}), openmpi-bin")

include(CPack)
