target_sources(motes_objects PRIVATE access.c belief.c create.c estimate.c invalid.c modes.c pass.c
  policy.c precision.c resample.c settings.c standalone.c step.c transfer.c watch.c)
