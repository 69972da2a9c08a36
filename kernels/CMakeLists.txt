set(sources advance.cu device.cu engine.cu moments.cu offspring.cu select.cu summarize.cu tally.cu)
list(TRANSFORM sources PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
set_property(GLOBAL PROPERTY MOTES_KERNEL_SOURCES ${sources}) # For the tests' SIMT shim.

if(MOTES_HAS_CUDA)
  _motes_cuda_flags(flags)
  _motes_lazy_runtime_flags(lazy)
  set_source_files_properties(${sources} TARGET_DIRECTORY motes_objects PROPERTIES COMPILE_OPTIONS "${flags};${lazy}")
  target_sources(motes_objects PRIVATE ${sources})

  # The library has a hidden copy of the runtime's stand-in, and motes_add_model() links another.
  add_library(motes_lazy_runtime STATIC)
  foreach(target motes_objects motes_lazy_runtime)
    target_sources(${target} PRIVATE lazy_runtime.c)
    target_include_directories(${target} SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
  endforeach()
  set_source_files_properties(lazy_runtime.c TARGET_DIRECTORY motes_objects motes_lazy_runtime PROPERTIES COMPILE_DEFINITIONS
                              "MOTES_CUDA_RUNTIME=\"${MOTES_CUDA_RUNTIME}\";MOTES_CUDA_FOLDER=\"${MOTES_CUDA_FOLDER}\"")
  add_library(motes::lazy_runtime ALIAS motes_lazy_runtime)
  set_target_properties(motes_lazy_runtime PROPERTIES EXPORT_NAME lazy_runtime)
  target_link_libraries(motes_lazy_runtime INTERFACE ${MOTES_CUDA_LIBRARIES})
  install(TARGETS motes_lazy_runtime EXPORT motes)
else()
  target_sources(motes_objects PRIVATE no_cuda.c)
endif()
