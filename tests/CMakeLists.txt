find_package(GTest 1.12 REQUIRED)

# The engine's tests run on every back end, and under the sanitizers on the stand-in for CUDA too.
rohf_component(engine_tests fixture.cpp host/coupling_test.cpp host/engine_test.cpp
               host/reference_test.cpp kernels/exact_results_test.cpp kernels/magnetization_test.cpp
               kernels/properties_test.cpp)
target_compile_definitions(engine_tests PRIVATE ROHF_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(engine_tests PRIVATE GTest::gmock)
target_compile_options(engine_tests PRIVATE -O0)

rohf_component(magnet_tests host/magnet_unit_test.cpp)
target_link_libraries(magnet_tests PRIVATE GTest::gmock)
target_compile_options(magnet_tests PRIVATE -O0)
# Those alone, for `make quick`: with no CUDA, writer or command to build.
add_executable(quick_tests EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/kernels/cuda/absent.cpp
               ${PROJECT_SOURCE_DIR}/host/bindings/fmi/no_history.cpp)
target_link_libraries(quick_tests PRIVATE magnet_tests rohf_magnet_layer GTest::gmock_main)

add_executable(unit_tests)
target_link_libraries(unit_tests PRIVATE engine_tests magnet_tests rohf_everything GTest::gmock_main)
target_compile_options(unit_tests PRIVATE -O0)
set_target_properties(unit_tests PROPERTIES UNITY_BUILD ${ROHF_UNITY})
if(rohf_has_cuda)
  target_sources(unit_tests PRIVATE kernels/cuda_stream_test.cpp)
  target_link_libraries(unit_tests PRIVATE CUDA::cudart_static)
endif()
if(ROHF_SANITIZE)
  add_subdirectory(cuda_stand_in)
  # The long runs are slow here, and once on the CPU is enough.
  add_test(NAME unit_tests COMMAND unit_tests --gtest_filter=-*OverLongRuns/avx*)
else()
  target_sources(unit_tests PRIVATE host/allocation_test.cpp)
  add_test(NAME unit_tests COMMAND unit_tests)
  add_executable(run_against_plain bench/run_against_plain.cpp)
  target_link_libraries(run_against_plain PRIVATE rohf_everything)
  set_target_properties(run_against_plain PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
endif()
