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

# These are optional, and only their headers are used: a run loads one when a file needs it. This sets NAME_file to the
# library and NAME_soname to the name that it is loaded by.
function(patchray_find_loaded name version formats)
    string(TOUPPER PATCHRAY_${name} switch)
    option(${switch} "Read ${formats}, if lib${name} is found" ON)
    if(NOT ${switch})
        return()
    endif()
    # In Debian the plain name may be a build for MPI.
    pkg_search_module(${name} ${name}-serial>=${version} ${name}>=${version})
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
    else()
        message(WARNING "There is no lib${name}, so ${formats} can't be read. -D${switch}=OFF silences this.")
    endif()
endfunction()
patchray_find_loaded(hdf5 1.10.7 "VTKHDF, MED, and the HDF5 forms of XDMF and Exodus")
patchray_find_loaded(netcdf 4.6 "Exodus in classic netCDF")

# The font is linked into the library.
find_file(PATCHRAY_FONT DejaVuSans.ttf PATHS /usr/share/fonts /usr/local/share/fonts $ENV{CONDA_PREFIX}/fonts
          PATH_SUFFIXES truetype/dejavu dejavu dejavu-sans-fonts truetype TTF DOC "The font file of DejaVu Sans")
if(NOT PATCHRAY_FONT)
    message(FATAL_ERROR "DejaVuSans.ttf is missing. Install fonts-dejavu-core, or set PATCHRAY_FONT to its path")
endif()
