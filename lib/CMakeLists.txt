file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/(kernel/wavefront|kernel/traversal/visit|cayley/equation)\\.c$")
add_library(patchray_lib STATIC ${sources})
target_include_directories(patchray_lib PUBLIC include)
target_link_libraries(patchray_lib PUBLIC OpenMP::OpenMP_C m)

# The kernel and the finder of equations are written once, and compiled for each instruction set.
function(add_kernel isa vector_bytes)
    string(TOUPPER ${isa} constant)
    add_library(patchray_kernel_${isa} OBJECT kernel/wavefront.c kernel/traversal/visit.c cayley/equation.c)
    target_include_directories(patchray_kernel_${isa} PRIVATE include)
    target_compile_definitions(patchray_kernel_${isa} PRIVATE PR_KERNEL=pr_kernel_${isa} PR_KERNEL_ISA=PR_ISA_${constant}
                                                              PR_EQUATION_FINDER=pr_find_equations_${isa}
                                                              PR_VISITORS=pr_visitors_${isa}
                                                              PR_VECTOR_BYTES=${vector_bytes})
    target_compile_options(patchray_kernel_${isa} PRIVATE -ffp-contract=fast ${ARGN})
    target_sources(patchray_lib PRIVATE $<TARGET_OBJECTS:patchray_kernel_${isa}>)
    set_property(TARGET patchray_lib APPEND PROPERTY KERNEL_OBJECTS $<TARGET_OBJECTS:patchray_kernel_${isa}>)
endfunction()

add_kernel(baseline 16)
if(avx2 IN_LIST patchray_isas)
    add_kernel(avx2 32 ${patchray_avx2_options})
    add_kernel(avx512 64 ${patchray_avx512_options})
endif()
