# 64-bit ARM Linux, by Debian's cross compiler. `./run arm` unpacks the ARM libraries into SYSROOT.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_C_COMPILER aarch64-linux-gnu-gcc)
set(CMAKE_CROSSCOMPILING_EMULATOR qemu-aarch64)
list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES SYSROOT)

set(CMAKE_SYSROOT ${SYSROOT})
set(ENV{PKG_CONFIG_SYSROOT_DIR} ${SYSROOT})
set(ENV{PKG_CONFIG_LIBDIR} ${SYSROOT}/usr/lib/aarch64-linux-gnu/pkgconfig:${SYSROOT}/usr/share/pkgconfig)

# A program finds its loader and its libraries there, so that QEMU needs no options to run it.
set(libraries ${SYSROOT}/lib/aarch64-linux-gnu)
set(search "-Wl,--disable-new-dtags,-rpath,${libraries}:${SYSROOT}/usr/lib/aarch64-linux-gnu")
set(CMAKE_EXE_LINKER_FLAGS_INIT "${search},--dynamic-linker,${libraries}/ld-linux-aarch64.so.1")
