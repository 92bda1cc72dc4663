find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

rohf_embed(stubs ${CMAKE_CURRENT_SOURCE_DIR}/rohf/_core.pyi)
configure_file(stubs.cpp.in stubs.cpp @ONLY)
nanobind_add_module(_core NB_SUPPRESS_WARNINGS arrays.cpp case_binding.cpp documented.cpp engine_binding.cpp magnet_binding.cpp module.cpp
                    ${CMAKE_CURRENT_BINARY_DIR}/stubs.cpp)
set_target_properties(_core PROPERTIES UNITY_BUILD ${ROHF_UNITY})
target_link_libraries(_core PRIVATE rohf_cli rohf_everything)
add_dependencies(_core rohf_unit)

if(SKBUILD)
  install(TARGETS _core LIBRARY DESTINATION rohf)
  set_target_properties(_core PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
else()
  # With build/python on PYTHONPATH the package works from the build folder.
  set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/python/rohf)
  foreach(source __init__.py __main__.py _arrays.py _case.py _core.pyi _netlist.py _ngspice.py _study.py _units.py spice.py py.typed)
    configure_file(rohf/${source} ${PROJECT_BINARY_DIR}/python/rohf/${source} COPYONLY)
  endforeach()
endif()
