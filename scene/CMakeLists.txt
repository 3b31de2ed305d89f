file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(patchray_scene STATIC ${sources})
target_link_libraries(patchray_scene PUBLIC patchray_lib PkgConfig::jansson PkgConfig::libdeflate
                      PRIVATE EXPAT::EXPAT PkgConfig::liblz4 PkgConfig::liblzma)
