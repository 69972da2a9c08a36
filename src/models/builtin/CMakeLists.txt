target_sources(motes_objects PRIVATE binary_model.c discrete_model.c linear_host.c linear_model.c registry.c)
foreach(name growth stochastic_volatility beacons landmarks bearings_only
             stochastic_volatility_double beacons_double landmarks_double bearings_only_double
             discrete linear_1 linear_4 linear_8 linear_32)
  motes_add_model(motes_objects ${name} ${name}.c)
endforeach()
