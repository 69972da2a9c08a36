find_package(PkgConfig REQUIRED)
pkg_check_modules(YAML REQUIRED IMPORTED_TARGET GLOBAL yaml-0.1)
find_package(BZip2 REQUIRED)
find_package(PNG REQUIRED)
find_package(ZLIB REQUIRED)

# The file formats are a library of their own, so the filters need none of these.
add_library(motes_io_objects OBJECT
  ../base/interrupt.c
  models/filter_settings.c
  models/model_compiled.c
  models/model_discrete.c
  models/model_file.c
  models/model_keys.c
  models/model_linear.c
  models/pomdp.c
  models/pomdp_lexer.c
  models/pomdp_statements.c
  models/pomdp_table.c
  models/probabilities.c
  models/series.c
  models/series_columns.c
  robot/bag.c
  robot/carmen.c
  robot/carmen_laser.c
  robot/image.c
  robot/image_file.c
  robot/image_png.c
  robot/image_pnm.c
  robot/map_file.c
  robot/nav2.c
  robot/tum.c
  tables/cell.c
  tables/csv.c
  tables/csv_write.c
  tables/date.c
  tables/header.c
  tables/records.c
  tables/row_names.c
  tables/split.c
  tables/time_cell.c
  tables/time_columns.c
  tables/time_name.c
  tables/time_pace.c
  tables/time_watch.c
  tables/wanted.c
  text/choice.c
  text/json.c
  text/names.c
  text/number.c
  text/option_text.c
  text/output.c
  text/source.c
  text/storage.c
  text/text.c
  text/unicode.c
  text/yaml.c
  text/yaml_load.c)
target_include_directories(motes_io_objects PUBLIC ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(motes_io_objects PRIVATE PkgConfig::YAML BZip2::BZip2 PNG::PNG ZLIB::ZLIB m)
if(MOTES_FUZZ)
  target_compile_options(motes_io_objects PRIVATE -fsanitize=fuzzer-no-link)
endif()

motes_add_library(motes_io DESCRIPTION "Maps and models from files, for Motes"
                  LINKS ${YAML_LINK_LIBRARIES} ${BZIP2_LIBRARIES} ${PNG_LIBRARIES} m ${CMAKE_DL_LIBS})
