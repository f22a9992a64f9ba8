# Tests of the installed library, which they find as any outside project would. scripts/test-native.sh runs them.
cmake_minimum_required(VERSION 3.21)
project(SimCoupledBOTests LANGUAGES C CXX Fortran)
enable_testing()

find_package(SimCoupledBO REQUIRED)
find_package(Threads REQUIRED)
find_package(Python3 3.10 REQUIRED)
find_package(MPI COMPONENTS C)
get_filename_component(root "${PROJECT_SOURCE_DIR}/../.." ABSOLUTE)
get_filename_component(prefix "${SimCoupledBO_DIR}/../../.." ABSOLUTE)

set(CMAKE_C_STANDARD 99)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_EXTENSIONS OFF)
add_compile_options(-O1 -Wall -Wextra -pedantic -Werror $<$<COMPILE_LANGUAGE:Fortran>:-std=f2008>)
add_link_options(LINKER:-z,noexecstack,--fatal-warnings)
set(expect "${Python3_EXECUTABLE}" "${PROJECT_SOURCE_DIR}/expect.py")

function(scbo_program name library)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE ${library} Threads::Threads ${CMAKE_DL_LIBS} m)
  set_target_properties(${name} PROPERTIES Fortran_MODULE_DIRECTORY "${PROJECT_BINARY_DIR}/modules/${name}")
  target_include_directories(${name} PRIVATE $<$<COMPILE_LANGUAGE:Fortran>:${PROJECT_BINARY_DIR}/modules/${name}>)
endfunction()

# Four ranks on any number of cores, which talk through shared memory and the loopback interface alone.
function(scbo_mpi_test name ranks)
  cmake_parse_arguments(PARSE_ARGV 2 given "" "" "NEAR")
  target_link_libraries(${name} PRIVATE MPI::MPI_C)
  add_test(NAME ${name} COMMAND ${expect} ${given_NEAR} -- "${MPIEXEC_EXECUTABLE}" --oversubscribe --host localhost:${ranks}
    --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1 -n ${ranks} $<TARGET_FILE:${name}>)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "OMPI_ALLOW_RUN_AS_ROOT=1;OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1")
endfunction()

function(scbo_skip name remedy)
  add_test(NAME ${name} COMMAND "${CMAKE_COMMAND}" -E echo "Skipped: ${remedy}")
  set_tests_properties(${name} PROPERTIES SKIP_REGULAR_EXPRESSION "Skipped")
endfunction()

function(scbo_example source)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "MPI" "ARGS;NEAR")
  string(REGEX REPLACE "\\.[^.]*$" "" name "example.${source}")
  string(REPLACE "/" "." name "${name}")
  if(given_MPI AND NOT MPI_FOUND)
    scbo_skip(${name} "install libopenmpi-dev and openmpi-bin")
    return()
  endif()
  scbo_program(${name} SimCoupledBO::scbo "${root}/examples/${source}")
  if(given_MPI)
    scbo_mpi_test(${name} ${given_MPI} NEAR ${given_NEAR})
  else()
    add_test(NAME ${name} COMMAND ${expect} ${given_NEAR} -- $<TARGET_FILE:${name}> ${given_ARGS})
  endif()
endfunction()

include(Examples.cmake)
add_test(NAME example.python.inventory COMMAND ${expect} cost 11.05 0.4 --
  "${Python3_EXECUTABLE}" "${root}/examples/python/inventory.py" "${prefix}/lib/libscbo.so")

include(Guest.cmake)
include(Interface.cmake)
include(Packages.cmake)
