# The examples of the release in RELEASE_SOURCE, against the Motes in CMAKE_PREFIX_PATH.
cmake_minimum_required(VERSION 3.22)
project(released_examples LANGUAGES C)

include(CheckLanguage)
foreach(language Fortran CUDA)
  check_language(${language})
  if(CMAKE_${language}_COMPILER)
    enable_language(${language})
  endif()
endforeach()

find_package(motes 1 REQUIRED)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

add_subdirectory(${RELEASE_SOURCE}/examples c)
if(CMAKE_Fortran_COMPILER)
  add_subdirectory(${RELEASE_SOURCE}/examples/lorenz96 fortran)
endif()
if(CMAKE_CUDA_COMPILER)
  add_subdirectory(${RELEASE_SOURCE}/examples/own_kernel cuda)
endif()
