target_sources(motes_objects PRIVATE
  binary_filter.c
  discrete_filter.c
  grid.c
  histogram_filter.c
  masses.c
  strain.c)
