target_sources(motes_objects PRIVATE combine.c ranks.c resample.c shared_engine.c)

if(MOTES_HAS_MPI)
  add_library(motes_mpi_objects OBJECT transport.c)
  target_include_directories(motes_mpi_objects PRIVATE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(motes_mpi_objects PRIVATE MPI::MPI_C)

  # The same for the command, which loads MPI only under a launcher. A static MPI is linked.
  add_library(motes_lazy_mpi STATIC EXCLUDE_FROM_ALL transport.c)
  target_link_libraries(motes_lazy_mpi PUBLIC motes_internal)
  target_include_directories(motes_lazy_mpi SYSTEM PUBLIC ${MPI_C_INCLUDE_DIRS})
  target_compile_definitions(motes_lazy_mpi PUBLIC ${MPI_C_COMPILE_DEFINITIONS} MOTES_HAS_MPI)
  if(MOTES_MPI_LIBRARY)
    target_compile_definitions(motes_lazy_mpi PUBLIC MOTES_MPI_LIBRARY="${MOTES_MPI_LIBRARY}")
  else()
    target_link_libraries(motes_lazy_mpi PUBLIC ${MPI_C_LIBRARIES})
  endif()
endif()
