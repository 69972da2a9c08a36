set(MOTES_SANITIZE "") # Users' models get the flags of a plain build.
_motes_cpu_levels(levels)
set(rows "")
foreach(pass host ${levels} check cuda)
  _motes_describe_pass(${pass} preamble header flags)
  if(pass STREQUAL "cuda")
    _motes_architecture_flags(architectures)
    list(APPEND flags ${architectures})
  endif()
  list(JOIN flags " " flags)
  string(APPEND rows "    {\"${pass}\", \"${preamble}\", \"${header}\",\n     \"${flags}\"},\n")
endforeach()
_motes_exact_link_flags(link_flags)
list(JOIN link_flags " " link_flags)
_motes_path_between(BINDIR INCLUDEDIR from_command)
_motes_path_between(LIBDIR INCLUDEDIR from_library)
configure_file(recipe.c.in recipe.c @ONLY)

target_sources(motes_io_objects PRIVATE
  build.c
  cache.c
  compile.c
  diagnostics.c
  files.c
  inputs.c
  process.c
  toolchain.c
  ${CMAKE_CURRENT_BINARY_DIR}/recipe.c)

# The build tree has the headers where an installation has them.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include)
if(NOT PROJECT_BINARY_DIR STREQUAL PROJECT_SOURCE_DIR)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/include/motes ${PROJECT_BINARY_DIR}/include/motes SYMBOLIC)
endif()
file(CREATE_LINK ${MOTES_KERNEL_DIR} ${PROJECT_BINARY_DIR}/include/motes_kernels SYMBOLIC)
