file(GLOB preset_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/presets/*.yaml)
foreach(preset_file ${preset_files})
  get_filename_component(preset ${preset_file} NAME_WE)
  rohf_embed(text ${preset_file})
  string(APPEND embedded_presets "{\"${preset}\", R\"preset(${text})preset\"},\n")
endforeach()
rohf_embed(case_schema ${PROJECT_SOURCE_DIR}/schema/case.schema.json)
configure_file(read/presets.cpp.in presets.cpp @ONLY)
rohf_embed(page_style ${CMAKE_CURRENT_SOURCE_DIR}/write/page.css)
rohf_embed(page_script ${CMAKE_CURRENT_SOURCE_DIR}/write/page.js)
rohf_embed(loss_picture_script ${CMAKE_CURRENT_SOURCE_DIR}/write/loss_picture.js)
rohf_embed(normal_zones_script ${CMAKE_CURRENT_SOURCE_DIR}/write/normal_zones.js)
configure_file(write/assets.cpp.in assets.cpp @ONLY)

# A component for each room of docs/architecture.md, and one for what reads HDF5, which a unit lacks.
set(hdf5_readers formats/hdf5.cpp read/checkpoint_file.cpp read/history_file.cpp read/state_file.cpp)
rohf_component(rohf_hdf5 ${hdf5_readers})
foreach(room base coil field magnet circuit run fit formats read write solve study steam fmu app)
  file(GLOB sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS ${room}/*.cpp)
  list(REMOVE_ITEM sources ${hdf5_readers})
  rohf_component(rohf_${room} ${sources})
endforeach()
find_package(ZLIB REQUIRED)
target_link_libraries(rohf_fmu PRIVATE ZLIB::ZLIB ${CMAKE_DL_LIBS})
target_sources(rohf_read PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/presets.cpp)
target_sources(rohf_write PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/assets.cpp)
foreach(component rohf_coil rohf_field rohf_circuit)
  target_include_directories(${component} SYSTEM PRIVATE ${EIGEN_INCLUDE_DIR})
endforeach()
target_include_directories(rohf_fit SYSTEM PRIVATE ${NLOPT_INCLUDE_DIR})
target_link_libraries(rohf_fit PRIVATE ${NLOPT_LIBRARY})
target_link_libraries(rohf_formats PRIVATE yaml-cpp::yaml-cpp)
target_include_directories(rohf_hdf5 SYSTEM PRIVATE ${HDF5_INCLUDE_DIR})
target_link_libraries(rohf_hdf5 PRIVATE ${HDF5_LIBRARY})
foreach(component rohf_read rohf_write rohf_solve rohf_study)
  target_link_libraries(${component} PRIVATE nlohmann_json::nlohmann_json)
endforeach()
file(GLOB sources CONFIGURE_DEPENDS bindings/c_*.cpp)
rohf_component(rohf_c_interface ${sources})
rohf_bundle(rohf_magnet_layer rohf_engine_on_cpu rohf_base rohf_coil rohf_field rohf_magnet rohf_circuit rohf_run
            rohf_fit rohf_formats rohf_read)
rohf_bundle(rohf_library_layer rohf_magnet_layer rohf_hdf5 rohf_write rohf_solve rohf_c_interface)

# rohf::rohf: engines, magnets, their files, and the C interface. A magnet reaches inside its engine,
# so this library holds the engine's objects and does not link rohf::engine.
rohf_public_library(rohf_library rohf)
set_target_properties(rohf_library PROPERTIES OUTPUT_NAME rohf)
target_link_libraries(rohf_library PRIVATE rohf_library_layer rohf_cuda_backend)
set(ROHF_FORTRAN_SOURCE ${CMAKE_CURRENT_SOURCE_DIR}/bindings/rohf.f90
                        ${CMAKE_CURRENT_SOURCE_DIR}/bindings/rohf_magnets.f90)
include(${PROJECT_SOURCE_DIR}/cmake/fortran.cmake)

# What `rohf fmu` puts into a unit. It finds its libraries beside itself, and stays loaded, since
# OpenMP's threads outlive it.
file(GLOB sources CONFIGURE_DEPENDS bindings/fmi/*.cpp)
rohf_component(rohf_fmi ${sources})
add_library(rohf_unit MODULE)
target_link_libraries(rohf_unit PRIVATE rohf_fmi rohf_magnet_layer rohf_cuda_backend)
target_link_options(rohf_unit PRIVATE LINKER:--disable-new-dtags,-z,nodelete,--as-needed
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/bindings/fmi/exports.map)
# An RPATH that is to be rewritten on installing is padded with empty entries, which name the working folder.
set_target_properties(rohf_unit PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                      BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH $ORIGIN INSTALL_RPATH_USE_LINK_PATH ON)
include(${PROJECT_SOURCE_DIR}/cmake/licences.cmake)
set(unit_folder lib/rohf)
if(SKBUILD)
  set(unit_folder rohf)
endif()
install(TARGETS rohf_unit LIBRARY DESTINATION ${unit_folder})
install(DIRECTORY ${PROJECT_BINARY_DIR}/licences DESTINATION ${unit_folder})

# The commands. They link the objects, so that the program and the Python module stand alone.
rohf_bundle(rohf_host_layer rohf_library_layer rohf_study rohf_steam rohf_fmu rohf_bench rohf_app)
rohf_bundle(rohf_everything rohf_host_layer rohf_cuda_backend rohf_bench_gpu)

rohf_component(rohf_cli cli/cli.cpp)
target_link_libraries(rohf_cli PRIVATE CLI11::CLI11)
target_compile_options(rohf_cli PRIVATE -O0)  # nothing in it takes time, but compiling CLI11 does
if(NOT SKBUILD)
  add_executable(rohf_command cli/main.cpp)
  target_link_libraries(rohf_command PRIVATE rohf_cli rohf_everything)
  set_target_properties(rohf_command PROPERTIES OUTPUT_NAME rohf
                        RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  add_dependencies(rohf_command rohf_unit)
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
