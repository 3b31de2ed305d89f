file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.c)
list(FILTER sources EXCLUDE REGEX "^apps/")
set(vector_sources transport/shading/shade.c film/denoise/regression.c)
list(REMOVE_ITEM sources ${vector_sources})
add_library(patchray_renderer STATIC ${sources})
target_include_directories(patchray_renderer SYSTEM PUBLIC ${stb_INCLUDE_DIRS} ${openexr_INCLUDE_DIRS})
target_link_libraries(patchray_renderer PUBLIC patchray_scene ${openexr_LINK_LIBRARIES})

# These are compiled once for each instruction set, and simd/dispatch.h picks one.
foreach(isa ${patchray_isas})
    add_library(patchray_renderer_${isa} OBJECT ${vector_sources})
    target_link_libraries(patchray_renderer_${isa} PRIVATE patchray_scene)
    target_compile_definitions(patchray_renderer_${isa} PRIVATE PR_THIS_ISA=${isa})
    target_compile_options(patchray_renderer_${isa} PRIVATE ${patchray_${isa}_options})
    target_sources(patchray_renderer PRIVATE $<TARGET_OBJECTS:patchray_renderer_${isa}>)
    set_property(TARGET patchray_renderer APPEND PROPERTY KERNEL_OBJECTS $<TARGET_OBJECTS:patchray_renderer_${isa}>)
endforeach()
set_source_files_properties(figure/annotate/font.c PROPERTIES COMPILE_DEFINITIONS PATCHRAY_FONT="${PATCHRAY_FONT}"
                                                       OBJECT_DEPENDS ${PATCHRAY_FONT})

if(PATCHRAY_PROGRAM)
    add_subdirectory(apps/preview)
    add_subdirectory(apps/cli)
endif()
