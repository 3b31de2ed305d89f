# The language, warnings and sanitizers that every target of the project is compiled with.

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_package(OpenMP REQUIRED COMPONENTS C)

set(c_libraries m)
if(APPLE)
    list(APPEND c_libraries iconv)
endif()

add_compile_definitions(_GNU_SOURCE)
include_directories(${PROJECT_SOURCE_DIR})

# Without contraction, an expression rounds alike wherever it is inlined: shared edges rely on that.
add_compile_options(-Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat=2
                    -ffp-contract=off -fno-math-errno)
if(CMAKE_C_COMPILER_ID MATCHES Clang) # an enum is C's way to name a whole number
    add_compile_options(-Wno-enum-float-conversion -Wno-enum-enum-conversion)
endif()

# The instruction sets that vector code is compiled for, and the options of each.
set(patchray_isas baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
    list(APPEND patchray_isas avx2 avx512)
    set(patchray_avx2_options -DPR_VECTOR_BYTES=32 -mavx2 -mfma -mbmi -mbmi2)
    set(patchray_avx512_options -DPR_VECTOR_BYTES=64 -mavx512f -mavx512dq -mavx512vl -mfma -mbmi -mbmi2)
    add_compile_definitions(PR_X86_KERNELS)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
    list(APPEND patchray_isas neon)
    set(patchray_neon_options -DPR_NEON)
    add_compile_definitions(PR_ARM_KERNELS)
endif()
if(MINGW) # its gcc doesn't align the stack for registers of more than 16 bytes, and warns of its own isnan
    add_compile_options(-Wa,-muse-unaligned-vector-move -Wno-float-conversion)
endif()

# Adds sources to a library, compiled once for each of those sets. See lib/simd/dispatch.h. Any further options are
# for all but the baseline.
function(patchray_add_vector_sources library sources)
    foreach(isa ${patchray_isas})
        add_library(${library}_${isa} OBJECT ${sources})
        target_include_directories(${library}_${isa} PRIVATE ${PROJECT_SOURCE_DIR}/lib/include)
        target_compile_options(${library}_${isa} PRIVATE -DPR_THIS_ISA=${isa} ${patchray_${isa}_options}
                               "$<$<NOT:$<STREQUAL:${isa},baseline>>:${ARGN}>")
        target_sources(${library} PRIVATE $<TARGET_OBJECTS:${library}_${isa}>)
        set_property(TARGET ${library} APPEND PROPERTY KERNEL_OBJECTS $<TARGET_OBJECTS:${library}_${isa}>)
    endforeach()
endfunction()

if(PATCHRAY_WERROR)
    add_compile_options(-Werror)
endif()
if(PATCHRAY_SANITIZE)
    add_compile_options(-fsanitize=${PATCHRAY_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer -g)
    add_link_options(-fsanitize=${PATCHRAY_SANITIZE})
    add_compile_definitions(PR_SANITIZED)
endif()
if(PATCHRAY_FUZZ)
    add_compile_options(-fsanitize=fuzzer-no-link)
    add_link_options(-fsanitize=fuzzer-no-link)
endif()
