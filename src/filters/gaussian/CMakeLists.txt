target_sources(motes_objects PRIVATE
  blas.c
  covariance_form.c
  filter.c
  linearise.c
  root_form.c
  stage.c
  steady_state.c
  step.c
  usual_step.c)
# gcc would turn short loops into memcpy(), which stalls the wider loads that follow.
set_source_files_properties(covariance_form.c root_form.c usual_step.c TARGET_DIRECTORY motes_objects PROPERTIES
                            COMPILE_OPTIONS "-fno-trapping-math;$<$<C_COMPILER_ID:GNU>:-fno-tree-loop-distribute-patterns>")

# The library opens these at run time, by the names that a linker would have recorded.
function(_motes_soname library result)
  execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${library} OUTPUT_VARIABLE headers ERROR_QUIET)
  string(REGEX MATCH "SONAME +([^\n]+)" ignored "${headers}")
  set(${result} "${CMAKE_MATCH_1}" PARENT_SCOPE)
endfunction()

option(MOTES_BLAS "Use CBLAS and LAPACKE for large Kalman filters if they are found" ON)
if(MOTES_BLAS)
  find_library(MOTES_CBLAS_LIBRARY NAMES openblas flexiblas cblas blas)
  find_library(MOTES_LAPACKE_LIBRARY NAMES lapacke flexiblas openblas)
  _motes_soname(${MOTES_CBLAS_LIBRARY} cblas)
  _motes_soname(${MOTES_LAPACKE_LIBRARY} lapacke)
endif()
if(cblas AND lapacke)
  set(MOTES_FOUND_BLAS ON CACHE INTERNAL "")
  message(STATUS "Motes: large Kalman filters use ${cblas} and ${lapacke}")
  set_source_files_properties(blas.c TARGET_DIRECTORY motes_objects PROPERTIES COMPILE_DEFINITIONS
                              "MOTES_CBLAS_LIBRARY=\"${cblas}\";MOTES_LAPACKE_LIBRARY=\"${lapacke}\"")
  target_link_libraries(motes_objects PRIVATE ${CMAKE_DL_LIBS})
else()
  set(MOTES_FOUND_BLAS OFF CACHE INTERNAL "")
  message(STATUS "Motes: large Kalman filters use plain loops")
endif()
