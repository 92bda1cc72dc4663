file(GLOB preset_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/presets/*.yaml)
foreach(preset_file ${preset_files})
  get_filename_component(preset ${preset_file} NAME_WE)
  rohf_embed(text ${preset_file})
  string(APPEND embedded_presets "{\"${preset}\", R\"preset(${text})preset\"},\n")
endforeach()
configure_file(files/presets.cpp.in presets.cpp @ONLY)
rohf_embed(page_style ${CMAKE_CURRENT_SOURCE_DIR}/report/page.css)
rohf_embed(loss_picture_script ${CMAKE_CURRENT_SOURCE_DIR}/report/loss_picture.js)
configure_file(report/assets.cpp.in assets.cpp @ONLY)

# rohf::rohf: the engine, strand and state files, and the C interface.
rohf_component(rohf_files files/hdf5.cpp files/layout.cpp files/output_file.cpp files/quantity.cpp
               files/state_file.cpp files/strand_reader.cpp files/strand_writer.cpp files/table.cpp
               files/text.cpp files/yaml.cpp ${CMAKE_CURRENT_BINARY_DIR}/presets.cpp)
target_include_directories(rohf_files SYSTEM PRIVATE ${HDF5_INCLUDE_DIR})
target_link_libraries(rohf_files PRIVATE yaml-cpp::yaml-cpp ${HDF5_LIBRARY})
rohf_component(rohf_c_interface bindings/c_interface.cpp)
rohf_bundle(rohf_file_layer rohf_files rohf_c_interface)

rohf_public_library(rohf_library rohf)
set_target_properties(rohf_library PROPERTIES OUTPUT_NAME rohf)
target_link_libraries(rohf_library PUBLIC rohf_engine PRIVATE rohf_file_layer)
set(ROHF_FORTRAN_SOURCE ${CMAKE_CURRENT_SOURCE_DIR}/bindings/rohf.f90)
include(${PROJECT_SOURCE_DIR}/cmake/fortran.cmake)

# The commands. They link the objects, so that the program and the Python module stand alone.
rohf_component(rohf_inputs coil/biot_savart.cpp coil/block_table.cpp coil/coil.cpp coil/field_map.cpp
               coil/point_table.cpp drive/history.cpp drive/signal.cpp drive/temperature.cpp
               drive/time_grid.cpp drive/waveform.cpp)
rohf_component(rohf_run run/case.cpp run/checkpoint.cpp run/feed.cpp run/one_point.cpp run/ranks.cpp
               run/results.cpp run/run.cpp run/share.cpp run/simulation.cpp run/step_check.cpp
               run/warnings.cpp)
rohf_component(rohf_fit fit/fit.cpp fit/misfit.cpp fit/references.cpp fit/search.cpp
               reference/study.cpp reference/wire.cpp)
target_include_directories(rohf_fit SYSTEM PRIVATE ${NLOPT_INCLUDE_DIR})
target_link_libraries(rohf_fit PRIVATE ${NLOPT_LIBRARY})
rohf_component(rohf_report report/chart.cpp report/fit_files.cpp report/fit_page.cpp
               report/loss_picture.cpp report/page.cpp report/point_files.cpp report/run_files.cpp
               report/run_page.cpp report/strand_plot.cpp report/summary.cpp report/vtu.cpp
               ${CMAKE_CURRENT_BINARY_DIR}/assets.cpp)
target_link_libraries(rohf_report PRIVATE nlohmann_json::nlohmann_json)
rohf_bundle(rohf_host_layer rohf_engine_on_cpu rohf_file_layer rohf_inputs rohf_run rohf_fit
            rohf_report rohf_bench)
rohf_bundle(rohf_everything rohf_host_layer rohf_cuda_backend rohf_bench_gpu)

rohf_component(rohf_cli cli/cli.cpp cli/commands.cpp cli/terminal.cpp)
target_link_libraries(rohf_cli PRIVATE CLI11::CLI11)
target_compile_options(rohf_cli PRIVATE -O0)  # nothing in it takes time, but compiling CLI11 does
if(NOT SKBUILD)
  add_executable(rohf_command cli/main.cpp)
  target_link_libraries(rohf_command PRIVATE rohf_cli rohf_everything)
  set_target_properties(rohf_command PROPERTIES OUTPUT_NAME rohf
                        RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  if(MPI_FOUND)
    target_sources(rohf_command PRIVATE cli/mpi.cpp)
    target_link_libraries(rohf_command PRIVATE MPI::MPI_CXX)
  else()
    target_sources(rohf_command PRIVATE cli/no_mpi.cpp)
  endif()
endif()

if(ROHF_PYTHON)
  add_subdirectory(bindings/python)
endif()
if(ROHF_SANITIZE)
  target_compile_options(rohf_fit PRIVATE -O1)  # the rest is quick enough unoptimised
endif()
