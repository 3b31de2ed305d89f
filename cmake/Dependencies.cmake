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

# Of these only the headers are used: a run loads one when a file needs it. If one of the pkg-config modules is found,
# this sets NAME_file to the library and NAME_soname to the name that it is loaded by.
function(patchray_find_loaded name)
    pkg_search_module(${name} ${ARGN})
    set(files ${${name}_LINK_LIBRARIES})
    list(FILTER files INCLUDE REGEX "/lib${name}[^/]*$")
    if(${name}_FOUND AND files)
        list(GET files 0 file)
        execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${file} OUTPUT_VARIABLE headers ERROR_QUIET)
    endif()
    if(headers MATCHES "SONAME +([^\n]+)")
        set(${name}_soname ${CMAKE_MATCH_1} PARENT_SCOPE)
        if(PATCHRAY_WHEEL) # see renderer/apps/python
            set(${name}_soname libpatchray-${name}.so PARENT_SCOPE)
        endif()
        set(${name}_file ${file} PARENT_SCOPE)
    endif()
endfunction()

patchray_find_loaded(xml2 libxml-2.0>=2.9.13)
if(NOT xml2_soname)
    message(FATAL_ERROR "There is no shared libxml2 of version 2.9.13 or later. Install libxml2-dev")
endif()

macro(patchray_find_optional name version formats)
    string(TOUPPER PATCHRAY_${name} switch)
    option(${switch} "Read ${formats}, if lib${name} is found" ON)
    if(${switch}) # in Debian the plain name may be a build for MPI
        patchray_find_loaded(${name} ${name}-serial>=${version} ${name}>=${version})
    endif()
    if(${switch} AND NOT ${name}_soname)
        message(WARNING "There is no lib${name}, so ${formats} can't be read. -D${switch}=OFF silences this.")
    endif()
endmacro()
patchray_find_optional(hdf5 1.10.7 "VTKHDF, MED, and the HDF5 forms of XDMF and Exodus")
patchray_find_optional(netcdf 4.6 "Exodus in classic netCDF")

# The font is linked into the library.
find_file(PATCHRAY_FONT DejaVuSans.ttf PATHS /usr/share/fonts /usr/local/share/fonts $ENV{CONDA_PREFIX}/fonts
          PATH_SUFFIXES truetype/dejavu dejavu dejavu-sans-fonts truetype TTF DOC "The font file of DejaVu Sans")
if(NOT PATCHRAY_FONT)
    message(FATAL_ERROR "DejaVuSans.ttf is missing. Install fonts-dejavu-core, or set PATCHRAY_FONT to its path")
endif()
