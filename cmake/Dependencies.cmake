# The system libraries of scene/ and renderer/.

find_package(PkgConfig REQUIRED)
pkg_check_modules(jansson REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(libdeflate REQUIRED IMPORTED_TARGET libdeflate)
pkg_check_modules(liblz4 REQUIRED IMPORTED_TARGET liblz4)
pkg_check_modules(liblzma REQUIRED IMPORTED_TARGET liblzma)
pkg_check_modules(stb REQUIRED stb)

# Only the C core of OpenEXR is wanted.
pkg_check_modules(openexr REQUIRED OpenEXR>=3.1)
list(FILTER openexr_LINK_LIBRARIES INCLUDE REGEX "OpenEXRCore")

# Of libxml2 only the headers are used: a run loads it, by its soname, when a file needs it.
pkg_check_modules(xml2 REQUIRED libxml-2.0>=2.9.13)
set(xml2_file ${xml2_LINK_LIBRARIES})
list(FILTER xml2_file INCLUDE REGEX "/libxml2[^/]*$")
if(APPLE)
    set(xml2_soname libxml2.2.dylib)
else()
    execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${xml2_file} OUTPUT_VARIABLE headers ERROR_QUIET)
    if(NOT headers MATCHES "SONAME +([^\n]+)")
        message(FATAL_ERROR "There is no shared libxml2. Install libxml2-dev")
    endif()
    set(xml2_soname ${CMAKE_MATCH_1})
endif()
if(PATCHRAY_WHEEL AND NOT APPLE) # see renderer/apps/python
    set(xml2_soname libpatchray-xml2.so)
endif()

# Likewise for giflib, which is loaded to write a GIF.
find_path(GIF_INCLUDE_DIR gif_lib.h)
if(NOT GIF_INCLUDE_DIR)
    message(FATAL_ERROR "There is no gif_lib.h. Install libgif-dev")
endif()

# These are optional, and only a helper program links to each.
macro(patchray_find_optional name version formats)
    string(TOUPPER PATCHRAY_${name} switch)
    option(${switch} "Read ${formats}, if lib${name} is found" ON)
    if(${switch}) # in Debian the plain name may be a build for MPI
        pkg_search_module(${name} IMPORTED_TARGET ${name}-serial>=${version} ${name}>=${version})
    endif()
    if(${switch} AND NOT ${name}_FOUND)
        message(WARNING "There is no lib${name}, so ${formats} can't be read. -D${switch}=OFF silences this.")
    endif()
endmacro()
patchray_find_optional(hdf5 1.10.7 "VTKHDF, MED, and the HDF5 forms of XDMF and Exodus")
patchray_find_optional(netcdf 4.6 "Exodus in classic netCDF")
patchray_find_optional(assimp 5.2 "STL, PLY and glTF")

# OpenCASCADE is optional too. Its own CMake files ask for every module's packages, so its libraries are found by name.
option(PATCHRAY_OCCT "Read STEP, IGES and BREP, if OpenCASCADE is found" ON)
if(PATCHRAY_OCCT)
    include(CheckLanguage)
    check_language(CXX)
    find_path(OCCT_INCLUDE_DIR STEPCAFControl_Reader.hxx PATH_SUFFIXES opencascade)
    find_library(OCCT_STEP_LIBRARY TKXDESTEP)
    if(CMAKE_CXX_COMPILER AND OCCT_INCLUDE_DIR AND OCCT_STEP_LIBRARY)
        enable_language(CXX)
        get_filename_component(folder ${OCCT_STEP_LIBRARY} DIRECTORY)
        set(libraries XDESTEP XDEIGES STEP STEPBase IGES XSBase XCAF LCAF CDF TopAlgo BRep GeomBase G3d G2d Math ernel)
        list(TRANSFORM libraries REPLACE "(.+)" "${folder}/libTK\\1${CMAKE_SHARED_LIBRARY_SUFFIX}")
        add_library(PkgConfig::occt INTERFACE IMPORTED) # named as the others are, for patchray_add_helper
        target_include_directories(PkgConfig::occt INTERFACE ${OCCT_INCLUDE_DIR})
        target_link_libraries(PkgConfig::occt INTERFACE ${libraries})
    else()
        message(WARNING "STEP, IGES and BREP can't be read without OpenCASCADE 7.6 (libocct-data-exchange-dev) and a "
                        "C++ compiler. -DPATCHRAY_OCCT=OFF silences this.")
    endif()
endif()

# The font is linked into the library.
find_file(PATCHRAY_FONT DejaVuSans.ttf PATHS /usr/share/fonts /usr/local/share/fonts $ENV{CONDA_PREFIX}/fonts
          PATH_SUFFIXES truetype/dejavu dejavu dejavu-sans-fonts truetype TTF DOC "The font file of DejaVu Sans")
if(NOT PATCHRAY_FONT)
    message(FATAL_ERROR "DejaVuSans.ttf is missing. Install fonts-dejavu-core, or set PATCHRAY_FONT to its path")
endif()
