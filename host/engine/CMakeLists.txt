file(GLOB sources CONFIGURE_DEPENDS *.cpp)
rohf_component(rohf_engine_objects ${sources})
target_compile_definitions(rohf_engine_objects PRIVATE ROHF_VERSION="${PROJECT_VERSION}")
rohf_bundle(rohf_engine_on_cpu rohf_engine_objects rohf_cpu_backend)

rohf_public_library(rohf_engine engine)
target_link_libraries(rohf_engine PRIVATE rohf_engine_on_cpu rohf_cuda_backend)
