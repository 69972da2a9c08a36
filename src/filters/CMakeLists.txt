target_sources(motes_objects PRIVATE checkpoint.c checkpoint_facts.c checkpoint_file.c checkpoint_v1.c
  create.c filter.c option_list.c options.c particles.c reset.c unscented.c)
add_subdirectory(discrete)
add_subdirectory(gaussian)
add_subdirectory(particle)
