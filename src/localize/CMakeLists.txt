target_sources(motes_objects PRIVATE monitor.c)
add_subdirectory(planar)
