# Turns compiled objects into the libraries that users link, with their install rules.

include(GNUInstallDirs)

# The relative path from one install folder to another, so that a prefix can be moved.
function(_motes_path_between from to result)
  file(RELATIVE_PATH path ${CMAKE_INSTALL_FULL_${from}} ${CMAKE_INSTALL_FULL_${to}})
  set(${result} ${path} PARENT_SCOPE)
endfunction()

# Linker flags for libraries given by path or by name. Unlike paths and imported targets, they hold
# on another machine, and need no language or package in the user's project.
function(_motes_link_flags result)
  set(flags "")
  foreach(library IN LISTS ARGN)
    cmake_path(GET library PARENT_PATH folder)
    cmake_path(GET library FILENAME name)
    if(folder AND NOT folder IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES)
      list(APPEND flags -L${folder})
    endif()
    string(REGEX REPLACE "^lib(.+)\\.(so|a)$" "\\1" name ${name})
    list(APPEND flags -l${name})
  endforeach()
  list(REMOVE_DUPLICATES flags)
  set(${result} ${flags} PARENT_SCOPE)
endfunction()

function(_motes_install_pkg_config name description requires private_flags)
  set(folder ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig)
  file(RELATIVE_PATH to_include ${folder} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  list(JOIN private_flags " " private_flags)
  configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/library.pc.in ${name}.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

# Sets what `target` exports, and where it looks for the libraries that it links or opens.
function(motes_finish_shared_library target)
  set(exports ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/exports.map)
  set_target_properties(${target} PROPERTIES LINK_DEPENDS ${exports} INSTALL_RPATH "$ORIGIN;${MOTES_RUN_PATH}"
                        INSTALL_RPATH_USE_LINK_PATH ON BUILD_WITH_INSTALL_RPATH ON)
  target_link_options(${target} PRIVATE LINKER:--version-script=${exports},--exclude-libs=ALL,--as-needed)
  if(NOT MOTES_SANITIZE) # A sanitizer's runtime comes with the program.
    target_link_options(${target} PRIVATE LINKER:--no-undefined)
  endif()
endfunction()

# motes_add_library(NAME DESCRIPTION text [LINKS library...]) makes, from the target NAME_objects:
#   NAME, NAME_static   libNAME.so and libNAME.a; for motes_io, users see motes::io and motes::io_static
#   NAME_internal       the static one with the headers under src/, for the command and the tests
# LINKS are the system libraries that it needs, by path or name.
function(motes_add_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" DESCRIPTION LINKS)
  _motes_link_flags(flags ${arg_LINKS})
  string(REGEX REPLACE "^motes_" "" public_name ${name})

  add_library(${name} SHARED $<TARGET_OBJECTS:${name}_objects>)
  add_library(${name}_static STATIC $<TARGET_OBJECTS:${name}_objects>)
  foreach(suffix "" _static)
    set(target ${name}${suffix})
    add_library(motes::${public_name}${suffix} ALIAS ${target})
    set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} EXPORT_NAME ${public_name}${suffix})
    target_include_directories(${target} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
    if(NOT name STREQUAL "motes")
      target_link_libraries(${target} PUBLIC motes${suffix})
    endif()
    install(TARGETS ${target} EXPORT motes INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  endforeach()
  target_link_libraries(${name}_static INTERFACE "$<BUILD_INTERFACE:${arg_LINKS}>" "$<INSTALL_INTERFACE:${flags}>")

  set(requires "")
  if(NOT name STREQUAL "motes")
    # It takes its own copy of the few stateless helpers that libmotes.so hides.
    target_link_libraries(${name} PRIVATE motes_static)
    set(requires "motes = ${PROJECT_VERSION}")
  endif()
  target_link_libraries(${name} PRIVATE ${arg_LINKS})
  set_target_properties(${name} PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
  motes_finish_shared_library(${name})

  add_library(${name}_internal INTERFACE)
  target_link_libraries(${name}_internal INTERFACE ${name}_static)
  target_include_directories(${name}_internal INTERFACE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)

  _motes_install_pkg_config(${name} "${arg_DESCRIPTION}" "${requires}" "${flags}")
endfunction()
