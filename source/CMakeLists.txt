find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
find_path(MUMPS_INCLUDE_DIR dmumps_c.h REQUIRED)
find_library(MUMPS_LIBRARY dmumps REQUIRED)
find_path(MUPARSER_INCLUDE_DIR muParser.h REQUIRED)
find_library(MUPARSER_LIBRARY muparser REQUIRED)

find_package(nlohmann_json 3.9 REQUIRED)
find_package(ZLIB REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS */*.cc)
add_library(kinkband_library STATIC ${sources})
set_target_properties(kinkband_library PROPERTIES OUTPUT_NAME kinkband EXPORT_NAME kinkband)
target_compile_features(kinkband_library PUBLIC cxx_std_17)
target_compile_options(kinkband_library PRIVATE -Wall -Wextra -Wno-psabi -fopenmp-simd
  -ffp-contract=fast)
target_include_directories(kinkband_library PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(kinkband_library SYSTEM
  PUBLIC ${DEAL_II_INCLUDE_DIRS}
  PRIVATE ${CHOLMOD_INCLUDE_DIR} ${MUMPS_INCLUDE_DIR} ${MUPARSER_INCLUDE_DIR})

if(CMAKE_BUILD_TYPE STREQUAL Debug)
  set(deal_ii_build DEBUG)
else()
  set(deal_ii_build RELEASE)
endif()
include(${DEAL_II_TARGET_CONFIG})
# deal.II's headers insist on the instruction set that it was built for. Its warnings and
# its level of optimisation are not ours.
separate_arguments(machine_flags NATIVE_COMMAND
  "${DEAL_II_CXX_FLAGS} ${DEAL_II_CXX_FLAGS_${deal_ii_build}}")
list(FILTER machine_flags INCLUDE REGEX "^-(m|x[A-Z]|xhost|stdlib=|pthread$|fopenmp$)")
target_compile_options(kinkband_library PUBLIC ${machine_flags})
target_compile_definitions(kinkband_library PUBLIC OMPI_SKIP_MPICXX
  ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${deal_ii_build}})
target_link_libraries(kinkband_library PUBLIC ${DEAL_II_TARGET_${deal_ii_build}}
  ${CHOLMOD_LIBRARY} ${MUMPS_LIBRARY} ${MUPARSER_LIBRARY} ${ZLIB_LIBRARIES}
  ${CMAKE_DL_LIBS} PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)

target_compile_definitions(kinkband_library PRIVATE KINKBAND_VERSION="${PROJECT_VERSION}")

# Reading deal.II's headers takes far longer than compiling a file.
if(KINKBAND_UNITY_BUILD)
  set_target_properties(kinkband_library PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS sources)
    get_filename_component(folder ${source} DIRECTORY)
    get_filename_component(folder ${folder} NAME)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
  # Small folders share one reading.
  file(GLOB with_input base/*.cc)
  set_source_files_properties(${with_input} PROPERTIES UNITY_GROUP input)
  file(GLOB with_mechanics adaptivity/*.cc diagnostics/*.cc)
  set_source_files_properties(${with_mechanics} PROPERTIES UNITY_GROUP mechanics)
  file(GLOB with_evolution events/*.cc)
  set_source_files_properties(${with_evolution} PROPERTIES UNITY_GROUP evolution)
  file(GLOB with_assembly space/*.cc multigrid/*.cc)
  set_source_files_properties(${with_assembly} PROPERTIES UNITY_GROUP assembly)
  # GCC drops KINKBAND_VECTORISED from a template that is used before its definition.
  file(GLOB kernels assembly/*_kernels.cc)
  set_source_files_properties(${kernels} PROPERTIES UNITY_GROUP kernels)
  # The benchmark links libraries in place of these, one at a time.
  foreach(part cholesky conjugate_gradients eigenmodes)
    set_source_files_properties(algebra/${part}.cc PROPERTIES UNITY_GROUP ${part})
  endforeach()
  # These need all of deal.II's grid classes, and would keep one core busy alone.
  set_source_files_properties(space/mesh.cc space/tabulate_space.cc
    space/triangulation.cc space/constraints.cc space/averaging.cc
    space/locate_probes.cc PROPERTIES UNITY_GROUP grid)
endif()

add_executable(kinkband main.cc)
target_link_libraries(kinkband PRIVATE kinkband_library)

set(executable OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ
  WORLD_EXECUTE)
find_program(KINKBAND_PYTHON python3 HINTS /usr/bin REQUIRED
  DOC "The Python that has numpy, scipy, matplotlib and meshio")
file(RELATIVE_PATH KINKBAND_POST_PATH ${PROJECT_BINARY_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/post)
configure_file(post/kinkband-post.in ${PROJECT_BINARY_DIR}/kinkband-post @ONLY
  FILE_PERMISSIONS ${executable})

include(install.cmake)
