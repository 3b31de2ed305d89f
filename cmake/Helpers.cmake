# The helper programs, each of which runs one heavy library. scene/helper/helper.h says why, and how they are found.

# The folder has the version in its name, so that a program linked to the static library meets no other's helpers.
set(helper_folder ${CMAKE_INSTALL_LIBEXECDIR}/patchray-${PROJECT_VERSION})
set(full_folder ${CMAKE_INSTALL_FULL_LIBEXECDIR}/patchray-${PROJECT_VERSION})
file(RELATIVE_PATH from_program ${CMAKE_INSTALL_FULL_BINDIR} ${full_folder})
file(RELATIVE_PATH from_library ${CMAKE_INSTALL_FULL_LIBDIR} ${full_folder})
set_property(SOURCE helper/helper.c PROPERTY COMPILE_DEFINITIONS PR_HELPERS_FROM_PROGRAM="${from_program}"
                                                                 PR_HELPERS_FROM_LIBRARY="${from_library}")

# Makes patchray-NAME from the sources that follow, if libNAME was found. The source `holder` links a copy of it in.
function(patchray_add_helper name holder)
    set(program)
    if(TARGET PkgConfig::${name})
        set(target patchray_${name})
        set(program ${PROJECT_BINARY_DIR}/patchray-${name})
        add_executable(${target} helper/serve.c ${ARGN})
        target_link_libraries(${target} PRIVATE patchray_lib PkgConfig::${name})
        target_link_options(${target} PRIVATE $<$<NOT:$<PLATFORM_ID:Darwin>>:LINKER:--as-needed>)
        set_target_properties(${target} PROPERTIES OUTPUT_NAME patchray-${name} BUILD_WITH_INSTALL_RPATH ON
                              INSTALL_RPATH_USE_LINK_PATH ON RUNTIME_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}>)
        add_dependencies(patchray_scene ${target})
        set_property(SOURCE ${holder} APPEND PROPERTY OBJECT_DEPENDS ${program})
        if(PATCHRAY_WHEEL)
            install(TARGETS ${target} DESTINATION patchray)
        elseif(PATCHRAY_INSTALL)
            install(TARGETS ${target} DESTINATION ${helper_folder} COMPONENT main)
        endif()
    endif()
    string(TOUPPER PR_${name}_PROGRAM macro)
    set_property(SOURCE ${holder} APPEND PROPERTY COMPILE_DEFINITIONS ${macro}="${program}")
endfunction()
