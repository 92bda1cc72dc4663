#pragma once

/// The Thrust and CUB calls that rohf makes. The build points their headers' names at this one.

#include <cuda_runtime.h>

#include <new>
#include <stdexcept>

// NOLINTBEGIN(readability-identifier-naming): the libraries' names
namespace thrust {

template <class T>
class device_ptr {
public:
  explicit device_ptr(T* memory) : memory_(memory) {}
  [[nodiscard]] T* get() const { return memory_; }

private:
  T* memory_;
};

/// Thrust clears the last error, whether or not it throws.
inline void throw_on_error(cudaError_t status) {
  cudaGetLastError();
  if (status != cudaSuccess) throw std::runtime_error(cudaGetErrorString(status));
}

template <class T>
device_ptr<T> device_malloc(std::size_t count) {
  void* memory = nullptr;
  if (cudaMalloc(&memory, count * sizeof(T)) != cudaSuccess) {
    cudaGetLastError();  // as Thrust does
    throw std::bad_alloc();
  }
  return device_ptr<T>(static_cast<T*>(memory));
}

template <class T>
void device_free(device_ptr<T> memory) {
  throw_on_error(cudaFree(memory.get()));
}

namespace cuda {
struct Policy {
  cudaStream_t stream = nullptr;
  [[nodiscard]] static Policy on(cudaStream_t stream) { return {stream}; }
};
inline constexpr Policy par_nosync;
}  // namespace cuda

template <class T, class Size>
void fill_n(cuda::Policy policy, device_ptr<T> first, Size count, T value) {
  const cudaError_t status = stand_in::launch(policy.stream, stand_in::words_of(first),
                                              [=] { std::fill_n(first.get(), count, value); });
  throw_on_error(status);
}

template <class Index>
struct counting_iterator {
  Index first;
  explicit counting_iterator(Index start) : first(start) {}
};

template <class Index, class Function>
struct transform_iterator {
  Index first;
  Function function;
  auto operator[](Index i) const { return function(first + i); }
  transform_iterator operator+(Index offset) const { return {first + offset, function}; }
};

template <class Index, class Function>
transform_iterator<Index, Function> make_transform_iterator(counting_iterator<Index> counter,
                                                            Function function) {
  return {counter.first, function};
}

}  // namespace thrust

namespace cub {

/// As in CUB, all of a warp's threads take part, and only its first gets the result.
template <class T>
class WarpReduce {
public:
  struct TempStorage {};
  explicit WarpReduce(TempStorage& /*storage*/) {}

  template <class Operation>
  T Reduce(T value, Operation operation) {
    static T values[1024];
    values[threadIdx.x] = value;
    stand_in::warp_barrier();
    for (unsigned i = stand_in::warp_threads - 1;
         i > 0 && threadIdx.x % stand_in::warp_threads == 0; --i) {
      value = operation(values[threadIdx.x + i], value);
    }
    stand_in::warp_barrier();
    return value;
  }
  T Sum(T value) { return Reduce(value, std::plus()); }
};

/// CUB promises no order, so this one goes backwards.
struct DeviceSegmentedReduce {
  template <class Input, class T, class Bounds, class Operation>
  static cudaError_t Reduce(void* scratch, std::size_t& bytes, Input input, T* output,
                            std::int64_t segments, Bounds begins, Bounds ends, Operation operation,
                            T initial, cudaStream_t stream) {
    if (scratch == nullptr) {
      bytes = 1;
      return stand_in::call([] { return cudaSuccess; });
    }
    return stand_in::launch(stream, stand_in::words_of(scratch, input, output, begins), [=] {
      for (std::int64_t segment = 0; segment < segments; ++segment) {
        T result = initial;
        for (std::int64_t i = ends[segment]; i-- > begins[segment];) {
          result = operation(input[i], result);
        }
        output[segment] = result;
      }
    });
  }

  template <class Input, class T, class Bounds>
  static cudaError_t Sum(void* scratch, std::size_t& bytes, Input input, T* output,
                         std::int64_t segments, Bounds begins, Bounds ends, cudaStream_t stream) {
    return Reduce(scratch, bytes, input, output, segments, begins, ends, std::plus(), T(), stream);
  }
};

}  // namespace cub
// NOLINTEND(readability-identifier-naming)
