motes_add_test(engine LABEL device SOURCES bits_test.cpp mpi/ranks_test.cpp)
motes_add_model(test_engine scripted ../filters/particle/models/scripted.c)
motes_add_model(test_engine wanderer ../filters/particle/models/wanderer.c)

if(MOTES_HAS_MPI AND MOTES_TOOLS AND MPIEXEC_EXECUTABLE)
  motes_add_test(mpirun SOURCES mpi/mpirun_test.cpp)
  target_compile_definitions(test_mpirun PRIVATE MOTES_MPIEXEC="${MPIEXEC_EXECUTABLE}")
  add_dependencies(test_mpirun motes_cli)
endif()
