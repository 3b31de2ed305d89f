# The libraries that users link. They are made from the objects of the internal ones, so nothing is compiled twice.

# The linker's flags for some library files, which is the form that both pkg-config and any CMake project can use.
function(patchray_link_flags result)
    set(flags)
    foreach(file ${ARGN})
        get_filename_component(folder ${file} DIRECTORY)
        if(folder AND NOT folder IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES)
            list(APPEND flags -L${folder})
        endif()
        get_filename_component(name ${file} NAME_WLE)
        string(REGEX REPLACE "^lib|\\.dll$" "" name ${name})
        list(APPEND flags -l${name})
    endforeach()
    set(${result} ${flags} PARENT_SCOPE)
endfunction()

# Makes patchray::NAME, in the file libFILE, from the internal libraries that follow.
function(patchray_add_library name kind file)
    set(objects)
    foreach(part ${ARGN})
        get_property(kernel_objects TARGET ${part} PROPERTY KERNEL_OBJECTS)
        list(APPEND objects $<TARGET_OBJECTS:${part}> ${kernel_objects})
    endforeach()
    add_library(patchray_${name} ${kind} ${objects})
    add_library(patchray::${name} ALIAS patchray_${name})
    add_dependencies(patchray_${name} ${ARGN})
    set_target_properties(patchray_${name} PROPERTIES OUTPUT_NAME ${file} EXPORT_NAME ${name} LINKER_LANGUAGE C)
    target_include_directories(patchray_${name} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/lib/include>
                                                          $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    set(public_libraries ${public_libraries} patchray_${name} PARENT_SCOPE)
endfunction()

set(public_libraries)
patchray_link_flags(geometry_links ${OpenMP_C_LIBRARIES} ${c_libraries})
patchray_add_library(geometry STATIC patchray-geometry patchray_lib)
target_link_libraries(patchray_geometry INTERFACE ${geometry_links})
if(PATCHRAY_GEOMETRY_ONLY)
    return()
endif()

patchray_link_flags(all_links ${jansson_LINK_LIBRARIES} ${libdeflate_LINK_LIBRARIES}
                    ${liblz4_LINK_LIBRARIES} ${liblzma_LINK_LIBRARIES}
                    ${openexr_LINK_LIBRARIES} ${CMAKE_DL_LIBS} ${OpenMP_C_LIBRARIES} ${c_libraries})
patchray_add_library(static STATIC patchray patchray_lib patchray_scene patchray_renderer)
target_link_libraries(patchray_static INTERFACE ${all_links})

set(exports ${CMAKE_CURRENT_LIST_DIR}/exports.map)
patchray_add_library(patchray SHARED patchray patchray_lib patchray_scene patchray_renderer)
target_link_libraries(patchray_patchray PRIVATE ${all_links})
set_target_properties(patchray_patchray PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
                                                   LINK_DEPENDS ${exports})
if(APPLE) # whose linker has neither option
    return()
endif()
target_link_options(patchray_patchray PRIVATE LINKER:--version-script=${exports})
if(NOT PATCHRAY_SANITIZE AND NOT PATCHRAY_FUZZ)
    target_link_options(patchray_patchray PRIVATE LINKER:--no-undefined)
endif()
