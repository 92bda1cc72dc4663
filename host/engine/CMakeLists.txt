rohf_component(rohf_engine_objects datasheet.cpp engine.cpp heated_engine.cpp input_check.cpp model_builder.cpp options.cpp
               point_data.cpp state.cpp stepping.cpp strand_check.cpp)
target_compile_definitions(rohf_engine_objects PRIVATE ROHF_VERSION="${PROJECT_VERSION}")
rohf_bundle(rohf_engine_on_cpu rohf_engine_objects rohf_cpu_backend)

rohf_public_library(rohf_engine engine)
target_link_libraries(rohf_engine PRIVATE rohf_engine_on_cpu rohf_cuda_backend)
