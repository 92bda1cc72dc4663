# Gathers the licences of all that a unit holds, for `rohf fmu` to put beside it. They come from the
# packages that the build found. One that is not there is named in missing.txt.

set(licence_folder ${PROJECT_BINARY_DIR}/licences)
file(REMOVE ${licence_folder}/missing.txt)
configure_file(${PROJECT_SOURCE_DIR}/LICENSE ${licence_folder}/rohf.txt COPYONLY)

# rohf_licence(NAME PLACES...): a place is absolute, or within a prefix's folder "share".
function(rohf_licence name)
  find_file(licence NAMES ${ARGN} PATHS / PATH_SUFFIXES share NO_CACHE)
  if(NOT licence)
    file(APPEND ${licence_folder}/missing.txt "${name}\n")
    return()
  endif()
  configure_file(${licence} ${licence_folder}/${name}.txt COPYONLY)
  # Debian's files only refer to the common licences.
  file(READ ${licence} words)
  string(REGEX MATCHALL "/usr/share/common-licenses/[-A-Za-z0-9.]*[A-Za-z0-9]" referred "${words}")
  foreach(common ${referred})
    if(EXISTS ${common})
      get_filename_component(title ${common} NAME)
      configure_file(${common} ${licence_folder}/${title}.txt COPYONLY)
    endif()
  endforeach()
endfunction()

rohf_licence(eigen doc/libeigen3-dev/copyright licenses/eigen3-devel/COPYING.MPL2)
rohf_licence(fmt doc/libfmt-dev/copyright licenses/fmt/LICENSE)
rohf_licence(highway doc/libhwy-dev/copyright licenses/highway/LICENSE)
rohf_licence(json doc/nlohmann-json3-dev/copyright licenses/json-devel/LICENSE.MIT)
rohf_licence(nlopt doc/libnlopt-dev/copyright licenses/NLopt/COPYING)
rohf_licence(yaml-cpp doc/libyaml-cpp-dev/copyright licenses/yaml-cpp/LICENSE)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  rohf_licence(gomp doc/libgomp1/copyright licenses/libgomp/COPYING.RUNTIME)
else()
  string(REGEX MATCH "^[0-9]+" major ${CMAKE_CXX_COMPILER_VERSION})
  rohf_licence(omp doc/libomp-${major}-dev/copyright licenses/libomp/LICENSE.TXT)
endif()
if(rohf_has_cuda)
  # NVIDIA's installer, its Python packages, Debian's packages and NVIDIA's own each have a place for it.
  file(GLOB in_toolkit ${CUDAToolkit_BIN_DIR}/../EULA.txt
       ${CUDAToolkit_BIN_DIR}/../*/nvidia_cuda_runtime*.dist-info/licenses/*)
  rohf_licence(cuda-runtime ${in_toolkit} doc/nvidia-cuda-dev/copyright
               doc/cuda-cudart-${CUDAToolkit_VERSION_MAJOR}-${CUDAToolkit_VERSION_MINOR}/copyright)
endif()
