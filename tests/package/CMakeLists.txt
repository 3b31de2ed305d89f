function(add_package_test name)
    add_test(NAME package/${name} COMMAND ${PATCHRAY_PYTHON} -B -m unittest test_${name}
             WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
    set_tests_properties(package/${name} PROPERTIES ENVIRONMENT "CC=${CMAKE_C_COMPILER};${ARGN}")
endfunction()

add_package_test(released PATCHRAY_BUILD=${PROJECT_BINARY_DIR})
add_custom_target(released COMMAND ${PATCHRAY_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/released.py ${PROJECT_BINARY_DIR}
                  DEPENDS patchray_cli)

# A sanitized library links only to sanitized programs.
if(PATCHRAY_INSTALL AND NOT PATCHRAY_SANITIZE AND NOT PATCHRAY_FUZZ)
    set(prefix ${CMAKE_CURRENT_BINARY_DIR}/prefix)
    add_test(NAME package/install COMMAND ${CMAKE_COMMAND} --install ${PROJECT_BINARY_DIR} --prefix ${prefix})
    add_package_test(installed PATCHRAY_PREFIX=${prefix})
    add_package_test(helpers PATCHRAY_PREFIX=${prefix})
    add_package_test(first_release PATCHRAY_BUILD=${PROJECT_BINARY_DIR})
    set_tests_properties(package/install PROPERTIES FIXTURES_SETUP installed)
    set_tests_properties(package/installed package/helpers PROPERTIES FIXTURES_REQUIRED installed)
    add_library(first_release_program OBJECT EXCLUDE_FROM_ALL 0.1.0/program.c) # for clang-tidy
endif()

patchray_add_tests(render_support)
target_link_libraries(test_package_world PRIVATE failing_allocations)
target_link_libraries(test_package_results PRIVATE failing_allocations)
