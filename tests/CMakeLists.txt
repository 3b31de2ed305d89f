pkg_check_modules(cmocka REQUIRED IMPORTED_TARGET cmocka)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_link_libraries(test_support PUBLIC patchray_lib PkgConfig::cmocka)
target_compile_definitions(test_support PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# For the tests that use support/allocations.h.
add_library(failing_allocations INTERFACE)
target_link_options(failing_allocations INTERFACE
                    LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=aligned_alloc,--wrap=free)

# Makes a test named FOLDER/NAME of each test_NAME.c in the calling folder, linked to the libraries given.
function(patchray_add_tests)
    get_filename_component(folder ${CMAKE_CURRENT_SOURCE_DIR} NAME)
    file(GLOB programs CONFIGURE_DEPENDS test_*.c)
    foreach(source ${programs})
        string(REGEX REPLACE ".*/test_(.*)\\.c$" "\\1" name ${source})
        add_executable(test_${folder}_${name} ${source})
        target_link_libraries(test_${folder}_${name} PRIVATE ${ARGN} test_support)
        add_test(NAME ${folder}/${name} COMMAND test_${folder}_${name})
    endforeach()
endfunction()

# The same for each test_NAME.py, which runs with the variables given, as NAME=VALUE.
function(patchray_add_python_tests)
    get_filename_component(folder ${CMAKE_CURRENT_SOURCE_DIR} NAME)
    file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
    foreach(script ${scripts})
        string(REGEX REPLACE ".*/test_(.*)\\.py$" "\\1" name ${script})
        add_test(NAME ${folder}/${name} COMMAND ${PATCHRAY_PYTHON} -B -m unittest test_${name}
                 WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
        set_tests_properties(${folder}/${name} PROPERTIES ENVIRONMENT "${ARGN}")
    endforeach()
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite ${suites})
    get_filename_component(folder ${suite} DIRECTORY)
    add_subdirectory(${folder})
endforeach()
