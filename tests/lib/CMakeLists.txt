add_library(kernel_cases STATIC cases.c)
target_link_libraries(kernel_cases PUBLIC test_support patchray_scene)
patchray_add_tests(kernel_cases)
