# The system libraries of scene/ and renderer/.

find_package(PkgConfig REQUIRED)
find_package(EXPAT REQUIRED)
pkg_check_modules(jansson REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(libdeflate REQUIRED IMPORTED_TARGET libdeflate)
pkg_check_modules(liblz4 REQUIRED IMPORTED_TARGET liblz4)
pkg_check_modules(liblzma REQUIRED IMPORTED_TARGET liblzma)
pkg_check_modules(stb REQUIRED stb)

# Only the C core of OpenEXR is wanted.
pkg_check_modules(openexr REQUIRED OpenEXR>=3.1)
list(FILTER openexr_LINK_LIBRARIES INCLUDE REGEX "OpenEXRCore")

# The font is linked into the library.
find_file(PATCHRAY_FONT DejaVuSans.ttf PATHS /usr/share/fonts /usr/local/share/fonts $ENV{CONDA_PREFIX}/fonts
          PATH_SUFFIXES truetype/dejavu dejavu dejavu-sans-fonts truetype TTF DOC "The font file of DejaVu Sans")
if(NOT PATCHRAY_FONT)
    message(FATAL_ERROR "DejaVuSans.ttf is missing. Install fonts-dejavu-core, or set PATCHRAY_FONT to its path")
endif()
