file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(patchray_scene STATIC ${sources})
target_link_libraries(patchray_scene PUBLIC patchray_lib PkgConfig::jansson PkgConfig::libdeflate
                      PRIVATE PkgConfig::liblz4 PkgConfig::liblzma ${CMAKE_DL_LIBS})
target_include_directories(patchray_scene SYSTEM PUBLIC ${xml2_INCLUDE_DIRS})
set_source_files_properties(io/libxml2.c PROPERTIES COMPILE_DEFINITIONS PR_XML2_LIBRARY="${xml2_soname}")

foreach(name hdf5 netcdf)
    if(${name}_soname)
        string(TOUPPER ${name} upper_name)
        set_source_files_properties(formats/store/${name}.c PROPERTIES
                                    COMPILE_DEFINITIONS PR_${upper_name}_LIBRARY="${${name}_soname}")
        target_include_directories(patchray_scene SYSTEM PRIVATE ${${name}_INCLUDE_DIRS})
    endif()
endforeach()
