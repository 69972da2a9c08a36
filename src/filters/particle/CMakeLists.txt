target_sources(motes_objects PRIVATE access.c belief.c create.c estimate.c modes.c pass.c
  policy.c resample.c settings.c standalone.c step.c transfer.c)
