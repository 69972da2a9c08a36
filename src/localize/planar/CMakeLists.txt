target_sources(motes_objects PRIVATE
  best_pose.c
  checkpoint.c checkpoint_v1.c
  distance.c
  feed.c
  fit.c
  laser_inputs.c
  laser_model.c
  localizer.c
  map.c
  method.c
  option_list.c
  options.c
  scan.c)

foreach(name laser laser_beam laser_nav2_field)
  motes_add_model(motes_objects ${name} models/${name}.c)
endforeach()
