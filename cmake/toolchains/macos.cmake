# Compiles the sources for macOS on ARM, against the system headers that come with Zig. Nothing is linked, since macOS's
# builds of the other libraries are not at hand. Their headers are this machine's, and HEADERS has some more of those.
set(CMAKE_SYSTEM_NAME Darwin)
set(CMAKE_SYSTEM_PROCESSOR arm64)
set(CMAKE_C_COMPILER ${ZIG} cc -target aarch64-macos)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES ZIG HEADERS)
set(CMAKE_C_FLAGS_INIT "-fno-sanitize=all -idirafter ${HEADERS} -idirafter /usr/include -DSDL_DISABLE_IMMINTRIN_H")
set(OpenMP_C_FLAGS "-Xclang -fopenmp")
set(OpenMP_C_LIB_NAMES "")
