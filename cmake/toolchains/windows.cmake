# The geometry library for 64-bit Windows, by MinGW. Wine runs its tests.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR x86_64)
set(CMAKE_C_COMPILER x86_64-w64-mingw32-gcc-posix)
set(CMAKE_EXE_LINKER_FLAGS_INIT -Wl,--stack,8388608)
set(CMAKE_CROSSCOMPILING_EMULATOR wine)
