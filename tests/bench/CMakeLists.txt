option(PATCHRAY_BENCH "Build the benchmarks, which need Embree and Gmsh" OFF)
if(NOT PATCHRAY_BENCH)
    return()
endif()

find_library(EMBREE_LIBRARY NAMES embree4 embree3 HINTS ${EMBREE_PREFIX}/lib REQUIRED)
string(REGEX MATCH "embree[34]\\." embree_name ${EMBREE_LIBRARY})
string(REPLACE . /rtcore.h embree_header ${embree_name})
find_path(EMBREE_INCLUDE_DIR ${embree_header} HINTS ${EMBREE_PREFIX}/include REQUIRED)
set(model_folder ${CMAKE_CURRENT_BINARY_DIR}/models)
file(MAKE_DIRECTORY ${model_folder})

# Meshes models/GEO.geo as NAME.msh; further arguments go to Gmsh.
function(add_model name geo)
    set(source ${CMAKE_CURRENT_SOURCE_DIR}/models/${geo}.geo)
    add_custom_command(OUTPUT ${model_folder}/${name}.msh DEPENDS ${source}
                       COMMAND gmsh -2 -bin -v 2 ${ARGN} ${source} -o ${model_folder}/${name}.msh)
    set(models ${models} ${model_folder}/${name}.msh PARENT_SCOPE)
endfunction()

add_model(bracket bracket)
add_model(torus torus)
add_model(cone cone)
add_model(torus-order4 torus -setnumber size 0.25 -setnumber order 4)
add_model(bracket-order4 bracket -setnumber size 5 -setnumber order 4)
add_model(cone-100k cone -setnumber size 0.0221)
add_model(cone-1m cone -setnumber size 0.007)

# Runs a script that writes NAME, and other files beside it.
set(PEER_PYTHON /usr/bin/python3 CACHE FILEPATH "The Python that has the VTK to race")
function(add_written_model name python script)
    add_custom_command(OUTPUT ${model_folder}/${name} DEPENDS ${script}
                       COMMAND ${python} ${CMAKE_CURRENT_SOURCE_DIR}/${script} ${model_folder})
    set(models ${models} ${model_folder}/${name} PARENT_SCOPE)
endfunction()

add_written_model(elbow-1m.vtu ${PEER_PYTHON} elbow.py)
add_written_model(cube.med /usr/bin/python3 runs.py)

add_library(bench_support STATIC bench.c block.c dice.c rounds.c)
target_link_libraries(bench_support PUBLIC patchray_renderer)
target_compile_definitions(bench_support PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                PATCHRAY_PROGRAM="${PROJECT_BINARY_DIR}/patchray")

# Each bench_NAME.c is a program that takes the folder of models. The target `benchmarks` builds them and their
# models, for `./run bench` to run.
add_custom_target(benchmarks DEPENDS ${models} patchray_cli)
file(GLOB programs CONFIGURE_DEPENDS bench_*.c)
foreach(source ${programs})
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE bench_support)
    add_dependencies(benchmarks ${name})
endforeach()
add_library(embree_peer STATIC embree.c)
target_include_directories(embree_peer SYSTEM PRIVATE ${EMBREE_INCLUDE_DIR})
# conda-forge's Embree needs the newer libraries beside it, which are meant to hide the system's.
get_filename_component(embree_folder ${EMBREE_LIBRARY} DIRECTORY)
target_link_libraries(embree_peer PUBLIC bench_support -Wl,${EMBREE_LIBRARY},-rpath,${embree_folder})
target_link_libraries(bench_rays PRIVATE embree_peer)
pkg_check_modules(bench_netcdf REQUIRED IMPORTED_TARGET netcdf)
target_link_libraries(bench_results PRIVATE PkgConfig::bench_netcdf)
find_package(X11 REQUIRED COMPONENTS Xtst)
target_link_libraries(bench_preview PRIVATE X11::X11 X11::Xtst)

if(TARGET patchray_occt)
    foreach(count 1 8 80)
        set(source ${CMAKE_CURRENT_SOURCE_DIR}/models/flanges.geo)
        set(part ${model_folder}/flanges-${count}.step)
        add_custom_command(OUTPUT ${part} DEPENDS ${source}
                           COMMAND gmsh -0 -v 2 -setnumber count ${count} ${source} -o ${part} > /dev/null)
        list(APPEND parts ${part})
    endforeach()
    add_custom_target(cad_models DEPENDS ${parts})
    add_library(occt_peer OBJECT occt.cpp)
    set_target_properties(occt_peer PROPERTIES CXX_STANDARD 17 COMPILE_OPTIONS "-O1;-Wall;-Wextra")
    target_include_directories(occt_peer PRIVATE ${PROJECT_SOURCE_DIR}/lib/include)
    target_link_libraries(occt_peer PRIVATE PkgConfig::occt)
    add_executable(bench_cad cad_parts.c)
    target_link_libraries(bench_cad PRIVATE embree_peer occt_peer patchray_occt_driver TKMesh stdc++)
    # Embree from conda-forge brings a newer C++ library than the one that this links to.
    target_link_options(bench_cad PRIVATE LINKER:--allow-shlib-undefined)
    # It finds the helper program beside itself.
    set_target_properties(bench_cad PROPERTIES LINKER_LANGUAGE C RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
    add_dependencies(bench_cad cad_models patchray_occt)
    add_dependencies(benchmarks bench_cad)
endif()
