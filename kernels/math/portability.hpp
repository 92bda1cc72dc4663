#pragma once

/// ROHF_INLINE marks code for both the GPU and the CPU. It is always inlined: the CPU kernels are
/// compiled once for each instruction set, and the linker must have no copies to mix up.
#ifdef __CUDACC__
#define ROHF_INLINE __host__ __device__ __forceinline__
#else
#define ROHF_INLINE inline __attribute__((always_inline))
#endif

#if defined(__CUDA_ARCH__)
#define ROHF_UNROLL _Pragma("unroll")
#define ROHF_NO_UNROLL _Pragma("unroll 1")
#elif defined(__CUDACC__)
#define ROHF_UNROLL
#define ROHF_NO_UNROLL
#else
#define ROHF_UNROLL _Pragma("GCC unroll 16")
#define ROHF_NO_UNROLL
#endif

/// For a long loop over a local array: a GPU keeps that in registers only if the loop is unrolled,
/// and the CPU does better to vectorise it.
#ifdef __CUDA_ARCH__
#define ROHF_UNROLL_ALL _Pragma("unroll")
#else
#define ROHF_UNROLL_ALL
#endif
