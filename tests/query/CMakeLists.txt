add_library(query_shapes STATIC bodies.c trimmed_bodies.c)
target_link_libraries(query_shapes PUBLIC test_support)
patchray_add_tests(query_shapes)
target_link_libraries(test_query_allocations PRIVATE failing_allocations)

if(TARGET patchray_occt)
    add_executable(test_query_cad_edges cad_edges.c)
    target_link_libraries(test_query_cad_edges PRIVATE query_shapes patchray_renderer)
    # It finds the helper program beside itself.
    set_target_properties(test_query_cad_edges PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
    add_dependencies(test_query_cad_edges patchray_occt)
    add_test(NAME query/cad_edges COMMAND test_query_cad_edges)
endif()
