# How every part of the project is compiled.

set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

add_library(rohf_settings INTERFACE)
target_include_directories(rohf_settings INTERFACE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(rohf_settings INTERFACE OpenMP::OpenMP_CXX Threads::Threads fmt::fmt)
# Without contraction, a formula rounds alike wherever it is inlined.
set(flags -Wall -Wextra -Wno-missing-field-initializers -ffp-contract=off -fno-math-errno
          -fno-semantic-interposition)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC 12 and 13 raise these falsely within the standard library and the intrinsics.
  list(APPEND flags -Wno-restrict -Wno-maybe-uninitialized)
endif()
if(ROHF_STRICT)
  list(APPEND flags -Werror)
endif()
target_compile_options(rohf_settings INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:${flags}>")

if(ROHF_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()
if(ROHF_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

# rohf_component(NAME SOURCES...): object files, which several libraries and programs share.
function(rohf_component name)
  add_library(${name} OBJECT ${ARGN})
  target_link_libraries(${name} PRIVATE rohf_settings)
  set_target_properties(${name} PROPERTIES UNITY_BUILD ${ROHF_UNITY} UNITY_BUILD_BATCH_SIZE 0)
endfunction()

# rohf_bundle(NAME COMPONENTS...): linking NAME links those components, and what they need.
function(rohf_bundle name)
  add_library(${name} INTERFACE)
  target_link_libraries(${name} INTERFACE rohf_settings ${ARGN})
  foreach(component ${ARGN})
    target_sources(${name} INTERFACE $<TARGET_OBJECTS:${component}>)
  endforeach()
endfunction()
