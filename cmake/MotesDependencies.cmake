# Finds what the library can do without: CUDA, MPI and BLAS. None is linked. Each is opened when it
# is first needed, so that one build starts on any machine.

# Sets `result` to the name that a linker would have recorded, or to nothing for a static library.
# A folder that the loader would not search joins MOTES_RUN_PATH.
set(MOTES_RUN_PATH "")
function(_motes_open_at_run_time library result)
  execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${library} OUTPUT_VARIABLE headers ERROR_QUIET)
  string(REGEX MATCH "SONAME +([^\n]+)" is_shared "${headers}")
  set(${result} "${CMAKE_MATCH_1}" PARENT_SCOPE)
  cmake_path(GET library PARENT_PATH folder)
  if(is_shared AND NOT folder IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES)
    set(MOTES_RUN_PATH ${MOTES_RUN_PATH} ${folder} PARENT_SCOPE)
  endif()
endfunction()

# ---- CUDA ----------------------------------------------------------------------------------------

if(MOTES_CUDA)
  include(CheckLanguage)
  check_language(CUDA)
endif()
if(MOTES_CUDA AND CMAKE_CUDA_COMPILER)
  execute_process(COMMAND ${CMAKE_CUDA_COMPILER} --version OUTPUT_VARIABLE banner)
  if(NOT banner MATCHES "release ([0-9.]+)" OR CMAKE_MATCH_1 VERSION_LESS 12.1)
    message(WARNING "Motes: CUDA needs nvcc 12.1 or newer, which ${CMAKE_CUDA_COMPILER} is not")
    set(MOTES_CUDA OFF)
  endif()
endif()
if(MOTES_CUDA AND CMAKE_CUDA_COMPILER)
  if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES AND NOT DEFINED ENV{CUDAARCHS})
    execute_process(COMMAND nvidia-smi --query-gpu=compute_cap --format=csv,noheader
                    OUTPUT_VARIABLE capabilities ERROR_QUIET)
    string(REPLACE "." "" capabilities "${capabilities}")
    string(REGEX MATCHALL "[^\r\n]+" capabilities "${capabilities}")
    # A GPU may be too old or too new for this nvcc, and a broken driver prints an error instead.
    execute_process(COMMAND ${CMAKE_CUDA_COMPILER} --list-gpu-arch OUTPUT_VARIABLE known)
    string(REGEX MATCHALL "[0-9]+" known "${known}")
    list(JOIN known "|" known)
    list(FILTER capabilities INCLUDE REGEX "^(${known})$")
    list(FILTER capabilities EXCLUDE REGEX "^[1-6][0-9]$") # Arguments over 4 KB need Volta.
    # PTX for the oldest architecture serves any GPU that has no code of its own here.
    list(APPEND capabilities 75-virtual)
    list(REMOVE_DUPLICATES capabilities)
    set(CMAKE_CUDA_ARCHITECTURES ${capabilities} CACHE STRING "CUDA architectures")
  endif()
  set(CMAKE_CUDA_RUNTIME_LIBRARY None) # See kernels/lazy_runtime.h.
  enable_language(CXX)
  enable_language(CUDA)
  find_package(CUDAToolkit REQUIRED)
  set(MOTES_HAS_CUDA ON)
  set(MOTES_CUDA_VERSION ${CUDAToolkit_VERSION_MAJOR})
  set(MOTES_CUDA_LIBRARIES stdc++ pthread ${CMAKE_DL_LIBS})
  _motes_open_at_run_time(${CUDA_cudart_LIBRARY} MOTES_CUDA_RUNTIME)
  cmake_path(GET CUDA_cudart_LIBRARY PARENT_PATH MOTES_CUDA_FOLDER)
else()
  set(MOTES_HAS_CUDA OFF)
  set(MOTES_CUDA_VERSION "")
  set(MOTES_CUDA_LIBRARIES "")
endif()
message(STATUS "Motes: CUDA back end ${MOTES_HAS_CUDA}")

# ---- MPI -----------------------------------------------------------------------------------------

set(MOTES_HAS_MPI OFF)
if(MOTES_MPI AND NOT CMAKE_CROSSCOMPILING)
  find_package(MPI QUIET COMPONENTS C)
  if(MPI_C_FOUND)
    set(MOTES_HAS_MPI ON)
    foreach(library IN LISTS MPI_C_LIBRARIES)
      if(NOT MOTES_MPI_LIBRARY AND library MATCHES "/libmpi[^/]*$")
        _motes_open_at_run_time(${library} MOTES_MPI_LIBRARY)
      endif()
    endforeach()
  endif()
endif()
message(STATUS "Motes: MPI ${MOTES_HAS_MPI}")

# ---- BLAS ----------------------------------------------------------------------------------------

# Sets `result` to the name of the first of these libraries that has the function, or to nothing.
function(_motes_find_function function result)
  set(${result} "" PARENT_SCOPE)
  foreach(library IN LISTS ARGN)
    execute_process(COMMAND ${CMAKE_NM} --dynamic --defined-only ${library} OUTPUT_VARIABLE symbols ERROR_QUIET)
    if(symbols MATCHES " ${function}[@\n]")
      _motes_open_at_run_time(${library} name)
      set(${result} ${name} PARENT_SCOPE)
      set(MOTES_RUN_PATH ${MOTES_RUN_PATH} PARENT_SCOPE)
      return()
    endif()
  endforeach()
endfunction()

set(MOTES_HAS_BLAS OFF)
if(MOTES_BLAS)
  # No header is needed, so the library without its development package will do.
  find_library(MOTES_CBLAS_LIBRARY NAMES openblas libopenblas.so.0 flexiblas cblas blas)
  find_library(MOTES_LAPACK_LIBRARY NAMES lapack liblapack.so.3)
  _motes_find_function(cblas_dgemm MOTES_CBLAS ${MOTES_CBLAS_LIBRARY})
  _motes_find_function(dpotrf_ MOTES_LAPACK ${MOTES_CBLAS_LIBRARY} ${MOTES_LAPACK_LIBRARY})
endif()
if(MOTES_CBLAS AND MOTES_LAPACK)
  set(MOTES_HAS_BLAS ON)
  message(STATUS "Motes: large Kalman filters use BLAS from ${MOTES_CBLAS} and LAPACK from ${MOTES_LAPACK}")
else()
  message(STATUS "Motes: large Kalman filters use plain loops")
endif()
