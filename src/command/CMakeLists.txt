add_executable(motes_cli
  arguments.c
  bench.c
  console.c
  demo.c
  demo_world.c
  flags.c
  help.c
  info.c
  localize.c
  main.c
  ranks.c
  recording.c
  reference.c
  run.c
  run_results.c
  summary.c
  tracking.c)
set_target_properties(motes_cli PROPERTIES OUTPUT_NAME motes)
target_link_libraries(motes_cli PRIVATE motes_bench motes_report)
if(MOTES_HAS_MPI)
  target_link_libraries(motes_cli PRIVATE motes_lazy_mpi)
endif()
