rohf_component(rohf_engine_objects engine/engine.cpp engine/input_check.cpp engine/model_builder.cpp
               engine/options.cpp engine/point_data.cpp engine/state.cpp engine/stepping.cpp
               engine/strand_check.cpp)
target_compile_definitions(rohf_engine_objects PRIVATE ROHF_VERSION="${PROJECT_VERSION}")
