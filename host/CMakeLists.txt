file(GLOB preset_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/presets/*.yaml)
foreach(preset_file ${preset_files})
  get_filename_component(preset ${preset_file} NAME_WE)
  rohf_embed(text ${preset_file})
  string(APPEND embedded_presets "{\"${preset}\", R\"preset(${text})preset\"},\n")
endforeach()
configure_file(read/presets.cpp.in presets.cpp @ONLY)
rohf_embed(page_style ${CMAKE_CURRENT_SOURCE_DIR}/write/page.css)
rohf_embed(page_script ${CMAKE_CURRENT_SOURCE_DIR}/write/page.js)
rohf_embed(loss_picture_script ${CMAKE_CURRENT_SOURCE_DIR}/write/loss_picture.js)
configure_file(write/assets.cpp.in assets.cpp @ONLY)

# rohf::rohf: the engine, strand and state files, and the C interface. A strand file may ask for a fit.
rohf_component(rohf_files base/text.cpp base/units.cpp read/cells.cpp read/clock.cpp read/hdf5.cpp
               read/layout.cpp read/magnetization.cpp read/measure.cpp read/named_file.cpp
               read/state_file.cpp read/strand_file.cpp read/study_file.cpp read/table.cpp
               read/text_file.cpp read/yaml.cpp write/output_file.cpp write/state_writer.cpp
               write/strand_writer.cpp ${CMAKE_CURRENT_BINARY_DIR}/presets.cpp)
target_include_directories(rohf_files SYSTEM PRIVATE ${HDF5_INCLUDE_DIR})
target_link_libraries(rohf_files PRIVATE yaml-cpp::yaml-cpp ${HDF5_LIBRARY})
rohf_component(rohf_fit magnet/waveform.cpp solve/fit.cpp solve/misfit.cpp solve/one_point.cpp
               solve/point_array.cpp solve/references.cpp solve/search.cpp solve/study.cpp
               solve/wire.cpp)
target_include_directories(rohf_fit SYSTEM PRIVATE ${NLOPT_INCLUDE_DIR})
target_link_libraries(rohf_fit PRIVATE ${NLOPT_LIBRARY})
rohf_component(rohf_c_interface bindings/c_interface.cpp)
rohf_bundle(rohf_file_layer rohf_files rohf_fit rohf_c_interface)

rohf_public_library(rohf_library rohf)
set_target_properties(rohf_library PROPERTIES OUTPUT_NAME rohf)
target_link_libraries(rohf_library PUBLIC rohf_engine PRIVATE rohf_file_layer)
set(ROHF_FORTRAN_SOURCE ${CMAKE_CURRENT_SOURCE_DIR}/bindings/rohf.f90)
include(${PROJECT_SOURCE_DIR}/cmake/fortran.cmake)

# The commands. They link the objects, so that the program and the Python module stand alone.
rohf_component(rohf_magnet magnet/biot_savart.cpp magnet/case.cpp magnet/coil.cpp
               magnet/contacts.cpp magnet/cos_theta.cpp magnet/heat_capacity.cpp
               magnet/inductance.cpp magnet/time_grid.cpp)
rohf_component(rohf_solve solve/cable_losses.cpp solve/circuit.cpp solve/discharge.cpp
               solve/discharge_stepper.cpp solve/driver.cpp solve/feed.cpp solve/fingerprint.cpp
               solve/heated_coil.cpp solve/prescribed.cpp solve/ranks.cpp solve/results.cpp
               solve/share.cpp solve/time_steps.cpp solve/warnings.cpp)
target_include_directories(rohf_solve SYSTEM PRIVATE ${EIGEN_INCLUDE_DIR})
rohf_component(rohf_read read/block_names.cpp read/block_table.cpp read/cables.cpp
               read/case_file.cpp read/checkpoint_file.cpp read/coil_file.cpp read/field_map.cpp
               read/history_file.cpp read/losses.cpp read/point_table.cpp read/protection.cpp
               read/reference_files.cpp read/samples.cpp read/signal.cpp read/steam_model.cpp
               read/temperature.cpp)
rohf_component(rohf_write write/chart.cpp write/checkpoint.cpp write/discharge_page.cpp
               write/fit_files.cpp write/fit_page.cpp write/imported_files.cpp
               write/loss_picture.cpp write/page.cpp
               write/point_files.cpp write/run_files.cpp write/run_page.cpp write/strand_plot.cpp
               write/summary.cpp write/vtu.cpp ${CMAKE_CURRENT_BINARY_DIR}/assets.cpp)
rohf_component(rohf_app app/commands.cpp app/import.cpp app/recorders.cpp app/run.cpp app/terminal.cpp)
foreach(component rohf_read rohf_write)
  target_link_libraries(${component} PRIVATE nlohmann_json::nlohmann_json)
endforeach()
rohf_bundle(rohf_host_layer rohf_engine_on_cpu rohf_file_layer rohf_magnet rohf_solve rohf_read
            rohf_write rohf_bench rohf_app)
rohf_bundle(rohf_everything rohf_host_layer rohf_cuda_backend rohf_bench_gpu)

rohf_component(rohf_cli cli/cli.cpp)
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
