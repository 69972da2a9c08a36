add_library(motes_bench STATIC
  chart.c
  drive.c
  json.c
  machine.c
  own.c
  race.c
  rows.c
  script.c
  sweep.c
  table.c
  textbook.c
  user.c
  workloads.c)
target_include_directories(motes_bench PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(motes_bench PUBLIC motes_io_internal PRIVATE OpenMP::OpenMP_C)

if(MOTES_HAS_CUDA)
  target_sources(motes_bench PRIVATE machine_cuda.c)
  target_include_directories(motes_bench SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
else()
  target_sources(motes_bench PRIVATE machine_no_cuda.c)
endif()

# The baseline must be at its best in every build type, as the kernels that it is compared with are.
set_source_files_properties(textbook.c PROPERTIES COMPILE_OPTIONS "-O3;-ffp-contract=fast")
