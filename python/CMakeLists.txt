# The one library that the package loads. It holds all of libmotes and libmotes_io, and binds to
# itself, so that no other build can take their place.
add_library(motes_python MODULE interrupt.c makeup.c series.c time_names.c)
target_include_directories(motes_python PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_sources(motes_python PRIVATE $<TARGET_OBJECTS:motes_objects> $<TARGET_OBJECTS:motes_io_objects>)
target_link_libraries(motes_python PRIVATE motes_io_internal)
target_link_options(motes_python PRIVATE LINKER:-Bsymbolic)
motes_finish_shared_library(motes_python)
if(SKBUILD)
  install(TARGETS motes_python DESTINATION ${CMAKE_INSTALL_LIBDIR})
endif()
