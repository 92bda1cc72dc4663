include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/rohf)

install(TARGETS rohf_engine EXPORT rohf-targets)
if(NOT ROHF_ENGINE_ONLY)
  install(TARGETS rohf_library EXPORT rohf-targets)
  install(TARGETS rohf_command)
  install(FILES cmake/fortran.cmake host/bindings/rohf.f90 host/bindings/rohf_magnets.f90
          DESTINATION ${package_folder})
endif()
install(DIRECTORY include/rohf TYPE INCLUDE)
install(EXPORT rohf-targets NAMESPACE rohf:: DESTINATION ${package_folder})
write_basic_package_version_file(rohf-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/rohf-config.cmake ${PROJECT_BINARY_DIR}/rohf-config-version.cmake
        DESTINATION ${package_folder})
