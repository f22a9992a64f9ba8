# What `cmake --install` and CPack lay down. No installed file names the prefix, so the tree can be moved.
include(CMakePackageConfigHelpers)
set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/SimCoupledBO")

install(TARGETS scbo scbo_static EXPORT SimCoupledBO INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(FILES include/scbo.h include/scbo.hpp include/scbo_types.hpp "${SimCoupledBO_FORTRAN_SOURCE}" TYPE INCLUDE)
if(TARGET scbo_fortran)
  install(FILES "${module_folder}/scbo.mod" TYPE INCLUDE)
endif()
set(binaries $<TARGET_FILE:scbo>)
if(TARGET scbo_cli)
  install(TARGETS scbo_cli)
  list(APPEND binaries $<TARGET_FILE:scbo_cli>)
endif()

# The binaries bind to the symbol versions of this machine's glibc, so what they need is read from them.
add_custom_command(OUTPUT REQUIREMENTS.txt
  COMMAND "${CMAKE_COMMAND}" "-DREADELF=${CMAKE_READELF}" "-DBINARIES=${binaries}" "-DSHARED_SETS=${shared_sets}"
          "-DSTATIC_SET=${static_set}" -P "${PROJECT_SOURCE_DIR}/cmake/Requirements.cmake"
  DEPENDS ${binaries} cmake/Requirements.cmake
  VERBATIM)
add_custom_target(scbo_requirements ALL DEPENDS REQUIREMENTS.txt)
install(FILES "${SCBO_ROOT}/LICENSE" "${PROJECT_BINARY_DIR}/REQUIREMENTS.txt" TYPE DOC)

install(EXPORT SimCoupledBO NAMESPACE SimCoupledBO:: FILE SimCoupledBOTargets.cmake DESTINATION "${package_folder}")
configure_package_config_file(cmake/SimCoupledBOConfig.cmake.in SimCoupledBOConfig.cmake
  INSTALL_DESTINATION "${package_folder}" PATH_VARS CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(SimCoupledBOConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES "${PROJECT_BINARY_DIR}/SimCoupledBOConfig.cmake" "${PROJECT_BINARY_DIR}/SimCoupledBOConfigVersion.cmake"
  DESTINATION "${package_folder}")

file(RELATIVE_PATH includes_from_libraries "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(cmake/scbo.pc.in scbo.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/scbo.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_PACKAGE_FILE_NAME "SimCoupledBO-${PROJECT_VERSION}-linux-${CMAKE_SYSTEM_PROCESSOR}")
  include(CPack)
endif()
