# What a wheel holds beside the Python files: the library and the program, in the package's own folder. Helpers.cmake
# puts the helper programs there too.

# A wheel can't hold symbolic links, so the library has one name, which is the same on every system.
set_property(TARGET patchray_patchray PROPERTY SUFFIX .so)
set_property(TARGET patchray_patchray PROPERTY VERSION)
set_property(TARGET patchray_patchray PROPERTY SOVERSION)
set(contents patchray_patchray patchray_cli)

# auditwheel carries only the libraries that something links to. So libxml2, which is loaded at run time, gets an empty
# one that links to it, and is loaded through that.
if(APPLE)
    set(own_folder @loader_path)
else()
    set(own_folder $ORIGIN)
    file(CONFIGURE OUTPUT empty.c CONTENT "typedef int nothing;\n")
    add_library(patchray-xml2 MODULE ${CMAKE_CURRENT_BINARY_DIR}/empty.c)
    target_link_options(patchray-xml2 PRIVATE LINKER:--no-as-needed)
    target_link_libraries(patchray-xml2 PRIVATE ${xml2_file})
    list(APPEND contents patchray-xml2)
endif()

set_target_properties(${contents} PROPERTIES INSTALL_RPATH ${own_folder} INSTALL_RPATH_USE_LINK_PATH ON)
add_custom_target(patchray_wheel)
add_dependencies(patchray_wheel ${contents})
foreach(target ${contents})
    install(TARGETS ${target} DESTINATION patchray)
endforeach()
