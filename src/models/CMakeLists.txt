target_sources(motes_objects PRIVATE
  blame.c
  callback_batch.c
  callback_code.c
  callback_model.c
  distribution.c
  external.c
  host.c
  model.c
  rounding.c
  settings.c
  simulate.c)
add_subdirectory(builtin)
