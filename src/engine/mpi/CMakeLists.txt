target_sources(motes_objects PRIVATE combine.c ranks.c resample.c shared_engine.c)

if(MOTES_HAS_MPI)
  add_library(motes_mpi_objects OBJECT transport.c)
  target_include_directories(motes_mpi_objects PRIVATE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(motes_mpi_objects PRIVATE MPI::MPI_C)
endif()
