add_library(kernel_cases STATIC cases.c ${PROJECT_SOURCE_DIR}/scene/description/shapes/shapes.c)
target_link_libraries(kernel_cases PUBLIC test_support)
patchray_add_tests(kernel_cases)
