# What `cmake --install` puts down. No installed file names the prefix, so the prefix can be moved.
include(CMakePackageConfigHelpers)
set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/pskh)

install(TARGETS pskh EXPORT pskh-targets)
install(EXPORT pskh-targets NAMESPACE pskh:: DESTINATION ${config_dir})
install(DIRECTORY include/pskh TYPE INCLUDE)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/libpskh RENAME copyright)
if(PSKH_BUNDLE)
  install(DIRECTORY ${bundled_licenses}/ DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/libpskh)
endif()

if(PSKH_BUILD_STATIC)
  install(TARGETS pskh_static EXPORT pskh-static-targets)
  install(EXPORT pskh-static-targets NAMESPACE pskh:: DESTINATION ${config_dir})
  install(FILES cmake/FindPskhDependencies.cmake DESTINATION ${config_dir})
endif()

configure_package_config_file(cmake/pskh-config.cmake.in pskh-config.cmake INSTALL_DESTINATION ${config_dir})
write_basic_package_version_file(pskh-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/pskh-config.cmake ${PROJECT_BINARY_DIR}/pskh-config-version.cmake
        DESTINATION ${config_dir})

cmake_path(RELATIVE_PATH CMAKE_INSTALL_PREFIX BASE_DIRECTORY ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
           OUTPUT_VARIABLE pc_to_prefix)
cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_LIBDIR BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX}
           OUTPUT_VARIABLE prefix_to_libdir)
cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_INCLUDEDIR BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX}
           OUTPUT_VARIABLE prefix_to_includedir)
configure_file(pkgconfig/pskh.pc.in pskh.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/pskh.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
