find_package(GTest REQUIRED)
find_program(KINKBAND_MPIRUN mpirun REQUIRED)

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cc)
add_executable(unit_tests ${unit_sources})
set_target_properties(unit_tests PROPERTIES UNITY_BUILD ${KINKBAND_UNITY_BUILD})
# deal.II's macro Assert would break GoogleMock, if it came first.
target_compile_options(unit_tests PRIVATE -include gmock/gmock.h)
target_compile_options(unit_tests PRIVATE -Wall -Wextra -Wno-psabi -O1)
target_compile_definitions(unit_tests PRIVATE SHARED_TABLES="${CMAKE_CURRENT_SOURCE_DIR}/tables"
  COUPON="${CMAKE_CURRENT_SOURCE_DIR}/verification/coupon.prm")
target_link_libraries(unit_tests PRIVATE kinkband_library GTest::gmock)
add_test(NAME unit COMMAND unit_tests)
add_test(NAME unit.ranks COMMAND ${KINKBAND_MPIRUN} --allow-run-as-root --oversubscribe -np 3
  $<TARGET_FILE:unit_tests> --gtest_filter=Algebra*:Solver*:*Constraints*:*Cellwise*)

set(environment
  KINKBAND=$<TARGET_FILE:kinkband>
  KINKBAND_POST=${PROJECT_BINARY_DIR}/kinkband-post
  KINKBAND_BUILD=${PROJECT_BINARY_DIR}
  "KINKBAND_MPIEXEC=${KINKBAND_MPIRUN} --allow-run-as-root --oversubscribe"
  # There may be more ranks than cores.
  OMPI_MCA_mpi_yield_when_idle=1
  OMPI_MCA_hwloc_base_binding_policy=none
  OPENBLAS_NUM_THREADS=1
  PYTHONDONTWRITEBYTECODE=1)

# Ranks that wait for a core make all others wait.
set_tests_properties(unit.ranks PROPERTIES ENVIRONMENT "${environment}" PROCESSORS 2)

function(add_pytest name marker)
  cmake_parse_arguments(PARSE_ARGV 2 test "" "" "PATHS")
  add_test(NAME ${name} ${test_UNPARSED_ARGUMENTS} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    COMMAND ${KINKBAND_PYTHON} -m pytest -q -s --tb=short -p no:cacheprovider -m ${marker}
            --basetemp ${CMAKE_CURRENT_BINARY_DIR}/${name} ${test_PATHS})
  # An mpirun that ends may remove a common scratch folder under one that starts.
  set(scratch OMPI_MCA_orte_tmpdir_base=${CMAKE_CURRENT_BINARY_DIR}/mpi/${name})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment};${scratch}" TIMEOUT 1200)
endfunction()

file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.py)
foreach(module IN LISTS modules)
  string(REGEX REPLACE "/test_(.*)\\.py" ".\\1" name ${module})
  add_pytest(${name} "not long" PATHS ${module})
  file(STRINGS ${module} long_marks REGEX "mark\\.long")
  if(long_marks)
    add_pytest(long.${name} long CONFIGURATIONS Long PATHS ${module})
    set_tests_properties(long.${name} PROPERTIES LABELS long)
  endif()
endforeach()
# The longest start first, so that both cores finish together.
set_tests_properties(install.install post.fit post.package long.post.package
  long.verification.plates PROPERTIES COST 1000)

# The cases that are small enough for deal.II's debug library.
if(CMAKE_BUILD_TYPE STREQUAL Debug)
  add_pytest(quick quick PATHS verification)
  set_tests_properties(unit quick PROPERTIES LABELS quick PROCESSORS 2)
endif()

# Solvers with a library in place of one of our own parts, built only for the benchmark.
foreach(rival anasazi cholmod deal_ii_cg mumps)
  add_executable(kinkband_with_${rival} EXCLUDE_FROM_ALL benchmark/rivals/${rival}.cc
    ${PROJECT_SOURCE_DIR}/source/main.cc)
  target_include_directories(kinkband_with_${rival} SYSTEM PRIVATE ${CHOLMOD_INCLUDE_DIR})
  target_compile_options(kinkband_with_${rival} PRIVATE -Wno-psabi -fopenmp-simd)
  target_link_libraries(kinkband_with_${rival} PRIVATE kinkband_library)
endforeach()
add_executable(deal_ii_parts EXCLUDE_FROM_ALL benchmark/rivals/deal_ii_parts.cc)
target_compile_options(deal_ii_parts PRIVATE -Wno-psabi -fopenmp-simd)
target_link_libraries(deal_ii_parts PRIVATE kinkband_library)
find_library(ANASAZI_LIBRARY NAMES trilinos_anasazi anasazi)
find_library(ANASAZI_EPETRA_LIBRARY NAMES trilinos_anasaziepetra anasaziepetra)
if(ANASAZI_LIBRARY AND ANASAZI_EPETRA_LIBRARY)
  target_link_libraries(kinkband_with_anasazi PRIVATE ${ANASAZI_LIBRARY} ${ANASAZI_EPETRA_LIBRARY})
endif()
