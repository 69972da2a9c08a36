# Programs that only the comparisons need, and that are built only when asked for.
add_executable(motes_large_count EXCLUDE_FROM_ALL large_count.c)
target_link_libraries(motes_large_count PRIVATE motes_internal)

if(MOTES_HAS_CUDA)
  add_executable(motes_thrust EXCLUDE_FROM_ALL peers/peer.cpp peers/thrust.cu)
  target_link_libraries(motes_thrust PRIVATE motes_bench)
  set_target_properties(motes_thrust PROPERTIES CUDA_RUNTIME_LIBRARY Shared)
endif()

if(NOT MOTES_PEERS)
  return()
endif()

enable_language(CXX)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(mrpt-slam REQUIRED)
# BFL's pkg-config file is malformed in Debian.
find_path(BFL_INCLUDE_DIR bfl_constants.h PATH_SUFFIXES bfl REQUIRED)
find_library(BFL_LIBRARY orocos-bfl REQUIRED)

add_executable(motes_peers
  peers/bfl.cpp peers/eigen.cpp peers/main.cpp peers/mrpt.cpp peers/peer.cpp peers/python.cpp)
target_include_directories(motes_peers SYSTEM PRIVATE ${BFL_INCLUDE_DIR})
target_link_libraries(motes_peers PRIVATE motes_bench Eigen3::Eigen mrpt::slam ${BFL_LIBRARY})
target_compile_definitions(motes_peers PRIVATE PYTHON_PEERS="${CMAKE_CURRENT_SOURCE_DIR}/peers")
# Eigen may use all that this processor has, as Motes does. It alone, since MRPT's types must keep
# the alignment that its library was built with.
set_source_files_properties(peers/eigen.cpp PROPERTIES COMPILE_OPTIONS "-march=native;-ffp-contract=fast")
# BFL's templates pass on arguments that they never set or read.
set_source_files_properties(peers/bfl.cpp PROPERTIES COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
