# A sanitized library loads only into a sanitized program.
if(PATCHRAY_SANITIZE OR PATCHRAY_FUZZ)
    return()
endif()

# The package as a wheel lays it out, made of links.
set(package ${PROJECT_BINARY_DIR}/python/patchray)
file(REMOVE_RECURSE ${package})
file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/renderer/apps/python/patchray/*.py)
foreach(file ${modules} ${PROJECT_BINARY_DIR}/libpatchray.so ${PROJECT_BINARY_DIR}/patchray)
    get_filename_component(name ${file} NAME)
    file(CREATE_LINK ${file} ${package}/${name} SYMBOLIC)
endforeach()

patchray_add_python_tests(PYTHONPATH=${PROJECT_BINARY_DIR}/python CC=${CMAKE_C_COMPILER})
