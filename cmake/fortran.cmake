# rohf::fortran, where the user's project has Fortran enabled. A compiled module suits one compiler
# only, so it is built from ROHF_FORTRAN_SOURCE with theirs.
if(CMAKE_Fortran_COMPILER_LOADED AND NOT TARGET rohf_fortran)
  add_library(rohf_fortran STATIC ${ROHF_FORTRAN_SOURCE})
  # As an imported target, it may be linked by a library that its user exports in turn.
  add_library(rohf::fortran INTERFACE IMPORTED GLOBAL)
  target_link_libraries(rohf::fortran INTERFACE rohf_fortran)
  set_target_properties(rohf_fortran PROPERTIES POSITION_INDEPENDENT_CODE ON
                        Fortran_MODULE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/rohf_modules)
  # An imported target may only name a folder that exists before the build.
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/rohf_modules)
  target_include_directories(rohf_fortran INTERFACE ${CMAKE_CURRENT_BINARY_DIR}/rohf_modules)
  target_link_libraries(rohf_fortran PUBLIC rohf::rohf)
endif()
