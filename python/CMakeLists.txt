# The one library that the package loads. It uses no symbol of libmotes_io, but Python does.
add_library(motes_python MODULE makeup.c series.c)
target_include_directories(motes_python PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(motes_python PRIVATE motes_io)
target_link_options(motes_python PRIVATE LINKER:--no-as-needed)
set_target_properties(motes_python PROPERTIES INSTALL_RPATH $ORIGIN)
if(SKBUILD)
  install(TARGETS motes_python DESTINATION ${CMAKE_INSTALL_LIBDIR})
endif()
