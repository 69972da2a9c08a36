if(MOTES_TOOLS)
  find_package(PNG REQUIRED)
  motes_add_test(formats LIBRARIES motes_io_internal PNG::PNG ZLIB::ZLIB SOURCES
    interrupt_test.cpp
    models/model_files_test.cpp
    robot/localization_files_test.cpp
    robot/map_flaws_test.cpp
    tables/rows_test.cpp
    tables/times_test.cpp
    text/text_test.cpp)
  add_dependencies(test_formats motes_cli)
endif()
