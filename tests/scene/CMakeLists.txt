patchray_add_tests(patchray_scene)
target_link_libraries(test_scene_streamlines PRIVATE failing_allocations)
target_link_libraries(test_scene_settings PRIVATE patchray_commands)
target_sources(test_scene_settings PRIVATE ${PROJECT_SOURCE_DIR}/renderer/apps/cli/ranks/single.c)

# If this fails, `./run schema` renews the committed file.
add_test(NAME scene/schema_is_fresh COMMAND ${CMAKE_COMMAND} -E compare_files ${PROJECT_BINARY_DIR}/scene.schema.json
                                            ${PROJECT_SOURCE_DIR}/assets/scene.schema.json)
