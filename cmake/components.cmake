# How every part of the project is compiled.

set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")  # the kernels ask for -O3 themselves
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
# The headers in include/rohf make what they declare visible.
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_CUDA_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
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
  # This one takes a source file that a unity build includes for a header.
  list(APPEND flags -Wno-subobject-linkage)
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

set(ROHF_NVCC_FLAGS -std=c++20 --fmad=false --expt-relaxed-constexpr -Wno-deprecated-gpu-targets)
function(rohf_cuda_component name)
  rohf_component(${name} ${ARGN})
  set_target_properties(${name} PROPERTIES UNITY_BUILD OFF)
  set(nvcc_flags ${ROHF_NVCC_FLAGS} --threads=2)
  if(ROHF_STRICT)
    list(APPEND nvcc_flags --Werror=all-warnings)
  endif()
  target_compile_options(${name} PRIVATE "$<$<COMPILE_LANGUAGE:CUDA>:${nvcc_flags}>")
  target_link_libraries(${name} PRIVATE CUDA::cudart_static)
endfunction()

# rohf_bundle(NAME COMPONENTS...): linking NAME links those components, and what they need.
function(rohf_bundle name)
  add_library(${name} INTERFACE)
  target_link_libraries(${name} INTERFACE rohf_settings ${ARGN})
  foreach(component ${ARGN})
    get_target_property(type ${component} TYPE)
    if(type STREQUAL "OBJECT_LIBRARY")
      target_sources(${name} INTERFACE $<TARGET_OBJECTS:${component}>)
    endif()
  endforeach()
endfunction()

# rohf_public_library(TARGET NAME): a shared library that users link as rohf::NAME.
function(rohf_public_library target name)
  add_library(${target} SHARED)
  add_library(rohf::${name} ALIAS ${target})
  target_compile_features(${target} INTERFACE cxx_std_20)
  target_include_directories(${target} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                 $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name} INSTALL_RPATH $ORIGIN
                        VERSION ${PROJECT_VERSION} SOVERSION 0.1)  # for good: C programs ask for it
  if(NOT APPLE)
    # Without this the instances of the standard library's templates would show.
    target_link_options(${target} PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
  endif()
endfunction()

# rohf_embed(VARIABLE FILE): reads a file, and configures again when it changes.
macro(rohf_embed variable path)
  file(READ ${path} ${variable})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
endmacro()
