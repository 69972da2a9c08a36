# The headers, the CMake package, the command and the .deb. Libraries install themselves.

include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/motes)

install(DIRECTORY include/motes TYPE INCLUDE)
if(MOTES_HAS_CUDA) # What the kernels of a user's model include.
  install(FILES kernels/launch.cuh kernels/lazy_runtime.h kernels/model_pass.cuh kernels/tile_scan.cuh kernels/weigh.cuh
          DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/motes_kernels)
endif()
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)

install(EXPORT motes NAMESPACE motes:: FILE motesTargets.cmake DESTINATION ${package_folder})
configure_package_config_file(cmake/motesConfig.cmake.in package/motesConfig.cmake
                              INSTALL_DESTINATION ${package_folder} PATH_VARS CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(package/motesConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/package/motesConfig.cmake ${PROJECT_BINARY_DIR}/package/motesConfigVersion.cmake
              cmake/MotesFortran.cmake cmake/MotesModel.cmake
        DESTINATION ${package_folder})

if(MOTES_TOOLS)
  _motes_path_between(BINDIR LIBDIR to_libraries)
  set_target_properties(motes_cli PROPERTIES INSTALL_RPATH "$ORIGIN/${to_libraries};${MOTES_RUN_PATH}"
                        INSTALL_RPATH_USE_LINK_PATH ON BUILD_WITH_INSTALL_RPATH ON)
  install(TARGETS motes_cli)
endif()

if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Motes authors" CACHE STRING "Maintainer of the .deb")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Libraries, headers, CMake and pkg-config files, and the motes command.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY >=)
# What is needed only at run time: a compiler for models in C, BLAS for large Kalman filters, and CUDA.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gcc | clang, libc6-dev, libopenblas0")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, pkg-config")
if(MOTES_HAS_CUDA)
  string(APPEND CPACK_DEBIAN_PACKAGE_RECOMMENDS ", libcudart${CUDAToolkit_VERSION_MAJOR}"
         " | cuda-cudart-${CUDAToolkit_VERSION_MAJOR}-${CUDAToolkit_VERSION_MINOR}")
endif()
include(CPack)
