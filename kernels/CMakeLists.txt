# The CPU's kernels are compiled once for each instruction set; cpu/machine.cpp picks one at run time.
set(instruction_sets baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND instruction_sets avx2 avx512)
  set(baseline_flags -msse4.2)
  set(avx2_flags -mavx2 -mfma -mbmi -mbmi2 -mf16c)
  set(avx512_flags ${avx2_flags} -mavx512f -mavx512vl -mavx512dq -mavx512bw)
endif()

set(cpu_components rohf_cpu)
foreach(set ${instruction_sets})
  rohf_component(rohf_cpu_${set} cpu/kernels.cpp cpu/heat_kernels.cpp)
  set_target_properties(rohf_cpu_${set} PROPERTIES UNITY_BUILD OFF)  # the first takes over a minute
  target_include_directories(rohf_cpu_${set} SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIR})
  target_compile_definitions(rohf_cpu_${set} PRIVATE ROHF_ISA=${set} HWY_COMPILE_ONLY_STATIC
                                                     HWY_DISABLE_PCLMUL_AES)
  # Unoptimised, these would be slow, and leave inline functions for the linker to mix up. Without
  # its two flags GCC undoes the interleaving of a pack's vectors, and keeps packs in memory.
  target_compile_options(rohf_cpu_${set} PRIVATE ${${set}_flags}
                         $<IF:$<BOOL:${ROHF_SANITIZE}>,-O1,-O3>
                         "$<$<CXX_COMPILER_ID:GNU>:-fno-tree-ter;--param=sra-max-scalarization-size-Ospeed=4096>")
  if(ROHF_SANITIZE)
    # Checks on each reference to a temporary pack would take GCC many minutes to compile.
    target_compile_options(rohf_cpu_${set} PRIVATE -fno-sanitize-address-use-after-scope
                           -fno-sanitize=undefined -fsanitize=shift,signed-integer-overflow,builtin
                           $<$<CXX_COMPILER_ID:GNU>:--param=asan-instrumentation-with-call-threshold=0>)
  endif()
  list(APPEND cpu_components rohf_cpu_${set})
endforeach()
rohf_component(rohf_cpu cpu/cpu_device.cpp cpu/machine.cpp)
rohf_bundle(rohf_cpu_backend ${cpu_components})

if(rohf_has_cuda)
  rohf_cuda_component(rohf_cuda cuda/context.cpp cuda/cuda_device.cpp cuda/survey.cpp cuda/kernels.cu cuda/heat.cu
                                              cuda/teams.cu cuda/primitives.cu)
  target_link_libraries(rohf_cuda PRIVATE ${CMAKE_DL_LIBS})
else()
  rohf_component(rohf_cuda cuda/absent.cpp)
endif()
rohf_bundle(rohf_cuda_backend rohf_cuda)
