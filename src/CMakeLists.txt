# The filter library is compiled once, as objects; each folder adds its own sources.
add_library(motes_objects OBJECT)
target_include_directories(motes_objects PUBLIC ${PROJECT_SOURCE_DIR}/include ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(motes_objects PRIVATE MOTES_VERSION="${PROJECT_VERSION}")
target_link_libraries(motes_objects PRIVATE OpenMP::OpenMP_C m)

add_subdirectory(base)
add_subdirectory(models)
add_subdirectory(engine/cpu)
add_subdirectory(${MOTES_KERNEL_DIR} kernels)
add_subdirectory(engine/mpi)
add_subdirectory(filters)
add_subdirectory(localize)

if(MOTES_FUZZ) # What reads checkpoints. Tracing the rest would only slow the tests.
  file(GLOB readers filters/checkpoint*.c filters/discrete/*_filter.c filters/discrete/masses.c
       filters/gaussian/filter.c filters/particle/*.c)
  set_property(SOURCE ${readers} APPEND PROPERTY COMPILE_OPTIONS -fsanitize=fuzzer-no-link)
endif()

motes_add_library(motes DESCRIPTION "${PROJECT_DESCRIPTION}"
                  LINKS ${OpenMP_C_LIBRARIES} m ${CMAKE_DL_LIBS} ${MOTES_CUDA_LIBRARIES})
if(MOTES_HAS_CUDA) # An installed package looks for the runtime on its own machine.
  _motes_runtime_if_needed(${CUDA_cudart_LIBRARY} runtime)
  target_link_libraries(motes_static INTERFACE "$<BUILD_INTERFACE:${runtime}>")
endif()

if(MOTES_HAS_MPI)
  motes_add_library(motes_mpi DESCRIPTION "Motes filters spread over MPI ranks" LINKS ${MPI_C_LIBRARIES})
endif()

if(MOTES_TOOLS)
  add_subdirectory(formats)
  add_subdirectory(compile)
  add_subdirectory(report)
  add_subdirectory(${PROJECT_SOURCE_DIR}/bench/harness harness)
  add_subdirectory(command)
endif()
