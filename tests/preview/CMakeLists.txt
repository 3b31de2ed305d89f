get_target_property(has_window patchray_preview HAS_WINDOW)
if(NOT has_window)
    add_test(NAME preview/absent COMMAND patchray_cli view ${PROJECT_SOURCE_DIR}/assets/scenes/paper.json)
    set_tests_properties(preview/absent PROPERTIES PASS_REGULAR_EXPRESSION "no preview window; 'patchray render")
    return()
endif()

add_library(preview_fixtures STATIC fixtures.c)
target_link_libraries(preview_fixtures PUBLIC patchray_preview test_support)
patchray_add_tests(preview_fixtures)

patchray_add_python_tests(PATCHRAY=${PROJECT_BINARY_DIR}/patchray PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/cli)
