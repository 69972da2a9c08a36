# The other scripts here need more tools and more time, and are stages of .ci/run.
if(MOTES_TOOLS AND NOT MOTES_SANITIZE)
  foreach(name exports prefix absent examples)
    add_test(NAME package.${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/${name}.sh ${PROJECT_BINARY_DIR})
    set_tests_properties(package.${name} PROPERTIES LABELS package TIMEOUT 900)
  endforeach()
endif()
