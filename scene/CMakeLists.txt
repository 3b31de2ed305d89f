file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/scene/(helper/serve\\.c|formats/store/driver/[^/]*)$")
add_library(patchray_scene STATIC ${sources})
target_link_libraries(patchray_scene PUBLIC patchray_lib PkgConfig::jansson PkgConfig::libdeflate
                      PRIVATE PkgConfig::liblz4 PkgConfig::liblzma ${CMAKE_DL_LIBS})
target_include_directories(patchray_scene SYSTEM PUBLIC ${xml2_INCLUDE_DIRS})
set_source_files_properties(io/libxml2.c PROPERTIES COMPILE_DEFINITIONS PR_XML2_LIBRARY="${xml2_soname}")

include(${PROJECT_SOURCE_DIR}/cmake/Helpers.cmake)
set(driver formats/store/driver)
patchray_add_helper(hdf5 formats/store/programs.c ${driver}/main.c ${driver}/hdf5.c)
patchray_add_helper(netcdf formats/store/programs.c ${driver}/main.c ${driver}/netcdf.c)
