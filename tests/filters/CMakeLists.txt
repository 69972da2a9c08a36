motes_add_test(filters LABEL device SOURCES
  checkpoint_fields_test.cpp
  checkpoint_test.cpp
  convergence_test.cpp
  discrete/discrete_test.cpp
  discrete/histogram_test.cpp
  discrete/underflow_test.cpp
  gaussian/kalman_test.cpp
  gaussian/nonlinear_test.cpp
  reset_seed_test.cpp
  options_test.cpp
  ../models/runs.cpp)
target_compile_definitions(test_filters PRIVATE MOTES_HAS_BLAS=$<BOOL:${MOTES_HAS_BLAS}>)

motes_add_test(particle LABEL device SOURCES particle/resampling_test.cpp particle/weights_test.cpp)
motes_add_model(test_particle scripted particle/models/scripted.c)

# Plain C, so that the build under TSan compiles little besides the library.
find_package(Threads REQUIRED)
add_executable(test_threads threads_test.c)
target_link_libraries(test_threads PRIVATE motes_internal Threads::Threads)
add_test(NAME threads.FiltersThatShareModelsAreIndependent COMMAND test_threads)
set_tests_properties(threads.FiltersThatShareModelsAreIndependent PROPERTIES LABELS host TIMEOUT 600)
