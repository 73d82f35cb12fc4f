cmake_minimum_required(VERSION 3.20)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()
find_program(CMAKE_CXX_COMPILER_LAUNCHER ccache)
if(NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER "")
endif()

project(kinkband VERSION 0.3.0 LANGUAGES C CXX
  DESCRIPTION "Kink bands in layered materials by single-slip gradient plasticity")

option(KINKBAND_UNITY_BUILD
  "Compile each folder as one file: quicker at first, slower after a small edit" ON)

include(GNUInstallDirs)
include(CTest)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O3 -DNDEBUG")
# Debug links deal.II's debug library. Its assertions are too slow unoptimised.
set(CMAKE_CXX_FLAGS_DEBUG "-Og -g1")
# A deal.II outside the system's folders is to be found after installing, too.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
foreach(feature MPI P4EST TRILINOS LAPACK)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "kinkband needs a deal.II that was configured with ${feature}.")
  endif()
endforeach()

add_subdirectory(source)
if(BUILD_TESTING)
  add_subdirectory(tests)
endif()
