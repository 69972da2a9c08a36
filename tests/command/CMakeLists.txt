if(MOTES_TOOLS)
  motes_add_test(command LIBRARIES motes_io_internal SOURCES launcher_test.cpp keep_test.cpp help_test.cpp localize_test.cpp rounding_test.cpp run_test.cpp)
  add_dependencies(test_command motes_cli)
endif()
