# On its own, this is also how a project uses an installed rohf.
cmake_minimum_required(VERSION 3.22)
project(rohf_examples LANGUAGES C CXX)
if(PROJECT_IS_TOP_LEVEL)
  enable_language(Fortran)
  find_package(rohf REQUIRED)
endif()

add_executable(circuit circuit.cpp)
target_link_libraries(circuit PRIVATE rohf::rohf)

add_executable(hot_spot_c hot_spot.c)
target_link_libraries(hot_spot_c PRIVATE rohf::rohf m)

if(TARGET rohf::fortran)
  add_executable(hot_spot_fortran hot_spot.f90)
  target_link_libraries(hot_spot_fortran PRIVATE rohf::fortran)
endif()
