# The real CUDA sources, compiled by the host compiler against the stand-in.
foreach(header cub/warp/warp_reduce.cuh cub/device/device_segmented_reduce.cuh thrust/device_free.h
        thrust/device_malloc.h thrust/device_ptr.h thrust/execution_policy.h thrust/fill.h
        thrust/iterator/counting_iterator.h thrust/iterator/transform_iterator.h)
  file(CONFIGURE OUTPUT include/${header} CONTENT "#include <libraries.hpp>\n")
endforeach()
add_library(stand_in_headers INTERFACE)
target_include_directories(stand_in_headers INTERFACE include ${CMAKE_CURRENT_BINARY_DIR}/include)

set(cuda ${PROJECT_SOURCE_DIR}/kernels/cuda)
set(device_sources ${cuda}/kernels.cu ${cuda}/heat.cu ${cuda}/teams.cu ${cuda}/primitives.cu ${PROJECT_SOURCE_DIR}/bench/gpu.cu)
set_source_files_properties(${device_sources} PROPERTIES LANGUAGE CXX)
rohf_component(stand_in_product ${device_sources} ${cuda}/cuda_device.cpp ${cuda}/survey.cpp)
rohf_component(stand_in_runtime devices.cpp grid.cpp memory.cpp streams.cpp)
foreach(component stand_in_product stand_in_runtime)
  target_link_libraries(${component} PRIVATE stand_in_headers)
  target_compile_options(${component} PRIVATE -Og)
endforeach()
rohf_bundle(rohf_on_stand_in rohf_host_layer stand_in_product stand_in_runtime)

add_executable(rohf_stand_in ${PROJECT_SOURCE_DIR}/host/cli/main.cpp
                             ${PROJECT_SOURCE_DIR}/host/cli/no_mpi.cpp)
target_link_libraries(rohf_stand_in PRIVATE rohf_cli rohf_on_stand_in)
set_target_properties(rohf_stand_in PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_executable(stand_in_tests stand_in_test.cpp ../kernels/cuda_stream_test.cpp)
target_link_libraries(stand_in_tests PRIVATE engine_tests rohf_on_stand_in stand_in_headers
                                             GTest::gmock_main)
set_target_properties(stand_in_tests PROPERTIES UNITY_BUILD ${ROHF_UNITY})
add_test(NAME stand_in_tests COMMAND stand_in_tests --gtest_brief=1 --gtest_filter=*/cuda:Cuda*:StandIn*)

# The same tests once more, with nvcc's own code in place of the host compiler's.
find_program(NVCC nvcc HINTS ENV CUDA_PATH /usr/local/cuda PATH_SUFFIXES bin)
add_custom_target(translated_tests)
if(NVCC)
  find_package(Python 3.10 REQUIRED COMPONENTS Interpreter)
  foreach(name kernels heat teams)
    add_custom_command(OUTPUT ${name}.ptx DEPFILE ${name}.d DEPENDS ${cuda}/${name}.cu
      COMMAND ${NVCC} ${ROHF_NVCC_FLAGS} -DNDEBUG -arch=sm_80 -ptx -I${PROJECT_SOURCE_DIR}
              -I${PROJECT_SOURCE_DIR}/include -MD -MF ${name}.d ${cuda}/${name}.cu -o ${name}.ptx)
  endforeach()
  add_custom_command(OUTPUT translated.cpp DEPENDS translate_ptx.py kernels.ptx heat.ptx teams.ptx
    COMMAND Python::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/translate_ptx.py translated.cpp kernels.ptx heat.ptx teams.ptx)
  rohf_component(translated_kernels ${CMAKE_CURRENT_BINARY_DIR}/translated.cpp)
  target_link_libraries(translated_kernels PRIVATE stand_in_headers)
  target_compile_options(translated_kernels PRIVATE -O0 -w -fwrapv -fno-sanitize=all)
  rohf_component(translated_runtime ptx.cpp)
  target_link_libraries(translated_runtime PRIVATE stand_in_headers)
  rohf_bundle(rohf_on_ptx rohf_on_stand_in translated_kernels translated_runtime)

  add_executable(ptx_tests ptx_test.cpp)
  target_link_libraries(ptx_tests PRIVATE engine_tests rohf_on_ptx stand_in_headers GTest::gmock_main)
  add_executable(rohf_ptx ${PROJECT_SOURCE_DIR}/host/cli/main.cpp ${PROJECT_SOURCE_DIR}/host/cli/no_mpi.cpp)
  target_link_libraries(rohf_ptx PRIVATE rohf_cli rohf_on_ptx)
  set_target_properties(rohf_ptx PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  add_dependencies(translated_tests ptx_tests rohf_ptx)
  # Translated code is too slow for runs of 100,000 steps.
  add_test(NAME ptx_tests COMMAND ptx_tests --gtest_brief=1 --gtest_filter=*/cuda:Ptx*:-*OverLongRuns*)
endif()
