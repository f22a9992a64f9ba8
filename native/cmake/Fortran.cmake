# The module scbo: its source as one file, and its object code, which goes into both libraries.
set(SimCoupledBO_FORTRAN_SOURCE "${PROJECT_BINARY_DIR}/scbo.f90" CACHE INTERNAL "The Fortran module's source")
set(module_folder "${PROJECT_BINARY_DIR}/modules")
file(MAKE_DIRECTORY "${module_folder}")

file(GLOB parts fortran/*.inc)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS fortran/scbo.f90 ${parts})
file(READ fortran/scbo.f90 source)
foreach(part IN LISTS parts)
  get_filename_component(name "${part}" NAME)
  file(READ "${part}" text)
  string(REPLACE "  include '${name}'\n" "${text}" source "${source}")
endforeach()
file(CONFIGURE OUTPUT "${SimCoupledBO_FORTRAN_SOURCE}" CONTENT "${source}" @ONLY)

if(SCBO_FORTRAN AND CMAKE_Fortran_COMPILER_ID STREQUAL "GNU")
  add_library(scbo_fortran OBJECT "${SimCoupledBO_FORTRAN_SOURCE}")
  set_target_properties(scbo_fortran PROPERTIES POSITION_INDEPENDENT_CODE ON Fortran_MODULE_DIRECTORY "${module_folder}")
  # Run-time checks would call libgfortran, which a C program must not need; and no local may be static, for threads' sake.
  target_compile_options(scbo_fortran PRIVATE -O2 -std=f2008 -fcheck=no-all -frecursive ${warnings} -Wimplicit-interface)
else()
  message(STATUS "SimCoupledBO: no gfortran, so the Fortran module is provided as source only")
endif()
