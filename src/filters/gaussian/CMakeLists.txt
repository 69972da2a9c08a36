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

if(MOTES_HAS_BLAS)
  set_source_files_properties(blas.c TARGET_DIRECTORY motes_objects PROPERTIES COMPILE_DEFINITIONS
                              "MOTES_CBLAS=\"${MOTES_CBLAS}\";MOTES_LAPACK=\"${MOTES_LAPACK}\"")
endif()
